"""The numbers in a column, whichever way their decimals and thousands are marked."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from estimator.usage.readers.job import Job
from estimator.usage.readers.questions import SAMPLE_ROWS
from estimator.usage.readers.unpacking.grid import Grid, Shape
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Floats, Integers

_NUMBER = re.compile(
    r"(?P<minus>[-(])? ?\+?(?P<body>(?:9{1,3}(?:[ ']999)+|9*)[9.,]*)(?:e(?P<power>[-+]?9{1,2}))?"
    r" ?(?P<unit>kwh|wh|mwh|kw|w|min|mins|minutes|days)?(?P<after>[-)])?(?P<credit> ?(?:cr\.?|credit))?"
    r" ?(?:\*|\(?(?:e|est|estimated)\.?\)?)?"
)
_WELL_FORMED = {
    ".": re.compile(r"(9*|9{1,3}([, ']999)+)(\.9*)?"),
    ",": re.compile(r"(9*|9{1,3}([. ']999)+)(,9*)?"),
}
_MOST_DIGITS = 15


@dataclass(frozen=True, eq=False)
class _Numbers:
    shape: Shape
    match: re.Match[str]
    marks: str
    """The decimal marks under which the shape is a number."""


def _numbers(grid: Grid, column: int) -> list[_Numbers]:
    found = []
    for shape in grid.shapes(column):
        match = _NUMBER.fullmatch(shape.text)
        if match and "9" in match["body"]:
            marks = "".join(mark for mark, form in _WELL_FORMED.items() if form.fullmatch(match["body"]))
            if marks:
                found.append(_Numbers(shape, match, marks))
    return found


def unit_suffix(grid: Grid, column: int, rows: Integers) -> str:
    """The unit written after the numbers, as in `1.2 kWh`."""
    with_unit = (numbers for numbers in _numbers(grid, column) if numbers.match["unit"])
    return next((numbers.match["unit"] for numbers in with_unit if np.isin(numbers.shape.rows, rows).any()), "")


def holds_number(grid: Grid, column: int) -> np.ndarray:
    """A mask of the rows whose cell is a number."""
    found = np.zeros(grid.height, dtype=bool)
    for numbers in _numbers(grid, column):
        found[numbers.shape.rows] = True
    return found


def read_amounts(grid: Grid, column: int, mark: str = ".") -> Floats:
    """NaN where a cell is not a number. `mark` settles cells such as 1,234 that can be read both ways."""
    amounts = np.full(grid.height, np.nan)
    for numbers in _numbers(grid, column):
        amounts[numbers.shape.rows] = _values(numbers, mark if mark in numbers.marks else numbers.marks)
    return amounts


def _values(numbers: _Numbers, mark: str) -> Floats:
    shape, match = numbers.shape, numbers.match
    begin, end = match.span("body")
    point = begin + match["body"].index(mark) if mark in match["body"] else end
    if shape.text.count("9", begin, point) > _MOST_DIGITS:
        return np.full(len(shape.rows), np.nan)
    decimals = min(max(end - point - 1, 0), _MOST_DIGITS)
    values = shape.digits(begin, point) + shape.digits(point, min(point + 1 + decimals, end)) / 10.0**decimals
    if match["power"]:
        values *= 10.0 ** (shape.digits(*match.span("power")) * (-1 if "-" in match["power"] else 1))
    return -values if match["minus"] or match["after"] == "-" or match["credit"] else values


def decimal_mark(grid: Grid, column: int, rows: Integers, long_periods: bool, job: Job) -> str:
    """The mark that the column's own cells show. Asks if they do not, and it matters."""
    wanted = np.zeros(grid.height, dtype=bool)
    wanted[rows] = True
    found = [numbers for numbers in _numbers(grid, column) if wanted[numbers.shape.rows].any()]
    votes = {".": 0, ",": 0}
    doubtful = []
    for numbers in found:
        written = re.search(r"[.,]", numbers.match["body"])
        if len(numbers.marks) == 1:
            votes[numbers.marks] += len(numbers.shape.rows)
        elif written and numbers.match["power"]:
            votes[written[0]] += len(numbers.shape.rows)
        elif written:
            first = numbers.match.start("body")
            # No number in thousands starts with a zero.
            votes[written[0]] += int(np.count_nonzero(numbers.shape.digits(first, first + 1) == 0))
            doubtful.append((written[0], numbers))
    if not doubtful or any(votes.values()):
        return "," if votes[","] > votes["."] else "."
    mark, example = doubtful[0]
    in_hundreds = any(numbers.match["body"] == "999" for numbers in found)
    if mark == "," and (in_hundreds or (long_periods and all(len(n.match["body"]) <= 6 for n in found))):
        return "."
    # A bill of under 10 kWh every month is less likely than one of over 1,000.
    if mark == "." and not (long_periods and all(n.match["body"] in ("999", "9.999") for n in found)):
        return "."
    cells = [[grid.cell(row, column)] for row in example.shape.rows[:SAMPLE_ROWS]]
    choices = [("point", _("A point: 1,234.5")), ("comma", _("A comma: 1.234,5"))]
    question = _("A number such as %(number)s can be read two ways. What is this file's decimal mark?")
    answer = job.ask("decimal_mark", question % {"number": cells[0][0]}, choices, [[_("Amount")], *cells])
    return "." if answer == "point" else ","
