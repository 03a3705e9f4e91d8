"""What the heading of each numeric column says that it holds."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY
from estimator.usage.readers.job import Job
from estimator.usage.readers.series import Flow, Kind
from estimator.usage.readers.times.lengths import Timing
from estimator.usage.readers.times.sections import Heading, Table
from estimator.usage.readers.unpacking.amounts import decimal_mark, read_amounts, unit_suffix
from estimator.usage.readers.vocabulary import says
from tariffs.engine.load import Floats

_VOLTS, _VOLTS_VARY_BY = (120, 208, 230, 240, 277, 480), 0.05
_LEAST_ROWS_OF_CODES = 24
_SHORTEST_ID, _LONGEST_ID = 1e5, 1e9


@dataclass(frozen=True, eq=False)
class Quantity:
    column: int | None
    """None for all the columns of a row per day."""
    text: str
    amounts: Floats
    kind: Kind = Kind.ENERGY


def find_quantities(
    table: Table, heading: Heading, timing: Timing, numeric: dict[int, Floats], job: Job
) -> list[Quantity]:
    """The columns that may hold energy or demand."""
    every = all_quantities(table, heading, timing, numeric, job)
    return [quantity for quantity in every if quantity.kind in (Kind.ENERGY, Kind.UNNAMED)]


def all_quantities(
    table: Table, heading: Heading, timing: Timing, numeric: dict[int, Floats], job: Job
) -> list[Quantity]:
    """One for every numeric column that is not a time."""
    usual_minutes = float(np.median(timing.minutes))

    def amounts_of(column: int) -> Floats:
        mark = decimal_mark(table.grid, column, timing.rows, usual_minutes > LONGEST_DAY, job)
        return numeric[column] if mark == "." else read_amounts(table.grid, column, mark)

    found = []
    heading = _without_device_names(heading)
    for column in sorted(numeric.keys() - timing.columns):
        text = f"{heading[column]} {unit_suffix(table.grid, column, timing.rows)}"
        amounts = numeric[column][timing.rows]
        if text.strip() != heading[column].strip() and _are_ids(amounts):
            found.append(Quantity(column, heading[column], amounts, Kind.OTHER))
            continue
        found.append(Quantity(column, text, amounts, _kind(text, amounts, usual_minutes)))
    if timing.slots is not None:
        amounts = np.full(len(timing.rows), np.nan)
        for column in numeric.keys() & set(timing.slots.tolist()):
            entries = timing.slots == column
            amounts[entries] = amounts_of(column)[timing.rows[entries]]
        # What stands beside a day's intervals is about the whole day.
        beside = [replace(each, kind=Kind.OTHER) for each in found]
        return [Quantity(None, heading[timing.slots[0]], amounts), *beside]
    found = _beside_the_mains(found)
    named = [each for each in found if each.kind is Kind.ENERGY and not _is_power(each.text)]
    if not named and not any(each.kind is Kind.UNNAMED and says(each.text, words.VALUE) for each in found):
        found = [replace(each, kind=Kind.ENERGY) if _is_a_sum_so_far(each) else each for each in found]
    shapes = (shape for column in range(table.grid.width) for shape in table.grid.shapes(column))
    has_a_unit = heading.unit or any(shape.text in words.UNITS and len(shape.rows) > 1 for shape in shapes)
    has_a_unit = has_a_unit and not any(words.unit_in(each.text) for each in named)
    for number, quantity in enumerate(found):
        if quantity.kind in (Kind.ENERGY, Kind.UNNAMED) and quantity.column is not None:
            found[number] = quantity = replace(quantity, amounts=amounts_of(quantity.column)[timing.rows])
            if usual_minutes > LONGEST_DAY and not has_a_unit and _is_dollars(quantity):
                found[number] = replace(quantity, kind=Kind.MONEY)
    codes = list(filter(_is_a_code, found))
    readings = (each.amounts for each in found if each.kind in (Kind.ENERGY, Kind.UNNAMED))
    if codes and any(np.nanmax(amounts % 1, initial=0) for amounts in readings):
        return [replace(each, kind=Kind.OTHER) if each in codes else each for each in found]
    return found


def _is_a_code(quantity: Quantity) -> bool:
    """Beside readings with decimals, a nameless column of two or three single digits."""
    if quantity.kind is not Kind.UNNAMED or len(quantity.amounts) < _LEAST_ROWS_OF_CODES:
        return False
    return bool(np.isin(quantity.amounts, range(10)).all() and len(np.unique(quantity.amounts)) <= 3)


def costs_in(heading: Heading, timing: Timing, dollars: dict[int, Floats]) -> list[Quantity]:
    texts = {column: f"{heading[column]} $" for column in dollars.keys() - timing.columns}
    kinds = {
        column: Kind.MONEY if words.is_a_cost(text) and timing.slots is None else Kind.OTHER
        for column, text in texts.items()
    }
    return [Quantity(column, texts[column], dollars[column][timing.rows], kinds[column]) for column in sorted(texts)]


def _kind(text: str, amounts: Floats, usual_minutes: float) -> Kind:
    unit = words.unit_in(text)
    if words.is_money(text):
        return Kind.MONEY if words.is_a_cost(text) else Kind.OTHER
    if unit and not unit.scale:
        return Kind.OTHER
    is_of_the_day = usual_minutes < SHORTEST_DAY and says(text, "daily|monthly")
    is_of_the_day |= usual_minutes > LONGEST_DAY and says(text, "daily")
    if is_of_the_day or says(text, f"{words.BEHIND_THE_METER}|{words.COMPARISON}") or re.search(r"(?i)/ ?day", text):
        return Kind.ASIDE
    if says(text, words.STATISTIC) and not _is_power(text):
        return Kind.ASIDE if unit or says(text, words.USE) else Kind.OTHER
    if says(text, words.NOT_A_QUANTITY) and not ((unit or names_a_meter(text)) and not says(text, "co|carbon")):
        return Kind.OTHER
    if unit:
        return Kind.ENERGY
    given = amounts[~np.isnan(amounts)]
    if not len(given) or np.abs(given).max() >= _LONGEST_ID:
        return Kind.OTHER
    is_whole = not (given % 1).any()
    if is_whole and given.min() == given.max() >= _SHORTEST_ID and not says(text, words.USE):
        return Kind.OTHER
    if not given.any() and not says(text, f"{words.USE}|{words.PART}") and words.flow_in(text) is Flow.UNKNOWN:
        return Kind.UNNAMED if words.names_the_whole(text) else Kind.OTHER
    if says(text, "days|duration|length") and is_whole and not says(text, "grid|utility"):
        return Kind.OTHER
    if (
        says(text, f"{words.USE}|{words.DEMAND}|{words.PART}|{words.REGISTER}")
        or words.flow_in(text) is not Flow.UNKNOWN
    ):
        return Kind.ENERGY
    if is_whole and _is_a_name_or_a_time(text, given):
        return Kind.OTHER
    is_a_side_figure = (is_whole and _counts_the_rows(given)) or _stays_at_a_voltage(given)
    return Kind.OTHER if is_a_side_figure and not says(text, words.VALUE) else Kind.UNNAMED


def _counts_the_rows(numbers: Floats) -> bool:
    steps = np.abs(np.diff(numbers))
    return len(steps) > 2 and bool(
        np.mean(steps == 1) > 0.9 or (steps.max() == 1 and np.ptp(numbers) == steps.sum() > 5)
    )


def _stays_at_a_voltage(numbers: Floats) -> bool:
    return len(numbers) > 2 and any(np.abs(numbers / volts - 1).max() < _VOLTS_VARY_BY for volts in _VOLTS)


def _are_ids(numbers: Floats) -> bool:
    """A few long whole numbers, over and over. The letters after them are no unit."""
    given = numbers[~np.isnan(numbers)]
    are_long = len(given) > 1 and given.min() >= _SHORTEST_ID / 10 and not (given % 1).any()
    return bool(are_long and len(np.unique(given)) <= len(given) / 2)


def _is_a_name_or_a_time(text: str, numbers: Floats) -> bool:
    if says(text, words.VALUE) or names_a_meter(text):
        return False
    is_on_a_calendar = numbers.max() <= 100 or says(text, "year|minute|time|hour|hr")
    return says(text, words.METER) or bool(
        says(text, f"{words.TIME}|{words.DURATION}|minute|week") and is_on_a_calendar
    )


def _without_device_names(heading: Heading) -> Heading:
    """A monitor's headings begin with a name of the member's own, such as "Solar House". Each becomes a number."""
    cells = [re.sub(r"(?i)(?<![a-z])main(?=[ _-]?[12ab](?![a-z0-9]))", "Mains", cell) for cell in heading.cells]
    devices = [found[1] for cell in cells if (found := re.match(r"(?i)(.*-)mains", cell))]
    if sum(says(cell, words.MAINS) for cell in cells) < 2:
        return heading
    for number, device in enumerate(dict.fromkeys(devices), 1):
        cells = [f"{number}-{cell.removeprefix(device)}" if cell.startswith(device) else cell for cell in cells]
    return replace(heading, cells=tuple(cells))


def _beside_the_mains(found: list[Quantity]) -> list[Quantity]:
    """A home monitor's other columns are its circuits, but for the solar panels."""
    if not any(says(each.text, words.MAINS) for each in found):
        return found

    def is_a_circuit(quantity: Quantity) -> bool:
        flow = words.flow_in(quantity.text)
        is_a_flow = flow is Flow.PRODUCED or (flow is not Flow.UNKNOWN and words.describes_quantity(quantity.text))
        is_named = says(quantity.text, words.MAINS) or is_a_flow
        return quantity.kind in (Kind.ENERGY, Kind.UNNAMED) and not is_named

    return [replace(each, kind=Kind.ASIDE) if is_a_circuit(each) else each for each in found]


def _is_a_sum_so_far(quantity: Quantity) -> bool:
    """With no other energy in the table, a "daily" or "year to date" figure is the usage, as a running total."""
    is_a_sum = says(quantity.text, "daily|monthly|year to date|ytd") and not says(quantity.text, words.STATISTIC)
    return quantity.kind is Kind.ASIDE and is_a_sum


def _is_dollars(quantity: Quantity) -> bool:
    """Bills give whole kWh, so a "Bill" or an "Amount" in hundredths is money."""
    if words.unit_in(quantity.text) or says(quantity.text, rf"usage|use|used|consum\w+|read\w*|{words.DEMAND}"):
        return False
    if says(quantity.text, words.PART) or words.flow_in(quantity.text) is not Flow.UNKNOWN:
        return False
    cents = np.round(quantity.amounts[~np.isnan(quantity.amounts)] * 100, 4)
    return bool(len(cents) and not (cents % 1).any() and np.mean(cents % 100 > 0) > 0.5 and (cents % 10).any())


def names_a_meter(text: str) -> bool:
    """A heading such as "Meter 12345" stands over that meter's readings, not over ids."""
    return says(text, "meter|service point|usage point|premises?") and any(map(str.isdigit, text))


def _is_power(text: str) -> bool:
    unit = words.unit_in(text)
    return unit.power if unit else says(text, words.DEMAND)
