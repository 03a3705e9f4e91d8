"""Counts the rows that hold an amount but no date that can be used, so that none is left out without a word."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.job import Job
from estimator.usage.readers.unpacking.amounts import holds_number
from estimator.usage.readers.unpacking.grid import Grid
from tariffs.engine.language import ngettext

_SUMS = r"(?:sub)?totals?|sum|average|avg"
_OTHER_FACTS = r"mean|max\w*|min|minimum|highest|lowest|peak|count|records|rows|meter|account|ytd|year to date|annual"


def warn_of_undated(count: int, job: Job) -> None:
    """One warning for the whole upload, whose count grows with each table."""
    if count:
        job.warnings.pop(_warning(job.undated_rows), None)
        job.undated_rows += count
        job.warn(_warning(job.undated_rows))


def _warning(count: int) -> str:
    return ngettext(
        "We skipped %(count)s row with an amount, whose date we could not read.",
        "We skipped %(count)s rows with an amount, whose date we could not read.",
        count,
    ) % {"count": f"{count:,}"}


def having_amounts(grid: Grid, columns: Iterable[int]) -> np.ndarray:
    """A mask of the rows with a number in any of these columns."""
    found = np.zeros(grid.height, dtype=bool)
    for column in columns:
        found |= holds_number(grid, column)
    return found


def summaries(grid: Grid, date_column: int) -> np.ndarray:
    """A mask of the rows that say they are a total, or some other fact about the readings."""
    found = np.zeros(grid.height, dtype=bool)
    for column in {0, date_column}:
        for shape in grid.shapes(column):
            if is_summary(shape.text) if column == date_column else words.says(shape.text, _SUMS):
                found[shape.rows] = True
    for column in range(grid.width):
        for shape in grid.shapes(column):
            if re.fullmatch(rf"(?:\w+ )?(?:{_SUMS}):?", shape.text):
                found[shape.rows] = True
    return found


def is_summary(label: str) -> bool:
    return words.says(label, f"{_SUMS}|{_OTHER_FACTS}")
