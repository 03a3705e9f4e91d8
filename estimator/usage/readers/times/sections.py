"""Finds a table's readings and the headings that they stand under, among its titles, notes and totals."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.job import Job
from estimator.usage.readers.limits import MAX_SECTIONS, enforce
from estimator.usage.readers.times.dated_rows import find_dated_rows, main_column
from estimator.usage.readers.times.stamps import Stamps, dates_within, months_within
from estimator.usage.readers.times.undated_rows import having_amounts, is_summary, summaries, warn_of_undated
from estimator.usage.readers.unpacking.amounts import holds_number
from estimator.usage.readers.unpacking.grid import Grid
from estimator.usage.readers.vocabulary import Unit, says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Integers

_ROWS_ABOVE = 30
_LEAST_SLOTS = 23
_HEADING_WORDS = f"{words.TIME}|{words.USE}|{words.VALUE}|kwh|wh|kw"
_METER_NOTE = re.compile(r"(?i)^(?:meter(?: ?(?:number|no\.?|id|#))?|service(?: point)?)\s*[:#\t]\s*(\S[^\t]*)")
_UNIT_NOTE = "uom|units?|type|commodity|resource|fuel|service|usage|use|consumption|energy|values?|readings?"
_ENDS_IN_A_UNIT = re.compile(r"\D*(?:\b(?i:kwh?|m?wh)|\b[a-z]{2} W)[.)\]]?")
_PERSONAL_NOTE = "name|address|location|for|customer|account|company|utility"
_ZONE_NOTE = re.compile(r"\b(?:(?P<utc>(?i:utc|gmt)\b(?! ?[-+] ?0?[1-9]))|(?:America|US|Pacific)/[\w/]+)")
_ENDS_NOTE = r"(interval|hour) end(ing)?|time\w* .*period end(ing)?|ends? of (\w+ ){0,2}(interval|hour|period)s?"


@dataclass(frozen=True)
class Heading:
    """A header row, and what the titles above it say."""

    cells: tuple[str, ...] = ()
    unit: Unit | None = None
    meter: str = ""
    zone: str = ""
    """Either UTC or what may be the name of a zone."""
    times_are_ends: bool = False

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(eq=False)
class Table:
    grid: Grid
    title: str
    stamps: dict[int, list[Stamps]]
    """The columns that hold dates or times."""
    sections: dict[Heading, list[Integers]] = field(default_factory=dict)
    """The rows under each appearance of each heading."""


def find_sections(grid: Grid, title: str, job: Job) -> Table:
    stamps, dated = find_dated_rows(grid, title, job)
    table = Table(grid, title, stamps)
    edges = np.flatnonzero(np.diff(dated, prepend=False, append=False)).reshape(-1, 2)
    enforce(len(edges), MAX_SECTIONS, _("sections in a table"))
    heading, above = Heading(unit=words.unit_in_title(title)), 0
    runs: list[tuple[Heading, list[Integers]]] = []
    undated = ~dated
    for first, past in edges.tolist():
        places = _rows_of_notes(above, first)
        notes = [grid.row(row) for row in places]
        header = _header_among(notes, table, first, heading if above else None)
        heading, is_new = _heading_after(heading, notes, header)
        if is_new or not above:
            down_to_header = notes if header is None else notes[: header + 1]
            is_title = [not _may_be_reading(cells) or (is_new and not above) for cells in down_to_header]
            undated[list(compress(places, is_title))] = False
        if is_new or not runs:
            runs.append((heading, []))
        runs[-1][1].append(np.arange(first, past))
        above = past
    for heading, pieces in runs:
        table.sections.setdefault(heading, []).append(np.concatenate(pieces))
    warn_of_undated(_count_undated(table, dated, undated) if runs else _count_under_header(grid), job)
    return table


def _rows_of_notes(above: int, first: int) -> list[int]:
    """Both ends of a long gap, as its header stands at the top if the rows under that have no dates."""
    top = range(above, min(above + _ROWS_ABOVE, first))
    return [*top, *range(max(top.stop, first - _ROWS_ABOVE), first)]


def _count_undated(table: Table, dated: np.ndarray, undated: np.ndarray) -> int:
    """The rows that are neither readings nor titles, and yet have a number where the readings have theirs."""
    if not undated.any():
        return 0
    grid = table.grid
    numeric = [
        column
        for column in range(grid.width)
        if column not in table.stamps and np.count_nonzero(holds_number(grid, column) & dated) * 4 > dated.sum()
    ]
    undated = undated & having_amounts(grid, numeric)
    if not undated.any():
        return 0
    date_column = main_column(table.stamps)
    if date_column == grid.width:  # The dates came from titles, and a day's title may carry its total.
        date_column = min(table.stamps) % grid.width
        for shape in (shape for column in range(grid.width) for shape in grid.shapes(column)):
            if dates_within(shape.text):
                undated[shape.rows] = False
    return int(np.count_nonzero(undated & ~summaries(grid, date_column)))


def _count_under_header(grid: Grid) -> int:
    """In a sheet with no dates at all, the rows that its header says are readings."""
    for row in range(min(grid.height, _ROWS_ABOVE)):
        cells = grid.row(row)
        times = [column for column, cell in enumerate(cells) if says(cell, words.TIME)]
        if times and _is_header(cells):
            amounts = (column for column, cell in enumerate(cells) if words.unit_in(cell) or says(cell, words.USE))
            return int(np.count_nonzero((having_amounts(grid, amounts) & ~summaries(grid, times[0]))[row + 1 :]))
    return 0


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+$(]*[\d.,]*\d[\d.,]*\)?", cell) is not None


def _may_be_reading(cells: list[str]) -> bool:
    """A title begins with a word."""
    return not cells[0][:1].isalpha() and not _is_header(cells)


def _is_header(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if len(slots_of(cells)) >= _LEAST_SLOTS:
        return True
    if len(filled) < 2 or any(map(_is_number, filled)) or any(re.search(r"\d[-/]\d+[-/]\d", cell) for cell in filled):
        return False
    return any(says(cell, _HEADING_WORDS) or words.unit_in(cell) for cell in filled)


def _header_among(notes: list[list[str]], table: Table, first_row: int, heading: Heading | None) -> int | None:
    """The last row that names the columns, in words that we know or else by its shape.

    `heading` is the one in force, or None at the top of the table.
    """
    last = max((n for n, cells in enumerate(notes) if any(cells)), default=None)
    by_words = max((n for n, cells in enumerate(notes) if _is_header(cells)), default=None)
    if last is None or last == by_words:
        return by_words
    cells, filled = notes[last], list(filter(None, notes[last]))
    least_cells = max(sum(map(bool, table.grid.row(first_row))), 2)
    if by_words is not None:
        least_cells = max(least_cells, sum(map(bool, notes[by_words])) + 1)
    over_dates = [cell for column, cell in enumerate(cells) if column in table.stamps]
    if len(filled) < least_cells or not over_dates or not all(map(words.words_of, over_dates)):
        return by_words
    if is_summary(over_dates[0]) or says(over_dates[0], _PERSONAL_NOTE) or any(map(dates_within, filled)):
        return by_words
    # Channels may be numbered. Further down, a row with a number in it may be a reading that has lost its date.
    numbers = list(filter(_is_number, filled))
    may_be_numbered = by_words is None and (heading is None or cells[0] == heading[0])
    return last if not numbers or (may_be_numbered and all(map(str.isdigit, numbers))) else by_words


def _heading_after(heading: Heading, notes: list[list[str]], header: int | None) -> tuple[Heading, bool]:
    """The heading in force after some rows that are not readings, and whether they changed or repeated it."""
    before = heading
    for number, cells in enumerate(notes):
        line = "\t".join(cell for cell in cells if cell)
        if number == header:
            continue
        if meter := _METER_NOTE.match(line):
            heading = replace(heading, meter=meter_id(meter[1]))
        heading = _with_note_on_times(heading, line)
        unit = words.unit_in_title(line)
        label = re.split(r"[\t:]", line)[0]
        personal = says(label, _PERSONAL_NOTE) and not says(label, _UNIT_NOTE)
        is_of_the_unit = says(line, _UNIT_NOTE) or _ENDS_IN_A_UNIT.fullmatch(line)
        if unit and is_of_the_unit and not personal and not says(line, "address"):
            # "Gas and Electric" is a company, and a total in kWh does not make the gas rows below it electricity.
            both = unit.commodity and says(line, r"electric\w*")
            heading = heading if both or says(label, "total") else replace(heading, unit=unit)
        elif says(label, _UNIT_NOTE) and says(line, r"electric\w*") and heading.unit and heading.unit.commodity:
            heading = replace(heading, unit=None)
    if header is None:
        return heading, heading != before
    cells = notes[header]
    if header and _continues(notes[header - 1], cells):
        cells = [f"{upper} {lower}".strip() for upper, lower in zip(notes[header - 1], cells, strict=True)]
    return replace(heading, cells=tuple(cells)), True


def _with_note_on_times(heading: Heading, line: str) -> Heading:
    """A line that holds a date is about that date, as in "Time printed: 2025-06-02 14:00 UTC"."""
    line = line[:300]
    if dates_within(line) or months_within(line) or says(line, "not"):
        return heading
    zone = _ZONE_NOTE.search(line)
    if zone and says(line, r"time\w*|zone|tz|dates|hours|intervals|data|readings"):
        if not zone["utc"]:
            heading = replace(heading, zone=zone[0])
        elif not says(line, "local|offset|from (utc|gmt)") and not re.search(r"(?<![-+\d])\d\d?:\d\d", line):
            heading = replace(heading, zone="UTC")
    if says(line, _ENDS_NOTE) and not says(line, r"start\w*|begin\w*"):
        heading = replace(heading, times_are_ends=True)
    return heading


def _continues(upper: list[str], lower: list[str]) -> bool:
    """The lower row only finishes the header above it, as a row of units does."""
    whole = any(says(cell, words.TIME) and not re.fullmatch(r"[(\[].*[)\]]", cell) for cell in lower)
    as_full = len(upper) == len(lower) and sum(map(bool, upper)) >= sum(map(bool, lower))
    return as_full and not whole and _is_header(upper)


def meter_id(text: str) -> str:
    return text.strip(" '").lower().lstrip("0") or "0"


def slots_of(cells: list[str] | tuple[str, ...]) -> dict[int, int]:
    """For a row per day: the minute of the day that heads each column of readings. Empty for any other header."""
    if len(cells) < _LEAST_SLOTS:
        return {}
    slots, numbered = {}, {}
    for column, cell in enumerate(cells):
        text = cell.lower().replace("midnight", "12 am").replace("noon", "12 pm")
        if not any(map(str.isdigit, text)) or words.is_money(text):
            continue
        if time := re.search(r"(?<![\d:])(\d\d?)(?::(\d\d)(?::\d\d)?|(?= ?[ap]m)) ?(?:([ap])\.?m)?", text):
            hour = int(time[1]) % 12 + 12 * (time[3] == "p") if time[3] else int(time[1])
            slots[column] = hour * 60 + int(time[2] or 0)
        elif number := re.fullmatch(r"[a-z_ ]{0,24}(\d{1,4})[*a-z_ ()]{0,24}", text):
            numbered[column] = int(number[1])
    if len(slots) >= _LEAST_SLOTS:
        return slots
    numbers = list(numbered.values())
    if len(numbers) < _LEAST_SLOTS or sorted(numbers) != numbers or len(set(numbers)) < _LEAST_SLOTS:
        return {}
    return dict(zip(numbered, minutes_of_numbers(np.array(numbers)).tolist(), strict=True))


def minutes_of_numbers(numbers: Integers) -> Integers:
    """Times of day given as hours (1 to 24), as counted intervals (1 to 96) or as 0015 to 2400."""
    most = int(numbers.max())
    if most >= 2300:
        return numbers // 100 * 60 + numbers % 100
    return numbers * next((minutes for minutes in (60, 30, 15, 5) if most <= 25 * 60 // minutes), 1)
