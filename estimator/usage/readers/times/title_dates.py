"""Dates for rows that give only a time of day or a day of the month, from the titles above them."""

from __future__ import annotations

import re

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.job import Job
from estimator.usage.readers.limits import MAX_SECTIONS, Allowance, enforce
from estimator.usage.readers.times.dates import days_in_order, put_days
from estimator.usage.readers.times.stamps import ABSENT, Stamps, dates_within, months_within, read_stamps
from estimator.usage.readers.unpacking.amounts import read_amounts
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, Integers

_ROWS_ABOVE = 30
_LONGEST_TITLE = 300
_NOT_OF_THE_READINGS = re.compile(
    rf"(?i)\b(?:{words.SIDE_DATE}|print\w*|generated|prepared|retrieved|issued|as of|since"
    r"|(?:report|run|export|statement|bill|invoice) date)\b[^\d]{0,20}$"
)
_DATE_PARTS = ("year", "month", "day", "loose")


def dates_for_times(grid: Grid, title: str, times: Integers, job: Job) -> Stamps:
    """`times` has the minute of the day for each row of readings, and ABSENT for other rows."""
    dates = Stamps(grid.height)
    runs = _runs(times != ABSENT)
    previous: Stamps | None = None
    for rows, lines in _titles(grid, title, runs):
        written = [found for line in lines if (found := _of_the_readings(line, dates_within(line)))]
        if not written:
            # A note or a subtotal has broken the day's rows in two.
            if previous is not None:
                _put_date(dates, rows, previous)
            continue
        # The nearest title comes first; then a start and an end on lines of their own.
        nearest, together = written[-1], [date for found in written for date in found]
        if len(runs) == 1 and len(nearest) == 1 and len(together) == 2:
            nearest = together
        named = _stamps_of(list(dict.fromkeys(nearest))[:2])
        previous = named if named.height == 1 else None
        passed = _midnights_passed(times[rows])
        if not _put_run_of_days(dates, rows, named, passed, times[rows]) and named.height == 1:
            _put_date(dates, rows, named)
    if len(runs) == 1 and dates.parts:
        job.warn(_("The rows of this file have no date of their own. We took it from the title above them."))
    return dates


def dates_for_days(grid: Grid, title: str, days: Integers) -> Stamps:
    """`days` has the day of the month for each row of readings, and ABSENT for other rows."""
    dates = Stamps(grid.height)
    for rows, lines in _titles(grid, title, _runs(days != ABSENT)):
        months = {month for line in lines for month in _of_the_readings(line, months_within(line))}
        in_one_month = len(np.unique(days[rows])) == len(rows) and len(np.unique(np.sign(np.diff(days[rows])))) <= 1
        if len(months) == 1 and in_one_month:
            _put_date(dates, rows, _stamps_of(list(months)))
            dates.put("day", rows, days[rows])
    return dates


def numbers_headed(grid: Grid, heading: str, most: int) -> Integers | None:
    """The whole numbers up to `most` in the column with such a heading, and ABSENT in its other rows."""
    for row in range(min(grid.height, _ROWS_ABOVE)):
        for column, cell in enumerate(grid.row(row)):
            if re.fullmatch(heading, words.words_of(cell)):
                numbers = read_amounts(grid, column)
                whole = (numbers >= 0) & (numbers <= most) & (numbers == np.floor(numbers))
                whole[:row] = False
                if whole.any():
                    return np.where(whole, numbers, ABSENT).astype(np.int64)
    return None


def _runs(is_reading: np.ndarray) -> list[list[int]]:
    edges = np.flatnonzero(np.diff(is_reading, prepend=False, append=False)).reshape(-1, 2)
    enforce(len(edges), MAX_SECTIONS, _("sections in a table"))
    return [list(edge) for edge in edges.tolist()]


def _titles(grid: Grid, title: str, runs: list[list[int]]) -> list[tuple[Integers, list[str]]]:
    """Each run's rows, and the lines between it and the run before. The sheet's own name stands above the first."""
    titled, above = [], 0
    for first, past in runs:
        lines = [", ".join(filter(None, grid.row(row))) for row in range(max(above, first - _ROWS_ABOVE), first)]
        if not above and not any(map(dates_within, lines)):
            lines.insert(0, title)
        titled.append((np.arange(first, past), [line[:_LONGEST_TITLE].lower() for line in lines]))
        above = past
    return titled


def _of_the_readings(line: str, dates: list[str]) -> list[str]:
    """The day on which a file was printed or a bill is due is not the day of its readings."""
    return [date for date in dates if not _NOT_OF_THE_READINGS.search(line[: line.index(date)])]


def _stamps_of(dates: list[str]) -> Stamps:
    sides = read_stamps(grid_of_rows(([date] for date in dates), Allowance()), 0)
    return sides[0] if sides else Stamps(len(dates))


def _put_date(dates: Stamps, rows: Integers, named: Stamps) -> None:
    for part in named.parts.keys() & _DATE_PARTS:
        dates.put(part, rows, int(named[part][0]))


def _midnights_passed(times: Integers) -> Integers:
    """For each row, the days since the earliest. The rows may run either way."""
    steps = np.diff(times)
    if np.count_nonzero(steps < 0) > np.count_nonzero(steps > 0):
        return _midnights_passed(times[::-1])[::-1]
    return np.cumsum(np.append(False, steps < -2 * HOUR))


def _put_run_of_days(dates: Stamps, rows: Integers, named: Stamps, passed: Integers, times: Integers) -> bool:
    """Dates rows that pass midnight or stand under a range, if the titles leave just one day for them to begin on."""
    firsts = set()
    for order in ("mdy", "dmy"):
        days = days_in_order(named, order)
        if (days == ABSENT).any():
            continue
        if named.height == 1:
            fits = passed.max() == 1 and len(np.unique(times)) == len(times)
        else:
            # A range may end on its last day or on the day after.
            fits = days[1] - days[0] - passed.max() in (0, 1)
        if fits:
            firsts.add(int(days[0]))
    if len(firsts) == 1:
        put_days(dates, rows, firsts.pop() + passed)
        return True
    return False
