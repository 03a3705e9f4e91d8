"""The one reader of tables: which columns are energy, in what unit and direction, and for which meter."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY, place_times
from estimator.usage.readers.job import Job, missing_amounts, no_readings, not_electricity, skipped_commodity
from estimator.usage.readers.limits import MAX_SERIES, enforce
from estimator.usage.readers.questions import SAMPLE_ROWS, show_time
from estimator.usage.readers.roles.columns import Quantity, find_quantities
from estimator.usage.readers.roles.row_labels import descriptions_in, kinds_of, layers_of, meters_of, whole_home_rows
from estimator.usage.readers.series import Channel, Flow, Series, millionths, tidy
from estimator.usage.readers.times.lengths import Timing
from estimator.usage.readers.times.reshaping import reshaped
from estimator.usage.readers.times.sections import Heading, Table, find_sections
from estimator.usage.readers.times.timing import find_timing
from estimator.usage.readers.unpacking.amounts import read_amounts
from estimator.usage.readers.unpacking.grid import Grid
from estimator.usage.readers.vocabulary import KWH, UNITS, Unit, says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY, Floats, Integers

_MOST_KW_ASSUMED = 25
"""With no unit given, kWh is assumed up to this mean load. Above it the numbers could as well be Wh."""


def read_tables(sheets: list[tuple[str, Grid]], job: Job) -> list[Series]:
    """`sheets` are the titled tables of one file."""
    found: list[Series] = []
    skipped: list[str] = []
    for title, grid in sheets:
        if not grid.height:
            continue
        table = find_sections(reshaped(grid, job), title, job)
        # Beside a table with a header, a dated row that stands above any is part of the title.
        headings = [heading for heading in table.sections if heading.cells] or list(table.sections)
        enforce(len(headings), MAX_SERIES, _("series of readings"))
        for heading in headings:
            found += _read_section(table, heading, skipped, job)
    names = [_("gas") if commodity == "gas" else _("water") for commodity in skipped]
    if not found:
        raise not_electricity(names[0]) if names else no_readings()
    for name in names:
        job.warn(skipped_commodity(name))
    return found


def _read_section(table: Table, heading: Heading, skipped: list[str], job: Job) -> Iterator[Series]:
    runs = table.sections[heading]
    rows = whole_home_rows(table, heading, np.concatenate(runs))
    numeric = {}
    for column in range(table.grid.width):
        amounts = read_amounts(table.grid, column)
        if not np.isnan(amounts[rows]).all():
            numeric[column] = amounts
    timing = find_timing(table, heading, rows, job) if numeric else None
    if timing is None:
        return
    quantities = find_quantities(table, heading, timing, numeric, job)
    layers = layers_of(runs, timing)
    meters, meter_ids = meters_of(table, heading, timing)
    in_words = sorted(set(range(table.grid.width)) - numeric.keys() - timing.columns)
    described = {column: found for column in in_words if (found := descriptions_in(table, column, timing))}
    last_column = max((quantity.column or 0 for quantity in quantities), default=0)
    for quantity in quantities:
        kinds, texts = kinds_of(quantity, described, len(timing.rows), last_column)
        for entries in _groups((layers * len(meter_ids) + meters) * len(texts) + kinds):
            text = f"{texts[kinds[entries[0]]]} | {quantity.text}"
            unit = words.unit_in(text) or _implied_unit(text, heading)
            if unit and unit.commodity:
                skipped.append(unit.commodity)
            elif (unit is None or unit.scale) and not words.is_money(text):
                channel = _channel(quantity, text, table.title, heading, meter_ids[meters[entries[0]]])
                yield from _series(timing, entries, quantity.amounts[entries], channel, unit, job)


def _groups(keys: Integers) -> list[Integers]:
    return [np.flatnonzero(keys == key) for key in np.unique(keys)] if keys.any() else [np.arange(len(keys))]


def _implied_unit(text: str, heading: Heading) -> Unit | None:
    return UNITS["kw"] if says(text, "demand") else heading.unit


def _channel(quantity: Quantity, text: str, title: str, heading: Heading, meter: str) -> Channel:
    flow = next((f for f in map(words.flow_in, (quantity.text, text)) if f is not Flow.UNKNOWN), Flow.UNKNOWN)
    if flow is Flow.UNKNOWN and words.describes_quantity(title) and not says(title, "net|solar"):
        flow = words.flow_in(title)
    if flow is Flow.GENERATED and any(says(cell, "^grid") for cell in heading.cells):
        flow = Flow.PRODUCED  # The grid has a column of its own, so this is a monitor's word.
    label = ""
    if quantity.column is not None:
        label = _("Column %(number)s") % {"number": quantity.column + 1}
        label += f" ({known})" if (known := words.safe_words(text)) else ""
    return Channel(
        flow,
        meter,
        register=says(text, rf"{words.REGISTER}|read(ing)?s?"),
        part=says(text, f"{words.PART}|{words.MAINS}"),
        label=label,
    )


def _series(
    timing: Timing, entries: Integers, amounts: Floats, channel: Channel, unit: Unit | None, job: Job
) -> Iterator[Series]:
    given = ~np.isnan(amounts)
    if not given.any():
        return
    if 0.5 < given.mean() < 1 and timing.slots is None and not channel.part:
        job.warn(missing_amounts())
    if not given.all():
        entries, amounts = entries[given], amounts[given]
    minutes = timing.minutes[entries]
    register = _is_register(amounts[np.argsort(timing.clock[entries], kind="stable")], minutes, channel.register)
    clock = (timing.label if register else timing.clock)[entries]
    if unit is None:
        unit = KWH if register else _assume_unit(clock, minutes, amounts, job)
    amount = millionths(amounts * unit.scale)
    stated = None if timing.offset is None else timing.offset[entries]
    if stated is not None and not stated.any() and not (clock % MINUTES_PER_DAY).any():
        stated = None  # A date at midnight UTC is that date anywhere.
    start, offset = place_times(clock, timing.zone, stated, amount)
    days = minutes >= SHORTEST_DAY
    if days.any() and np.array_equal(place_times(clock[days], timing.zone)[0], start[days]):
        minutes[days] = place_times(clock[days] + minutes[days], timing.zone)[0] - start[days]
    for note in timing.notes:
        job.warn(note)
    channel = replace(channel, power=unit.power, register=register)
    yield tidy(Series(start, minutes, offset, amount, channel), job, sparse=given.mean() < 0.5)


def _is_register(amounts: Floats, minutes: Integers, so_headed: bool) -> bool:
    """A running total never falls, and soon dwarfs its own rises."""
    rises = np.diff(amounts)
    if not len(rises):
        return so_headed and bool(minutes[0] > LONGEST_DAY)
    mean_kw = float(amounts.mean() * 60 / max(minutes.mean(), 1))
    if np.mean(rises >= 0) < (0.9 if so_headed else 0.999) or not rises.any():
        # With solar it does fall, but by little beside its size.
        return so_headed and mean_kw > _MOST_KW_ASSUMED and bool(np.median(np.abs(rises)) * 200 < amounts.min())
    return so_headed or bool(len(rises) >= 10 and np.mean(rises > 0) > 0.5 and mean_kw > _MOST_KW_ASSUMED)


def _assume_unit(clock: Integers, minutes: Integers, amounts: Floats, job: Job) -> Unit:
    mean_kw = np.abs(amounts).sum() * 60 / max(minutes.sum(), 1)
    if mean_kw <= _MOST_KW_ASSUMED and job.choices.get("unit", "").lower() not in UNITS:
        job.warn(_("This file does not give the unit of its readings. We took them to be kWh."))
        return KWH
    choices = [("kwh", _("Kilowatt-hours (kWh)")), ("wh", _("Watt-hours (Wh)"))]
    choices += [("kw", _("Kilowatts (kW)")), ("w", _("Watts (W)"))]
    rows = [[show_time(at), f"{amount:g}"] for at, amount in zip(clock[:SAMPLE_ROWS], amounts, strict=False)]
    question = _("This file does not give the unit of its readings. What are they in?")
    return UNITS[job.ask("unit", question, choices, [[_("Time"), _("Amount")], *rows])]
