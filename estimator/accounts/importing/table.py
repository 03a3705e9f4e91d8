"""A table of any size, however it was saved, as blocks of columns.

Rows are numbered as a spreadsheet shows them, and on through the later files of a ZIP or sheets of a workbook.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from estimator.accounts.importing.code_pages import WINDOWS, as_text
from estimator.accounts.importing.readings.day_columns import runs_in
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.unpacking import Part, parts_of
from estimator.usage.readers.times.stamps import is_date
from tariffs.engine.refusal import Refusal

BLOCK_CHARACTERS = 2_000_000
TOP_CHARACTERS = 50_000
MOST_LINE_CHARACTERS = 100_000
MOST_COLUMNS = 500
HEADINGS_WITHIN_ROWS = 30
MOST_LINES_OF_A_ROW = 8
_CMEP_LINE = re.compile(r'\W*MEP[A-Z]{2}\d\d"? *,', re.IGNORECASE)
_BLANK = " \t\xa0\ufeff\u200b\x1a"


@dataclass(frozen=True, eq=False)
class Block:
    rows: np.ndarray
    columns: dict[str, np.ndarray]
    """By heading."""
    bytes_read: int


class _Top(NamedTuple):
    """How one part of the file begins."""

    part: Part
    separator: str
    heading_index: int
    heading_cells: list[str]
    headings: list[str]
    recognised: int
    sample: list[list[str]]


class Table:
    def __init__(self, path: Path, recognised: Callable[[list[str]], int]) -> None:
        """`recognised` counts the cells of a row that look like headings, which may lie under a title.

        Of several sheets or packed files, those with the best recognised headings are read as one table.
        """
        self.path, self.code_page = path, WINDOWS
        parts = parts_of(path)
        tops = [top for part in parts if (top := self._top_of(part, recognised))]
        if not tops:
            message = _("We found no row of headings. The file must be CSV or a workbook, with 2 to %(most)s columns.")
            raise Refusal(message % {"most": MOST_COLUMNS})
        best = max(tops, key=lambda top: (bool(top.sample), top.recognised))
        spelling = {heading.casefold(): heading for heading in best.headings}
        tops = [top if top.headings == best.headings else _respelled(top, spelling) for top in tops]
        self._tops = [top for top in tops if set(top.headings) == set(best.headings)]
        if any(top.sample and top.recognised == best.recognised and top not in self._tops for top in tops):
            raise Refusal(_("The file holds several tables, with different headings. Import each by itself."))
        self.parts_unused = sum(bool(top.sample) for top in tops if top not in self._tops)
        self.separator, self.headings = best.separator, best.headings
        self.sample = [dict(zip(self.headings, cells, strict=False)) for cells in best.sample]

    @property
    def is_cmep(self) -> bool:
        """Such a file has no headings, and is read by `lines`."""
        return not self.headings

    @cached_property
    def size_bytes(self) -> int:
        """Unpacked. A damaged ZIP or gzip is refused here."""
        return sum(top.part.size_bytes() for top in self._tops)

    def chunks(self) -> Iterator[bytes]:
        for top in self._tops:
            yield from top.part.chunks()

    def lines(self, report: Report) -> Iterator[tuple[dict[int, list[str]], int]]:
        """Some lines' fields by their row, and the bytes read so far. Counts the rows in `report`."""
        rows_before = bytes_before = 0
        for top in self._tops:
            with self._open(top.part) as text:
                while lines := _lines_of(_read_block(text, BLOCK_CHARACTERS // 4)):
                    records = list(_records(lines, top.separator))
                    filled = {row: fields for row, fields in enumerate(records, rows_before + 1) if any(fields)}
                    rows_before += len(records)
                    report.rows += len(filled)
                    yield filled, bytes_before + text.buffer.tell()
                bytes_before += text.buffer.tell()

    def blocks(self, report: Report, density: int = 1, unheaded: Sequence[str] = ()) -> Iterator[Block]:
        """Counts the rows in `report`, and skips those that do not fit the headings. Dense blocks are shorter.

        `unheaded` names any cells that a row may have past the last heading.
        """
        rows_before = bytes_before = 0
        for top in self._tops:
            first_row = rows_before + top.heading_index + 2
            with self._open(top.part) as text:
                is_top = True
                while block := _read_block(text, TOP_CHARACTERS if is_top else BLOCK_CHARACTERS // density):
                    if not is_top and (columns := _plain_columns(block, top)):
                        rows = np.arange(len(columns[0])) + rows_before + 1
                        rows_before += len(rows)
                    else:
                        records = dict(enumerate(_records(_lines_of(block), top.separator), rows_before + 1))
                        rows, columns = _careful_columns(records, first_row, top, len(unheaded), report)
                        rows_before += len(records)
                    is_top = False
                    report.rows += len(rows)
                    if len(rows):
                        headings = [*top.headings, *unheaded]
                        columns += [np.full(len(rows), "", dtype=object)] * (len(headings) - len(columns))
                        by_heading = dict(zip(headings, columns, strict=True))
                        yield Block(rows, by_heading, bytes_before + text.buffer.tell())
                bytes_before += text.buffer.tell()

    def _top_of(self, part: Part, recognised: Callable[[list[str]], int]) -> _Top | None:
        with self._open(part) as text:
            lines = _lines_of(_read_block(text, TOP_CHARACTERS))
        if any(map(_CMEP_LINE.match, lines[:HEADINGS_WITHIN_ROWS])):
            return _Top(part, ",", -1, [], [], MOST_COLUMNS, [[]])
        records = {mark: list(_records(lines, mark)) for mark in ",;\t|"}
        ranks = {
            (mark, number): (recognised(cells), sum(map(bool, cells)))
            for mark, rows in records.items()
            for number, cells in enumerate(rows[:HEADINGS_WITHIN_ROWS])
            if 1 < len(cells) <= MOST_COLUMNS and any(cells)
            # A row for each day may have its hours headed by bare numbers.
            if not any(map(_is_data, cells)) or (recognised(cells) > 1 and runs_in(cells))
        }
        if not ranks:
            return None
        separator, index = max(ranks, key=ranks.__getitem__)
        heading_cells, *below = records[separator][index:]
        sample = [cells for cells in below if any(cells)]
        return _Top(part, separator, index, heading_cells, _distinct(heading_cells), recognised(heading_cells), sample)

    @contextmanager
    def _open(self, part: Part) -> Iterator[TextIO]:
        with part.open() as stream:
            yield as_text(stream, self.code_page)


def _respelled(top: _Top, spelling: dict[str, str]) -> _Top:
    return top._replace(headings=[spelling.get(heading.casefold(), heading) for heading in top.headings])


def _plain_columns(block: str, top: _Top) -> list[np.ndarray] | None:
    """The quick way, for lines that each have just the headings' cells, with all of them quoted or none."""
    encoded = block.removesuffix("\n").encode()
    codes = np.frombuffer(encoded, np.uint8)
    breaks = np.flatnonzero(codes == ord("\n"))
    width, height = len(top.headings), len(breaks) + 1
    if np.diff(breaks, prepend=0, append=len(codes)).max() >= MOST_LINE_CHARACTERS:
        return None
    # A short line would need a long one to make up the count, and pandas refuses that.
    if np.count_nonzero(codes == ord(top.separator)) != (width - 1) * height:
        return None
    if np.count_nonzero(codes == ord('"')) not in (0, 2 * width * height):
        return None
    source = io.BytesIO(encoded)
    try:
        # Read as categories, the cells would be taken for numbers and lose their leading zeros.
        frame = pd.read_csv(source, sep=top.separator, header=None, dtype=object, na_filter=False)
    except (pd.errors.ParserError, pd.errors.EmptyDataError):
        return None
    columns = [frame[name].to_numpy() for name in frame]
    has_blanks_or_headings = not {"", top.heading_cells[0]}.isdisjoint(columns[0])
    return columns if frame.shape == (height, width) and not has_blanks_or_headings else None


def _careful_columns(
    records: dict[int, list[str]], first_row: int, top: _Top, unheaded: int, report: Report
) -> tuple[np.ndarray, list[np.ndarray]]:
    width, kept, too_wide = len(top.headings) + unheaded, {}, []
    for row, cells in records.items():
        if row < first_row or not any(cells) or cells == top.heading_cells:
            continue
        if any(cells[width:]):
            too_wide.append(row)
        else:
            kept[row] = cells[:width] + [""] * (width - len(cells))
    report.rows += len(too_wide)
    report.skip(_("The row has more cells than there are headings. A comma may need quotes around it."), too_wide)
    return np.array(list(kept)), [np.array(cells, dtype=object) for cells in zip(*kept.values(), strict=True)]


def _read_block(text: TextIO, characters: int) -> str:
    """Whole lines, and a few more where the last one ends inside quotes."""
    block = text.read(characters) + text.readline(MOST_LINE_CHARACTERS)
    for _line in range(MOST_LINES_OF_A_ROW):
        if '"' not in block or block.count('"') % 2 == 0:
            break
        block += text.readline(MOST_LINE_CHARACTERS)
    # A block of nothing but padding is not the end of the file.
    return block.replace("\0", "") or "\n" * bool(block)


def _lines_of(block: str) -> list[str]:
    lines = block.removesuffix("\n").split("\n") if block else []
    if max(map(len, lines), default=0) >= MOST_LINE_CHARACTERS:
        raise Refusal(_("A line is over the limit of %(most)s characters.") % {"most": f"{MOST_LINE_CHARACTERS:,}"})
    return lines


def _records(lines: list[str], separator: str) -> Iterator[list[str]]:
    """A quoted cell may hold line breaks, but a stray quote spoils only its own row."""
    place = 0
    while place < len(lines):
        line, used = lines[place], 1
        cells = line.split(separator)
        if '"' in line:
            following = (f"{each}\n" for each in lines[place : place + MOST_LINES_OF_A_ROW])
            reader = csv.reader(following, delimiter=separator, strict=True, skipinitialspace=True)
            try:
                cells, used = next(reader), reader.line_num
            except csv.Error:
                with suppress(csv.Error):
                    cells = next(csv.reader([line], delimiter=separator)) if line.count('"') % 2 == 0 else cells
        place += used
        yield [cell.strip(_BLANK) for cell in cells]


def _is_data(cell: str) -> bool:
    return cell.isdecimal() or is_date(cell)


def _distinct(cells: list[str]) -> list[str]:
    headings: list[str] = []
    for number, cell in enumerate(cells, 1):
        heading = " ".join(cell.split())[:100]
        headings.append(heading if heading and heading not in headings else f"{heading} ({number})".strip())
    return headings
