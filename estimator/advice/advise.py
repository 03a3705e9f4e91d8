"""From usage and answers to advice."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from estimator.advice.account import Account, Costed
from estimator.advice.calling import with_phone
from estimator.advice.catch import Catches
from estimator.advice.caveats import account_notes, blank_notes, ended_rider_notes
from estimator.advice.comparison import Comparison
from estimator.advice.doubts.ranking import find_doubts
from estimator.advice.findings import Findings
from estimator.advice.if_eligible import possible_savings
from estimator.advice.intake import current_tariffs, open_account
from estimator.advice.menu import Progress
from estimator.advice.patterns import patterns
from estimator.advice.programs import saving_parts, with_programs_left_out
from estimator.advice.request import Request
from estimator.advice.result import Advice, Doubt, Extra, Pick, PricedOption, VersionUsed, WithoutPrograms
from estimator.advice.showing import lighting_of, show_option
from estimator.advice.supposing import supposing
from estimator.advice.verdict import headline, how_sure, why_they_must_move
from estimator.advice.why import Reasons
from estimator.usage.model.figures import LoadModel
from estimator.usage.summary import UsageSummary, summarise
from estimator.usage.usage import Usage
from tariffs.engine.book import Rates
from tariffs.engine.language import gettext as _
from tariffs.engine.question import CLASS, RESIDENTIAL
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import amount


def advise(
    rates: Rates, usage: Usage, request: Request, progress: Progress | None = None, model: LoadModel | None = None
) -> Advice:
    def with_answers(more: Mapping[str, str]) -> Account:
        return open_account(rates, usage, request.model_copy(update={"answers": {**request.answers, **more}}), model)

    today, held = with_answers({}), current_tariffs(rates, request)
    account = supposing(today, request.what_ifs)
    comparison = Comparison(account, held, progress)
    best, leaders, reasons = comparison.recommended, _leaders(comparison), Reasons(comparison)
    in_view = dict.fromkeys([*comparison.ranked, comparison.current])
    shown = {costed: _compared(comparison, costed, reasons, leads=costed in leaders) for costed in in_view}
    catches = Catches(account)
    for costed, option in shown.items():
        option.catch = catches.of(costed.option)
    used, summary = _versions_used(comparison), summarise(usage)
    doubts = find_doubts(comparison, summary)
    return Advice(
        coop=rates.book.slug,
        as_of=rates.day,
        usage=summary,
        verdict=comparison.verdict,
        headline=headline(comparison),
        certainty=how_sure(comparison, doubts),
        doubts=[Doubt(kind=doubt.kind, text=doubt.text) for doubt in doubts],
        must_move=why_they_must_move(comparison),
        saving=comparison.saving(best),
        recommended=_pick(best),
        current=shown[comparison.current],
        current_assumed=comparison.current_assumed,
        current_unpriced=comparison.basis == "unpriced",
        current_unknown=not comparison.has_baseline,
        options=[shown[costed] for costed in comparison.ranked],
        extras=list(_extras(comparison)),
        if_eligible=possible_savings(comparison, with_answers) if account is today else [],
        not_eligible=comparison.menu.not_eligible,
        not_priced=comparison.menu.not_priced,
        riders_left_out=comparison.menu.riders_left_out(),
        notes=[*_baseline_notes(comparison), *_eligibility_notes(comparison), *account_notes(account, used)],
        versions=[VersionUsed(code=tariff.code, starts=tariff.starts) for tariff in used],
        patterns=patterns(comparison),
        what_if=None if account is today else Findings(today, held, comparison).outcome(),
        saving_parts=saving_parts(comparison) if account is today else [],
        without_programs=list(_without_programs(comparison, summary)) if account is today else [],
    )


def _without_programs(comparison: Comparison, summary: UsageSummary) -> Iterator[WithoutPrograms]:
    for programs, narrowed in with_programs_left_out(comparison):
        doubts = find_doubts(narrowed, summary)
        yield WithoutPrograms(
            programs=programs,
            verdict=narrowed.verdict,
            headline=headline(narrowed),
            certainty=how_sure(narrowed, doubts),
            doubts=[Doubt(kind=doubt.kind, text=doubt.text) for doubt in doubts],
            saving=narrowed.saving(narrowed.recommended),
            saving_parts=saving_parts(narrowed),
            recommended=_pick(narrowed.recommended),
            extras=list(_extras(narrowed)),
            leaders=[_pick(costed) for costed in _leaders(narrowed)],
        )


def _pick(costed: Costed) -> Pick:
    return Pick(schedule=costed.option.schedule.code, riders=list(costed.option.codes[1:]))


def _leaders(comparison: Comparison) -> list[Costed]:
    """Each schedule's cheapest mix of riders, unless another mix is the one advised."""
    stays = comparison.has_baseline and comparison.recommended is comparison.current
    in_order = [*([] if stays else [comparison.recommended]), *comparison.like_for_like, *comparison.ranked]
    return list({costed.option.schedule.code: costed for costed in reversed(in_order)}.values())


def _compared(comparison: Comparison, costed: Costed, reasons: Reasons, *, leads: bool) -> PricedOption:
    shown, current = show_option(comparison.account, costed), comparison.current
    shown.leads, shown.why = leads, reasons.why(costed)
    shown.notes = blank_notes(comparison.account, costed)
    if not comparison.has_baseline:
        return shown
    saving, coming = comparison.saving(costed), comparison.coming_savings(costed, current)[0]
    savings = [saving, *costed.savings_over(current)]
    shown.saving, shown.saving_low, shown.saving_high = saving, min(savings), max(savings)
    shown.current = costed is current
    if comparison.coming_year.change_days:
        shown.coming_year_total = comparison.coming_year.totals(costed)[0]
    if abs(coming - saving) >= 1:
        shown.coming_year_saving = coming
    if comparison.closed or comparison.basis == "unpriced":
        shown.outlook = "not_judged"
    elif not shown.current:
        shown.outlook = comparison.outlook(costed)
    new = set(costed.option.codes) - set(current.option.codes)
    for term in shown.terms:
        if term.kind == "one_time" and term.amount and term.code in new and saving > 0:
            term.payback_months = math.ceil(12 * term.amount / saving)
    return shown


def _extras(comparison: Comparison) -> Iterator[Extra]:
    best = comparison.recommended
    for costed in comparison.ranked:
        added = [rider for rider in costed.option.riders if rider.code not in best.option.codes]
        if len(added) == 1 and added[0].offer == "on_request" and set(best.option.codes) < set(costed.option.codes):
            yield Extra(rider=added[0].code, name=added[0].name, added=costed.total - best.total)


def _versions_used(comparison: Comparison) -> list[Tariff]:
    priced = [tariff for costed in (*comparison.ranked, comparison.current) for tariff in costed.priced.tariffs]
    return list({tariff.code: tariff for tariff in (*priced, *lighting_of(comparison.account.lights))}.values())


def _baseline_notes(comparison: Comparison) -> Iterator[str]:
    schedule = comparison.current.option.schedule
    figures = {"name": schedule.name, "code": schedule.code, "stated": comparison.account.named_schedule}
    if not comparison.has_baseline:
        yield _("No one standard rate can stand in for yours, so we rank the rates and give no saving.")
    elif comparison.basis == "unpriced":
        message = _(
            "We cannot price %(stated)s for this account, so savings are against the standard rate, %(name)s "
            "(%(code)s)."
        )
        yield message % figures
    elif comparison.current_assumed:
        message = _("You did not name your current rate, so savings are against the standard one, %(name)s (%(code)s).")
        yield message % figures
    yield from ended_rider_notes(comparison.account)
    for closed in comparison.closed:
        message = _("You may no longer qualify for %(name)s, so check with the co-op. %(reason)s")
        text = message % {"name": closed.tariff.name, "reason": closed.reason}
        yield with_phone(text, comparison.account.rates.book.phone)
    if buyer := comparison.assumed_buyer:
        message = _("With a generator, your rate needs a rider that takes its power. We took that to be %(name)s.")
        yield message % {"name": buyer.name}


def _eligibility_notes(comparison: Comparison) -> Iterator[str]:
    account = comparison.account
    if comparison.menu.generation_left_out:
        yield _(
            "No rate that pays for your generation can be priced from this usage, so rates are ranked on the kWh "
            "delivered, and payments for generation are left out."
        )
        if not account.output_is_known and any(t.generation == "sell_all" for t in account.rates.tariffs.values()):
            yield _(
                "If your exported kWh come from the generator's own meter, say so, and we can price selling it all."
            )
    conditions = (c for tariff in account.rates.of_kind("schedule") for rule in tariff.rules for c in rule.any_of)
    meter = account.facts.meter
    if (
        account.answers.choice(CLASS) != RESIDENTIAL
        and not meter.demand_is_measured
        and any(c.is_about_demand for c in conditions)
    ):
        message = _(
            "Which rates are open to you depends on your demand, which this usage does not fully show. We assumed a "
            "peak of %(kw)s. To settle it, type the kW from your bills or upload 15-minute usage."
        )
        yield message % {"kw": amount(round(max(account.facts.monthly_kw), 0), "kW")}
