"""Mends comma-separated rows that are wider than their header, because a number or a date holds an unquoted comma."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import pairwise

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.limits import Allowance
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from estimator.usage.readers.vocabulary import says
from tariffs.engine.language import gettext as _

_Cuts = tuple[int, ...]
"""One way to put a row's pieces under the headings: where each cell begins, and where the last one ends."""

_HEADER_WITHIN = 60
_ROWS_TRIED = 100
_MOST_WAYS = 32
_MOST_SHAPES = 5000
_MOST_COLUMNS_WITH_MILLIONS = 12
_LIKE_THE_REST = 10
"""A number is like the rest of its column if it is within this factor of them."""
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WHEN = re.compile(rf"(?i)\d[-/:]\d|\d\.\d+\.\d|\b{_MONTH}|\d ?[ap]m\b|^\d{{5}}")
_WHOLE_DATE = re.compile(r"\d[-/.]\d+[-/.]\d")
_NUMBER = re.compile(r"[-+($]*(\d[\d.,]*)\)?-?(?: ?[a-zA-Z€]{1,3})?")
_DECIMAL = re.compile(r"(?:0|[1-9]\d*),\d+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?")
_SPLIT_DATE = re.compile(
    rf"(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,(?=\d|{_MONTH}))?"
    rf"(?:{_MONTH}(?: \d\d?)?,\d{{4}}|\d+[-/.]\d+[-/.]\d+|\d\d? {_MONTH} \d{{4}})(?:[, ]\d\d?:\d\d[^,]*)?"
)
_WHOLE_NUMBERS = f"{words.TIME}|{words.METER}|{words.DURATION}|id|number|no|channel|zip|code|status|flag|quality"
_NOTES = r"notes?|comments?|remarks?|events?"


def with_cells_rejoined(grid: Grid, job: Job) -> Grid:
    """The same grid, unless its rows have split cells. Refuses rows that could be put together in several ways."""
    if not _has_split_cells(grid):
        return grid
    # The rows were counted when they were first read, and are no wider now.
    return grid_of_rows(_mended_rows(grid, job), Allowance())


def _is_header(cells: list[str]) -> bool:
    if sum(map(bool, cells)) < 2 or any(_NUMBER.fullmatch(cell) or _WHOLE_DATE.search(cell) for cell in cells):
        return False
    return any(says(cell, f"{words.TIME}|{words.USE}|{words.VALUE}") or words.unit_in(cell) for cell in cells)


def _is_reading(cells: list[str]) -> bool:
    return any(map(_WHEN.search, cells)) and any(map(_NUMBER.fullmatch, cells))


def _has_split_cells(grid: Grid) -> bool:
    """Tries a few of the rows that spill past the header, so that an ordinary file costs next to nothing."""
    for place in range(min(grid.height - 1, _HEADER_WITHIN)):
        header = grid.row(place)
        may_spill = len(header) < grid.width or says(header[-1], _NOTES)
        if not (may_spill and _is_header(header) and _heads_readings(grid, place)):
            continue
        named = len(header) - _blanks_at_end(header)
        spilled = [shape.rows for column in {named, len(header)} for shape in grid.shapes(column)]
        if says(header[-1], _NOTES):
            spilled += [shape.rows for shape in grid.shapes(len(header) - 1) if _NUMBER.fullmatch(shape.text)]
        rows = np.concatenate(spilled) if spilled else np.arange(0)
        rows = rows[rows > place]
        tried = [grid.row(row) for row in rows[:: len(rows) // _ROWS_TRIED + 1]]
        tried = [cells for cells in tried if _is_reading(cells)]
        padding = _padding(header, tried)
        takes_comma = _takes_comma(header)
        for cells in tried:
            pieces = _without_padding(cells, padding)
            if len(pieces) > len(header) and _ways(takes_comma, pieces):
                return True
    return False


def _heads_readings(grid: Grid, place: int) -> bool:
    """Notes may stand between a header and its readings, but no other header."""
    below = map(grid.row, range(place + 1, min(place + _HEADER_WITHIN, grid.height)))
    return _is_reading(next((cells for cells in below if _is_reading(cells) or _is_header(cells)), []))


def _takes_comma(header: list[str]) -> list[bool]:
    """For each column, whether its numbers may have a comma, as those of an hour or a meter's id may not."""
    amounts = f"{words.USE}|{words.VALUE}|{words.MONEY}"
    return [not says(text, _WHOLE_NUMBERS) or says(text, amounts) or bool(words.unit_in(text)) for text in header]


def _blanks_at_end(cells: list[str]) -> int:
    return next((count for count, cell in enumerate(reversed(cells)) if cell), len(cells))


def _padding(header: list[str], rows: list[list[str]]) -> int:
    """How many commas end nearly every row and stand for no column."""
    if not rows:
        return 0
    usual = sorted(map(_blanks_at_end, rows))[len(rows) // 10]
    blank_columns = _blanks_at_end(header)
    if says(header[-1 - blank_columns], _NOTES):
        blank_columns += 1
    return max(usual - blank_columns, 0)


def _without_padding(cells: list[str], padding: int) -> list[str]:
    return cells[: len(cells) - min(padding, _blanks_at_end(cells))]


def _ways(takes_comma: list[bool], pieces: Sequence[str]) -> list[_Cuts]:
    most_pieces = 3 if len(takes_comma) <= _MOST_COLUMNS_WITH_MILLIONS else 2
    ways: list[_Cuts] = [(0,)]
    for column, may_be_split in enumerate(takes_comma):
        columns_left = len(takes_comma) - column - 1
        ways = [
            (*cuts, end)
            for cuts in ways
            for end in range(cuts[-1] + 1, cuts[-1] + most_pieces + 1)
            if columns_left <= len(pieces) - end <= columns_left * most_pieces
            if _is_one_cell(pieces[cuts[-1] : end], may_be_split)
        ]
        if len(ways) > _MOST_WAYS:
            raise _unsettled()
    # Where a date is split, its year is no part of the number after it.
    return [cuts for cuts in ways if not any(_is_split_date(pieces[cut - 1 : cut + 1]) for cut in cuts[1:-1])] or ways


def _is_split_date(pieces: Sequence[str]) -> bool:
    return _SPLIT_DATE.fullmatch(",".join(pieces)) is not None


def _is_one_cell(pieces: Sequence[str], may_be_split: bool) -> bool:
    if len(pieces) == 1:
        return not (may_be_split and re.fullmatch(r"0\d{1,2}", pieces[0]))
    number = _NUMBER.fullmatch(",".join(pieces))
    if number and (_DECIMAL.fullmatch(number[1]) or _THOUSANDS.fullmatch(number[1])):
        return may_be_split
    return _is_split_date(pieces)


def _mended_rows(grid: Grid, job: Job) -> Iterator[list[str]]:
    header: list[str] = []
    body: list[list[str]] = []
    for cells in map(grid.row, range(grid.height)):
        if _is_header(cells):
            yield from _mended_section(header, body, job)
            yield cells
            header, body = cells, []
        else:
            body.append(cells)
    yield from _mended_section(header, body, job)


def _mended_section(header: list[str], body: list[list[str]], job: Job) -> list[list[str]]:
    readings = [row for row, cells in enumerate(body) if _is_reading(cells)]
    if not header or not readings:
        return body
    padding = _padding(header, [body[row] for row in readings])
    ways_of = cache(partial(_ways, _takes_comma(header)))
    mended = list(body)
    doubtful: dict[int, list[list[str]]] = {}
    fractions = []
    spills_a_number = False
    for row in readings:
        pieces = _without_padding(body[row], padding)
        if len(pieces) <= len(header):
            continue
        ways = ways_of(_shape_of(pieces))
        if ways_of.cache_info().currsize > _MOST_SHAPES:
            raise _unsettled()
        choices = [[_joined(pieces[begin:end]) for begin, end in pairwise(cuts)] for cuts in ways]
        if len(choices) == 1:
            mended[row] = choices[0]
        elif choices:
            doubtful[row] = choices
        else:
            spills_a_number |= any(map(_NUMBER.fullmatch, pieces[len(header) :]))
        if choices:
            fractions.append(tuple(cell.partition(",")[2] for cell in choices[0] if _NUMBER.fullmatch(cell)))
    split_numbers = any(map(any, fractions))
    if split_numbers and len(fractions) == len(readings) > 3 and len(set(fractions)) == 1 and not doubtful:
        return body  # The same number after every reading is a column with no heading.
    if split_numbers and spills_a_number:
        raise _unsettled()
    if doubtful:
        ranges = _ranges([mended[row] for row in readings if row not in doubtful], len(header))
        for row, choices in doubtful.items():
            mended[row] = _like_the_rest(choices, ranges)
    if split_numbers:
        job.warn(_("Commas inside numbers gave some rows more cells than headings. We joined those numbers again."))
    return mended


def _shape_of(pieces: list[str]) -> tuple[str, ...]:
    """Rows that differ only in their digits, but for a leading zero, are put together in the same ways."""
    return tuple(re.sub(r"[1-9]|(?<=\d)0", "9", "\n".join(pieces)).split("\n"))


def _joined(pieces: list[str]) -> str:
    return ", ".join(pieces) if len(pieces) > 1 and _is_split_date(pieces) else ",".join(pieces)


def _sizes(cell: str) -> list[float]:
    """What a cell may come to, with its comma as either mark."""
    number = _NUMBER.fullmatch(cell)
    if not number:
        return []
    sizes = []
    if _DECIMAL.fullmatch(number[1]):
        sizes.append(float(number[1].replace(",", ".")))
    if _THOUSANDS.fullmatch(number[1]) or re.fullmatch(r"\d+(\.\d*)?", number[1]):
        sizes.append(float(number[1].replace(",", "")))
    return sizes


def _ranges(settled: list[list[str]], width: int) -> list[tuple[float, float]]:
    """The least and the most that each column may hold, going by the rows that are not in doubt."""
    ranges = []
    for column in range(width):
        sizes = [size for cells in settled if column < len(cells) for size in _sizes(cells[column])]
        ranges.append((min(sizes, default=0) / _LIKE_THE_REST, max(sizes, default=np.inf) * _LIKE_THE_REST))
    return ranges


def _like_the_rest(choices: list[list[str]], ranges: list[tuple[float, float]]) -> list[str]:
    fitting = [cells for cells in choices if all(map(_is_within, cells, ranges))]
    if len(fitting) != 1:
        raise _unsettled()
    return fitting[0]


def _is_within(cell: str, bounds: tuple[float, float]) -> bool:
    sizes = _sizes(cell)
    return not sizes or any(bounds[0] <= size <= bounds[1] for size in sizes)


def _unsettled() -> Unusable:
    return Unusable(
        _(
            "Some rows have more cells than the header, because commas stand inside numbers as well as between them,"
            " and we cannot tell which is which. Save the file as a workbook, or write numbers like 1234.5."
        )
    )
