"""Makes a series of each column of a table that may be energy, with what its words say, and lists the others."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.clock import SHORTEST_DAY, place_times
from estimator.usage.readers.job import Job, Unusable, missing_amounts, no_readings, not_electricity, skipped_commodity
from estimator.usage.readers.roles.columns import Quantity, all_quantities, costs_in
from estimator.usage.readers.roles.entries import list_unused
from estimator.usage.readers.roles.quality import flags_of
from estimator.usage.readers.roles.row_groups import APPLIANCE, RowGroup, RowGroups
from estimator.usage.readers.roles.stated_totals import stated_totals
from estimator.usage.readers.series import Channel, Flow, Kind, Series, millionths, tidy
from estimator.usage.readers.times.tables import TimedSection, time_tables
from estimator.usage.readers.unpacking.grid import Grid
from estimator.usage.readers.vocabulary import KWH, UNITS, Unit, says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Floats, Integers

_READINGS = (Kind.ENERGY, Kind.UNNAMED)
_ROWS_OF_TITLES = 30


def read_tables(sheets: list[tuple[str, Grid]], job: Job) -> list[Series]:
    """`sheets` are the titled tables of one file."""
    return series_of_tables(time_tables(sheets, job), job)


def series_of_tables(sections: list[TimedSection], job: Job) -> list[Series]:
    readers = [
        _SectionReader(section, job, number if len(sections) > 1 else 0) for number, section in enumerate(sections, 1)
    ]
    found = [series for reader in readers for series in reader.series()]
    commodities = [_("gas") if name == "gas" else _("water") for reader in readers for name in reader.commodities]
    if not any(series.channel.kind in _READINGS for series in found):
        if commodities:
            raise not_electricity(commodities[0])
        if any(reader.has_costs for reader in readers):
            raise Unusable(
                _("We found no readings of energy in this file. It gives the cost in dollars, but not the kWh.")
            )
        raise no_readings()
    for name in commodities:
        job.warn(skipped_commodity(name))
    return found


class _SectionReader:
    def __init__(self, section: TimedSection, job: Job, number: int) -> None:
        """`number` is its place among a file's sections, or 0 for the only one."""
        self._section, self._job, self._number = section, job, number
        self._timing = section.timing
        self._quantities = all_quantities(section.table, section.heading, section.timing, section.numeric, job)
        self._quantities += costs_in(section.heading, section.timing, section.dollars)
        self.commodities: list[str] = []
        self.has_costs = any(quantity.kind is Kind.MONEY for quantity in self._quantities)

    def series(self) -> Iterator[Series]:
        if not self._quantities:
            return
        self._flags = flags_of(self._section)
        self._groups = RowGroups(self._section, self._quantities)
        found: list[Series] = []
        for quantity in self._quantities:
            if quantity.kind is Kind.OTHER or quantity.column in self._groups.label_columns:
                self._leave(quantity, self._label(quantity, quantity.text), Kind.OTHER, words.unit_in(quantity.text))
                continue
            groups = [
                group for group in self._groups.of(quantity) if not np.isnan(quantity.amounts[group.entries]).all()
            ]
            for number, group in enumerate(groups, 1):
                found += self._series_of(quantity, group, number if len(groups) > 1 else 0)
        readings = [series for series in found if series.channel.kind in _READINGS]
        if readings:
            self._warn_of_the_section()
            yield from found
            yield from stated_totals(self._section, readings)

    def _series_of(self, quantity: Quantity, group: RowGroup, number: int) -> Iterator[Series]:
        text = f"{group.text} | {quantity.text}"
        label = self._label(quantity, text, number)
        amounts = quantity.amounts[group.entries]
        given = ~np.isnan(amounts) & ~(self._flags.missing[group.entries] & (amounts == 0))
        unit, kind = self._unit(quantity, group.text, is_alone=not number), quantity.kind
        if unit and not unit.scale:
            kind = Kind.OTHER
        elif words.is_money(group.text):
            kind = Kind.MONEY
        elif group.text.endswith(APPLIANCE) and kind in _READINGS:
            kind = Kind.ASIDE
        elif kind is Kind.UNNAMED and self._is_the_value_column(quantity, group):
            kind = Kind.ENERGY
        if kind in (Kind.OTHER, Kind.ASIDE) or not given.any():
            self._leave(replace(quantity, amounts=amounts), label, kind, unit)
            return
        channel = self._channel(quantity, text, kind, unit)
        if number and not group.text.strip():
            channel = replace(channel, whole=False)  # Its rows have a label that we could not read.
        scale = 1 if kind is Kind.MONEY else (unit or KWH).scale
        yield self._placed(
            group, given, amounts[given] * scale, replace(channel, meter=group.meter, label=label), quantity
        )

    def _is_the_value_column(self, quantity: Quantity, group: RowGroup) -> bool:
        """Its heading names no quantity, but the cells of its rows do, or it is the table's plain "Value"."""
        if says(quantity.text, words.VALUE):
            is_the_cost = says(quantity.text, "amount") and self._has_named_energy
            return not is_the_cost and (not self._has_named_energy or bool(group.text.strip()))
        return words.describes_quantity(group.text) and self._groups.is_beside_its_unit(quantity)

    @property
    def _has_named_energy(self) -> bool:
        named = (each for each in self._quantities if each.kind is Kind.ENERGY)
        return any(not (words.unit_in(each.text) or _implied_unit(each.text) or KWH).power for each in named)

    def _unit(self, quantity: Quantity, row_text: str, *, is_alone: bool) -> Unit | None:
        """From the row's own cells, the heading, the titles above, or else the other energy columns."""
        text = f"{row_text} | {quantity.text}"
        title_unit = words.unit_in(self._section.table.title)
        # A column of units that is the same in every row does not overrule a heading that gives its own.
        own = words.unit_in(quantity.text) if is_alone and not (words.unit_in(row_text) or KWH).commodity else None
        above, implied = self._section.heading.unit, _implied_unit(text)
        unit = own or words.unit_in(text) or (above if above and above.power else implied or above)
        if unit and unit.power and title_unit == KWH and quantity.column is None:
            self._job.warn(_("A sheet is named for kWh, but its headings say kW. We read it as kWh."))
            return title_unit
        if unit or quantity.kind is not Kind.ENERGY:
            return unit
        others = {words.unit_in(each.text) for each in self._quantities if each.kind is Kind.ENERGY}
        of_energy = [other for other in others if other and not other.power]
        return of_energy[0] if len(of_energy) == 1 else None

    def _channel(self, quantity: Quantity, text: str, kind: Kind, unit: Unit | None) -> Channel:
        title, cells = self._section.table.title, self._section.heading.cells
        flow = next((f for f in map(words.flow_in, (quantity.text, text)) if f is not Flow.UNKNOWN), Flow.UNKNOWN)
        if flow is Flow.UNKNOWN and words.describes_quantity(title) and not says(title, "net|solar"):
            flow = words.flow_in(title)
        if flow is Flow.NET and np.nanmin(quantity.amounts) >= 0:
            # "Net generation" that is never negative is what was sent out.
            outward = words.flow_in(re.sub(r"\bneto?\b", "", words.words_of(text)))
            flow = outward if outward in (Flow.RECEIVED, Flow.GENERATED) else flow
        if flow is Flow.GENERATED and any(says(cell, "^grid") for cell in cells):
            flow = Flow.PRODUCED  # The grid has a column of its own, so this is a monitor's word.
        is_part = says(text, f"{words.PART}|{words.MAINS}")
        return Channel(
            flow,
            kind=kind,
            power=bool(unit and unit.power) and kind is not Kind.MONEY,
            register=says(text, rf"{words.REGISTER}|read(ing)?s?"),
            part=is_part,
            whole=words.names_the_whole(text) and not is_part,
            unit_scale=unit.scale if unit else None,
            read_at_end=bool((self._timing.label > self._timing.clock).any()),
            multiplier=self._multiplier,
            parted_by=_parted_by(text),
            words=words.safe_words(text),
        )

    @cached_property
    def _multiplier(self) -> float:
        """From a column, or from a title."""
        for quantity in self._quantities:
            if says(quantity.text, words.MULTIPLIER) and np.nanmax(quantity.amounts, initial=0) > 0:
                if np.nanmin(quantity.amounts) == np.nanmax(quantity.amounts):
                    return float(np.nanmax(quantity.amounts))
                self._job.warn(_("The multiplier changes in this file, and we did not apply it. Check your kWh."))
        first_row = int(self._timing.rows[0])
        for row in range(max(first_row - _ROWS_OF_TITLES, 0), first_row):
            line = " ".join(self._section.table.grid.row(row))
            if found := re.search(rf"(?i)\b(?:{words.MULTIPLIER})\W+(?:x ?)?(\d{{1,4}}(?:\.\d+)?)\b", line):
                return float(found[1]) or 1
        return 1

    def _placed(self, group: RowGroup, given: np.ndarray, kwh: Floats, channel: Channel, quantity: Quantity) -> Series:
        timing, entries = self._timing, group.entries if given.all() else group.entries[given]
        clock, minutes, amount = timing.clock[entries], timing.minutes[entries], millionths(kwh)
        stated = None if timing.offset is None else timing.offset[entries]
        if stated is not None and not stated.any() and not (clock % MINUTES_PER_DAY).any():
            stated = None  # A date at midnight UTC is that date anywhere.
        start, offset = place_times(clock, timing.zone, stated, amount)
        days = minutes >= SHORTEST_DAY
        if days.any() and np.array_equal(place_times(clock[days], timing.zone)[0], start[days]):
            minutes[days] = place_times(clock[days] + minutes[days], timing.zone)[0] - start[days]
        estimated = self._flags.estimated[entries] | says(quantity.text, "estimated")
        series = Series(start, minutes, offset, amount, channel, estimated if estimated.any() else None)
        takes_turns = self._groups.has_unique_times and len(entries) < len(timing.rows) / 2
        is_sparse = (takes_turns or given.mean() < 0.5) and not self._is_coarser_than_its_table(quantity, entries)
        # Only readings can raise a doubt. A cost or a stray column is tidied without a word.
        job = (
            self._job if channel.kind is Kind.ENERGY or not self._has_named_energy else replace(self._job, warnings={})
        )
        return tidy(series, job, sparse=is_sparse)

    def _is_coarser_than_its_table(self, quantity: Quantity, entries: Integers) -> bool:
        """It has a figure on the hour or the day, beside another column that has one on every row."""
        steps = np.abs(np.diff(self._timing.clock[entries]))
        others = (each for each in self._quantities if each is not quantity and each.kind in _READINGS)
        if not len(steps) or not any(np.mean(np.isnan(each.amounts[entries])) < 0.1 for each in others):
            return False
        return any(np.mean(steps == minutes) > 0.9 for minutes in (30, HOUR, MINUTES_PER_DAY))

    def _warn_of_the_section(self) -> None:
        for note in self._timing.notes:
            self._job.warn(note)
        named = [each for each in self._quantities if each.kind in _READINGS]
        is_blank = np.logical_and.reduce([np.isnan(each.amounts) for each in named]) | self._flags.missing
        if is_blank.any() and self._timing.slots is None:
            self._job.warn(missing_amounts())

    def _leave(self, quantity: Quantity, label: str, kind: Kind, unit: Unit | None) -> None:
        if unit and unit.commodity and quantity.kind is not Kind.MONEY and not words.is_money(quantity.text):
            self.commodities.append(unit.commodity)
        kwh = float(np.nansum(quantity.amounts)) * unit.scale if unit and unit.scale and not unit.power else None
        list_unused(self._job, label, kind, kwh)

    def _label(self, quantity: Quantity, text: str, group: int = 0) -> str:
        places = [_("Table %(number)d") % {"number": self._number}] if self._number else []
        places.append(
            _("Intervals") if quantity.column is None else _("Column %(number)d") % {"number": quantity.column + 1}
        )
        if group:
            places.append(_("Group %(number)d") % {"number": group})
        known = words.safe_words(text)
        return ", ".join(places).capitalize() + (f" ({known})" if known else "")


def _parted_by(text: str) -> str:
    if device := re.search(r"(?i)\d+-mains", text):
        return device[0].lower()
    return " ".join(name for name, sort in (("period", words.PERIOD), ("block", words.BLOCK)) if says(text, sort))


def _implied_unit(text: str) -> Unit | None:
    return UNITS["kw"] if says(text, "demand") else None
