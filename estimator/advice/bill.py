"""One option's bills for every whole billing period, eligible or not."""

from __future__ import annotations

from collections.abc import Sequence

from estimator.advice.caveats import account_notes, blank_notes
from estimator.advice.intake import chosen_riders, open_account, refuse_a_clash
from estimator.advice.request import Request
from estimator.advice.result import PricedOption
from estimator.advice.showing import lighting_of, show_option
from estimator.advice.supposing import supposing
from estimator.usage.model.figures import LoadModel
from estimator.usage.span import whole_bills
from estimator.usage.usage import Usage
from tariffs.engine.book import Rates
from tariffs.engine.language import gettext as _
from tariffs.engine.option import Option
from tariffs.engine.words import explain_unmet


def price_option(
    rates: Rates,
    usage: Usage,
    request: Request,
    schedule: str,
    riders: Sequence[str] = (),
    model: LoadModel | None = None,
) -> PricedOption:
    option = Option(rates.find(schedule, "schedule"), tuple(chosen_riders(rates, riders)))
    refuse_a_clash(option)
    account = open_account(rates, usage, request, model, cut=whole_bills, sells_power=option.buyer is not None)
    account = supposing(account, request.what_ifs)
    costed = account.cost(option)
    shown = show_option(account, costed)
    shown.notes = account_notes(account, [*costed.priced.tariffs, *lighting_of(account.lights)])
    shown.notes += blank_notes(account, costed)
    facts = account.facts.on(option.schedule)
    shown.notes += [
        _("%(code)s may not be open to this account. %(reason)s")
        % {"code": tariff.code, "reason": explain_unmet(rule, facts)}
        for tariff in option.tariffs
        for rule in facts.unmet_rules(tariff)
    ]
    if account.generates and not option.buyer:
        shown.notes.append(_("Nothing in this option pays for generation, so the kWh exported are left out."))
    return shown
