"""Which hours an option charges most for, and which it pays most for."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from tariffs.engine.calendar import Measure
from tariffs.engine.charge import Charge
from tariffs.engine.facts import Facts
from tariffs.engine.hours import Hours
from tariffs.engine.line import ZERO
from tariffs.engine.option import Option


class Peak(NamedTuple):
    hours: Hours
    period: str
    cheapest: str
    measure: Measure
    """Whether it is the price of energy that sets the period apart, or only that of demand."""


def peak_of(option: Option, facts: Facts) -> Peak | None:
    """None where the hour makes no difference."""
    facts, hours = facts.on(option.schedule), option.hours
    charges = [c for tariff in option.own for c in tariff.charges if c.effect == "charge" and facts.all_hold(c.when)]
    for_energy = [window.period for window in hours.windows if window.used_for != "demand"]
    energy = _prices(charges, "kwh", [hours.other_hours, *for_energy])
    in_kva = any(charge.per == "kva" and charge.period for charge in charges)
    demand = _prices(charges, "kva" if in_kva else "kw", hours.periods)
    cheapest = min(energy, key=energy.__getitem__, default="")
    if len(set(energy.values())) > 1:
        return Peak(hours, max(energy, key=energy.__getitem__), cheapest, "energy")
    if any(demand.values()):
        return Peak(hours, max(demand, key=demand.__getitem__), cheapest, "demand")
    return None


def export_peak_of(option: Option, facts: Facts) -> Peak | None:
    """None where exports earn the same at every hour."""
    if option.buyer is None:
        return None
    hours, facts = option.buyer.hours, facts.on(option.schedule)
    charges = [charge for charge in option.buyer.charges if facts.all_hold(charge.when)]
    prices = _prices(charges, "received_kwh", hours.periods)
    if len(set(prices.values())) <= 1:
        return None
    return Peak(hours, max(prices, key=prices.__getitem__), "", "energy")


def _prices(charges: list[Charge], per: str, periods: list[str]) -> dict[str, Decimal]:
    """Each period's highest price of its own, in any season."""
    return {
        period: max(
            (block.price or ZERO for c in charges if (c.per, c.period) == (per, period) for block in c.blocks),
            default=ZERO,
        )
        for period in periods
        if period
    }
