"""Decides which readings of a Green Button feed make one series, however the feed cut them up or ran them together."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.clock import SHORTEST_DAY
from estimator.usage.readers.limits import MAX_SERIES, enforce
from estimator.usage.readers.merging import tier_of
from estimator.usage.readers.times.epochs import Zone
from estimator.usage.readers.times.interval_blocks import Readings
from tariffs.engine.language import gettext as _

_MOST_CORRECTIONS = 2
"""MeterReadings that differ at more times than this measure different things."""


@dataclass(frozen=True)
class Tags:
    """What a feed says of some readings, in ESPI's codes. Code 0, "not applicable", is empty, like an absent one."""

    meter: str = ""
    service: str = ""
    commodity: str = ""
    uom: str = ""
    """Or the unit's name, where a block gives one. "?" if its multiplier makes no sense."""
    kind: str = ""
    flow_direction: str = ""
    accumulation: str = ""
    qualifier: str = ""
    phase: str = ""
    tou: str = ""
    tier: str = ""
    cpp: str = ""
    is_summary: bool = False
    """The readings are the billed totals of UsageSummary entries."""


class Piece(NamedTuple):
    """The readings of one MeterReading, or of a whole series."""

    tags: Tags
    readings: Readings
    zone: Zone | None
    interval_seconds: int = 0


def series_of_pieces(pieces: list[Piece]) -> list[Piece]:
    """One piece for each series."""
    alike: dict[tuple[Tags, int], list[Piece]] = {}
    for piece in pieces:
        alike.setdefault((piece.tags, _resolution(piece.readings)), []).append(piece)
    series = []
    for several in alike.values():
        for piece in _joined(several):
            for tags, readings in _by_period(piece.tags, piece.readings):
                series.append(piece._replace(tags=tags, readings=readings))
                enforce(len(series), MAX_SERIES, _("series of readings"))
    return series


def _resolution(readings: Readings) -> int:
    return int(tier_of(np.array(np.median(readings.minutes))))


def _joined(pieces: list[Piece]) -> list[Piece]:
    """Pieces with the same tags are one series, as with a MeterReading for each bill, unless they are rivals."""
    chains = [pieces]
    if len(pieces) > 1 and _are_rivals(pieces):
        chains = _side_by_side(pieces)
    return [chain[0]._replace(readings=Readings.joined([piece.readings for piece in chain])) for chain in chains]


def _are_rivals(pieces: list[Piece]) -> bool:
    real = [piece.readings.take(piece.readings.real) for piece in pieces]
    source = np.repeat(np.arange(len(real)), [len(readings) for readings in real])
    readings = Readings.joined(real)
    moments = np.column_stack((readings.written, readings.period))
    order = np.lexsort(moments.T)
    repeats = ~np.diff(moments[order], axis=0).any(axis=1)
    values = readings.value[order]
    conflicts = np.count_nonzero(repeats & (np.diff(source[order]) != 0) & ~np.isclose(values[:-1], values[1:]))
    times = len(readings) - int(np.count_nonzero(repeats))
    return int(conflicts) > min(_MOST_CORRECTIONS, times // 2)


def _side_by_side(pieces: list[Piece]) -> list[list[Piece]]:
    """Each piece joins the first series that has none of its times."""
    chains: list[tuple[set[int], list[Piece]]] = []
    for piece in pieces:
        times = set(piece.readings.take(piece.readings.real).written.tolist())
        for taken, chain in chains:
            if taken.isdisjoint(times):
                taken.update(times)
                chain.append(piece)
                break
        else:
            chains.append((times, [piece]))
            enforce(len(chains), MAX_SERIES, _("series of readings"))
    return [chain for _taken, chain in chains]


def _by_period(tags: Tags, readings: Readings) -> Iterator[tuple[Tags, Readings]]:
    """Readings whose tou or tier only names their hour are one series. Those that share a time are its parts."""
    if not readings.period.any() or not _periods_share_times(readings.take(readings.real)):
        yield tags, readings
        return
    periods, numbers = np.unique(readings.period, axis=0, return_inverse=True)
    labelled_times = readings.epoch[readings.period.any(axis=1)]
    for number, period in enumerate(periods.tolist()):
        part = readings.take(numbers.ravel() == number)
        tou, tier, cpp = (str(code or "") for code in period)
        if not any(period) and np.mean(np.isin(part.epoch, labelled_times)) < 0.5:
            tou = "other"  # The hours that no period claims, and not the total of the periods.
        yield replace(tags, tou=tou or tags.tou, tier=tier or tags.tier, cpp=cpp or tags.cpp), part


def _periods_share_times(readings: Readings) -> bool:
    readings = readings.take(np.argsort(readings.epoch, kind="stable"))
    shared = (np.diff(readings.epoch) == 0) & np.diff(readings.period, axis=0).any(axis=1)
    # An hour that comes again under another period, with the same amount, is a copy.
    distinct = (np.diff(readings.value) != 0) | (readings.minutes[1:] >= SHORTEST_DAY)
    return bool((shared & distinct).any())
