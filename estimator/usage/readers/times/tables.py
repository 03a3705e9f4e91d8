"""Finds the sections of a file's tables, and the time of each of their rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.limits import MAX_SERIES, enforce
from estimator.usage.readers.times.lengths import Timing
from estimator.usage.readers.times.reshaping import reshaped
from estimator.usage.readers.times.sections import Heading, Table, find_sections
from estimator.usage.readers.times.timing import find_timing
from estimator.usage.readers.unpacking.amounts import read_amounts
from estimator.usage.readers.unpacking.dollars import read_dollars
from estimator.usage.readers.unpacking.files import Sheets
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Floats, Integers


@dataclass(frozen=True, eq=False)
class TimedSection:
    """All the rows that stand under one heading."""

    table: Table
    heading: Heading
    timing: Timing
    numeric: dict[int, Floats]
    """The columns that hold numbers in these rows, each with an amount for every row of the table."""
    dollars: dict[int, Floats]
    """Likewise, those that hold sums with a dollar sign."""


def time_tables(sheets: Sheets, job: Job) -> list[TimedSection]:
    sections = []
    for title, grid in sheets:
        if not grid.height:
            continue
        table = find_sections(reshaped(grid, job, title), title, job)
        # Beside a table with a header, a dated row that stands above any is part of the title.
        headings = [heading for heading in table.sections if heading.cells] or list(table.sections)
        enforce(len(headings), MAX_SERIES, _("series of readings"))
        amounts = [read_amounts(table.grid, column) for column in range(table.grid.width)]
        dollars = [read_dollars(table.grid, column) for column in range(table.grid.width)]
        for heading in headings:
            rows = np.concatenate(table.sections[heading])
            numeric = _in_rows(amounts, rows)
            costs = {column: each for column, each in _in_rows(dollars, rows).items() if column not in numeric}
            if timing := find_timing(table, heading, rows, job) if numeric or costs else None:
                _warn_of_split_decimals(heading, numeric, rows, job)
                sections.append(TimedSection(table, heading, timing, numeric, costs))
    return sections


def _warn_of_split_decimals(heading: Heading, numeric: dict[int, Floats], rows: Integers, job: Job) -> None:
    """Whole numbers under the last heading, and more of them past it, may be the two halves of one number."""
    past = max((column + 1 for column, cell in enumerate(heading.cells) if cell), default=0)
    if past not in numeric or past - 1 not in numeric:
        return
    wholes, decimals = numeric[past - 1][rows], numeric[past][rows]
    if np.nanmax(decimals) > np.nanmin(decimals) >= 0 and not np.nansum(wholes % 1) + np.nansum(decimals % 1):
        warning = _(
            "Column %(number)d has numbers, but is past the end of the header. If they are decimals that a comma split"
            " off, the amounts that we read are too low. Write numbers like 1234.5 and try again."
        )
        job.warn(warning % {"number": past + 1})


def _in_rows(columns: Sequence[Floats | None], rows: Integers) -> dict[int, Floats]:
    filled = ((number, column) for number, column in enumerate(columns) if column is not None)
    return {number: column for number, column in filled if not np.isnan(column[rows]).all()}
