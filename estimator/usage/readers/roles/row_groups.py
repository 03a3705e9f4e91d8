"""Groups the rows under one heading, so that each group holds one series for each column."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.limits import MAX_SERIES_OF_A_METER
from estimator.usage.readers.roles.columns import Quantity
from estimator.usage.readers.roles.row_labels import descriptions_in, kinds_of, layers_of, meters_of, whole_home_rows
from estimator.usage.readers.series import Flow, Kind
from estimator.usage.readers.times.tables import TimedSection
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Integers

APPLIANCE = "appliance"
_MOST_REPEATED = 0.1
_MOST_DIRECTIONS = 4
_LEAST_ROWS_OF_A_DIRECTION = 3
_ROWS_OF_A_TITLE, _WORDS_OF_A_TITLE = 3, 4
_TITLES = -2
"""Stands for a column, left of all the others, that would hold each row's section title."""


class RowGroup(NamedTuple):
    entries: Integers
    """Into the section's timing."""
    text: str
    """What its own cells say of it."""
    meter: str


class RowGroups:
    def __init__(self, section: TimedSection, quantities: list[Quantity]) -> None:
        self._section = section
        table, heading, timing = section.table, section.heading, section.timing
        self._meters, self._meter_ids = meters_of(table, heading, timing)
        self._layers = layers_of(table.sections[heading], timing)
        self._in_words = sorted(set(range(table.grid.width)) - {*section.numeric, *section.dollars, *timing.columns})
        self._described = {c: found for c in self._in_words if (found := descriptions_in(table, c, timing))}
        self._last_column = max((each.column or 0 for each in quantities if each.kind is Kind.ENERGY), default=0)
        if titles := self._titles():
            self._described[_TITLES] = titles
        self._may_be_energy = {each.column for each in quantities if each.kind in (Kind.ENERGY, Kind.UNNAMED)}
        self.has_unique_times = _repeats(timing.clock) <= _MOST_REPEATED * len(timing.clock)
        self.label_columns: set[int] = set()
        """The numeric ones that turn out to tell rows apart."""
        self._labels = self._devices() or self._other_labels(quantities)

    def of(self, quantity: Quantity) -> list[RowGroup]:
        count = len(self._section.timing.rows)
        kinds, texts = kinds_of(quantity, self._described, count, self._last_column)
        keys = self._keys(kinds, len(texts))
        labels, names = self._labels or (np.broadcast_to(np.int64(0), count), [""])
        keys = keys * len(names) + labels
        groups = [np.flatnonzero(keys == key) for key in np.unique(keys)] if keys.any() else [np.arange(count)]
        return [
            RowGroup(rows, f"{texts[kinds[rows[0]]]} {names[labels[rows[0]]]}", self._meter_ids[self._meters[rows[0]]])
            for rows in groups
        ]

    def is_beside_its_unit(self, quantity: Quantity) -> bool:
        """With nothing between them but other columns that may be energy."""
        own = quantity.column or 0
        between = (set(range(min(own, column) + 1, max(own, column))) for column in self._described if column >= 0)
        return _TITLES in self._described or any(columns <= self._may_be_energy for columns in between)

    def _titles(self) -> tuple[Integers, list[str]] | None:
        """What a line such as "Exports" says of the section under it, where a table has several."""
        table, rows = self._section.table, self._section.timing.rows
        runs = table.sections[self._section.heading]
        if not 1 < sum(map(len, table.sections.values())) <= MAX_SERIES_OF_A_METER:
            return None
        titles = []
        for run in runs:
            above = (table.grid.row(row) for row in range(run[0] - 1, max(run[0] - 1 - _ROWS_OF_A_TITLE, -1), -1))
            alone = next(("".join(cells) for cells in above if sum(map(bool, cells)) == 1), "")
            is_telling = words.flow_in(alone) is not Flow.UNKNOWN or words.says(alone, f"{words.PART}|{words.REGISTER}")
            is_of_energy = words.names_the_whole(alone) or (is_telling and len(alone.split()) <= _WORDS_OF_A_TITLE)
            titles.append(words.without_ids(alone) if is_of_energy else "")
        if not any(titles):
            return None
        distinct, codes = np.unique(titles, return_inverse=True)
        return codes[np.searchsorted([run[0] for run in runs], rows, side="right") - 1], distinct.tolist()

    def _keys(self, kinds: Integers, count_of_kinds: int) -> Integers:
        return (self._layers * len(self._meter_ids) + self._meters) * count_of_kinds + kinds

    def _devices(self) -> tuple[Integers, list[str]] | None:
        """A home monitor's rows are its mains, its solar panels or an appliance."""
        table, timing = self._section.table, self._section.timing
        mains = whole_home_rows(table, self._section.heading, timing.rows)
        if len(mains) == len(timing.rows):
            return None
        is_solar = np.zeros(table.grid.height, dtype=bool)
        for shape in (shape for column in self._in_words for shape in table.grid.shapes(column)):
            is_solar[shape.rows] |= words.flow_in(shape.text) is Flow.PRODUCED and words.describes_quantity(shape.text)
        self._described = {}
        return np.where(np.isin(timing.rows, mains), 0, np.where(is_solar[timing.rows], 1, 2)), [
            "mains",
            "solar",
            APPLIANCE,
        ]

    def _other_labels(self, quantities: list[Quantity]) -> tuple[Integers, list[str]] | None:
        """The column that tells apart rows with one time, whatever its words. Or one that may mark the exports."""
        grid, timing = self._section.table.grid, self._section.timing
        kinds, texts = kinds_of(quantities[0], self._described, len(timing.rows), self._last_column)
        moments = self._keys(kinds, len(texts)) * (np.ptp(timing.clock) + 1) + (timing.clock - timing.clock.min())
        repeats = 0 if self.has_unique_times else _repeats(moments)
        if repeats <= _MOST_REPEATED * len(moments):
            return self._daylight_labels()
        numbered = [each.column for each in quantities if each.column is not None and _may_be_a_label(each)]
        for column in (*self._in_words, *numbered):
            found = grid.texts(column, timing.rows, most=MAX_SERIES_OF_A_METER)
            if found and _repeats(moments * len(found[1]) + found[0]) <= _MOST_REPEATED * repeats:
                self.label_columns.add(column)
                return found[0], [words.without_ids(text) if words.words_of(text) else "" for text in found[1]]
        # With no label at all, the rows may go through the same times once for each series.
        steps = np.diff(timing.clock)
        laps = np.append(0, np.cumsum(steps * np.sign(np.median(steps)) < -np.ptp(timing.clock) / 2))
        return (laps, [""] * (laps[-1] + 1)) if 0 < laps[-1] < MAX_SERIES_OF_A_METER else None

    def _daylight_labels(self) -> tuple[Integers, list[str]] | None:
        """Some files have one row for each time, labelled by whichever way the power went."""
        grid, timing = self._section.table.grid, self._section.timing
        for column in self._in_words:
            found = column not in self._described and grid.texts(column, timing.rows, most=_MOST_DIRECTIONS)
            if not found or len(found[1]) < 2 or any(words.says(text, words.QUALITY) or not text for text in found[1]):
                continue
            if np.bincount(found[0]).min() < _LEAST_ROWS_OF_A_DIRECTION:
                continue
            hour = timing.clock % MINUTES_PER_DAY // HOUR
            in_the_dark = np.bincount(found[0], (hour < 6) | (hour >= 20))
            if not in_the_dark.all() or any(words.flow_in(text) is Flow.RECEIVED for text in found[1]):
                return found[0], [words.without_ids(text) for text in found[1]]
        return None


def _repeats(values: Integers) -> int:
    ordered = np.sort(values, kind="stable")  # Quick on values that are nearly in order.
    return int(np.count_nonzero(ordered[1:] == ordered[:-1]))


def _may_be_a_label(quantity: Quantity) -> bool:
    return quantity.kind in (Kind.UNNAMED, Kind.OTHER) and not (np.nan_to_num(quantity.amounts) % 1).any()
