"""Rewrites people's own sheets as a dated row for each reading: dates across the top, a column a year, no year."""

from __future__ import annotations

import re
from datetime import date
from itertools import groupby, pairwise

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.job import Job
from estimator.usage.readers.limits import MAX_COLUMNS
from estimator.usage.readers.times.stamps import MONTHS, is_date
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from tariffs.engine.language import gettext as _

Rows = list[list[str]]

_MOST_CELLS = 60_000
_LEAST_DATES = 3
_MONTH = rf"(?:{'|'.join(MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\.?"
_YEARLESS = re.compile(rf"(?i)(?:(\d\d?)[- ])?({_MONTH})(?:[- ](\d\d?))?")
_YEAR = re.compile(r"(?<![\d.,])(20\d\d)(?:[-/](\d\d|20\d\d))?(?![\d.,]\d|\d)")
_RANGE_WITH_ONE_YEAR = re.compile(rf"(?i)({_MONTH} \d\d?) ?(?:-|to) ?({_MONTH} \d\d?),? (20\d\d)")


def reshaped(grid: Grid, job: Job) -> Grid:
    """The same grid, unless it is small and in one of these shapes."""
    if grid.height > MAX_COLUMNS or grid.height * grid.width > _MOST_CELLS:
        return grid
    # Excel's "sep=;" line is not September.
    rows = [cells for cells in map(grid.row, range(grid.height)) if "".join(cells) not in ("", "sep")]
    if not rows:
        return grid
    rows = _padded(rows)
    rewritten = _with_years(_dates_down([[_whole_range(cell) for cell in cells] for cells in rows]), job)
    return grid if rewritten == rows else grid_of_rows(rewritten, job.allowance)


def _padded(rows: Rows) -> Rows:
    width = max(map(len, rows))
    return [cells + [""] * (width - len(cells)) for cells in rows]


def _whole_range(cell: str) -> str:
    """Bills write "Dec 5 - Jan 4, 2026"."""
    if not (match := _RANGE_WITH_ONE_YEAR.fullmatch(cell)):
        return cell
    first, last, year = match.groups()
    return f"{first} {int(year) - (_month_of(first) > _month_of(last))} - {last} {year}"


def _month_of(name: str) -> int:
    return MONTHS.index(name[:3].lower())


def _names_a_date(cell: str) -> bool:
    return bool(_YEARLESS.fullmatch(cell)) or is_date(cell)


def _dates_down(rows: Rows) -> Rows:
    """Turns a table on its side if its dates run across the top."""
    for number, cells in enumerate(rows[:30]):
        dates = sum(map(_names_a_date, cells))
        if dates >= _LEAST_DATES and dates >= sum(map(bool, cells)) - 3:
            has_amounts = any(re.fullmatch(r"[-\d.,]+", cell) and not is_date(cell) for cell in cells)
            if has_amounts or sum(any(map(_names_a_date, below)) for below in rows[number + 1 :]) > 1:
                return rows
            header, *body = (list(column) for column in zip(*rows[number:], strict=True))
            return _padded([*rows[:number], [header[0] or "Date", *header[1:]], *body])
    return rows


def _with_years(rows: Rows, job: Job) -> Rows:
    columns = list(zip(*rows, strict=True))
    counts = [sum(bool(_YEARLESS.fullmatch(cell)) for cell in cells) for cells in columns]
    if max(counts) < 2:
        return rows
    column = counts.index(max(counts))
    dated_elsewhere = any(2 * sum(map(is_date, cells)) > max(counts) for n, cells in enumerate(columns) if n != column)
    if dated_elsewhere:
        return rows
    if rejoined := _rejoined(rows, column):
        return rejoined
    if _numbers_are_years(columns[column]):
        return rows
    return [cells for above, body in _blocks(rows, column) for cells in _dated_block(above, body, column, job)]


def _blocks(rows: Rows, column: int) -> list[tuple[Rows, Rows]]:
    """Each run of rows with no year, after the titles and header above it. A stray note does not end a run."""
    blocks: list[tuple[Rows, Rows]] = []
    above: Rows = []
    for is_body, group in groupby(rows, lambda cells: bool(_YEARLESS.fullmatch(cells[column]))):
        if not is_body:
            above = list(group)
        elif blocks and not any(map(_is_heading, above)):
            blocks[-1][1].extend(group)
        else:
            blocks.append((above, list(group)))
    return blocks


def _is_heading(cells: list[str]) -> bool:
    line = " ".join(cells)
    return bool(_YEAR.search(line) or words.unit_in(line) or words.says(line, f"{words.USE}|{words.MONEY}|month|date"))


def _rejoined(rows: Rows, column: int) -> Rows | None:
    """Typed without quotes, "June 13, 2025" falls into two cells."""
    halves = {
        n: ", ".join(cells[column : column + 2]) for n, cells in enumerate(rows) if _YEARLESS.fullmatch(cells[column])
    }
    has_year_column = any(words.words_of(cell) == "year" for cells in rows for cell in cells[column + 1 : column + 2])
    if has_year_column or not all(re.search(r", 20\d\d$", cell) for cell in halves.values()):
        return None
    return [
        [*cells[:column], halves[n], *cells[column + 2 :]] if n in halves else cells for n, cells in enumerate(rows)
    ]


def _numbers_are_years(cells: tuple[str, ...]) -> bool:
    """Jan-25 is a month of 2025 if the months then follow each other, and otherwise the 25th of January."""
    found = [match for match in map(_YEARLESS.fullmatch, cells) if match]
    numbers = [match[1] or match[3] or "" for match in found]
    if any(len(number) != 2 or int(number) > date.today().year % 100 + 1 for number in numbers):
        return False
    if any(words.says(cell, "read date|day") for cell in cells) and " " in found[0][0]:
        return False
    months = sorted({int(number) * 12 + _month_of(match[2]) for number, match in zip(numbers, found, strict=True)})
    steps = [later - earlier for earlier, later in pairwise(months)]
    return sum(step <= 3 for step in steps) >= 0.75 * len(steps)


def _dated_block(above: Rows, body: Rows, column: int, job: Job) -> Rows:
    """A run of rows with no year, and the titles and header above it, with the year in each row."""
    if len(above) > 1 and len(_year_columns(above[-2])) > 1 and not _year_columns(above[-1]):
        # Years stand over their columns of kWh and cost, each written once.
        years = [next(filter(None, above[-2][place::-1]), "") for place in range(len(above[-2]))]
        above = [*above[:-2], [f"{year} {cell}".strip() for year, cell in zip(years, above[-1], strict=True)]]
    header = above[-1] if above else []
    if any(re.fullmatch(r"(\w+ )?year|day", words.words_of(cell)) for cell in header) and not _year_columns(header):
        return above + body
    turns = _new_years([_month_of(_YEARLESS.sub(r"\2", cells[column])) for cells in body])
    if _year_columns(header).keys() - {column}:
        return above[:-1] + _stacked_years(header, body, column, turns)
    titled = [int(year) for cells in above for year, _next in _YEAR.findall(" ".join(cells)) if _is_title(cells)]
    if titled:
        first_year = min(titled[-2:])
    else:
        job.warn(_("The dates in this file have no year. We took them to be the most recent ones."))
        last = max((turn, _month_of(_YEARLESS.sub(r"\2", c[column]))) for turn, c in zip(turns, body, strict=True))
        first_year = date.today().year - last[0] - (last[1] >= date.today().month - 1)
    return above + [
        [*cells[:column], f"{cells[column]} {first_year + turn}", *cells[column + 1 :]]
        for cells, turn in zip(body, turns, strict=True)
    ]


def _is_title(cells: list[str]) -> bool:
    """A house number, a total or the day of printing is not the year of the readings."""
    line = " ".join(cells)
    other = words.says(line, f"address|account|total|{words.SIDE_DATE}|print\\w*")
    return not other and words.without_address(line) == line


def _new_years(months: list[int]) -> list[int]:
    """For each row, the years since the earliest. The rows may run either way."""
    steps = [(later - earlier) % 12 for earlier, later in pairwise(months)]
    if sum(step > 6 for step in steps) > sum(0 < step <= 6 for step in steps):
        return _new_years(months[::-1])[::-1]
    turns = [0]
    for earlier, later in pairwise(months):
        turns.append(turns[-1] + (later < earlier))
    return turns


def _year_columns(header: list[str]) -> dict[int, re.Match[str]]:
    return {column: match for column, cell in enumerate(header) if (match := _YEAR.search(cell))}


def _stacked_years(header: list[str], body: Rows, column: int, turns: list[int]) -> Rows:
    """A column for each year becomes a row for each month of each year."""
    corner = header[column] if words.unit_in(header[column]) or words.is_money(header[column]) else "Value"
    readings: dict[str, dict[str, str]] = {}
    for source, year in _year_columns(header).items():
        if source != column and len(_YEAR.findall(header[source])) == 1:
            label = _YEAR.sub("", header[source]).strip() or corner
            for cells, turn in zip(body, turns, strict=True):
                # Only a heading such as 2024-25 runs into the next year.
                when = f"{cells[column]} {int(year[1]) + (turn if year[2] else 0)}"
                readings.setdefault(when, {})[label] = cells[source]
    labels = list(dict.fromkeys(label for amounts in readings.values() for label in amounts))
    filled = ((when, amounts) for when, amounts in readings.items() if any(amounts.values()))
    return [["Date", *labels], *([when, *(amounts.get(label, "") for label in labels)] for when, amounts in filled)]
