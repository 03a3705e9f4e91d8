"""A table of text cells, held as one buffer and read a column at a time.

A column's cells are grouped by shape, which is their text with each digit made a 9. A year of readings has a
handful of shapes, so a pattern is matched once a shape and the digits are then picked out of all its cells at once.
"""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from estimator.usage.readers.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, Allowance, enforce
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Integers

CELL_SEPARATOR = "\x1f"
_WIDEST = 80
"""Bytes of a cell that count towards its shape; no date or number is longer."""
_PIECE_BYTES = 1 << 17
_TO_SHAPE = bytes.maketrans(b"012345678", b"999999999")
_KEEP_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_QUOTED, _DIGIT = re.compile(r'"[^"]*"'), re.compile(r"\d")
_PADDING = " \t'\"="


@dataclass(frozen=True, eq=False)
class Shape:
    """The cells of a column that differ only in their digits."""

    text: str
    rows: Integers
    begins: Integers
    buffer: np.ndarray

    def digits(self, begin: int, end: int) -> Integers:
        """The whole number that the digits between two places of the text make, in each cell."""
        number: np.ndarray = np.zeros(len(self.rows), dtype=np.int16 if end - begin <= 4 else np.int64)
        for place in range(begin, end):
            if self.text[place] == "9":
                number *= 10
                number += self.buffer[place:].take(self.begins) & 15
        return number.astype(np.int64, copy=False)


class Grid:
    def __init__(self, text: bytes, separator: str, allowance: Allowance) -> None:
        """`text` is UTF-8 with no quoting, and a line feed between rows."""
        text += b"\n" + bytes(_WIDEST + 8)  # Room to read past the last cell.
        self._text = text
        self._buffer = np.frombuffer(text, np.uint8)
        self._separator = separator
        self._ends, cells = _ends_of_cells(self._buffer, separator, allowance)
        self._begins = np.zeros_like(self._ends)
        np.add(self._ends[:-1], 1, out=self._begins[1:])
        lasts = np.flatnonzero(self._buffer.take(self._ends) == ord("\n"))
        firsts = np.concatenate(([0], lasts[:-1] + 1))
        filled = self._ends[lasts] - self._begins[firsts] > lasts - firsts
        self._firsts, self._lasts = firsts[filled], lasts[filled]
        self.height = len(self._firsts)
        self.width = int((self._lasts - self._firsts).max(initial=-1)) + 1
        enforce(self.width, MAX_COLUMNS, _("columns"))
        allowance.add_cells(max(self.height * self.width - cells, 0))
        shaped = text.translate(_TO_SHAPE)
        self._shapes = [list(self._find_shapes(column, shaped)) for column in range(self.width)]

    def row(self, row: int) -> list[str]:
        line = self._text[self._begins[self._firsts[row]] : self._ends[self._lasts[row]]]
        return [cell.strip(_PADDING) for cell in line.decode(errors="replace").split(self._separator)]

    def cell(self, row: int, column: int) -> str:
        cells = self.row(row)
        return cells[column] if column < len(cells) else ""

    def shapes(self, column: int) -> list[Shape]:
        return self._shapes[column] if column < self.width else []

    def texts(self, column: int, rows: Integers, most: int) -> tuple[Integers, list[str]] | None:
        """A code for each cell and the text of each code, or None if there are more than `most` different texts."""
        begins, lengths = (array[rows] for array in self._spans(column))
        codes, examples = _group(self._text, begins, lengths)
        return (codes, [self.cell(rows[row], column) for row in examples]) if len(examples) <= most else None

    def _spans(self, column: int) -> tuple[Integers, Integers]:
        cells = self._firsts + column
        begins = self._begins.take(cells, mode="clip")
        lengths = np.minimum(self._ends.take(cells, mode="clip") - begins, _WIDEST)
        lengths[cells > self._lasts] = 0
        return begins.astype(np.int64), lengths

    def _find_shapes(self, column: int, shaped: bytes) -> Iterator[Shape]:
        begins, lengths = self._spans(column)
        codes, examples = _group(shaped, begins, lengths)
        order = np.argsort(codes.astype(np.min_scalar_type(len(examples))), kind="stable")
        counts = np.bincount(codes)
        pasts = np.cumsum(counts)
        # Dates in words have a few thousand shapes at most; free text has no end of them.
        for code in np.argsort(-counts, kind="stable")[:3000].tolist():
            begin, rows = begins[examples[code]], order[pasts[code] - counts[code] : pasts[code]]
            text = shaped[begin : begin + lengths[examples[code]]].decode("latin-1").lower()
            if stripped := text.strip(_PADDING):
                yield Shape(stripped, rows, begins[rows] + text.index(stripped), self._buffer)


def _ends_of_cells(buffer: np.ndarray, separator: str, allowance: Allowance) -> tuple[np.ndarray, int]:
    """Where each cell ends, and the count of separators. The text is taken in pieces that fit the processor's cache."""
    ends, separators = [], 0
    for begin in range(0, len(buffer), _PIECE_BYTES):
        piece = buffer[begin : begin + _PIECE_BYTES]
        ends_a_row, ends_a_cell = piece == ord("\n"), piece == ord(separator)
        allowance.add_rows(int(np.count_nonzero(ends_a_row)))
        allowance.add_cells(count := int(np.count_nonzero(ends_a_cell)))
        separators += count
        ends.append(np.flatnonzero(ends_a_row | ends_a_cell).astype(np.int32) + begin)
    return np.concatenate(ends), separators


def _group(text: bytes, begins: Integers, lengths: Integers) -> tuple[Integers, Integers]:
    """Numbers the distinct cells by a hash of their bytes, eight at a time, and gives a row of each."""
    words = sliding_window_view(np.frombuffer(text, np.uint8), 8).view("<u8")[:, 0]
    digest = np.zeros(len(begins), dtype=np.uint64)
    for place in range(0, int(lengths.max(initial=0)), 8):
        word = words[place:][begins]
        short = np.flatnonzero(lengths < place + 8)
        word[short] &= _KEEP_BYTES.take(lengths[short] - place, mode="clip")
        digest ^= word
        digest *= _MIXER
        digest ^= np.right_shift(digest, np.uint64(29), out=word)
    codes, distinct = pd.factorize(digest, size_hint=64)
    examples = np.empty(len(distinct), dtype=np.int64)
    examples[codes] = np.arange(len(codes))
    return codes, examples


def grid_of_rows(rows: Iterable[Iterable[str]], allowance: Allowance) -> Grid:
    """Takes no more rows than the limits allow, so a few bytes that stand for a vast table never become one."""
    rows_left, cells_left = MAX_ROWS - allowance.rows, MAX_CELLS - allowance.cells
    lines, separators, width = [], 0, 0
    for row in rows:
        line = CELL_SEPARATOR.join(row).replace("\n", " ")
        lines.append(_plain_characters(line).encode(errors="replace"))
        in_line = line.count(CELL_SEPARATOR)
        separators += in_line
        width = max(width, in_line + 1)
        if len(lines) > rows_left or separators > cells_left or width > MAX_COLUMNS:
            enforce(width, MAX_COLUMNS, _("columns"))
            allowance.add_rows(len(lines))
            allowance.add_cells(separators)
    allowance.add_table(width)
    text = b"\n".join(lines)
    del lines
    return Grid(text, CELL_SEPARATOR, allowance)


def _plain_characters(text: str) -> str:
    """Spreadsheets and web pages write spaces, dashes and digits that look like the plain ones."""
    if not text.isascii():
        for odd, plain in zip("\xa0\u202f\u2009\u2212\u2013\u2014\u2019\ufeff", "   ---' ", strict=True):
            text = text.replace(odd, plain)
        text = re.sub("[\uff01-\uff5e]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
    return text


def grid_of_text(text: str, allowance: Allowance) -> Grid:
    """CSV, TSV and their kin."""
    # Nothing is copied or split until the table is known to be within the limits.
    trial = Allowance(rows=allowance.rows, cells=allowance.cells)
    if len(text) > MAX_ROWS - trial.rows:
        trial.add_rows(text.count("\n") or text.count("\r"))
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _plain_characters(text)
    separator = separator_of(text)
    if len(text) > MAX_CELLS - trial.cells:
        trial.add_cells(text.count(separator) if separator else sum(map(text.count, " ,;\t|")))
    if separator and '"' not in text:
        return Grid(text.encode(errors="replace"), separator, allowance)
    if separator is None:
        return grid_of_rows((_split_at_spaces(line) for line in text.split("\n")), allowance)
    try:
        return grid_of_rows(csv.reader(io.StringIO(text), delimiter=separator, strict=True), allowance)
    except csv.Error:
        # A stray quote must spoil one row at most.
        rows = (next(csv.reader([line[:100_000]], delimiter=separator), []) for line in text.split("\n"))
        return grid_of_rows(rows, allowance)


def separator_of(text: str) -> str | None:
    """The first mark found in most rows with digits. A comma comes last, as it may be a decimal mark."""
    middle = len(text) // 2
    sample = text if len(text) < 6000 else text[middle - 1500 : middle + 1500] + text[-1500:]
    lines = [_QUOTED.sub("9", line) for line in sample.split("\n") if _DIGIT.search(line)]
    shares = {mark: sum(mark in line for line in lines) / max(len(lines), 1) for mark in "\t;|,"}
    most = max(shares.values())
    return next(mark for mark, share in shares.items() if share >= 0.7 * most) if most > 0.2 else None


def _split_at_spaces(line: str) -> list[str]:
    cells = re.split(r" {2,}", line.strip())
    return cells if len(cells) > 1 else line.strip().rsplit(" ", 1)
