"""Which columns of a table hold energy or demand, going by their headings."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from estimator.usage.readers import vocabulary as words
from estimator.usage.readers.clock import LONGEST_DAY, SHORTEST_DAY
from estimator.usage.readers.job import Job
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.lengths import Timing
from estimator.usage.readers.times.sections import Heading, Table
from estimator.usage.readers.unpacking.amounts import decimal_mark, read_amounts, unit_suffix
from estimator.usage.readers.vocabulary import says
from tariffs.engine.load import Floats


@dataclass(frozen=True, eq=False)
class Quantity:
    column: int | None
    """None for all the columns of a row per day."""
    text: str
    amounts: Floats


def find_quantities(
    table: Table, heading: Heading, timing: Timing, numeric: dict[int, Floats], job: Job
) -> list[Quantity]:
    long_periods = bool(np.median(timing.minutes) > LONGEST_DAY)

    def amounts_of(column: int) -> Floats:
        mark = decimal_mark(table.grid, column, timing.rows, long_periods, job)
        return numeric[column] if mark == "." else read_amounts(table.grid, column, mark)

    if timing.slots is not None:
        amounts = np.full(len(timing.rows), np.nan)
        for column in numeric.keys() & set(timing.slots.tolist()):
            entries = timing.slots == column
            amounts[entries] = amounts_of(column)[timing.rows[entries]]
        return [Quantity(None, heading[timing.slots[0]], amounts)]
    texts = {c: f"{heading[c]} {unit_suffix(table.grid, c, timing.rows)}" for c in numeric if c not in timing.columns}
    if np.median(timing.minutes) < SHORTEST_DAY:
        texts = {column: text for column, text in texts.items() if not says(text, "daily|monthly")} or texts
    texts = {column: text for column, text in texts.items() if says(text, words.MAINS)} or texts
    ranks = {column: _rank(text) for column, text in texts.items()}
    best = max(ranks.values(), default=0)
    # A column in kW does not push aside a plain "Usage", nor a gas column an unnamed one.
    energy = max((rank for column, rank in ranks.items() if not _is_beside(texts[column])), default=0)
    chosen = [c for c, rank in ranks.items() if rank and (_is_beside(texts[c]) or rank >= min(energy, 3))]
    if best >= 3:
        chosen = [column for column in chosen if ranks[column] > 1]
    found = [Quantity(column, texts[column], amounts_of(column)[timing.rows]) for column in chosen]
    return [quantity for quantity in found if not (long_periods and not heading.unit and _is_dollars(quantity))]


def _is_dollars(quantity: Quantity) -> bool:
    """Bills give whole kWh, so a "Bill" or an "Amount" in hundredths is money."""
    if words.unit_in(quantity.text) or says(quantity.text, rf"usage|use|used|consum\w+|read\w*|{words.DEMAND}"):
        return False
    cents = np.round(quantity.amounts[~np.isnan(quantity.amounts)] * 100, 4)
    return bool(len(cents) and not (cents % 1).any() and np.mean(cents % 100 > 0) > 0.5 and (cents % 10).any())


def _rank(text: str) -> int:
    """How surely a heading names a quantity to read: 0 not at all, 1 it says nothing, 4 it gives a unit."""
    unit = words.unit_in(text)
    if words.is_money(text) or says(text, words.BEHIND_THE_METER):
        return 0
    if says(text, words.STATISTIC) and not _is_beside(text):
        return 0
    if says(text, words.NOT_A_QUANTITY) and not (unit and not says(text, r"year|ytd|day|daily|neighbou?rs?|co|carbon")):
        return 0
    if unit:
        return 4
    if says(text, f"days|{words.START}|{words.END}|duration|length") and not says(text, words.REGISTER):
        return 3 if says(text, "grid|utility") else 0
    if says(text, f"{words.USE}|{words.DEMAND}|{words.PART}") or words.flow_in(text) is not Flow.UNKNOWN:
        return 3
    if says(text, f"{words.VALUE}|{words.REGISTER}"):
        return 2
    if names_a_meter(text):
        return 1
    return 0 if says(text, f"{words.TIME}|{words.METER}|{words.DURATION}|minute") else 1


def names_a_meter(text: str) -> bool:
    """A heading such as "Meter 12345" stands over that meter's readings, not over ids."""
    return says(text, "meter") and any(map(str.isdigit, text))


def _is_beside(text: str) -> bool:
    """The column holds something other than the energy of each interval."""
    unit = words.unit_in(text)
    return (unit.power or not unit.scale) if unit else says(text, words.DEMAND)
