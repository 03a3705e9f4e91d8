"""A CSV file of any size, however it was saved, as blocks of columns. Rows are numbered as a spreadsheet shows them."""

from __future__ import annotations

import codecs
import csv
import io
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from estimator.accounts.importing.report import Report
from estimator.usage.readers.times.stamps import is_date
from tariffs.engine.refusal import Refusal

BLOCK_CHARACTERS = 2_000_000
TOP_CHARACTERS = 50_000
MOST_LINE_CHARACTERS = 100_000
MOST_COLUMNS = 500
HEADINGS_WITHIN_ROWS = 30
MOST_LINES_OF_A_ROW = 8
_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF")
_BLANK = " \t\xa0\ufeff\u200b\x1a"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


# A file's first accent may come a gigabyte in, so the code page cannot be settled from its top.
codecs.register_error("as_windows_text", _as_windows_text)


@dataclass(frozen=True, eq=False)
class Block:
    rows: np.ndarray
    columns: dict[str, np.ndarray]
    """By heading."""
    bytes_read: int


class Table:
    def __init__(self, path: Path, recognised: Callable[[list[str]], int]) -> None:
        """`recognised` counts the cells of a row that look like headings, which may lie under a title."""
        self.path, self.size_bytes = path, path.stat().st_size
        with self._open() as text:
            lines = _read_lines(text, TOP_CHARACTERS)
        tops = {mark: list(_records(lines, mark)) for mark in ",;\t|"}
        ranks = {
            (mark, number): (recognised(cells), sum(map(bool, cells)))
            for mark, top in tops.items()
            for number, cells in enumerate(top[:HEADINGS_WITHIN_ROWS])
            if 1 < len(cells) <= MOST_COLUMNS and any(cells) and not any(map(_is_data, cells))
        }
        if not ranks:
            message = _("We found no row of headings. The file must be CSV, with 2 to %(most)s named columns.")
            raise Refusal(message % {"most": MOST_COLUMNS})
        self.separator, self._heading_index = max(ranks, key=ranks.__getitem__)
        self._heading_cells, *below = tops[self.separator][self._heading_index :]
        self.headings = _distinct(self._heading_cells)
        self.sample = [dict(zip(self.headings, cells, strict=False)) for cells in below if any(cells)]

    def blocks(self, report: Report) -> Iterator[Block]:
        """Counts the rows in `report`, and skips those that do not fit the headings."""
        rows_before = 0
        with self._open() as text:
            while lines := _read_lines(text, BLOCK_CHARACTERS if rows_before else TOP_CHARACTERS):
                if rows_before and (columns := self._plain_columns(lines)):
                    rows = np.arange(len(lines)) + rows_before + 1
                    rows_before += len(lines)
                else:
                    records = list(_records(lines, self.separator))
                    rows, columns = self._careful_columns(records, rows_before, report)
                    rows_before += len(records)
                report.rows += len(rows)
                if len(rows):
                    yield Block(rows, dict(zip(self.headings, columns, strict=True)), text.buffer.tell())

    def _plain_columns(self, lines: list[str]) -> list[np.ndarray] | None:
        """The quick way, for lines that each have just the headings' cells, with all of them quoted or none."""
        width, text = len(self.headings), "\n".join(lines)
        if set(map(str.count, lines, repeat(self.separator))) != {width - 1}:
            return None
        if text.count('"') not in (0, 2 * width * len(lines)):
            return None
        source = io.BytesIO(text.encode())
        try:
            # Read as categories, the cells would be taken for numbers and lose their leading zeros.
            frame = pd.read_csv(source, sep=self.separator, header=None, dtype=object, na_filter=False)
        except (pd.errors.ParserError, pd.errors.EmptyDataError):
            return None
        columns = [frame[name].to_numpy() for name in frame]
        has_blanks_or_headings = not {"", self._heading_cells[0]}.isdisjoint(columns[0])
        return columns if frame.shape == (len(lines), width) and not has_blanks_or_headings else None

    def _careful_columns(
        self, records: list[list[str]], rows_before: int, report: Report
    ) -> tuple[np.ndarray, list[np.ndarray]]:
        width, kept, too_wide = len(self.headings), {}, []
        for row, cells in enumerate(records, rows_before + 1):
            if row <= self._heading_index + 1 or not any(cells) or cells == self._heading_cells:
                continue
            if any(cells[width:]):
                too_wide.append(row)
            else:
                kept[row] = cells[:width] + [""] * (width - len(cells))
        report.rows += len(too_wide)
        report.skip(_("The row has more cells than there are headings. A comma may need quotes around it."), too_wide)
        return np.array(list(kept)), [np.array(cells, dtype=object) for cells in zip(*kept.values(), strict=True)]

    def _open(self) -> TextIO:
        with self.path.open("rb") as file:
            top = file.read(4)
        if top.startswith(_NOT_TEXT):
            raise Refusal(_("This is a workbook, a PDF or a packed file. Save or unpack it as CSV first."))
        encoding = next((name for name, marks in _MARKS.items() if top.startswith(marks)), None)
        if not encoding and 0 in top[:2]:
            encoding = "utf-16-be" if top[0] == 0 else "utf-16-le"
        errors = "replace" if encoding else "as_windows_text"
        return self.path.open(encoding=encoding or "utf-8-sig", errors=errors)


def _read_lines(text: TextIO, characters: int) -> list[str]:
    """Whole lines, and a few more where the last one ends inside quotes."""
    block = text.read(characters) + text.readline(MOST_LINE_CHARACTERS)
    for _line in range(MOST_LINES_OF_A_ROW):
        if block.count('"') % 2 == 0:
            break
        block += text.readline(MOST_LINE_CHARACTERS)
    lines = block.replace("\0", "").removesuffix("\n").split("\n") if block else []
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
