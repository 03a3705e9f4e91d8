"""Finds readings that make up for the zeros or the gap before them.

A meter that was out of touch reports all that it missed in its next reading. Those kWh are real, but they were not used
in that one interval. A load that was off and then on differs: it stays on, or it comes to far less than was missed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY
from estimator.usage.silences import Silences, find_silences, stretched
from estimator.usage.usage import Usage
from tariffs.engine.language import ngettext
from tariffs.engine.load import MINUTES_PER_DAY, Floats, Integers, day_of
from tariffs.engine.words import long_date

_NEIGHBOURS = np.array([-3, -2, -1, 1, 2, 3])
_LEAST_UKWH = 100_000
_LEAST_TIMES_NEIGHBOURS = 1.5
_CLEAR_TIMES_NEIGHBOURS = 4
_NEARBY_MINUTES = 3 * MINUTES_PER_DAY
_CLEAR_TIMES_NEARBY_PEAK = 1.5
# How far the use that it implies for the silence may be from the use around it, and how far for a clear peak.
_MOST_MISFIT = 2
_MOST_MISFIT_OF_A_PEAK = 4
_MOST_ZEROS_NEARBY = 0.02


class CaughtUp(NamedTuple):
    usage: Usage
    """With each catch-up reading stretched back over what it made up for."""
    starts: Integers
    """Of those readings, as stretched."""


def with_catch_ups_stretched(usage: Usage) -> CaughtUp:
    silences = find_silences(usage)
    found = _catch_ups(usage, silences) if silences else np.zeros(0, dtype=np.int64)
    if not silences or not len(found):
        return CaughtUp(usage, found)
    rows = silences.rows[found]
    start = usage.start[rows] - silences.minutes_before[found]
    offset = usage.offset[np.searchsorted(usage.start, start, side="right") - 1]
    return CaughtUp(stretched(usage, rows, start, usage.start[rows] + usage.minutes[rows], offset), start)


def catch_up_warnings(caught_up: CaughtUp) -> list[str]:
    usage, count = caught_up.usage, len(caught_up.starts)
    if not count:
        return []
    first = np.searchsorted(usage.start, caught_up.starts[0])
    day = day_of(int(usage.clock[first] + usage.minutes[first]) - 1)
    message = ngettext(
        "%(count)d reading, on %(day)s, seems to make up for the zeros or the gap before it. We kept its kWh and spread"
        " them over that time, so costs that depend on the hour or on your peak are estimates.",
        "%(count)d readings, the first on %(day)s, seem to make up for the zeros or gaps before them. We kept their kWh"
        " and spread them over that time, so costs that depend on the hour or on your peak are estimates.",
        count,
    )
    return [message % {"count": count, "day": long_date(day)}]


def _catch_ups(usage: Usage, silences: Silences) -> Integers:
    """As places in `silences`."""
    places = np.flatnonzero(silences.minutes_before > 0)
    rows = silences.rows[places]
    next_rows = np.append(silences.rows, len(usage.start))[places + 1]
    runs_on = next_rows == rows + 1
    places = places[runs_on & (usage.minutes[rows] <= LONGEST_DAY) & (silences.ukwh[places] >= _LEAST_UKWH)]
    if not len(places) or len(silences.rows) < len(_NEIGHBOURS):
        return places[:0]
    times_neighbours = _power(usage, silences, places) / _neighbours_power(usage, silences, places).max(axis=1)
    stands_out = times_neighbours >= _LEAST_TIMES_NEIGHBOURS
    places, times_neighbours = places[stands_out], times_neighbours[stands_out]
    if not len(places):
        return places

    surroundings = _Surroundings(usage, silences, places)
    times_peak = _power(usage, silences, places) / surroundings.peak_power()
    misfit = surroundings.misfit()
    # One zero before a busy reading happens by chance, and matters only if that reading is a peak.
    follows_several = silences.minutes_before[places] > usage.minutes[silences.rows[places]]
    is_likely = ((times_neighbours >= _CLEAR_TIMES_NEIGHBOURS) & follows_several) | (times_peak > 1)
    is_likely &= (misfit <= _MOST_MISFIT) & (surroundings.share_of_zeros() <= _MOST_ZEROS_NEARBY)
    is_clear = (times_peak >= _CLEAR_TIMES_NEARBY_PEAK) & (times_neighbours >= _CLEAR_TIMES_NEIGHBOURS)
    return places[is_likely | (is_clear & (misfit <= _MOST_MISFIT_OF_A_PEAK))]


def _power(usage: Usage, silences: Silences, places: Integers) -> Floats:
    """In millionths of a kWh a minute."""
    return silences.ukwh[places] / usage.minutes[silences.rows[places]]


def _neighbours_power(usage: Usage, silences: Silences, places: Integers) -> Floats:
    """A row for each place. At an end of the file, the other side stands in."""
    around = places[:, None] + _NEIGHBOURS
    is_beyond = (around < 0) | (around >= len(silences.rows))
    return _power(usage, silences, np.where(is_beyond, places[:, None] - _NEIGHBOURS, around))


class _Surroundings:
    """The other readings within a few days of each suspect and its silence."""

    def __init__(self, usage: Usage, silences: Silences, places: Integers) -> None:
        self._usage, self._silences, self._places = usage, silences, places
        rows = silences.rows[places]
        start = usage.start[rows] - silences.minutes_before[places]
        end = usage.start[rows] + usage.minutes[rows]
        self._implied_power = silences.ukwh[places] / (end - start)
        nearby = np.column_stack((start - _NEARBY_MINUTES, end + _NEARBY_MINUTES))
        self._bounds = np.searchsorted(usage.start, nearby.ravel())
        # The rows alternate between runs of others and runs of a suspect with its zeros.
        edges = np.column_stack((np.searchsorted(usage.start, start), rows + 1)).ravel()
        run_lengths = np.diff(edges, prepend=0, append=len(usage.start))
        is_other = np.repeat(np.arange(len(run_lengths)) % 2 == 0, run_lengths)
        self._ukwh = (usage.delivered_ukwh + usage.received_ukwh) * is_other
        self._minutes = usage.minutes * is_other
        self._minutes_nearby = np.maximum(self._sum(self._minutes), 1)

    def peak_power(self) -> Floats:
        power = np.append(self._ukwh / self._usage.minutes, 0)
        return np.maximum(np.maximum.reduceat(power, self._bounds)[::2], 1e-9)

    def misfit(self) -> Floats:
        """How many times the implied use is over or under its neighbours' or those days', whichever is nearer."""
        neighbours = np.median(_neighbours_power(self._usage, self._silences, self._places), axis=1)
        usual = np.maximum(self._mean(self._ukwh), 1e-9)
        return np.exp(np.abs(np.log(self._implied_power / np.array([neighbours, usual]))).min(axis=0))

    def share_of_zeros(self) -> Floats:
        """Zeros are ordinary behind solar panels, on a coarse meter and for a load that is switched off."""
        return self._mean(self._minutes * (self._ukwh == 0))

    def _mean(self, amounts: Integers) -> Floats:
        return self._sum(amounts) / self._minutes_nearby

    def _sum(self, amounts: Integers) -> Integers:
        return np.add.reduceat(np.append(amounts, 0), self._bounds)[::2]
