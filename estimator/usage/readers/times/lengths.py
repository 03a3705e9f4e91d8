"""Turns the times written in a table into the start and length of each reading."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.clock import zone_offsets
from estimator.usage.readers.job import Unusable
from estimator.usage.readers.series import commonest, lengths_from_spacing
from estimator.usage.readers.times.stamps import ABSENT, Stamps
from estimator.usage.readers.vocabulary import says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers

SHORTEST_BILL = 20 * MINUTES_PER_DAY


@dataclass(frozen=True, eq=False)
class Timing:
    """Written times and lengths on the file's own clock. A row per day has an entry for each of its intervals."""

    rows: Integers
    clock: Integers
    minutes: Integers
    offset: Integers | None
    zone: str
    label: Integers
    """The time as it stood in the file, start or end, which is when a register was read."""
    columns: frozenset[int] = frozenset()
    """The columns that were used for time."""
    slots: Integers | None = None
    """For a row per day, the column of each entry."""
    notes: tuple[str, ...] = ()


@dataclass(eq=False)
class Source:
    """A column of dates or times, or one side of a column of ranges."""

    column: int
    heading: str
    stamps: Stamps
    is_end: bool = False

    def mostly(self, part: str) -> bool:
        return int(np.count_nonzero(self.stamps.has(part))) * 2 > self.stamps.height


def by_slots(timing: Timing, slots: dict[int, int]) -> Timing:
    times = np.array(list(slots.values()))
    step = commonest(np.diff(np.unique(times), append=times.max() + HOUR))
    if times[0] > 0 and (0 in times or MINUTES_PER_DAY in times):
        times = (times - step) % MINUTES_PER_DAY + np.where(times > MINUTES_PER_DAY, HOUR, 0)
    elif times[0] % step == step - 1:
        times -= step - 1
    clock = ((timing.clock // MINUTES_PER_DAY * MINUTES_PER_DAY)[:, None] + times).ravel()
    columns = np.tile(list(slots), len(timing.rows))
    rows = np.repeat(timing.rows, len(slots))
    used = timing.columns | set(slots)
    return Timing(rows, clock, np.full_like(clock, step), None, timing.zone, clock, used, columns)


def between(timing: Timing, end: Integers, dated_end: bool) -> Timing:
    """Rows with a start and an end. The end may be the last minute or day, or the one after it."""
    clock = timing.clock
    minutes = np.where(end == ABSENT, 0, end - clock if dated_end else (end - clock) % MINUTES_PER_DAY)
    if dated_end and not (clock % MINUTES_PER_DAY).any() and not (minutes % MINUTES_PER_DAY).any():
        exclusive = np.isin(end[minutes > 0], clock).sum()
        inclusive = np.isin(end + MINUTES_PER_DAY, clock).sum()
        if not exclusive * 1.1 > inclusive * (minutes.max() > MINUTES_PER_DAY) or not exclusive:
            one_day = not exclusive and (minutes == MINUTES_PER_DAY).all()
            minutes = minutes + MINUTES_PER_DAY * (not one_day)
        return replace(timing, minutes=np.maximum(minutes, 0), label=end)
    minutes = np.maximum(minutes + (minutes % 5 == 4), 0)
    # At a clock change the written end is an hour out, and the rows' spacing is right.
    usual = commonest(minutes)
    minutes = np.where((usual <= HOUR) & np.isin(minutes - usual, (HOUR, MINUTES_PER_DAY - HOUR)), 0, minutes)
    return replace(timing, minutes=minutes, label=clock + minutes)


def first_of_month(clock: Integers) -> Integers:
    return clock.astype("datetime64[m]").astype("datetime64[M]").astype("datetime64[m]").astype(np.int64)


def month_after(clock: Integers) -> Integers:
    return (clock.astype("datetime64[m]").astype("datetime64[M]") + 1).astype("datetime64[m]").astype(np.int64)


def whole_days(timing: Timing, date: Source, stated: Integers | None) -> Timing:
    """Days, weeks, months or bills, each with one date."""
    clock = timing.clock // MINUTES_PER_DAY * MINUTES_PER_DAY
    timing = replace(timing, clock=clock, label=clock)
    days, place = np.unique(clock, return_inverse=True)
    steps = np.diff(days)
    is_end = date.is_end or says(date.heading, r"read\w*|statement|invoice|bill\w* date")
    on_firsts = np.array_equal(month_after(days - 1), days)
    if not date.mostly("day") or (on_firsts and stated is None and not is_end and len(days) > 1):
        return replace(timing, minutes=month_after(clock) - clock)
    if len(days) < 2 and stated is None:
        if is_end or says(date.heading, r"bill\w*|month"):
            raise Unusable(_("This file has only one reading, and does not say how long it lasted."))
        return replace(timing, minutes=np.full_like(clock, MINUTES_PER_DAY))
    usual = int(np.median(steps)) // MINUTES_PER_DAY * MINUTES_PER_DAY if len(steps) else SHORTEST_BILL
    if usual < 7 * MINUTES_PER_DAY:
        return replace(timing, minutes=np.full_like(clock, MINUTES_PER_DAY) if stated is None else stated)
    if not is_end and not says(date.heading, words.START) and np.array_equal(month_after(days), days + MINUTES_PER_DAY):
        first = first_of_month(clock)
        return replace(timing, clock=first, minutes=month_after(clock) - first)
    # A long step is a missing bill, not a long one.
    steps = np.where(steps > 1.5 * usual, usual, steps)
    if says(date.heading, words.START) or (usual < SHORTEST_BILL and not is_end):
        return replace(timing, minutes=np.append(steps, usual)[place] if stated is None else stated)
    minutes = np.append(usual, steps)[place]
    minutes = minutes if stated is None else np.where(stated > 0, stated, minutes)
    note = _("This file gives one date for each bill. We took each bill to run up to its date.")
    return replace(timing, clock=clock - minutes, minutes=minutes, notes=(note,))


def by_spacing(timing: Timing, source: Source, stated: Integers | None) -> Timing:
    """Intervals with one time each, which is their start unless the heading or the days' edges say otherwise."""
    clock = timing.clock
    written = source.stamps["time"]
    says_start = says(source.heading, words.START)
    if len(clock) > 2 and not says_start:
        # Some files end each day with 00:00 under that same day's date.
        steps = np.diff(clock, prepend=clock[0])
        stale = (clock % MINUTES_PER_DAY == 0) & (steps <= HOUR - MINUTES_PER_DAY) & (steps > -MINUTES_PER_DAY)
        clock = clock + MINUTES_PER_DAY * (stale & (clock[-1] >= clock[0]))
    real = clock if timing.offset is None else clock - timing.offset
    # Asking for the first rows makes the sort a stable one, which is quick on times that are nearly in order.
    times, _firsts, place = np.unique(real, return_index=True, return_inverse=True)
    ahead = lengths_from_spacing(times)
    first_and_last = [clock[[real.argmin(), real.argmax()]]]
    if timing.offset is not None and not timing.offset.any():
        first_and_last.append(times[[0, -1]] + zone_offsets(times[[0, -1]], timing.zone))
    on_days = [ends % MINUTES_PER_DAY for ends in first_and_last]
    starts_a_day = any(first == 0 for first, _last in on_days)
    edges = not starts_a_day and any(first == ahead[0] and last == 0 for first, last in on_days)
    if not source.is_end and (says_start or not (edges or (written == MINUTES_PER_DAY).any())):
        return replace(timing, minutes=ahead[place] if stated is None else stated)
    minutes = lengths_from_spacing(-times[::-1])[::-1][place] if stated is None else stated
    clock = clock + int(np.mean(clock % 5 == 4) > 0.9)
    start, offset = clock - minutes, timing.offset
    if offset is not None and np.array_equal(offset, zone_offsets(clock - offset, timing.zone)):
        offset, start = zone_offsets(start - offset, timing.zone), start - offset
        start = start + offset
    # The 25th hour of the autumn day is the repeated one.
    if len(written) == len(start):
        start = np.where(written > MINUTES_PER_DAY, start - MINUTES_PER_DAY + HOUR, start)
    notes = () if source.is_end else (_("We took each time in this file to be the end of its interval."),)
    return replace(timing, clock=start, minutes=minutes, offset=offset, notes=notes)
