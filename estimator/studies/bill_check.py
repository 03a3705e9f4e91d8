"""One account's past bills, each beside our price for it."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from estimator.accounts.disagreement import MOST_APART_IN_ALL, SLACK_KWH, kwh_between
from estimator.accounts.loading import Loaded, LoadedService, as_service
from estimator.advice.sent_bills import SentBill, SentBills, price_as_sent
from estimator.models import BilledPeriod
from estimator.studies.basis import Basis
from estimator.studies.causes import Explanation, Mismatch, adjustment_not_entered
from estimator.usage.usage import Usage
from tariffs.engine.refusal import Refusal


class Checked(NamedTuple):
    billed: BilledPeriod
    ours: Decimal | None
    explanation: Explanation


def check_bills(basis: Basis, loaded: Loaded | LoadedService) -> Iterator[Checked]:
    loaded = as_service(loaded)
    if not loaded.periods:
        raise Refusal(_("We hold no past bills for this account."))
    if loaded.has_only_lights:
        return _check_lights(basis, loaded)
    if loaded.usage is None:
        return (_without_readings(billed) for billed in loaded.periods)
    return _Checker(basis, loaded, loaded.usage).check()


class _Checker:
    def __init__(self, basis: Basis, loaded: LoadedService, usage: Usage) -> None:
        self._basis, self._periods, self._usage = basis, loaded.periods, usage
        self._sent = [loaded.as_sent(billed) for billed in loaded.periods]
        self._as_billed = SentBills(basis.book, usage, self._sent, basis.load_model)

    def check(self) -> Iterator[Checked]:
        if not any(sent.held.current_schedule for sent in self._sent):
            raise Refusal(_("The account has no schedule, so its bills cannot be checked."))
        outcomes = list(map(self._price, self._periods, self._sent))
        mismatches = [outcome for outcome in outcomes if isinstance(outcome, Mismatch)]
        for outcome in outcomes:
            if isinstance(outcome, Mismatch):
                explanation = outcome.explain([other for other in mismatches if other is not outcome])
                ours = outcome.metered if explanation.cause == "kwh" else outcome.ours
                yield Checked(outcome.billed, ours.bill.total, explanation)
            else:
                yield outcome

    def _price(self, billed: BilledPeriod, sent: SentBill) -> Checked | Mismatch:
        if not self._as_billed.has_readings(sent):
            return _without_readings(billed)
        try:
            ours = self._as_billed.price(sent)
            is_on_other_kwh = self._is_far_from_the_meter(sent) and self._on_the_meter.has_readings(sent)
            metered = self._on_the_meter.price(sent) if is_on_other_kwh else ours
        except Refusal as refusal:
            return Checked(billed, None, Explanation("no_rates", str(refusal)))
        if metered.bill.total == billed.amount:
            needs_no_factor = adjustment_not_entered(metered) is not None
            return Checked(billed, billed.amount, Explanation("match", needs_no_factor=needs_no_factor))
        return Mismatch(billed, metered, ours, self._as_billed.held_as(sent))

    def _is_far_from_the_meter(self, sent: SentBill) -> bool:
        if sent.kwh is None:
            return False
        apart_kwh = abs(kwh_between(self._usage, sent.first, sent.last) - float(sent.kwh))
        return apart_kwh > max(MOST_APART_IN_ALL * float(sent.kwh), SLACK_KWH)

    @cached_property
    def _on_the_meter(self) -> SentBills:
        without_kwh = [sent._replace(kwh=None) for sent in self._sent]
        return SentBills(self._basis.book, self._usage, without_kwh, self._basis.load_model)


def _check_lights(basis: Basis, loaded: LoadedService) -> Iterator[Checked]:
    prices = price_as_sent(basis.book, None, [loaded.as_sent(billed) for billed in loaded.periods])
    for billed, price in zip(loaded.periods, prices, strict=True):
        if price.total is None:
            yield Checked(billed, None, Explanation("no_rates", price.reason))
        else:
            yield Checked(billed, price.total, Explanation("match" if price.total == billed.amount else "unexplained"))


def _without_readings(billed: BilledPeriod) -> Checked:
    return Checked(billed, None, Explanation("no_readings", _("We hold no complete readings for these days.")))
