"""Finds the columns of a table that say when each row is: its dates, times, zone and stated length."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.clock import zone_offsets
from estimator.usage.readers.job import Job
from estimator.usage.readers.times.dates import date_order, days_in_order
from estimator.usage.readers.times.hand_readings import from_reading_to_reading
from estimator.usage.readers.times.lengths import (
    SHORTEST_BILL,
    Source,
    Timing,
    between,
    by_slots,
    by_spacing,
    whole_days,
)
from estimator.usage.readers.times.peak_times import is_time_of_a_peak
from estimator.usage.readers.times.sections import Heading, Table, minutes_of_numbers, slots_of
from estimator.usage.readers.times.stamps import ABSENT, ZONE_HOURS, Stamps
from estimator.usage.readers.times.undated_bills import are_bills, filled_bills
from estimator.usage.readers.times.undated_rows import having_amounts, warn_of_undated
from estimator.usage.readers.unpacking.amounts import read_amounts, unit_suffix
from estimator.usage.readers.vocabulary import says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers

_MOST_TIMES_OF_DAILY_ROWS = 6
_MOST_ROWS_IN_DOUBT = 24
"""Dates that may be either days or months are twelve at most, here with a row for each direction."""


def find_timing(table: Table, heading: Heading, rows: Integers, job: Job) -> Timing | None:
    sources = _sources(table, heading, rows)
    dates = [source for source in sources if source.mostly("year")]
    if not dates:
        _warn_of_skipped(table, rows, job)
        return None
    first_date, last_date = _start_and_end(dates)
    date = first_date or last_date or dates[0]
    period = (first_date.stamps, last_date.stamps) if first_date and last_date else None
    times = [source for source in sources if source.mostly("time") and not source.mostly("year")]
    # Where the rows run through the hours of the day, numbered headings are circuits or sensors.
    slots = slots_of(heading.cells)
    if slots and len(np.unique(date.stamps["time"])) > _MOST_TIMES_OF_DAILY_ROWS:
        slots = {}
    columns, monthly = [source.stamps for source in dates[:2]], _speaks_of_bills(heading, dates)
    order = date_order(columns, monthly, job, period, by_day=bool(slots), kwh=_usual_kwh(table, heading, rows))
    if date.mostly("fiscal"):
        job.warn(_("This file gives fiscal years. We took the calendar years from the order of its rows. Check them."))
    if not times and not slots and dates[0].stamps["time"].max() <= 0:
        times = _numbered_times(table, heading, rows, days_in_order(date.stamps, order))
    first_time, last_time = _start_and_end(times)
    time = first_time or last_time
    clock = _clock(date, time, order)
    end = None
    if (first_time and last_time) or period:
        end = _clock(last_date or date, last_time, order)
    if end is not None and ABSENT in (clock.min(), end.min()) and are_bills(clock, end):
        clock, end = filled_bills(clock, end, _other_dates(table, heading, rows, [date, last_date or date], order))
        job.warn(_("Some bills have no first or last day. We dated them by their month and the bills around them."))
    real = clock != ABSENT
    _warn_of_skipped(table, rows[~real], job)
    if not real.any():
        return None
    zone, offset = _zone(table, heading, rows, (time or date), job)
    used = frozenset(source.column for source in (*sources, *times)) | _length_codes(table, heading, rows)
    clock = clock[real]
    timing = Timing(rows[real], clock, clock * 0, None if offset is None else offset[real], zone, clock, used)
    if slots:
        timing = by_slots(timing, slots)
        return replace(timing, offset=np.zeros_like(timing.clock)) if heading.zone == "UTC" else timing
    if end is not None:
        timing = between(timing, end[real], dated_end=last_date is not None)
    elif not (clock % MINUTES_PER_DAY).any() or np.ptp(clock) >= SHORTEST_BILL * len(clock) / 2 > SHORTEST_BILL:
        stated = _stated_minutes(table, heading, timing)
        by_hand = from_reading_to_reading(timing, table.grid) if stated is None and date.mostly("day") else None
        timing = by_hand or whole_days(timing, date, stated)
    else:
        source = time or date
        if heading.times_are_ends and not says(source.heading, words.START):
            source = replace(source, is_end=True)
        timing = by_spacing(timing, source, _stated_minutes(table, heading, timing))
    return _on_local_clock(timing) if date.mostly("epoch") and not says(date.heading, "utc|gmt") else timing


def _speaks_of_bills(heading: Heading, dates: list[Source]) -> bool:
    counts_days = any(says(cell, "days") and not says(cell, "degree|heating|cooling") for cell in heading.cells)
    return counts_days or any(says(source.heading, r"month\w*|bill\w*|statement") for source in dates)


def _length_codes(table: Table, heading: Heading, rows: Integers) -> set[int]:
    """MV-90 gives the interval's minutes under "IN", which elsewhere is energy coming in."""
    named = (column for column, text in enumerate(heading.cells) if words.words_of(text) == "in")
    return {column for column in named if set(read_amounts(table.grid, column)[rows]) in ({5}, {15}, {30}, {60})}


def _usual_kwh(table: Table, heading: Heading, rows: Integers) -> float | None:
    """The size of a row's use, in a table so short that its rows may be days or months."""
    if len(rows) > _MOST_ROWS_IN_DOUBT:
        return None
    sizes = []
    for column, text in enumerate(heading.cells):
        if words.unit_in(text) == words.KWH and not words.is_money(text) and not says(text, words.REGISTER):
            amounts = np.abs(read_amounts(table.grid, column)[rows])
            if (amounts > 0).any():
                sizes.append(float(np.median(amounts[amounts > 0])))
    return max(sizes, default=None)


def _warn_of_skipped(table: Table, rows: Integers, job: Job) -> None:
    if len(rows):
        with_amounts = having_amounts(table.grid, set(range(table.grid.width)) - table.stamps.keys())
        warn_of_undated(int(np.count_nonzero(with_amounts[rows])), job)


def _other_dates(table: Table, heading: Heading, rows: Integers, used: list[Source], order: str) -> list[Integers]:
    columns = sorted(table.stamps.keys() - {source.column for source in used})
    return [_clock(Source(c, heading[c], table.stamps[c][0].take(rows)), None, order) for c in columns]


def _on_local_clock(timing: Timing) -> Timing:
    """Epochs that begin at midnight in UTC, and do not end at a local one, are local clock times written as UTC."""
    end = (timing.clock + timing.minutes).max(keepdims=True)
    ends_with_local_day = not (end + zone_offsets(end, timing.zone))[0] % MINUTES_PER_DAY
    if timing.clock.min() % MINUTES_PER_DAY or ends_with_local_day or timing.minutes.min() >= MINUTES_PER_DAY:
        return timing
    note = _("The times in this file begin at midnight in UTC. We took them to be local clock times.")
    return replace(timing, offset=None, notes=(*timing.notes, note))


def _sources(table: Table, heading: Heading, rows: Integers) -> list[Source]:
    sources = []
    for column, sides in table.stamps.items():
        text = heading[column]
        for side, stamps in enumerate(sides):
            is_end = bool(side) or (len(sides) == 1 and says(text, words.END) and not says(text, words.START))
            source = Source(column, text, stamps.take(rows), is_end)
            if source.mostly("year") or source.mostly("time"):
                sources.append(source)
    wanted = [s for s in sources if not says(s.heading, f"{words.SIDE_DATE}|duration|length|peak|max|next")] or sources
    without_peaks = [source for source in wanted if not is_time_of_a_peak(source, wanted)]
    if any(source.mostly("year") for source in without_peaks):
        wanted = without_peaks
    local = [source for source in wanted if not says(source.heading, "utc|gmt")]
    return local if any(source.mostly("year") for source in local) else wanted


def _start_and_end(sources: list[Source]) -> tuple[Source | None, Source | None]:
    # A column that says "start", gives the time too, or is the read date beats a bill date or a month beside it.
    starts = sorted(
        (source for source in sources if not source.is_end),
        key=lambda s: (
            not says(s.heading, words.START),
            not s.mostly("time"),
            not s.mostly("day"),
            not says(s.heading, r"read\w*|service|usage"),
        ),
    )
    ends = [source for source in sources if source.is_end]
    if starts and not ends and len(starts) > 1 and (says(starts[0].heading, words.START) or not starts[0].heading):
        ends = [s for s in starts[1:] if says(s.heading, r"current|present|read\w*")]
    if not ends and (pair := next((pair for pair in permutations(starts[:3], 2) if _runs_up_to(*pair)), None)):
        return pair
    if starts and ends:
        start, end = starts[0], ends[0]
        same_column = [source for source in starts if source.column == end.column and source is not end]
        if same_column:
            return same_column[0], end
        paired = says(start.heading, words.START) or not says(start.heading, r"bill\w*|month|statement|invoice")
        return (start if paired and start.mostly("time") >= end.mostly("time") else None), end
    return next(iter(starts), None), next(iter(ends), None)


def _runs_up_to(start: Source, end: Source) -> bool:
    """Whatever the two are called, the second is when the next row begins, or the minute or day before."""
    if start.mostly("day") != end.mostly("day") or start.mostly("time") != end.mostly("time"):
        return False
    for order in ("mdy", "dmy"):
        first, last = (
            _clock(each, None, order) if each.mostly("day") else each.stamps["time"] for each in (start, end)
        )
        distinct = np.unique(first)
        following = np.searchsorted(distinct, first, side="right")
        has_next = (following < len(distinct)) & (last > first)
        short_by = distinct[following[has_next]] - last[has_next]
        meets = np.isin(short_by, (0, 1) if start.mostly("time") else (0, MINUTES_PER_DAY))
        if np.count_nonzero(meets) * 2 >= len(first):
            return True
    return False


def _numbered_times(table: Table, heading: Heading, rows: Integers, days: Integers) -> list[Source]:
    """A column that numbers the hours or the intervals of each day."""
    for column, text in enumerate(heading.cells):
        if not says(text, "hour|hr|he|interval|period|time") or words.unit_in(text) or column in table.stamps:
            continue
        numbers = read_amounts(table.grid, column)[rows]
        if np.mean((numbers >= 0) & (numbers < 1)) > 0.9 and len(np.unique(numbers)) > 3:
            # A spreadsheet's time with its format lost is a fraction of a day.
            time = np.rint(np.where(numbers <= 1, numbers, -1).clip(-1) * MINUTES_PER_DAY).astype(np.int64)
            return [Source(column, text, Stamps(len(rows), {"time": time}), says(text, words.END))]
        whole = (numbers >= 0) & (numbers <= 2500) & (numbers == np.floor(numbers))
        counts_within_days = len(np.unique(days)) * 2 < len(rows)
        if whole.mean() > 0.9 and len(np.unique(numbers[whole])) > 3 and counts_within_days:
            minutes = minutes_of_numbers(np.where(whole, numbers, 0).astype(np.int64))
            for other, name in enumerate(heading.cells):
                if words.words_of(name) in ("minute", "min"):
                    minutes += np.clip(np.nan_to_num(read_amounts(table.grid, other)[rows]), 0, 59).astype(np.int64)
            return [
                Source(column, text, Stamps(len(rows), {"time": np.where(whole, minutes, -1)}), says(text, words.END))
            ]
    return []


def _clock(date: Source, time: Source | None, order: str) -> Integers:
    days, minutes = days_in_order(date.stamps, order), (time or date).stamps["time"]
    if time is None:
        # Spreadsheets write midnight as the date alone.
        minutes = np.where(minutes == ABSENT, 0, minutes)
    return np.where((days == ABSENT) | (minutes < 0), ABSENT, days * MINUTES_PER_DAY + minutes)


def _zone(table: Table, heading: Heading, rows: Integers, source: Source, job: Job) -> tuple[str, Integers | None]:
    """The zone whose clock the rows are on, and their offsets where the file gives them."""
    zone, offset = heading.zone if _is_zone(heading.zone) else job.time_zone, None
    if heading.zone == "UTC" and not says(source.heading, f"local|{'|'.join(ZONE_HOURS)}"):
        offset = np.zeros_like(rows)
    for column, text in enumerate(heading.cells):
        if says(text, "timezone|zone|tz") and column not in table.stamps:
            codes, names = table.grid.texts(column, rows, most=3) or (rows, [""])
            if all(name.lower() in ZONE_HOURS for name in names):
                offset = np.array([ZONE_HOURS[name.lower()] * HOUR for name in names])[codes]
            elif _is_zone(names[0]):
                zone, offset = names[0], None
    if source.mostly("offset"):
        given = source.stamps.has("offset") & (np.abs(source.stamps["offset"]) <= 14 * HOUR)
        latest_given = np.maximum.accumulate(np.where(given, np.arange(len(rows)), given.argmax()))
        offset = source.stamps["offset"][latest_given] if given.any() else None
    elif says(source.heading, "utc|gmt"):
        offset = np.zeros_like(rows)
    return zone, offset


def _is_zone(name: str) -> bool:
    try:
        return "/" in name and bool(ZoneInfo(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return False


def _stated_minutes(table: Table, heading: Heading, timing: Timing) -> Integers | None:
    columns = [
        column
        for column, text in enumerate(heading.cells)
        if says(text, words.DURATION) and column not in timing.columns and not words.unit_in(text)
        if not says(text, f"{words.USE}|{words.VALUE}|degree|heating|cooling") or says(text, "days of|billing days")
    ]
    if len(columns) != 1:
        return None
    text = f"{heading[columns[0]]} {unit_suffix(table.grid, columns[0], timing.rows)}"
    numbers = np.clip(np.nan_to_num(read_amounts(table.grid, columns[0])[timing.rows]), 0, 1e6)
    if says(text, "days"):
        return numbers.astype(np.int64) * MINUTES_PER_DAY
    seconds = says(text, "seconds|sec|s") or np.median(numbers) in (300, 900, 1800, 3600, 86400)
    minutes = (numbers / 60 if seconds else numbers).astype(np.int64)
    return minutes if np.isin(minutes, (5, 10, 15, 30, 60, MINUTES_PER_DAY)).mean() > 0.9 else None
