"""The clock that a Green Button feed's epochs are on. The schema says UTC, and not every utility keeps to it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from estimator.usage.readers.clock import SHORTEST_DAY, place_times, zone_offsets
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers

Zone = tuple[int, bool]
"""A standard offset in minutes, and whether daylight saving is kept."""

_NORTH_AMERICA, _ITS_STANDARD_OFFSET = "America/New_York", -5 * HOUR
_NIGHT = 8 * HOUR
"""Every zone of North America changes its clocks within this long of New York's change."""


class EpochClock(NamedTuple):
    time_zone: str
    """The co-op's."""
    stated: Zone | None
    is_local: bool
    """The epochs are local clock times, written as if they were UTC."""
    assumption: str = ""
    """What the member is told, if the file does not settle it."""

    def place(self, written: Integers, minutes: Integers, energy: Integers) -> tuple[Integers, Integers]:
        """The `start` and `offset` of rows in file order, from their epochs in minutes."""
        if self.is_local:
            return place_times(written, self.time_zone, energy=energy)
        start = _with_autumn_hours_apart(written, minutes)
        if self.stated is None:
            return start, zone_offsets(start, self.time_zone)
        standard, keeps_saving = self.stated
        if not keeps_saving:
            return start, np.full_like(start, standard)
        shift = standard - _ITS_STANDARD_OFFSET
        return start, zone_offsets(start + shift, _NORTH_AMERICA) + shift


def clock_of(written: Integers, minutes: Integers, stated: Zone | None, time_zone: str) -> EpochClock:
    """Portals export whole local days, so with no zone stated, days between UTC midnights are not in UTC."""
    utc_days = _runs_between_utc_midnights(written, minutes)
    if utc_days and (stated is None or _shows_clock_changes(written, time_zone)):
        assumption = _("This file's days begin at midnight UTC, so we took its times to be local clock times.")
        return EpochClock(time_zone, stated, True, assumption)
    assumption = ""
    if stated is None:
        assumption = _("This file names no time zone. We show its times on the co-op's clock.")
    elif utc_days and minutes.min() < SHORTEST_DAY:
        assumption = _("This file's days begin at midnight UTC. We show its times in the time zone that it names.")
    return EpochClock(time_zone, stated, False, assumption)


def zone_with_offset(offset: int, at: int) -> Zone:
    """The North American zone that has this offset at this real minute."""
    saving = int(zone_offsets(np.array([at]), _NORTH_AMERICA)[0]) - _ITS_STANDARD_OFFSET
    return offset - saving, True


def _runs_between_utc_midnights(written: Integers, minutes: Integers) -> bool:
    if written.min() % MINUTES_PER_DAY:
        return False
    last = int(written.max())
    earlier = written[written < last]
    step = minutes[written.argmax()] or (last - earlier.max() if len(earlier) else 0)
    # Some downloads take in the first reading of the day after.
    return bool(last % MINUTES_PER_DAY == 0 or (last + step) % MINUTES_PER_DAY == 0)


def _shows_clock_changes(written: Integers, time_zone: str) -> bool:
    """UTC skips and repeats no hour, so times that run more evenly as a local clock are one."""
    start, _offset = place_times(written, time_zone)
    return _uneven_steps(start) < _uneven_steps(written)


def _uneven_steps(times: Integers) -> int:
    return int(np.count_nonzero(np.diff(np.sort(times), 2)))


def _with_autumn_hours_apart(written: Integers, minutes: Integers) -> Integers:
    """Some portals give both of the night's 01:00 hours one epoch, which leaves the hour beside it empty."""
    steps = np.diff(written)
    if (steps > 0).all() or (steps < 0).all():
        return written
    clocks_go_back = zone_offsets(written - _NIGHT, _NORTH_AMERICA) > zone_offsets(written + _NIGHT, _NORTH_AMERICA)
    rows = np.flatnonzero(clocks_go_back & (minutes <= HOUR))
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        rows = rows[::-1]
    start = written.copy()
    years = written[rows].astype("datetime64[m]").astype("datetime64[Y]")
    for year in np.unique(years):
        night = rows[years == year]
        start[night] = _spread_doubled_hour(written[night])
    return start


def _spread_doubled_hour(times: Integers) -> Integers:
    """One night's times, oldest first. Pasted downloads double every hour, and are left for their copies to drop."""
    distinct, firsts, counts = np.unique(times, return_index=True, return_counts=True)
    doubled = distinct[counts > 1]
    if not len(doubled) or counts.max() > 2 or np.ptp(doubled) >= HOUR:
        return times
    is_first = np.isin(np.arange(len(times)), firsts)
    if not np.isin(doubled - HOUR, distinct).any() and distinct[0] < doubled[0]:
        return times - HOUR * (is_first & np.isin(times, doubled))
    if not np.isin(doubled + HOUR, distinct).any():
        return times + HOUR * ~is_first
    return times
