"""Joins readings that may overlap, so that each minute is counted once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY, clock_end
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.language import ngettext
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, Integers, day_of

_LONGEST_OF_TIER = np.array([1, 5, 10, 15, 30, 60, SHORTEST_DAY - 1, LONGEST_DAY])
_COLUMNS = ("start", "minutes", "offset", "delivered_ukwh", "received_ukwh")


def tier_of(minutes: Integers) -> Integers:
    """Ranks resolutions, finest first. Days of 23 to 25 hours share a rank, and so do all bills."""
    return np.searchsorted(_LONGEST_OF_TIER, minutes)


def take(usage: Usage, rows: np.ndarray) -> Usage:
    """The rows picked by a mask or by their numbers."""
    stated_kw = None if usage.stated_kw is None else usage.stated_kw[rows]
    estimated = None if usage.estimated is None else usage.estimated[rows]
    columns = {name: getattr(usage, name)[rows] for name in _COLUMNS}
    return replace(usage, stated_kw=stated_kw, estimated=estimated, **columns)


def merge(older: Usage, newer: Usage) -> Usage:
    """Both histories as one. Where they overlap the finer readings win, and between equals the newer.

    They are matched by local clock, since one may keep daylight saving and the other not.
    """
    return merge_all([older, newer])


def merge_all(oldest_first: Sequence[Usage]) -> Usage:
    if len(oldest_first) == 1:
        return oldest_first[0]
    layers = []
    for age, usage in enumerate(reversed(oldest_first)):
        tiers = tier_of(usage.minutes)
        layers += [(tier, age, take(usage, tiers == tier)) for tier in np.unique(tiers)]
    merged, *others = (layer for *_rank, layer in sorted(layers, key=lambda ranked: ranked[:2]))
    conflicts, coarser = 0, False
    warnings = [warning for usage in oldest_first for warning in usage.warnings]
    for layer in others:
        conflicts += _conflicts(merged, layer)
        uncovered = _uncovered(layer, merged)
        coarser |= int(uncovered.minutes.sum()) < int(layer.minutes.sum()) and _is_coarser(layer, merged)
        merged = _interleave(merged, uncovered)
        warnings += _bills_left_out(layer, merged)
    if conflicts:
        warnings.append(conflict_warning(conflicts))
    if coarser:
        warnings.append(_("Some dates came both as totals and in finer detail. We used the finer readings."))
    net_only = any(usage.net_only for usage in oldest_first)
    ledger = tuple(entry for usage in oldest_first for entry in usage.ledger)
    return replace(_close_seams(merged), warnings=tuple(dict.fromkeys(warnings)), net_only=net_only, ledger=ledger)


def conflict_warning(count: int) -> str:
    return ngettext(
        "%(count)s reading was given twice with different amounts. We used the newer one.",
        "%(count)s readings were given twice with different amounts. We used the newer ones.",
        count,
    ) % {"count": f"{count:,}"}


def _bills_left_out(layer: Usage, merged: Usage) -> list[str]:
    """A warning for each bill that gave way to readings which cover only a part of it."""
    bills = take(layer, layer.minutes > LONGEST_DAY)
    if not len(bills.start):
        return []
    begins, ends = _running_clock(merged), merged.clock + merged.minutes
    warnings = []
    for begin, minutes, ukwh in zip(bills.clock, bills.minutes, bills.delivered_ukwh, strict=True):
        first, past = np.searchsorted(begins, [begin, begin + minutes])
        near = slice(max(first - 1, 0), past)
        overlaps = np.minimum(ends[near], begin + minutes) - np.maximum(begins[near], begin)
        days = round(int(minutes - overlaps.clip(0).sum()) / MINUTES_PER_DAY)
        if days > 1:
            warning = _(
                "We left out the bill of %(kwh)s kWh that begins on %(date)s, because other readings cover a part of"
                " it. Its other %(days)s days have no readings. To use the bill, give it without those readings."
            )
            kwh = f"{ukwh / UKWH_PER_KWH:,.0f}"
            warnings.append(warning % {"kwh": kwh, "date": day_of(int(begin)), "days": days})
    return warnings


def _is_coarser(layer: Usage, merged: Usage) -> bool:
    return bool(tier_of(layer.minutes).min() > tier_of(merged.minutes).min())


def _running_clock(usage: Usage) -> Integers:
    """The clock, held still through the repeated autumn hour so that it can be searched."""
    return np.maximum.accumulate(usage.clock)


def _conflicts(kept: Usage, other: Usage) -> int:
    _times, ours, theirs = np.intersect1d(kept.clock, other.clock, return_indices=True)
    differs = (kept.delivered_ukwh[ours] != other.delivered_ukwh[theirs]) | (
        kept.received_ukwh[ours] != other.received_ukwh[theirs]
    )
    return int(np.count_nonzero(differs & (kept.minutes[ours] == other.minutes[theirs])))


def _uncovered(layer: Usage, kept: Usage) -> Usage:
    """The rows that `kept` does not touch, and what is left of a bill whose first or last days it covers."""
    begins, ends = _running_clock(kept), np.maximum.accumulate(clock_end(kept))
    layer_end = clock_end(layer)
    first, past = np.searchsorted(ends, layer.clock, side="right"), np.searchsorted(begins, layer_end)
    keep = past <= first
    layer = take(layer, np.arange(len(keep)))
    for row in np.flatnonzero(~keep & (layer.minutes > LONGEST_DAY)).tolist():
        inside = slice(first[row], past[row])
        if kept.minutes[inside].max() <= LONGEST_DAY:
            keep[row] = _cut_bill(layer, row, int(layer_end[row]), take(kept, np.arange(inside.start, inside.stop)))
    return take(layer, keep)


def _cut_bill(bills: Usage, row: int, end: int, inside: Usage) -> bool:
    """Shrinks a bill in place to the days that the readings inside it leave, if those are known exactly."""
    begin, covered_from, covered_to = bills.clock[row], inside.clock[0], clock_end(inside)[-1]
    unbroken = np.array_equal(inside.start[1:], (inside.start + inside.minutes)[:-1])
    delivered = bills.delivered_ukwh[row] - inside.delivered_ukwh.sum()
    at_one_end = (covered_from == begin) != (covered_to == end) and begin <= covered_from and covered_to <= end
    left_minutes = bills.minutes[row] - inside.minutes.sum()
    if not (unbroken and at_one_end and delivered >= 0 and left_minutes >= SHORTEST_DAY):
        return False
    if covered_from % MINUTES_PER_DAY or covered_to % MINUTES_PER_DAY:
        return False
    if covered_from == begin:
        bills.start[row] += inside.minutes.sum()
        bills.offset[row] = covered_to - bills.start[row]
    bills.minutes[row] = left_minutes
    bills.delivered_ukwh[row] = delivered
    bills.received_ukwh[row] = max(bills.received_ukwh[row] - inside.received_ukwh.sum(), 0)
    return True


def _interleave(one: Usage, other: Usage) -> Usage:
    if not len(other.start):
        return one
    columns: dict[str, Any] = {name: np.concatenate((getattr(one, name), getattr(other, name))) for name in _COLUMNS}
    joined = Usage(**columns)
    if one.stated_kw is not None or other.stated_kw is not None:
        kw = [np.full(len(part.start), np.nan) if part.stated_kw is None else part.stated_kw for part in (one, other)]
        joined = replace(joined, stated_kw=np.concatenate(kw))
    if one.estimated is not None or other.estimated is not None:
        flags = [np.zeros(len(part.start), bool) if part.estimated is None else part.estimated for part in (one, other)]
        joined = replace(joined, estimated=np.concatenate(flags))
    return take(joined, np.argsort(np.concatenate((_running_clock(one), _running_clock(other))), kind="stable"))


def _close_seams(usage: Usage) -> Usage:
    """Where pieces on different clocks meet, moves real time so that they neither overlap nor part. Clocks stay."""
    real_gap = usage.start[1:] - (usage.start + usage.minutes)[:-1]
    clock_gap = usage.clock[1:] - clock_end(usage)[:-1]
    # The clock runs on while real time skips when a file leaves out the repeated autumn hour: a true gap.
    at_midnight = usage.clock[1:] % MINUTES_PER_DAY == 0
    astray = (real_gap < 0) | ((clock_gap == 0) & at_midnight)
    shift = np.concatenate(([0], np.cumsum(np.where(astray, np.maximum(clock_gap, 0) - real_gap, 0))))
    return replace(usage, start=usage.start + shift, offset=usage.offset - shift)
