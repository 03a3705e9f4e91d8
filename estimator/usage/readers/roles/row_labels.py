"""Parts the rows under one heading into series: by section, by meter and by what their own cells say."""

from __future__ import annotations

import re

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.limits import MAX_SERIES, enforce
from estimator.usage.readers.roles.columns import Quantity, names_a_meter
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.lengths import Timing
from estimator.usage.readers.times.sections import Heading, Table, meter_id
from estimator.usage.readers.vocabulary import says
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Integers

_MOST_KINDS = 12


def _all_alike(count: int) -> Integers:
    """Zeros that take no memory."""
    return np.broadcast_to(np.int64(0), count)


def layers_of(runs: list[Integers], timing: Timing) -> Integers:
    """Sections under one heading are one series until they go over the same times again."""
    if len(runs) == 1:
        return _all_alike(len(timing.rows))
    layers = np.zeros(len(timing.rows), dtype=np.int64)
    spans: list[list[tuple[int, int]]] = []
    for run in runs:
        entries = slice(*np.searchsorted(timing.rows, (run[0], run[-1] + 1)))
        if entries.start == entries.stop:
            continue
        first, last = int(timing.clock[entries].min()), int(timing.clock[entries].max())
        free = (n for n, taken in enumerate(spans) if all(last < low or first > high for low, high in taken[-400:]))
        layer = next(free, len(spans))
        if layer == len(spans):
            spans.append([])
            enforce(len(spans), MAX_SERIES, _("series of readings"))
        spans[layer].append((first, last))
        layers[entries] = layer
    return layers


def meters_of(table: Table, heading: Heading, timing: Timing) -> tuple[Integers, list[str]]:
    named = [
        column
        for column, text in enumerate(heading.cells)
        if says(text, words.METER) and column not in timing.columns and not words.unit_in(text)
        if not names_a_meter(text) and not says(text, rf"read\w*|type|multiplier|status|{words.USE}|{words.VALUE}")
    ]
    fallback = _all_alike(len(timing.rows)), [heading.meter]
    for column in sorted(named, key=lambda column: not says(heading[column], "meter")):
        codes, ids = table.grid.texts(column, timing.rows, most=MAX_SERIES) or fallback
        distinct, places = np.unique([_without_its_period(text) if text else "" for text in ids], return_inverse=True)
        if len(distinct) > 1:
            return places[codes], distinct.tolist()
        if fallback[1] == [heading.meter] and says(heading[column], "meter|esi ?id"):
            fallback = fallback[0], distinct.tolist()
    return fallback


def _without_its_period(cell: str) -> str:
    """Some files list each time-of-day period as if it were a meter: "Meter 1 - Off-Peak"."""
    return meter_id(re.sub(r"(?i)[- _(]*\b(super[- ]?)?((on|off|mid|part)[- ]?)?peak\b[- )]*", "", cell))


def descriptions_in(table: Table, column: int, timing: Timing) -> tuple[Integers, list[str]] | None:
    """A column whose cells say what each row measures: its unit, direction or commodity."""
    found = table.grid.texts(column, timing.rows, most=_MOST_KINDS)
    if found is None:
        return None
    names_rates = any(says(heading[column], "rate|tariff|schedule|plan|class") for heading in table.sections)
    texts = [_meaning(text) if not names_rates or says(text, words.PART) else "" for text in found[1]]
    return (found[0], texts) if any(texts) else None


def _meaning(cell: str) -> str:
    if cell.lower() in ("$", "usd"):
        return "usd"
    tells = words.unit_in(cell) or words.flow_in(cell) is not Flow.UNKNOWN or says(cell, f"{words.PART}|demand")
    return cell.lower() if tells and words.describes_quantity(cell) and words.without_ids(cell) == cell else ""


def _is_unit(text: str) -> bool:
    return text.isalpha() and words.unit_in(text) is not None and not says(text, "gas|propane|water|sewer")


def kinds_of(
    quantity: Quantity, described: dict[int, tuple[Integers, list[str]]], count: int, last_column: int
) -> tuple[Integers, list[str]]:
    """What the describing columns say of each row. Of several columns of units, the one beside it applies."""
    of_units = [column for column, (_codes, texts) in described.items() if any(map(_is_unit, texts))]
    own = next((column for column in of_units if column > (quantity.column or 0)), of_units[-1] if of_units else None)
    if of_units and of_units[-1] < last_column:  # Each unit stands before its amount.
        own = max((column for column in of_units if column < (quantity.column or 0)), default=own)
    kinds, texts = _all_alike(count), [""]
    for column, (codes, more) in described.items():
        if column == own or (column not in of_units and len(texts) <= _MOST_KINDS):
            distinct, places = np.unique(more, return_inverse=True)
            kinds = kinds * len(distinct) + places[codes]
            texts = [f"{text} {other}" for text in texts for other in distinct]
    return kinds, texts


def whole_home_rows(table: Table, heading: Heading, rows: Integers) -> Integers:
    """A home monitor lists each appliance under every time, and the mains among them."""
    for column, text in enumerate(heading.cells):
        if says(text, "device|circuit|channel"):
            mains = [shape.rows for shape in table.grid.shapes(column) if shape.text == words.MAINS]
            if mains and (is_kept := np.isin(rows, np.concatenate(mains))).any():
                return rows[is_kept]
    return rows
