"""Why a past bill differs from ours, found by pricing it again with one thing changed at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from estimator.advice.past import PastBill, PastBills
from estimator.models import BilledPeriod
from estimator.studies.figures import before_tax
from estimator.templatetags.figures import money, quantity
from tariffs.engine.book import Adjustment
from tariffs.engine.line import CENT, ZERO, to_cents
from tariffs.engine.load import MINUTES_PER_DAY
from tariffs.engine.question import TAX_EXEMPT
from tariffs.engine.refusal import Refusal

Cause = Literal[
    "match", "kwh", "adjustment", "tax", "fixed", "schedule", "demand", "no_readings", "no_rates", "unexplained"
]

NEARLY = Decimal("0.10")
"""In dollars. Billed kWh are spread over the hours pro rata, which can leave a time-of-day bill this far off."""
LARGEST_FACTOR_CENTS = 3
FACTOR_LASTS = timedelta(days=31)
BILLS_THAT_SHOW_A_HABIT = 3


class Explanation(NamedTuple):
    cause: Cause
    detail: str = ""
    cents: Decimal | None = None
    """The whole factor for each kWh that the bill implies, where an adjustment is missing."""
    needs_no_factor: bool = False
    """It matches though no factor was entered for its date, which speaks against one being missing."""


@dataclass(frozen=True)
class Mismatch:
    billed: BilledPeriod
    metered: PastBill
    ours: PastBill
    """On the kWh that were billed, so that rounded kWh do not hide a second cause."""
    bills: PastBills
    """Where `ours` came from."""

    @property
    def kwh(self) -> Decimal:
        return self.ours.priced.billed_kwh[self.ours.index]

    @cached_property
    def gap(self) -> Decimal:
        """What was billed beyond our figure, before tax."""
        bill = self.ours.bill
        tax = next((line for line in bill.lines if line.kind == "tax"), None)
        if tax is None:
            return self.billed.amount - bill.total
        untaxed = before_tax(bill) - tax.quantity
        return to_cents((self.billed.amount - untaxed) / (1 + tax.price)) - tax.quantity

    def explain(self, others: Sequence[Mismatch]) -> Explanation:
        """`others` are the account's other bills that differ. Causes that give the very amount are tried first."""
        tried = self._kwh(ZERO) or self._tax() or self._schedule() or self._fixed(others)
        return tried or self._estimate() or self._kwh(NEARLY) or self._adjustment() or Explanation("unexplained")

    def _kwh(self, tolerance: Decimal) -> Explanation | None:
        metered_kwh = self.metered.priced.billed_kwh[self.metered.index]
        if metered_kwh == self.kwh or abs(self.ours.bill.total - self.billed.amount) > tolerance:
            return None
        message = _("Billed for %(billed)s kWh; the meter shows %(metered)s.")
        return Explanation("kwh", message % {"billed": quantity(self.kwh), "metered": quantity(metered_kwh)})

    def _tax(self) -> Explanation | None:
        account = self.ours.account
        if account.answers.choice(TAX_EXEMPT) != "yes":
            untaxed = before_tax(self.ours.bill) == self.billed.amount
            return Explanation("tax", _("It matches without sales tax.")) if untaxed else None
        liable = replace(self.ours, account=replace(account, answers=account.answers.changed({TAX_EXEMPT: "no"})))
        taxed = liable.at(account.rates).bill.total == self.billed.amount
        return Explanation("tax", _("The account is marked exempt, but it matches with sales tax.")) if taxed else None

    def _schedule(self) -> Explanation | None:
        days = (self.billed.first, self.billed.last)
        for schedule in self.ours.account.rates.of_kind("schedule"):
            with suppress(Refusal):
                if self.bills.price(days, schedule.code).bill.total == self.billed.amount:
                    return Explanation("schedule", _("It matches on %(code)s.") % {"code": schedule.code})
        return None

    def _fixed(self, others: Sequence[Mismatch]) -> Explanation | None:
        """The same amount on bills of different kWh is no price on kWh."""
        alike = [self, *(other for other in others if abs(other.gap - self.gap) <= CENT)]
        is_habit = len(alike) >= BILLS_THAT_SHOW_A_HABIT and len({round(each.kwh) for each in alike}) > 1
        light = next(self._lights_at_this_price(), None)
        if abs(self.gap) <= NEARLY or not (is_habit or (light and len(alike) > len(others))):
            return None
        if light:
            message = _("%(amount)s a month before tax, which is the price of: %(light)s.")
        else:
            message = _("%(amount)s a month before tax, on %(count)s of this account's bills.")
        return Explanation("fixed", message % {"amount": money(self.gap), "light": light, "count": len(alike)})

    def _lights_at_this_price(self) -> Iterator[str]:
        items = (item for tariff in self.ours.account.rates.of_kind("lighting") for item in tariff.items)
        return (item.label for item in items if item.price and not item.one_time and abs(item.price - self.gap) <= CENT)

    def _estimate(self) -> Explanation | None:
        bill = self.ours.bill
        if not bill.estimated:
            return None
        if bill.period.filled:
            return Explanation("no_readings", _("Some readings are missing, so our figure is an estimate."))
        if bill.period.utility_estimated:
            return Explanation("no_readings", _("Some readings were estimated, so our figure is an estimate."))
        if bill.period.net_only:
            return Explanation("no_readings", _("The readings give only the net, so our figure is an estimate."))
        if bill.period.caught_up:
            return Explanation("no_readings", _("A reading made up for missed ones, so our figure is an estimate."))
        if demand := [line for line in bill.lines if line.kind == "demand"]:
            message = _("The readings do not show its demand, which we put at %(kw)s kW.")
            detail = message % {"kw": quantity(max(line.quantity for line in demand), 1)}
            if self.billed.kw is not None:
                detail += " " + _("It was billed for %(kw)s kW.") % {"kw": quantity(self.billed.kw)}
            return Explanation("demand", detail)
        if bill.period.resolution_minutes >= MINUTES_PER_DAY:
            return Explanation("no_readings", _("Its rate needs readings by the hour, and we have only totals."))
        return Explanation("no_rates", _("Our copy of its rate is incomplete, so our figure is an estimate."))

    def _adjustment(self) -> Explanation | None:
        adjustment = adjustment_not_entered(self.ours)
        if adjustment is None or abs(self.gap) <= CENT:
            return None
        if abs(extra_cents := 100 * self.gap / self.kwh) > LARGEST_FACTOR_CENTS:
            return None
        older = adjustment.factor_on(self.billed.last)
        cents = round(extra_cents + (older.figure if older else 0), 3)
        message = _("It implies a factor of %(cents)s¢ a kWh for %(code)s.")
        return Explanation("adjustment", message % {"cents": quantity(cents), "code": adjustment.code}, cents)


def adjustment_not_entered(past: PastBill) -> Adjustment | None:
    """One that would bear on this bill, and has no factor of about its date."""
    rates, code = past.account.rates, past.priced.option.schedule.code
    adjustments = past.account.pricer.closing.adjustments_on([code])
    for adjustment in adjustments if past.priced.billed_kwh[past.index] > 0 else ():
        factor = adjustment.factor_on(rates.day)
        is_entered = factor and (adjustment.steady or rates.day - factor.starts < FACTOR_LASTS)
        if adjustment.per == "kwh" and adjustment.covers(code) and not is_entered:
            return adjustment
    return None
