"""A caller's past bills beside our pricing of them, and why two of them differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from estimator.accounts.disagreement import kwh_between
from estimator.advice.difference import explain_difference
from estimator.advice.intake import open_account
from estimator.advice.past import PastBill
from estimator.advice.request import Request
from estimator.advice.sent_bills import SentBill, price_as_sent
from estimator.desk.caller import Caller
from estimator.estimates import model_of, rates_of
from estimator.templatetags.figures import money
from estimator.usage.span import whole_bills
from tariffs.engine.line import ZERO
from tariffs.engine.refusal import Refusal
from tariffs.store import book_of


class Sent(NamedTuple):
    """A bill as the member got it, as far as we know."""

    first: date
    last: date
    amount: Decimal | None = None
    kwh: Decimal | None = None
    schedule: str = ""
    kw: Decimal | None = None

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


@dataclass(frozen=True)
class Checked:
    sent: Sent
    past: PastBill | None = None
    reason: str = ""
    """Why it could not be priced."""
    for_lights: Decimal | None = None
    """Our price, where the service has only lights."""
    metered_kwh: Decimal | None = None

    @property
    def ours(self) -> Decimal | None:
        return self.past.bill.total if self.past else self.for_lights

    @property
    def our_kwh(self) -> Decimal | None:
        if self.metered_kwh is not None:
            return self.metered_kwh
        return self.past.priced.meter.total_kwh()[self.past.index] if self.past else None

    @property
    def kwh(self) -> Decimal | None:
        return self.our_kwh if self.sent.kwh is None else self.sent.kwh

    @property
    def gap(self) -> Decimal | None:
        """How much more was billed than we price."""
        return None if self.ours is None or self.sent.amount is None else self.sent.amount - self.ours

    @property
    def kwh_differ(self) -> bool:
        return self.our_kwh is not None and self.sent.kwh is not None and abs(self.our_kwh - self.sent.kwh) >= 1


class Cause(NamedTuple):
    label: str
    detail: str
    amount: Decimal


@dataclass(frozen=True)
class Explanation:
    """The causes add up to the difference between the bills as they were sent, where we know that."""

    causes: list[Cause]
    sentence: str
    estimated: bool

    @property
    def total(self) -> Decimal:
        return sum((cause.amount for cause in self.causes), ZERO)


def bills_on_file(caller: Caller) -> list[Sent]:
    periods = caller.loaded.periods if caller.loaded else []
    return [Sent(bill.first, bill.last, bill.amount, bill.kwh, bill.schedule, bill.kw) for bill in periods]


def bills_of(caller: Caller) -> list[Sent]:
    """Oldest first. Without the billing system's, the whole billing periods in the usage."""
    if on_file := bills_on_file(caller):
        return on_file
    account = open_account(
        rates_of(caller.coop), caller.known_usage(), caller.asked, model_of(caller.coop), whole_bills
    )
    return [Sent(period.first, period.last) for period in account.span.periods]


def check_bills(caller: Caller, bills: Sequence[Sent]) -> list[Checked]:
    usage, sent = caller.usage, [_as_sent(caller, bill) for bill in bills]
    checked = []
    for bill, price in zip(bills, price_as_sent(book_of(caller.coop), usage, sent, model_of(caller.coop)), strict=True):
        metered_kwh = None
        if usage and bill.kwh is not None:
            metered_kwh = round(Decimal(kwh_between(usage, bill.first, bill.last)), 3)
        checked.append(Checked(bill, price.past, price.reason, None if price.past else price.total, metered_kwh))
    return checked


def _as_sent(caller: Caller, bill: Sent) -> SentBill:
    loaded = caller.loaded
    is_for_lights = bool(loaded and loaded.has_only_lights)
    is_first_or_last = bool(loaded and loaded.service.starts_or_ends_in(bill.first, bill.last))
    return SentBill(bill.first, bill.last, _held_for(caller, bill), bill.kwh, bill.kw, is_for_lights, is_first_or_last)


def _held_for(caller: Caller, bill: Sent) -> Request:
    """What the service held then, but for whatever the rep has changed on this call."""
    if not caller.loaded:
        return caller.asked
    asked, on_file = caller.asked, caller.loaded.request
    held = caller.loaded.held_on(bill.last, bill.schedule)
    names = ["current_riders", "lights"] if bill.schedule else ["current_schedule", "current_riders", "lights"]
    changes = {name: getattr(asked, name) for name in names if getattr(asked, name) != getattr(on_file, name)}
    answers = {key: text for key, text in asked.answers.items() if text != on_file.answers.get(key)}
    return held.model_copy(update=changes | {"answers": held.answers | answers})


def explain(earlier: Checked, later: Checked) -> Explanation:
    if not (earlier.past and later.past):
        raise Refusal(later.reason or earlier.reason or _("These bills are only for lights."))
    difference = explain_difference(earlier.past, later.past)
    causes = [Cause(part.label, part.detail, part.amount) for part in difference.parts]
    if not (earlier.gap or later.gap):
        return Explanation(causes, difference.sentence, difference.estimated)
    before, after = earlier.gap or ZERO, later.gap or ZERO
    detail = _("Billed, less our pricing: %(new)s against %(old)s") % {"new": money(after), "old": money(before)}
    causes.append(Cause(_("something billed that our pricing does not show"), detail, after - before))
    return Explanation(causes, _as_billed(causes), difference.estimated)


def _as_billed(causes: list[Cause]) -> str:
    billed = sum((cause.amount for cause in causes), ZERO)
    if not billed:
        return _("As billed, the two come to the same.")
    largest = max(causes, key=lambda cause: cause.amount if billed > 0 else -cause.amount)
    sentence = (
        _("As billed, this bill is %(billed)s higher. The largest part, %(part)s, is from %(cause)s.")
        if billed > 0
        else _("As billed, this bill is %(billed)s lower. The largest part, %(part)s, is from %(cause)s.")
    )
    return sentence % {"billed": money(abs(billed)), "part": money(abs(largest.amount)), "cause": largest.label}
