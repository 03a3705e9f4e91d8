"""The times for which a meter reported nothing, and readings stretched to cover them."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.merging import take
from estimator.usage.usage import Usage
from tariffs.engine.load import Integers


class Silences(NamedTuple):
    """For each reading that holds any energy, the zeros or the gap before it."""

    rows: Integers
    ukwh: Integers
    """Delivered and received together."""
    minutes_before: Integers


def find_silences(usage: Usage) -> Silences | None:
    """None where no reading follows or precedes one, as in most files."""
    ukwh = usage.delivered_ukwh + usage.received_ukwh
    if ukwh.all() and usage.minutes.sum() == usage.start[-1] + usage.minutes[-1] - usage.start[0]:
        return None
    rows = np.flatnonzero(ukwh != 0)
    if not len(rows):
        return None
    start = usage.start[rows]
    ends_before = np.concatenate((usage.start[:1], (start + usage.minutes[rows])[:-1]))
    return Silences(rows, ukwh[rows], start - ends_before)


def stretched(usage: Usage, rows: Integers, start: Integers, end: Integers, offset: Integers) -> Usage:
    """With each of these readings moved to a longer time, in place of the zeros there."""
    covering = np.maximum(np.searchsorted(start, usage.start, side="right") - 1, 0)
    is_kept = (usage.start < start[covering]) | (usage.start >= end[covering])
    is_kept[rows] = True
    starts, minutes, offsets = usage.start.copy(), usage.minutes.copy(), usage.offset.copy()
    starts[rows], minutes[rows], offsets[rows] = start, end - start, offset
    kept = np.flatnonzero(is_kept)
    moved = replace(usage, start=starts, minutes=minutes, offset=offsets)
    return take(moved, kept[np.argsort(starts[kept], kind="stable")])
