"""Doubts that the member could settle by answering a question."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from estimator.advice.account import Account, Costed
from estimator.advice.calling import with_phone
from estimator.advice.caveats import blank_notes, ended_rider_notes
from estimator.advice.comparison import Comparison
from estimator.advice.doubts.weight import DECISIVE, LARGE, SLIGHT, SOME, Weighed, share_of_bills
from estimator.advice.unanswered import is_asked, skipped_questions
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, ZERO
from tariffs.engine.question import CONTRACT_KW, POWER_FACTOR
from tariffs.engine.second_meter import why_kwh_are_unknown
from tariffs.engine.words import describe_rule, listed


def answer_doubts(comparison: Comparison, compared: Sequence[Costed]) -> Iterator[Weighed]:
    yield from _current_rate(comparison)
    yield from _eligibility(comparison)
    yield from _generation(comparison)
    for costed in compared:
        for priced_as in (costed, *comparison.coming_year.after_each_change(costed)):
            yield from _blank_figures(comparison.account, priced_as)
    yield from _usual_answers(comparison, compared)
    yield from _skipped_adjustments(comparison.account, compared)
    yield from (Weighed(LARGE, "current_rate", text) for text in ended_rider_notes(comparison.account))
    yield from (Weighed(SLIGHT, "blank_answer", text) for text in comparison.account.assumptions)


def _current_rate(comparison: Comparison) -> Iterator[Weighed]:
    figures = {"name": comparison.current.option.schedule.name, "named": comparison.account.named_schedule}
    if comparison.basis == "unknown":
        text = _("Which rate are you on now? Until you tell us, we cannot say what a switch would save.")
        yield Weighed(DECISIVE, "current_rate", text)
    elif comparison.basis == "unpriced" and not comparison.closed:
        message = _("We cannot say if leaving %(named)s would save you anything, so ask the co-op before you switch.")
        yield Weighed(DECISIVE, "current_rate", with_phone(message % figures, comparison.account.rates.book.phone))
        held = [tariff for tariff in comparison.account.rates.tariffs.values() if comparison.holds(tariff)]
        facts = comparison.account.facts.on(comparison.current.option.schedule)
        if reason := why_kwh_are_unknown(held, facts):
            yield Weighed(DECISIVE, "blank_answer", reason)
        if comparison.menu.options[0].option.buyer and not comparison.account.output_is_known:
            text = _("If your generator has its own meter and you sell all that it makes, say so in your answers.")
            yield Weighed(LARGE, "generation", text)
    elif comparison.basis == "several":
        message = _("Which rate are you on now? More than one is standard for you, so we compared with %(name)s.")
        yield Weighed(DECISIVE, "current_rate", message % figures)
    elif comparison.basis == "standard":
        message = _("You did not name your rate, so we took it to be the standard one, %(name)s.")
        yield Weighed(SOME, "current_rate", message % figures)


def _eligibility(comparison: Comparison) -> Iterator[Weighed]:
    account, best = comparison.account, comparison.recommended.option
    for closed in comparison.closed:
        rules = account.facts.on(comparison.current.option.schedule).unmet_rules(closed.tariff)
        keys = {key for rule in rules for condition in rule.any_of for key in condition.question_keys}
        if skipped := [account.rates.questions[key].noun for key in sorted(keys) if account.answers.is_blank(key)]:
            message = _("You did not answer about %(what)s, which might let you keep it.")
            yield Weighed(DECISIVE, "eligibility", message % {"what": listed(skipped)})
    every_load = [facts.on(best.schedule) for facts in (account.facts, *account.facts_at_the_edges)]
    for tariff in best.tariffs:
        for rule in tariff.rules:
            if any(condition.is_about_usage for condition in rule.any_of):
                met = [any(map(facts.holds, rule.any_of)) for facts in every_load]
                if not all(met):
                    message = _("We only estimate your demand, so check that %(name)s is open to you. %(rule)s")
                    if not any(condition.is_about_demand for condition in rule.any_of):
                        message = _("We estimate part of your year, so check that %(name)s is open to you. %(rule)s")
                    text = message % {"name": tariff.name, "rule": describe_rule(rule, account.rates.questions)}
                    yield Weighed(LARGE if met[0] else DECISIVE, "eligibility", text)


def _generation(comparison: Comparison) -> Iterator[Weighed]:
    if comparison.menu.generation_left_out:
        meter = comparison.account.facts.meter
        exported = sum(meter.total_kwh("received"), ZERO) / max(sum(meter.total_kwh(), ZERO), ONE)
        share = share_of_bills(exported * comparison.current.total, comparison)
        text = _("We could not price what you are paid for the power you send out, so it is left out.")
        yield Weighed(max(share, SOME), "generation", text)
    if buyer := comparison.assumed_buyer:
        message = _("You did not say how the co-op buys your power, so we took it to be %(name)s.")
        yield Weighed(SOME, "current_rate", message % {"name": buyer.name})


def _blank_figures(account: Account, costed: Costed) -> Iterator[Weighed]:
    questions, answers, blanks = account.rates.questions, account.answers, costed.priced.blanks
    # A rider's rare figures, such as the cost of connecting a generator, are nothing for most accounts.
    not_given = (blank for blank in blanks if blank.key not in answers.given)
    is_likely = any(blank.tariff.kind == "schedule" or not questions[blank.key].rare for blank in not_given)
    for text in blank_notes(account, costed):
        yield Weighed(LARGE if is_likely else SLIGHT, "blank_answer", text)
    for blank in blanks:
        if blank.key in answers.assumed:
            message = _("You did not give the %(noun)s, so “%(charge)s” rests on a figure that we assumed.")
            text = message % {"noun": questions[blank.key].noun, "charge": blank.charge.label}
            yield Weighed(LARGE if blank.key == blank.charge.answer else SLIGHT, "blank_answer", text)
    demand = costed.option.schedule.demand
    if demand.power_factor and answers.is_blank(POWER_FACTOR):
        text = _("You did not give your power factor. If it is low, your demand is billed higher than we show.")
        yield Weighed(SOME, "blank_answer", text)
    if demand.contract and answers.is_blank(CONTRACT_KW):
        text = _("You gave no contract demand. If you have one, your demand may be billed higher than we show.")
        yield Weighed(SOME, "blank_answer", text)


def _skipped_adjustments(account: Account, compared: Sequence[Costed]) -> Iterator[Weighed]:
    for adjustment in account.rates.book.adjustments:
        questions = skipped_questions(account, adjustment.when)
        skipped = {question.key: question.noun for question in questions if is_asked(question, account)}
        could_apply = account.facts.all_hold(test for test in adjustment.when if test.subject not in skipped)
        if skipped and could_apply and any(adjustment.covers(costed.option.schedule.code) for costed in compared):
            if account.facts.all_hold(adjustment.when):
                message = _("You did not answer about %(what)s, so we counted the %(name)s, which you may not pay.")
            else:
                message = _("You did not answer about %(what)s, so we left out the %(name)s, which may apply to you.")
            yield Weighed(SOME, "blank_answer", message % {"what": listed(skipped.values()), "name": adjustment.name})


def _usual_answers(comparison: Comparison, compared: Sequence[Costed]) -> Iterator[Weighed]:
    """Skipped questions that pick among the charges of a compared option, or that let the member take it."""
    account, nouns = comparison.account, {}
    for costed in compared:
        facts = account.facts.on(costed.option.schedule)
        for tariff in costed.priced.tariffs:
            for charge in tariff.charges:
                skipped = {each.key: each for each in skipped_questions(account, charge.when) if not each.is_number}
                if facts.all_hold(condition for condition in charge.when if condition.subject not in skipped):
                    nouns.update({each.noun: each for each in skipped.values()})
            for rule in tariff.rules if tariff.code not in comparison.stated_codes else ():
                met = [condition for condition in rule.any_of if facts.holds(condition)]
                if len(unsure := list(skipped_questions(account, met))) == len(met):
                    nouns.update({each.noun: each for each in unsure})
    if asked := [noun for noun, question in nouns.items() if is_asked(question, account)]:
        message = _("You did not answer about %(what)s, so we took the usual answer.")
        yield Weighed(SLIGHT, "blank_answer", message % {"what": listed(asked)})
