"""Rewrites people's sheets as a dated row for each reading: dates across, blocks or years side by side, no year."""

from __future__ import annotations

import re
from datetime import date
from itertools import groupby, islice, pairwise

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.job import Job
from estimator.usage.readers.limits import MAX_COLUMNS
from estimator.usage.readers.times.stamps import MONTHS, is_date
from estimator.usage.readers.times.undated_rows import is_summary, warn_of_undated
from estimator.usage.readers.unpacking.grid import Grid, grid_of_rows
from tariffs.engine.language import gettext as _

Rows = list[list[str]]

_MOST_CELLS = 60_000
_LEAST_DATES = 3
_DATES_WITHIN = 30
_AMOUNT = re.compile(r"[-\d.,]+")
_MONTH = rf"(?:{'|'.join(MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\.?"
_YEARLESS = re.compile(rf"(?i)(?:(\d\d?)[- ])?({_MONTH})(?(1)|(?:[- ](\d\d?))?)")
_YEAR = re.compile(r"(?<![\d.,])(20\d\d)(?:[-/](\d\d|20\d\d))?(?![\d.,]\d|\d)")
_RANGE_WITH_ONE_YEAR = re.compile(rf"(?i)({_MONTH} \d\d?) ?(?:-|to) ?({_MONTH} \d\d?),? (20\d\d)")


def reshaped(grid: Grid, job: Job, title: str = "") -> Grid:
    """The same grid, unless its dates run across the top, or it is small and in another of these shapes."""
    is_small = grid.height * grid.width <= _MOST_CELLS
    top = map(grid.row, range(min(grid.height, _DATES_WITHIN)))
    if grid.height > MAX_COLUMNS or not (is_small or any(map(_is_row_of_dates, top))):
        return grid
    # Excel's "sep=;" line is not September.
    rows = [cells for cells in map(grid.row, range(grid.height)) if "".join(cells) not in ("", "sep")]
    if not rows:
        return grid
    rows = _padded(rows)
    if is_small:
        stacked = _stacked_blocks([[_whole_range(cell) for cell in cells] for cells in rows])
        rewritten = _with_years(_dates_down(stacked), title, job)
    else:
        rewritten = _dates_down(rows)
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


def _is_row_of_dates(cells: list[str]) -> bool:
    dates = sum(map(_names_a_date, cells))
    return dates >= _LEAST_DATES and sum(map(bool, cells)) - dates <= max(dates, 3)


def _stacked_blocks(rows: Rows) -> Rows:
    """Blocks side by side, with the same headings and no date in common, go one under another."""
    for number, header in enumerate(rows[:_DATES_WITHIN]):
        names = [_YEAR.sub("", cell).strip().lower() for cell in header]
        first = next(filter(None, names), "")
        begins = [column for column, name in enumerate(names) if name == first]
        if len(begins) < 2 or not words.says(first, words.TIME):
            continue
        spans = [slice(begin, end) for begin, end in pairwise([*begins, len(header)])]
        blocks = [[cells[span] for cells in rows[number + 1 :]] for span in spans]
        dates = [{cells[0] for cells in block if is_date(cells[0])} for block in blocks]
        are_alike = len({"\t".join(names[span]).rstrip() for span in spans}) == 1
        if are_alike and sum(map(bool, dates)) > 1 and sum(map(len, dates)) == len(set().union(*dates)):
            return _padded([*rows[:number], header[spans[0]], *(cells for block in blocks for cells in block)])
    return rows


def _dates_down(rows: Rows) -> Rows:
    """Turns a table on its side if its dates run across the top. Each row's label cells become one heading."""
    number = next((n for n, cells in enumerate(rows[:_DATES_WITHIN]) if _is_row_of_dates(cells)), None)
    if number is None or any(_AMOUNT.fullmatch(cell) and not is_date(cell) for cell in rows[number]):
        return rows
    # A second row of dates gives the ends. With more, the dates run down as well.
    if len(list(islice((below for below in rows[number + 1 :] if any(map(_names_a_date, below))), 2))) > 1:
        return rows
    first_date = next(place for place, cell in enumerate(rows[number]) if _names_a_date(cell))
    labels: Rows = []
    body: Rows = []
    for place, column in enumerate(map(list, zip(*rows[number:], strict=True))):
        is_label = _is_label_column(column, before_dates=place < first_date) or place == 0 < first_date
        (labels if is_label else body).append(column)
    corner = labels[0][0] if len(labels) == 1 else ""
    header = [corner or "Date", *(_heading_of(labels, row) for row in range(1, len(rows) - number))]
    return _padded([*rows[:number], header, *body])


def _is_label_column(column: list[str], before_dates: bool) -> bool:
    if _names_a_date(column[0]) or words.says(column[0], "totals?|sum|average|avg"):
        return False
    return before_dates or (bool(words.words_of(column[0])) and not any(map(_AMOUNT.fullmatch, column[1:])))


def _heading_of(labels: Rows, row: int) -> str:
    """An id means nothing without the word above it, such as "Meter"."""
    cells = []
    for column in labels:
        is_id = words.says(column[0], "meter") or (len(labels) > 1 and _AMOUNT.fullmatch(column[row]))
        if column[row]:
            cells.append(f"{column[0]} {column[row]}" if is_id and not words.unit_in(column[row]) else column[row])
    return " ".join(cells)


def _with_years(rows: Rows, title: str, job: Job) -> Rows:
    columns = list(zip(*rows, strict=True))
    counts = [sum(bool(_YEARLESS.fullmatch(cell)) for cell in cells) for cells in columns]
    if max(counts) < 2:
        return rows
    column = counts.index(max(counts))
    ends = next((n for n in range(column + 1, len(columns)) if _are_other_days(columns[column], columns[n])), None)
    if ends is not None:
        return [_with_end_year(cells, column, ends) for cells in _dated_blocks(rows, column, title, job)]
    dated_elsewhere = any(2 * sum(map(is_date, cells)) > max(counts) for n, cells in enumerate(columns) if n != column)
    if dated_elsewhere:
        return rows
    if rejoined := _rejoined(rows, column):
        return rejoined
    if _numbers_are_years(columns[column]):
        return rows
    return _dated_blocks(rows, column, title, job)


def _are_other_days(starts: tuple[str, ...], ends: tuple[str, ...]) -> bool:
    """From "Apr 03" to "May 02" is a bill with no year, though each could be a month of some year."""
    pairs = [(_YEARLESS.fullmatch(start), _YEARLESS.fullmatch(end)) for start, end in zip(starts, ends, strict=True)]
    numbers = [(start[1] or start[3], end[1] or end[3]) for start, end in pairs if start and end]
    return 2 * sum(bool(first and last and first != last) for first, last in numbers) > max(len(numbers), 1)


def _with_end_year(cells: list[str], start_column: int, end_column: int) -> list[str]:
    start, _space, year = cells[start_column].rpartition(" ")
    first, last = _YEARLESS.fullmatch(start), _YEARLESS.fullmatch(cells[end_column])
    if not (first and last and year.isdecimal()):
        return cells
    end = f"{last[0]} {int(year) + (_month_of(last[2]) < _month_of(first[2]))}"
    return [*cells[:end_column], end, *cells[end_column + 1 :]]


def _dated_blocks(rows: Rows, column: int, title: str, job: Job) -> Rows:
    blocks = _blocks(rows, column)
    warn_of_undated(_count_left_out(rows, blocks, column), job)
    return [cells for above, body in blocks for cells in _dated_block(above, body, column, title, job)]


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


def _count_left_out(rows: Rows, blocks: list[tuple[Rows, Rows]], column: int) -> int:
    """The rows with an amount that are in no block, such as one whose month is misspelled."""
    kept = {id(cells) for above, body in blocks for cells in (*above, *body)}
    left_out = (cells for cells in rows if id(cells) not in kept and not is_summary(" ".join(cells[: column + 1])))
    return sum(any(re.fullmatch(r"[\d.,]*\d", cell) for cell in cells[column + 1 :]) for cells in left_out)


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
    months = [int(number) * 12 + _month_of(match[2]) for number, match in zip(numbers, found, strict=True)]
    # From December to January the year would have changed.
    if len(months) > 2 and any(
        abs(later - earlier) == 11 and later // 12 == earlier // 12 for earlier, later in pairwise(months)
    ):
        return False
    steps = [later - earlier for earlier, later in pairwise(sorted(set(months)))]
    return sum(step <= 3 for step in steps) >= 0.75 * len(steps)


def _dated_block(above: Rows, body: Rows, column: int, title: str, job: Job) -> Rows:
    """A run of rows with no year, and the titles and header above it, with the year in each row."""
    if len(above) > 1 and len(_year_columns(above[-2])) > 1 and not _year_columns(above[-1]):
        # Years stand over their columns of kWh and cost, each written once.
        years = [next(filter(None, above[-2][place::-1]), "") for place in range(len(above[-2]))]
        above = [*above[:-2], [f"{year} {cell}".strip() for year, cell in zip(years, above[-1], strict=True)]]
    header = above[-1] if above else []
    if any(re.fullmatch(r"(\w+ )?year|fy|day", words.words_of(cell)) for cell in header) and not _year_columns(header):
        return above + body
    turns = _new_years([_month_of(_YEARLESS.sub(r"\2", cells[column])) for cells in body])
    if _year_columns(header).keys() - {column}:
        return above[:-1] + _stacked_years(header, body, column, turns)
    titled = _years_in_titles(above) or _years_in_titles([[title]])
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


def _years_in_titles(rows: Rows) -> list[int]:
    return [int(year) for cells in rows for year, _next in _YEAR.findall(" ".join(cells)) if _is_title(cells)]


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
