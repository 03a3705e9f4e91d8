"""The entries of a JSON or CSV file, one at a time, so that the bulk download is never in memory whole."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from typing import IO, Any, NamedTuple

from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.unpacking import pieces_of

_MOST_ENTRIES = 200_000
_MOST_CHARACTERS = 1_000_000
"""Of one entry. A record with every grid, written a value to a line, has about 30,000."""
_MOST_COLUMNS = 5000
_MOST_LISTS = 1000
"""Pages of the API may be saved one after another."""
_LIST = re.compile(r'\s*(\{(\s*"\w+"\s*:[^,\[\]{}]*,)*\s*"items"\s*:\s*)?\[', re.IGNORECASE)
_BETWEEN = re.compile(r"[\s,]*")
_DECODER = json.JSONDecoder(parse_float=Decimal, parse_constant=str, object_pairs_hook=tuple, strict=False)


class Entry(NamedTuple):
    number: int
    value: Any
    """An object is a tuple of pairs, so that a name given twice shows."""
    characters: int
    fault: str = ""


def entries_of(file: IO[bytes]) -> Iterator[Entry]:
    pieces = pieces_of(file)
    first = next(pieces)
    is_json = first.lstrip().startswith(("[", "{"))
    for entry in _JsonText(first, pieces).entries() if is_json else _rows(first, pieces):
        if entry.number > _MOST_ENTRIES:
            raise Refusal(_("A URDB file can hold at most %(most)s entries.") % {"most": f"{_MOST_ENTRIES:,}"})
        yield entry


def too_deep() -> Refusal:
    return Refusal(_("This file is nested too deeply to be URDB records."))


def _too_long(number: int) -> Refusal:
    message = _("Entry %(number)d is too large: a URDB record can have at most %(most)s characters.")
    return Refusal(message % {"number": number, "most": f"{_MOST_CHARACTERS:,}"})


class _JsonText:
    """A list, the API's envelope around one, or records one after another. It holds a window on the text."""

    def __init__(self, first: str, pieces: Iterator[str]) -> None:
        self._unread = _cut_small(chain([first], pieces))
        self._text = ""
        self._at = 0
        self._lines_passed = 0
        self._number = 0

    def entries(self) -> Iterator[Entry]:
        lists = 0
        while self._next_mark():
            opening = _LIST.match(self._text, self._at)
            if not opening:
                yield self._entry()
                continue
            lists += 1
            if lists > _MOST_LISTS:
                raise Refusal(_("A URDB file can hold at most %(most)d lists of records.") % {"most": _MOST_LISTS})
            self._at = opening.end()
            while self._next_mark() != "]":
                yield self._entry()
            self._at += 1
            if opening[1]:
                self._close_envelope()

    def _close_envelope(self) -> None:
        """Whatever follows its list is read as an object of its own, and passed over."""
        self._next_mark()
        self._text = self._text[: self._at] + "{" + self._text[self._at :]
        self._value()

    def _next_mark(self) -> str:
        """The first character of what comes next, with a whole entry's worth of text in the window."""
        while True:
            self._fill()
            between = _BETWEEN.match(self._text, self._at)
            if not between or between.end() == self._at:
                return self._text[self._at : self._at + 1]
            self._at = between.end()

    def _fill(self) -> None:
        while len(self._text) - self._at <= _MOST_CHARACTERS and (piece := next(self._unread, "")):
            self._lines_passed += self._text.count("\n", 0, self._at)
            self._text = self._text[self._at :] + piece
            self._at = 0

    def _entry(self) -> Entry:
        start = self._at
        self._number += 1
        value = self._value()
        if self._at - start > _MOST_CHARACTERS:
            raise _too_long(self._number)
        return Entry(self._number, value, self._at - start)

    def _value(self) -> Any:
        try:
            value, self._at = _DECODER.raw_decode(self._text, self._at)
        except json.JSONDecodeError as error:
            runs_on = error.msg.startswith("Unterminated") and len(self._text) - self._at > _MOST_CHARACTERS
            if runs_on or error.pos - self._at > _MOST_CHARACTERS:
                raise _too_long(self._number) from None
            message = _("This file is not JSON that we can read. Line %(line)d, column %(column)d: %(fault)s.")
            place = {"line": self._lines_passed + error.lineno, "column": error.colno}
            raise Refusal(message % {**place, "fault": error.msg}) from None
        except RecursionError:
            raise too_deep() from None
        except (ValueError, ArithmeticError):
            raise Refusal(_("This file holds a number that is too long to read.")) from None
        return value


def _cut_small(pieces: Iterator[str]) -> Iterator[str]:
    """The parser builds whatever the window holds, so the window is kept to two entries' worth."""
    for piece in pieces:
        yield from (piece[start : start + _MOST_CHARACTERS] for start in range(0, len(piece), _MOST_CHARACTERS))


def _rows(first: str, pieces: Iterator[str]) -> Iterator[Entry]:
    first = first.lstrip()
    delimiter = max(",;\t", key=first.partition("\n")[0].count)
    rows = csv.reader(_lines(chain([first], pieces)), delimiter=delimiter, skipinitialspace=True)
    try:
        headings = next(rows, [])
        if len(headings) > _MOST_COLUMNS:
            raise Refusal(_("A URDB file can have at most %(most)s columns.") % {"most": f"{_MOST_COLUMNS:,}"})
        if not {"name", "ratename", "label"} & {heading.strip().lower() for heading in headings}:
            raise Refusal(_('This file holds no URDB records: it is neither JSON, nor CSV with a "name" column.'))
        trimmed = (list(map(str.strip, cells)) for cells in rows)
        for number, cells in enumerate(filter(any, trimmed), 1):
            pairs = tuple(pair for pair in zip(headings, cells, strict=False) if pair[1])
            fault = ""
            if len(cells) < len(headings) or any(cells[len(headings) :]):
                message = _("its row has %(cells)d cells, and there are %(headings)d headings")
                fault = message % {"cells": len(cells), "headings": len(headings)}
            yield Entry(number, pairs, sum(len(cell) for _heading, cell in pairs), fault)
    except csv.Error as error:
        message = _("This file is not CSV that we can read. Line %(line)d: %(fault)s.")
        raise Refusal(message % {"line": rows.line_num, "fault": error}) from None


def _lines(pieces: Iterator[str]) -> Iterator[str]:
    rest = ""
    for piece in _cut_small(pieces):
        *whole, rest = io.StringIO(rest + piece, newline="").readlines()
        yield from whole
        if len(rest) > _MOST_CHARACTERS:
            raise Refusal(_("A line of a URDB file can have at most %s characters.") % f"{_MOST_CHARACTERS:,}")
    yield rest
