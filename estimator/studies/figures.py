"""Figures of one account that more than one study needs."""

from __future__ import annotations

from decimal import Decimal

from django.utils.translation import gettext as _

from estimator.accounts.loading import Loaded, LoadedService, as_service
from estimator.advice.account import Account
from estimator.advice.request import Request
from estimator.usage.usage import Usage
from tariffs.engine.line import Bill, total_of
from tariffs.engine.pricing import Priced
from tariffs.engine.question import CLASS
from tariffs.engine.refusal import Refusal


def usage_to_study(loaded: Loaded | LoadedService) -> Usage:
    """A study never assumes a schedule, as an estimate may: its totals would be of rates that nobody is on."""
    loaded = as_service(loaded)
    if not (loaded.request.current_schedule or loaded.has_only_lights):
        raise Refusal(_("The account has no schedule."))
    if loaded.usage is None and not loaded.has_only_lights:
        raise Refusal(_("We hold no readings or billed kWh for this account."))
    return loaded.usage_to_advise_on()


def request_to_study(loaded: Loaded | LoadedService) -> Request:
    """Lights cost the same on any rate, and are in no study's revenue."""
    return as_service(loaded).request.model_copy(update={"lights": {}})


def before_tax(bill: Bill) -> Decimal:
    return total_of(line for line in bill.lines if line.kind != "tax")


def revenue(priced: Priced) -> Decimal:
    """Sales tax is collected for the state, and is not the co-op's."""
    return sum(map(before_tax, priced.bills), Decimal(0))


def is_estimated(*options: Priced) -> bool:
    return any(bill.estimated for priced in options for bill in priced.bills)


def rate_name(priced: Priced) -> str:
    return " + ".join(priced.option.codes)


def class_of(account: Account) -> str:
    question, value = account.rates.questions.get(CLASS), account.answers.choice(CLASS)
    labels = {choice.value: choice.label for choice in question.choices} if question else {}
    return labels.get(value, _("All accounts"))
