"""Charges that turn on a figure which the member did not give, so that a bill with them is only an estimate."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from tariffs.engine.charge import BY_POWER_FACTOR, Charge
from tariffs.engine.condition import COMPARISONS
from tariffs.engine.facts import Facts
from tariffs.engine.line import ZERO, Line, total_of
from tariffs.engine.quantities import Quantities
from tariffs.engine.question import GENERATOR_KW, POWER_FACTOR
from tariffs.engine.tariff import Tariff

# A generous size for a transformer or a service: three times the highest demand, and never under 50.
_SIZE_UNITS = ("kVA", "kW")
_MOST_SIZE_PER_KW = 3
_LEAST_SIZE = Decimal(50)


class Blank(NamedTuple):
    key: str
    tariff: Tariff
    charge: Charge
    bills: tuple[int, ...]
    """Those that the figure could change."""


def find_blanks(tariffs: Sequence[Tariff], quantities: Quantities, lines: Sequence[list[Line]]) -> list[Blank]:
    """`lines` are each bill's, before any minimum."""
    blanks = []
    for tariff in tariffs:
        for charge in tariff.charges:
            for key in _blank_keys(charge, quantities.facts):
                bills = [bill for bill, applies in enumerate(quantities.in_season(tariff, charge.season)) if applies]
                if (highest := _highest_minimum(charge, key, quantities.facts)) is not None:
                    bills = [bill for bill in bills if total_of(lines[bill]) < highest]
                if bills:
                    blanks.append(Blank(key, tariff, charge, tuple(bills)))
    return blanks


def _blank_keys(charge: Charge, facts: Facts) -> list[str]:
    """None of them matters where the charge fails a condition that is settled."""
    if not (
        charge.when or charge.answer or charge.at_most_answer or charge.times_answer or charge.per in BY_POWER_FACTOR
    ):
        return []
    keys = {key for condition in charge.when if condition.test in COMPARISONS for key in condition.question_keys}
    keys.update(filter(None, (charge.at_most_answer, charge.times_answer)))
    if charge.answer and charge.stand_in == "nothing":
        keys.add(charge.answer)
    if charge.per in BY_POWER_FACTOR:
        keys.add(POWER_FACTOR)
    if GENERATOR_KW not in facts.answers.given:
        # Members leave it blank to say that they have no generator.
        keys.discard(GENERATOR_KW)
    blank = {key for key in keys if facts.answers.is_blank(key)}
    if blank and facts.all_hold(condition for condition in charge.when if not condition.question_keys & blank):
        return sorted(blank)
    return []


def _highest_minimum(charge: Charge, key: str, facts: Facts) -> Decimal | None:
    """The most that a minimum on the size of a service could come to. None for any other charge."""
    if charge.effect != "minimum" or key != charge.answer or facts.answers.questions[key].unit not in _SIZE_UNITS:
        return None
    size = max(_LEAST_SIZE, _MOST_SIZE_PER_KW * max(facts.monthly_kw))
    return max(size * max(block.price or ZERO for block in charge.blocks), charge.least_amount or ZERO)
