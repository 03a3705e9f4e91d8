"""Finds the tables in JSON by their shape: lists of records or of rows, parallel arrays, and amounts keyed by date."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.job import Job, Unusable
from estimator.usage.readers.limits import MAX_COLUMNS, MAX_SERIES, Allowance, enforce
from estimator.usage.readers.unpacking.grid import CELL_SEPARATOR, Grid, grid_of_rows
from estimator.usage.readers.vocabulary import says
from tariffs.engine.language import gettext as _

MAX_JSON_VALUES = 1_500_000
"""Two years of 15-minute records with twenty fields each. A parsed value takes up to some 200 bytes."""
_MOST_KEYS_READ = 100_000
"""Keys whose words are weighed, which is far slower than parsing them."""
_MOST_GROUPS = 4000
"""A longer list holds readings, and not days or series with lists of their own."""
_MOST_FACTS = 60
_LONGEST_CELL = 100
_MOST_LABELS = 12
_VALUES_TRIED = 20
_LEAST_NUMBERS_MISSED = 7
_OPENING = re.compile(r'(?:(?://|```)[^\n]*\n\s*){0,20}(?=\{\s*["}]|\[\s*(?:[\[\]{"]|-?[\d.]+\s*[,\]]))')
_SPACE = re.compile(r"[\s`]*")
_EPOCH = re.compile(r"1\d{9}(?:\d{3})?(?:\.0+)?")
_DATE = re.compile(r"(?i)\d[-/.]\d+[-/.]\d|^20\d\d-\d\d$|^\d\d?/20\d\d$|\b[a-z]{3,9}\.?[- ](?:\d\d?,? )?20\d\d\b")
_DIGITS_OF_DATE = re.compile(r"20\d\d[01]\d(?:[0-3]\d(?:\d{4})?)?")
_CLOCK = re.compile(r"(?i)\d\d?(?::\d\d| ?[ap]m)")
_NUMBER = re.compile(r"-?\d[\d.,]*(?:[eE][-+]?\d+)?")
_LABEL_KEYS = "units?|uom|type|kind|name|label|title|direction|flow|channel|commodity|fuel|measure\\w*"
_PLAIN_KEYS = f"y|v|val|points?|series|{words.VALUE}|{words.USE}"


@dataclass(eq=False)
class _Table:
    meter: str
    headings: list[str]
    columns: list[list[str]]


@dataclass(frozen=True)
class _Context:
    """What the objects around a list say of it."""

    key: str = ""
    labels: dict[str, str] = field(default_factory=dict)
    meter: str = ""
    date: str = ""
    names: tuple[str, ...] = ()
    """A list of words beside it, which may name the columns of its rows."""
    axis: _Table | None = None
    """The table of the nearest array of times, which an array of the same length runs parallel to."""


def is_json(text: str) -> bool:
    return _OPENING.match(text) is not None


def sheets_of_json(text: str, job: Job) -> list[tuple[str, Grid]]:
    """Lists with the same headings are the sections of one sheet."""
    enforce(sum(map(text.count, ",[{")), MAX_JSON_VALUES, _("values in a JSON file"))
    finder = _Finder(Allowance(rows=job.allowance.rows, cells=job.allowance.cells))
    try:
        tables = finder.tables_in(_parse(text), _Context())
    except (json.JSONDecodeError, RecursionError):
        raise Unusable(_("This file is JSON that is damaged or cut short. Try downloading it again.")) from None
    sheets: dict[tuple[str, ...], list[_Table]] = {}
    for table in tables:
        if len(table.columns) > 1:
            sheets.setdefault((table.meter, *table.headings), []).append(table)
    if not sheets:
        raise Unusable(_("This file is JSON, and we found no list of readings in it with both times and amounts."))
    enforce(len(sheets), MAX_SERIES, _("series of readings"))
    if finder.missed_numbers:
        job.warn(_("We skipped a list of numbers in this JSON file, because it has no times."))
    return [("", grid_of_rows(_rows(sections), job.allowance)) for sections in sheets.values()]


def _parse(text: str) -> Any:
    """Numbers stay as they were written. One document a line makes a list."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    documents = []
    place = _past(_OPENING, text, 0)
    while place < len(text):
        if text[place] not in "[{":
            raise json.JSONDecodeError("Extra data", "", 0)
        document, place = decoder.raw_decode(text, place)
        documents.append(document)
        place = _past(_SPACE, text, place)
    return documents[0] if len(documents) == 1 else documents


def _past(pattern: re.Pattern[str], text: str, place: int) -> int:
    match = pattern.match(text, place)
    return match.end() if match else place


def _rows(sections: list[_Table]) -> Iterator[list[str]]:
    if sections[0].meter:
        yield ["Meter", sections[0].meter]
    for table in sections:
        yield table.headings
        yield from map(list, zip(*table.columns, strict=True))


@dataclass
class _Finder:
    allowance: Allowance
    """A trial one, which stops a table that is over the limits before it is built."""
    missed_numbers: bool = False
    keys_read: int = 0

    def _count_keys(self, count: int) -> None:
        self.keys_read += count
        enforce(self.keys_read, _MOST_KEYS_READ, _("names in a JSON file"))

    def tables_in(self, node: Any, context: _Context) -> list[_Table]:
        self._count_keys(1)
        if not node:
            return []
        if isinstance(node, dict):
            return self._in_object(node, context)
        if not isinstance(node, list):
            return []
        if _is_array(node):
            self._add_to_axis(node, context)
            return []
        if all(map(_is_array, node)):
            return self._of_records(_named_rows(node, context.names), context)
        groups = filter(_holds_list, node) if len(node) <= _MOST_GROUPS else ()
        inner = [table for item in groups for table in self.tables_in(item, context)]
        # A day's record with its hours inside is read by the hours.
        if sum(len(table.columns[0]) for table in inner) > len(node):
            return inner
        return self._of_records([dict(_fields(item)) for item in node if isinstance(item, dict)], context) or inner

    def _in_object(self, node: dict[str, Any], context: _Context) -> list[_Table]:
        if _is_keyed_by_time(node):
            if not any(map(_holds_list, node.values())):
                records = [{"time": _cell(key), **dict(_fields(value))} for key, value in node.items()]
                return self._of_records(records, context)
            days = ((value, replace(context, date=_cell(key))) for key, value in node.items())
            return [table for value, of_day in days for table in self.tables_in(value, of_day)]
        facts = list(islice(_facts(node), _MOST_FACTS))
        self._count_keys(len(node) + len(facts))
        context = _within(facts, context)
        arrays = {key: list(map(_cell, value)) for key, value in node.items() if value and _is_array(value)}
        times = next((key for key, cells in arrays.items() if _are_times(key, cells, context)), None)
        tables = []
        if times is not None:
            self.allowance.add_rows(len(arrays[times]))
            axis = _Table(context.meter, [_time_heading(times)], [arrays[times]])
            tables.append(_with_date(axis, context))
            context = replace(context, axis=axis)
        names = (tuple(cells) for cells in arrays.values() if not any(map(_NUMBER.match, cells)))
        context = replace(context, names=next(names, ()))
        for key, value in node.items():
            if key != times and value and isinstance(value, dict | list):
                tables += self.tables_in(value, _under(_cell(key), context))
        return tables

    def _add_to_axis(self, array: list[Any], context: _Context) -> None:
        cells = list(map(_cell, array))
        if context.axis and len(cells) == len(context.axis.columns[0]):
            enforce(len(context.axis.columns) + 1, MAX_COLUMNS, _("columns"))
            context.axis.headings.append(_heading(context.key, context))
            context.axis.columns.append(cells)
        elif len(cells) >= _LEAST_NUMBERS_MISSED and _mostly(_NUMBER, cells):
            self.missed_numbers = True

    def _of_records(self, records: list[dict[str, str]], context: _Context) -> list[_Table]:
        keys = list(dict.fromkeys(key for record in records for key in record))
        enforce(len(keys), MAX_COLUMNS, _("columns"))
        self._count_keys(len(keys))
        self.allowance.add_cells(len(keys) * len(records))
        columns = {key: [record.get(key, "") for record in records] for key in keys}
        times = [key for key, cells in columns.items() if _are_times(key, cells, context)]
        if not times:
            has_numbers = any(_mostly(_NUMBER, cells) for cells in columns.values())
            self.missed_numbers |= has_numbers and len(records) >= _LEAST_NUMBERS_MISSED
            return []
        self.allowance.add_rows(len(records))
        headings = [_time_heading(key) if key in times else _heading(key, context) for key in keys]
        return [_with_date(_Table(context.meter, headings, list(columns.values())), context)]


def _is_array(node: Any) -> bool:
    return isinstance(node, list) and not any(isinstance(item, dict | list) for item in node)


def _holds_list(node: Any, levels: int = 3) -> bool:
    """An object that goes deeper than a record would is taken to hold one."""
    if isinstance(node, dict):
        return not levels or _is_keyed_by_time(node) or any(_holds_list(value, levels - 1) for value in node.values())
    return isinstance(node, list) and bool(node)


def _is_keyed_by_time(node: dict[str, Any]) -> bool:
    return bool(node) and all(_DATE.search(key) or _EPOCH.fullmatch(key) or _CLOCK.match(key) for key in node)


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return ""
    if value.startswith("/Date("):
        return re.split(r"[-+)]", value[6:_LONGEST_CELL])[0]
    return value[:_LONGEST_CELL].replace(CELL_SEPARATOR, " ")


def _fields(node: Any, name: str = "") -> Iterator[tuple[str, str]]:
    """The plain values of an object and of the objects within it, each named by its keys."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _fields(value, _cell(f"{name} {key[:_LONGEST_CELL]}".strip()))
    elif not isinstance(node, list):
        yield name or "value", _cell(node)


def _facts(node: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """An inner object with a list of its own speaks only of that list."""
    for key, value in node.items():
        if not _holds_list(value):
            yield from _fields(value, _cell(key))


def _named_rows(rows: list[list[Any]], names: tuple[str, ...]) -> list[dict[str, str]]:
    first = tuple(map(_cell, rows[0]))
    if all(cell[:1].isalpha() and not _DATE.search(cell) for cell in first):
        names, rows = first, rows[1:]
    width = max(map(len, rows), default=0)
    enforce(width, MAX_COLUMNS, _("columns"))
    if len(set(names)) != width:
        names = tuple("value" + " " * column for column in range(width))
    return [dict(zip(names, map(_cell, row), strict=False)) for row in rows]


def _within(facts: list[tuple[str, str]], context: _Context) -> _Context:
    """Only words about energy are kept as labels, so that neither a name nor an address can pass for a unit."""
    labels, meter, date = dict(context.labels), context.meter, context.date
    for key, text in facts:
        if says(key, _LABEL_KEYS) and not words.is_money(key) and _is_label(text):
            if key in labels or len(labels) < _MOST_LABELS:
                labels[key] = text
        elif text and says(key, "meter") and not says(key, f"type|read\\w*|multiplier|status|{words.USE}"):
            meter = text
        elif _DATE.search(text) and words.words_of(key).rpartition(" ")[2] in ("date", "day"):
            date = date if says(key, f"{words.SIDE_DATE}|{words.END}") else text
    return replace(context, labels=labels, meter=meter, date=date)


def _is_label(text: str) -> bool:
    is_short = len(words.words_of(text).split()) <= 2
    return words.describes_quantity(text) or (is_short and (words.is_money(text) or says(text, r"temp\w*|weather")))


def _under(key: str, context: _Context) -> _Context:
    if _is_label(key) and len(context.labels) < _MOST_LABELS:
        return replace(context, key=key, labels={**context.labels, key: key})
    return replace(context, key=key)


def _mostly(pattern: re.Pattern[str], cells: list[str]) -> bool:
    tried = [cell for cell in cells[:: len(cells) // _VALUES_TRIED + 1] if cell]
    return 2 * sum(bool(pattern.match(cell)) for cell in tried) > len(tried)


def _has_dates(cells: list[str]) -> bool:
    return any(_DATE.search(cell) or _EPOCH.fullmatch(cell) for cell in cells[:_VALUES_TRIED])


def _are_times(key: str, cells: list[str], context: _Context) -> bool:
    named = says(key, words.TIME)
    if _mostly(_EPOCH, cells):
        is_id = says(key, f"{words.METER}|id|number") or len(set(cells[:_VALUES_TRIED])) == 1
        return _has_dates(cells) and (named or not is_id)
    if _has_dates(cells) or (named and _mostly(_DIGITS_OF_DATE, cells)) or words.words_of(key) == "year":
        return True
    return bool(context.date) and (_mostly(_CLOCK, cells) or words.words_of(key) == "hour")


def _time_heading(key: str) -> str:
    return key if says(key, words.TIME) else f"time {key}"


def _heading(key: str, context: _Context) -> str:
    """A key such as "y" or "value" says little, so it takes the labels around it. One with a unit speaks for itself."""
    if words.unit_in(key):
        return key
    if all(re.fullmatch(_PLAIN_KEYS, word) for word in words.words_of(key).split()):
        name = key if words.describes_quantity(key) else "value"
        return " ".join(dict.fromkeys([name, *context.labels.values()]))
    if words.describes_quantity(key):
        return " ".join([key, *(label for label in context.labels.values() if words.unit_in(label))])
    return key


def _with_date(table: _Table, context: _Context) -> _Table:
    """Times of day take their date from the object around them."""
    if context.date and not any(map(_has_dates, table.columns)):
        table.headings.append("date")
        table.columns.append([context.date] * len(table.columns[0]))
    return table
