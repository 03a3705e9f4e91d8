"""Which rows of a table are readings: those with a date of their own or one handed down, and not the totals."""

from __future__ import annotations

import re

import numpy as np

from estimator.usage.readers.times.dates import dates_from_numbers
from estimator.usage.readers.times.stamps import ABSENT, Stamps, read_stamps
from estimator.usage.readers.unpacking.grid import Grid

Columns = dict[int, list[Stamps]]

_TOTAL = re.compile(r"(?:(?:grand|daily|day|weekly|monthly|month|annual|yearly|year) )?(?:sub-?)?totals?:?|average:?")


def find_dated_rows(grid: Grid) -> tuple[Columns, np.ndarray]:
    """The columns that hold dates or times, and a mask of the rows of readings."""
    stamps = {column: sides for column in range(grid.width) if (sides := read_stamps(grid, column))}
    written = np.count_nonzero(_having("year", stamps, grid.height))
    if written < grid.height / 4:
        in_numbers = dates_from_numbers(grid)
        if np.count_nonzero(_having("year", in_numbers, grid.height)) > written:
            stamps |= in_numbers
    _hand_dates_down(stamps)
    dated = _having("year", stamps, grid.height)
    totals = dated & _totals(grid)
    # Where many rows say "total", it is the name of a series.
    return stamps, dated & ~totals if np.count_nonzero(totals) * 5 < np.count_nonzero(dated) else dated


def _having(part: str, stamps: Columns, height: int) -> np.ndarray:
    columns = [sides[0].has(part) for sides in stamps.values()]
    return max(columns, key=np.count_nonzero, default=np.zeros(height, dtype=bool))


def _hand_dates_down(stamps: Columns) -> None:
    """Some sheets write each date once: beside the day's first time, or as a title above it."""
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
