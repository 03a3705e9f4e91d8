"""From the times that a file gives to real minutes (`start`) and the local clock's distance from them (`offset`)."""

from __future__ import annotations

from datetime import UTC, datetime
from functools import lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers, Intervals, day_of

SHORTEST_DAY = MINUTES_PER_DAY - HOUR
LONGEST_DAY = MINUTES_PER_DAY + HOUR


def _offset_at(minute: int, time_zone: str) -> int:
    offset = datetime.fromtimestamp(minute * 60, ZoneInfo(time_zone)).utcoffset()
    return int(offset.total_seconds()) // 60 if offset else 0


@lru_cache(maxsize=1024)
def _changes_in(year: int, time_zone: str) -> tuple[tuple[int, int], ...]:
    """Each (real minute, new offset) at which the zone's clock changes in a year."""
    first, last = (int(datetime(y, 1, 1, tzinfo=UTC).timestamp()) // 60 for y in (year, year + 1))
    changes = []
    for low, high in pairwise([*range(first, last, 14 * MINUTES_PER_DAY), last]):
        after = _offset_at(high, time_zone)
        if _offset_at(low, time_zone) == after:
            continue
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if _offset_at(middle, time_zone) == after else (middle, high)
        changes.append((high, after))
    return tuple(changes)


def _changes_around(minutes: Integers, time_zone: str) -> tuple[Integers, Integers]:
    """The real minutes of the clock changes near these times, and the offsets before, between and after them."""
    low, high = int(minutes.min()) - MINUTES_PER_DAY, int(minutes.max()) + MINUTES_PER_DAY
    years = range(day_of(low).year, day_of(high).year + 1)
    changes = [change for year in years for change in _changes_in(year, time_zone) if low < change[0] <= high]
    offsets = [_offset_at(low, time_zone), *(offset for _at, offset in changes)]
    return np.array([at for at, _offset in changes], dtype=np.int64), np.array(offsets, dtype=np.int64)


def zone_offsets(start: Integers, time_zone: str) -> Integers:
    """A zone's offset at each real minute."""
    changes, offsets = _changes_around(start, time_zone)
    return offsets[np.searchsorted(changes, start, side="right")]


def midnights(clock: Integers, time_zone: str) -> Integers:
    """The real minute of each of these local midnights."""
    return clock - zone_offsets(clock - zone_offsets(clock, time_zone), time_zone)


def place_times(
    clock: Integers, time_zone: str, offset: Integers | None = None, energy: Integers | None = None
) -> tuple[Integers, Integers]:
    """The `start` and `offset` of each row, from its written time in minutes since 1970, rows in file order.

    Times with offsets keep their own clock, unless all are UTC: those are shown on the zone's clock. Times without
    are on the zone's clock, however the file marks its changes. If the rows run straight through the changes, the
    clock has no daylight saving and the offset is constant. `energy` tells a spring hour that is only a row of zeros
    from a real one. Rows are neither dropped nor sorted, so copies share a start; see `skipped_hour` for the one
    other case in which two rows do.
    """
    if not len(clock):
        return clock, clock
    if offset is not None:
        start = clock - offset
        return start, offset if offset.any() else zone_offsets(start, time_zone)
    if np.count_nonzero(clock[1:] < clock[:-1]) > np.count_nonzero(clock[1:] > clock[:-1]):
        start, offset = _place_local(clock[::-1], time_zone, None if energy is None else energy[::-1])
        return start[::-1], offset[::-1]
    return _place_local(clock, time_zone, energy)


def _place_local(clock: Integers, time_zone: str, energy: Integers | None) -> tuple[Integers, Integers]:
    changes, offsets = _changes_around(clock, time_zone)
    # A change takes effect at the later of its two clock times: 03:00 in spring, 02:00 in autumn.
    edges = changes + np.maximum(offsets[:-1], offsets[1:])
    offset = offsets[np.searchsorted(edges, clock, side="right")]
    placed = clock.copy()
    verdicts = set()
    for edge, before, after in zip(edges.tolist(), offsets[:-1].tolist(), offsets[1:].tolist(), strict=True):
        near = np.flatnonzero((clock >= edge - 3 * HOUR) & (clock < edge + 5 * HOUR))
        if after > before:
            placed[near], verdict = _spring(clock[near] - edge, None if energy is None else energy[near])
            placed[near] += edge
        else:
            late, verdict = _autumn(clock[near] - edge)
            # A row labelled by its end, 01:00, seems to repeat the hour after midnight, but began before the change.
            early = late & (clock[near] - edge < -HOUR)
            placed[near] += (before - after) * early
            offset[near] = np.where(late & ~early, after, before)
        verdicts.add(verdict)
    if False in verdicts and True not in verdicts:
        offset = np.full_like(clock, offsets.min())
        return clock - offset, offset
    return placed - offset, offset


def _spring(clock: Integers, energy: Integers | None) -> tuple[Integers, bool | None]:
    """Mended times, and whether the file keeps daylight saving (None: it does not show). Times count from 03:00."""
    skipped = (clock >= -HOUR) & (clock < 0)
    if not skipped.any():
        by_the_hour = ((clock >= -2 * HOUR) & (clock < -HOUR)).any() and ((clock >= 0) & (clock < HOUR)).any()
        return clock, True if by_the_hour else None
    clashes = skipped & np.isin(clock + HOUR, clock)
    if not clashes.any():
        return clock, True if (clock >= HOUR).any() and (clock < -HOUR).any() else None
    # A row labelled by its end, 03:00, began before the change.
    early = clashes & ~np.isin(clock - HOUR, clock)
    if early.any() and (clock < -HOUR).any():
        return clock - HOUR * early, True
    padding = energy is not None and not energy[skipped].any() and bool(energy.any())
    return clock, padding


def _autumn(clock: Integers) -> tuple[np.ndarray, bool | None]:
    """Which rows come after the change, and whether the file keeps daylight saving. Times count from 02:00."""
    times, counts = np.unique(clock, return_counts=True)
    if len(times) < 2:
        return clock >= 0, None
    # Pasted downloads repeat every row, so the repeated hour is the one with more copies than its neighbours.
    repeated = times[(counts > counts.min()) & (times >= -2 * HOUR) & (times < HOUR)]
    if not len(repeated):
        straight_through = ((clock >= -HOUR) & (clock < 0)).any() and (clock >= 0).any()
        return clock >= 0, False if straight_through else None
    late = clock > min(repeated[-1], repeated[0] + HOUR - 1)
    for time in repeated[repeated < repeated[0] + HOUR]:
        late[np.flatnonzero(clock == time)[1::2]] = True
    return late, True


def skipped_hour(start: Integers, offset: Integers) -> np.ndarray:
    """The rows in the hour that spring skips, where the file also has the hour after it and so both share a start."""
    shared = np.zeros(len(start), dtype=bool)
    if len(start) and offset.min() != offset.max():
        summer = offset == offset.max()
        shared[~summer] = np.isin(start[~summer], start[summer])
    return shared


def nearest_midnight(clock: Integers) -> Integers:
    return (clock + MINUTES_PER_DAY // 2) // MINUTES_PER_DAY * MINUTES_PER_DAY


def clock_end(intervals: Intervals) -> Integers:
    """The clock time at which each reading ends. A day or a bill ends at midnight, even across a clock change."""
    end = intervals.clock + intervals.minutes
    whole_days = (intervals.minutes >= SHORTEST_DAY) & (intervals.clock % MINUTES_PER_DAY == 0)
    return np.where(whole_days, nearest_midnight(end), end)
