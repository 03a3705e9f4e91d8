"""Which rows of a table are readings: those with a date of their own or one handed down, and not the totals."""

from __future__ import annotations

import re

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.times.dates import dates_from_numbers
from estimator.usage.readers.times.stamps import ABSENT, Stamps, read_stamps
from estimator.usage.readers.times.title_dates import dates_for_days, dates_for_times, numbers_headed
from estimator.usage.readers.times.undated_rows import having_amounts
from estimator.usage.readers.unpacking.grid import Grid
from tariffs.engine.load import HOUR

Columns = dict[int, list[Stamps]]

_TOTAL = re.compile(r"(?:(?:grand|daily|day|weekly|monthly|month|annual|yearly|year) )?(?:sub-?)?totals?:?|average:?")


def find_dated_rows(grid: Grid, title: str = "", job: Job | None = None) -> tuple[Columns, np.ndarray]:
    """The columns that hold dates or times, and a mask of the rows of readings.

    Dates that are taken from titles make a column of their own, after the grid's last.
    """
    stamps = {column: sides for column in range(grid.width) if (sides := read_stamps(grid, column))}
    _add_halves_of_day(grid, stamps)
    written = np.count_nonzero(_having("year", stamps, grid.height))
    if written < grid.height / 4:
        in_numbers = dates_from_numbers(grid)
        if np.count_nonzero(_having("year", in_numbers, grid.height)) > written:
            stamps |= in_numbers
    if from_titles := _dates_from_titles(grid, title, stamps, job or Job("UTC", {})):
        stamps = {column: sides for column, sides in stamps.items() if _has_times_alone(sides[0])}
        stamps[grid.width] = [from_titles]
        dated = from_titles.has("year")
    else:
        _hand_dates_down(stamps)
        dated = _having("year", stamps, grid.height)
        dated |= _dated_in_another_column(grid, stamps, dated)
    totals = dated & _totals(grid)
    # Where many rows say "total", it is the name of a series.
    return stamps, dated & ~totals if np.count_nonzero(totals) * 5 < np.count_nonzero(dated) else dated


def _add_halves_of_day(grid: Grid, stamps: Columns) -> None:
    """AM or PM may have a column of its own, after the times."""
    for column, sides in stamps.items():
        for shape in grid.shapes(column + 1):
            if half := re.fullmatch(r"([ap])\.? ?m\.?", shape.text):
                times = sides[-1]["time"][shape.rows]
                on_the_dial = (times >= 0) & (times < 13 * HOUR)
                in_the_day = times % (12 * HOUR) + 12 * HOUR * (half[1] == "p")
                sides[-1].put("time", shape.rows, np.where(on_the_dial, in_the_day, times))


def _having(part: str, stamps: Columns, height: int) -> np.ndarray:
    columns = [sides[0].has(part) for sides in stamps.values()]
    return max(columns, key=np.count_nonzero, default=np.zeros(height, dtype=bool))


def main_column(stamps: Columns) -> int:
    """The column with the most dates."""
    return max(stamps, key=lambda column: np.count_nonzero(stamps[column][0].has("year")), default=0)


def _with_amounts(grid: Grid, stamps: Columns) -> np.ndarray:
    """A mask of the rows with a number that is not a date. A time in a title does not make its column one of times."""
    found = having_amounts(grid, set(range(grid.width)) - stamps.keys())
    for column in stamps.keys() & set(range(grid.width)):
        found |= having_amounts(grid, [column]) & ~stamps[column][0].has("year") & ~stamps[column][0].has("time")
    return found


def _has_times_alone(stamps: Stamps) -> bool:
    return bool((stamps.has("time") & ~stamps.has("year")).any())


def _dates_from_titles(grid: Grid, title: str, stamps: Columns, job: Job) -> Stamps | None:
    """None if the rows of readings have dates of their own."""
    written = np.any([sides[0].has("year") for sides in stamps.values()] or [np.zeros(grid.height, bool)], axis=0)
    if np.count_nonzero(written) * 2 > grid.height:
        return None
    clocks = [sides[0]["time"] for sides in stamps.values() if _has_times_alone(sides[0])]
    times = max(clocks, key=lambda minutes: np.count_nonzero(minutes != ABSENT), default=None)
    if times is None and (hours := numbers_headed(grid, r"(hour|hr|he)( \w+)?", 25)) is not None:
        times = np.where(hours == ABSENT, ABSENT, hours * HOUR)
    if times is not None:
        is_timed = times != ABSENT
        dated_beside = written & is_timed & _with_amounts(grid, stamps)
        if dated_beside.any() or np.count_nonzero(is_timed) <= np.count_nonzero(written):
            return None
        return dates_for_times(grid, title, np.where(written, ABSENT, times), job)
    days = numbers_headed(grid, r"day( of( the)? month)?|date", 31)
    if days is None or (written & (days != ABSENT)).any() or np.count_nonzero(days != ABSENT) <= written.sum():
        return None
    return dates_for_days(grid, title, days)


def _dated_in_another_column(grid: Grid, stamps: Columns, dated: np.ndarray) -> np.ndarray:
    """Rows among the readings that leave the usual date blank and give another, such as a bill's month."""
    others = np.zeros(grid.height, dtype=bool)
    for sides in stamps.values():
        others |= sides[0].has("year") & ~dated
    if not others.any():
        return others
    for shape in grid.shapes(main_column(stamps)):
        if shape.text not in ("-", "--", "n/a", "na", "null", "?"):
            others[shape.rows] = False
    others &= _with_amounts(grid, stamps)
    runs = np.cumsum(~(others | dated))
    return others & np.isin(runs, runs[dated])


def _hand_dates_down(stamps: Columns) -> None:
    """Some sheets write each date once, beside the day's first time."""
    if not stamps:
        return
    dates = max((sides[0] for sides in stamps.values()), key=lambda column: np.count_nonzero(column.has("day")))
    written, timed = dates.has("day"), _having("time", stamps, dates.height)
    if not written.any() or np.count_nonzero(timed & ~written) < 2 * np.count_nonzero(written):
        return
    latest = np.maximum.accumulate(np.where(written, np.arange(dates.height), -1))
    for part in dates.parts.keys() & {"year", "month", "day", "loose"}:
        dates.parts[part] = np.where(timed & (latest >= 0), dates[part][latest], ABSENT)


def _totals(grid: Grid) -> np.ndarray:
    totals = np.zeros(grid.height, dtype=bool)
    for column in range(grid.width):
        for shape in grid.shapes(column):
            if _TOTAL.fullmatch(shape.text):
                totals[shape.rows] = True
    return totals
