"""Finds totals that were posted on one day or hour, and gives each the month, week or day that it is for.

Some systems keep a meter that is read once a month among daily or hourly rows: the whole month in one row, and zeros or
nothing between. They are known by lone readings that come at a steady beat.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY, clock_end
from estimator.usage.readers.merging import take
from estimator.usage.silences import Silences, find_silences, stretched
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, UKWH_PER_KWH, Integers


class _Beat(NamedTuple):
    days: int
    leeway_days: int
    least_count: int


_DAILY = _Beat(1, 0, 7)
_MONTHLY = _Beat(30, 6, 3)
_BEATS = (_DAILY, _Beat(7, 1, 4), _Beat(14, 1, 4), _MONTHLY, _Beat(61, 7, 3))
_LEAST_SILENCE_MINUTES = SHORTEST_DAY - HOUR
_LEAST_SHARE_ON_THE_BEAT = 0.7
_LEAST_KWH_PER_DAY = 5
"""Under this, a lone reading may be a pump's test run, or all that is left of a file."""
_LEAST_TIMES_NEXT = 3
_LEAST_AMOUNTS = 4
"""A load on a daily timer takes the same few amounts."""


class _Postings(NamedTuple):
    rows: Integers
    first_clock: Integers
    past_clock: Integers


def with_postings_stretched(usage: Usage) -> Usage:
    """The same usage itself, where nothing was posted so."""
    silences = find_silences(usage)
    if not silences or (len(silences.rows) > 1 and silences.minutes_before.max() < _LEAST_SILENCE_MINUTES):
        return usage
    found = [postings for chain in _chains(usage, silences) if (postings := _postings(usage, silences, chain))]
    if not found:
        return usage
    rows, first_clock, past_clock = map(np.concatenate, zip(*found, strict=True))
    start, end = _moments(usage, first_clock), _moments(usage, past_clock)
    # No total reaches over another reading.
    places = np.searchsorted(silences.rows, rows)
    others = np.delete(silences.rows, places)
    others_before = places - np.arange(len(places))
    earliest = np.append(start[0], usage.start[others] + usage.minutes[others])[others_before]
    latest = np.append(usage.start[others], end[-1])[others_before]
    offset = first_clock - start
    start, end = np.maximum(start, earliest), np.minimum(end, latest)
    if (end <= start).any() or (start[1:] < end[:-1]).any():
        return usage
    return _without_unposted_ends(stretched(usage, rows, start, end, offset), start, end)


def posting_warnings(usage: Usage, posted: Usage) -> list[str]:
    """`posted` is `usage` with its postings stretched."""
    if posted is usage:
        return []
    return [
        _(
            "Some or all of this usage comes as lone totals, with zeros or nothing between them. We read each as the"
            " total of its whole month, week or day, so costs that depend on the hour or on your peak are estimates."
        )
    ]


def _chains(usage: Usage, silences: Silences) -> Iterator[Integers]:
    """Runs of lone readings, as places in `silences`. The last may have ordinary readings straight after it."""
    is_lone = silences.minutes_before >= _LEAST_SILENCE_MINUTES
    is_lone[0] = True
    places = np.flatnonzero(is_lone)
    places = places[usage.minutes[silences.rows[places]] <= LONGEST_DAY]
    following = np.minimum(places + 1, len(is_lone) - 1)
    dwarfs_the_next = silences.ukwh[places] >= _LEAST_TIMES_NEXT * silences.ukwh[following]
    places = places[is_lone[following] | dwarfs_the_next]
    for chain in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
        if len(chain) > 1 or len(chain) == len(is_lone):
            yield chain


def _postings(usage: Usage, silences: Silences, chain: Integers) -> _Postings | None:
    rows = silences.rows[chain]
    clock = usage.start[rows] + usage.offset[rows]
    days = clock // MINUTES_PER_DAY
    first_day = int(usage.start[0] + usage.offset[0]) // MINUTES_PER_DAY
    last_day = int(usage.start[-1] + usage.offset[-1]) // MINUTES_PER_DAY
    beat = _beat(days, first_day, last_day)
    if beat is None or not _are_totals(usage, rows, silences.ukwh[chain], beat):
        return None
    on_firsts = beat.days >= _MONTHLY.days and bool((_dates(days) == _dates(days).astype("datetime64[M]")).all())
    at_midnight = not (clock % MINUTES_PER_DAY).any() and usage.minutes[rows].max() < SHORTEST_DAY
    has_a_beat_before = days[0] - first_day >= beat.days - beat.leeway_days
    has_a_beat_after = last_day - days[-1] >= beat.days - beat.leeway_days - 1
    opens_the_file = days[0] == first_day and has_a_beat_after
    ends_the_file = has_a_beat_before and days[-1] == last_day
    # A total is posted after its use, unless it is dated by the start of its day, month or file.
    comes_first = at_midnight if beat is _DAILY else (on_firsts or opens_the_file) and not ends_the_file
    if comes_first:
        return _Postings(rows, days * MINUTES_PER_DAY, _other_ends(days, beat, 1) * MINUTES_PER_DAY)
    past = days if on_firsts or (at_midnight and not ends_the_file) else days + 1
    return _Postings(rows, _other_ends(past[::-1], beat, -1)[::-1] * MINUTES_PER_DAY, past * MINUTES_PER_DAY)


def _beat(days: Integers, first_day: int, last_day: int) -> _Beat | None:
    file_days = last_day - first_day + 1
    if len(days) == 1:
        is_a_month = abs(file_days - _MONTHLY.days) <= _MONTHLY.leeway_days
        return _MONTHLY if is_a_month and days[0] in (first_day, last_day) else None
    for beat in _BEATS:
        is_steady = np.mean(np.abs(np.diff(days) - beat.days) <= beat.leeway_days) >= _LEAST_SHARE_ON_THE_BEAT
        fills_the_file = beat.days >= _MONTHLY.days and file_days <= (len(days) + 1) * beat.days
        if is_steady and np.diff(days).all() and (len(days) >= beat.least_count or fills_the_file):
            return beat
    return None


def _are_totals(usage: Usage, rows: Integers, ukwh: Integers, beat: _Beat) -> bool:
    """And not a load that runs by the clock."""
    minutes = usage.minutes[rows]
    day, minute_of_day = np.divmod(usage.start[rows] + usage.offset[rows], MINUTES_PER_DAY)
    at_an_end_of_the_day = bool(((minute_of_day == 0) | (minute_of_day + minutes >= MINUTES_PER_DAY)).all())
    if beat is _DAILY:
        return at_an_end_of_the_day and minutes.max() <= HOUR and len(np.unique(ukwh)) >= _LEAST_AMOUNTS
    repeats_itself = len(rows) > 1 and len(np.unique(ukwh)) == len(np.unique(day % 7)) == 1
    if repeats_itself and not at_an_end_of_the_day:
        return False
    has_zeros_between = len(rows) == 1 or rows[-1] - rows[0] >= len(rows)
    is_large = bool(ukwh.mean() >= _LEAST_KWH_PER_DAY * UKWH_PER_KWH * beat.days)
    return is_large or (has_zeros_between and at_an_end_of_the_day)


def _dates(days: Integers) -> np.ndarray:
    return days.astype("datetime64[D]")


def _other_ends(days: Integers, beat: _Beat, direction: int) -> Integers:
    """The next of these days, or one beat on where there is none near. `days` run in that direction."""
    one_beat_on = days + direction * beat.days
    if beat.days >= _MONTHLY.days:
        months = _dates(days).astype("datetime64[M]")
        moved = months + direction * round(beat.days / _MONTHLY.days)
        one_beat_on = days + (moved.astype("datetime64[D]") - months.astype("datetime64[D]")).astype(np.int64)
    is_near = np.abs(np.diff(days)) <= 1.5 * beat.days
    return np.append(np.where(is_near, days[1:], one_beat_on[:-1]), one_beat_on[-1])


def _moments(usage: Usage, midnights: Integers) -> Integers:
    """By the clock of the nearest reading, which a gap may hide a change of."""
    clock, ends = np.maximum.accumulate(usage.clock), clock_end(usage)
    after = np.minimum(np.searchsorted(clock, midnights), len(clock) - 1)
    before = np.maximum(after - 1, 0)
    before = np.where(clock[after] < midnights, after, before)
    by_the_end = usage.start[before] + usage.minutes[before] + midnights - ends[before]
    is_nearer = np.abs(midnights - ends[before]) < np.abs(clock[after] - midnights)
    return np.where(is_nearer, by_the_end, midnights - usage.offset[after])


def _without_unposted_ends(usage: Usage, start: Integers, end: Integers) -> Usage:
    """Zeros before the first total or after the last are time whose total is not in the file."""
    has_energy = usage.delivered_ukwh + usage.received_ukwh != 0
    is_kept = np.ones(len(usage.start), dtype=bool)
    for beyond in (usage.start < start[0], usage.start >= end[-1]):
        if not has_energy[beyond].any() and usage.minutes[beyond].sum() <= (end - start).max():
            is_kept &= ~beyond
    return take(usage, is_kept)
