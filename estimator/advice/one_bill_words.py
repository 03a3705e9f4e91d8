"""What is said beside one bill: why it is an estimate, what was assumed, and how it differs from what was billed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from estimator.advice.account import Account, Costed
from estimator.advice.caveats import blank_notes
from estimator.advice.determinants import KWH, RECEIVED_KWH, Determinant, Figures
from estimator.advice.result import PricedOption
from estimator.usage.typed import query_of_one_bill
from tariffs.engine.condition import Condition
from tariffs.engine.language import gettext as _
from tariffs.engine.question import CLASS, CONTRACT_KW, POWER_FACTOR, RESIDENTIAL, Question
from tariffs.engine.sheet import NotPriced
from tariffs.engine.words import amount, describe_condition, explain_unmet, listed, long_date, money

_USUAL_DAYS = range(25, 38)
_FEWEST_HOURS_USE = 12
"""A demand that would use the whole bill's kWh in fewer hours is queried."""


def queries(account: Account, figures: Figures, needed: Sequence[Determinant]) -> Iterator[str]:
    """Figures that can be true, and so are priced, but are more likely a slip."""
    is_a_business = account.answers.choice(CLASS) not in ("", RESIDENTIAL)
    if query := query_of_one_bill(figures[KWH], may_be_large=is_a_business):
        yield query
    for determinant in needed:
        if determinant.unit == "kW" and figures.get(determinant.key, 0) * _FEWEST_HOURS_USE > figures[KWH]:
            message = _("“%(figure)s” is very high for this many kWh. Check that it is kW, and not kWh.")
            yield message % {"figure": determinant.label}


def doubts(account: Account, costed: Costed, missing: Sequence[Determinant]) -> Iterator[str]:
    option, period = costed.option, account.span.periods[0]
    if any(determinant.key == RECEIVED_KWH for determinant in missing):
        yield _("You gave no kWh sent out, so none are paid for. The range runs from none to as many as you took in.")
        missing = [determinant for determinant in missing if not determinant.key.startswith(RECEIVED_KWH)]
    if missing:
        labels = listed(f"“{determinant.label}”" for determinant in missing)
        yield _("You did not give %(figures)s, so we went by typical use.") % {"figures": labels}
    yield from _blanks(account, costed)
    if costed.priced.at_most:
        yield _("This rate bills the lower of two sets of prices, and we lack one. You would pay this much or less.")
    facts = account.facts.on(option.schedule)
    for note in option.schedule.notes:
        if note.kind == "missing" and not note.confirmed and facts.all_hold(note.when) and not costed.priced.at_most:
            yield note.text
    if option.has_events:
        yield _("This rate turns on your use during the co-op's events, so we went by typical use at those hours.")
    if option.schedule.demand.ratchet_percent:
        yield _("A high demand in an earlier month can raise this bill, and we have only this one.")
    if option.buyer and option.buyer.carry_forward != "nothing":
        yield _("Credit banked on earlier bills would lower this one, and is not counted.")
    if option.schedule.yearly_minimum:
        yield _("The last bill of a year makes up any shortfall on the yearly minimum, and we have only this one.")
    if account.rates.changes_in_bill and option.schedule.code not in account.rates.book.on(period.first).tariffs:
        yield _("We hold no prices for the first days of this bill, so we used the later ones for them.")
    if period.days not in _USUAL_DAYS:
        message = _("This bill is %(days)s days long. We priced it as one month, and the co-op may not.")
        yield message % {"days": period.days}
    yield from _riders_with_no_value_yet(account)


def assumptions(account: Account, costed: Costed, choices: Mapping[Question, Sequence[str]]) -> Iterator[str]:
    """`choices` holds each question that bears on the bill, with the answers that it can have."""
    answers, option = account.answers, costed.option
    taken = [
        describe_condition(
            Condition(subject=each.key, test="is", values=(answers.choice(each.key),)), answers.questions
        )
        for each, values in choices.items()
        if answers.is_blank(each.key) and any(_changes_the_total(account, costed, {each.key: v}) for v in values)
    ]
    if taken:
        yield _("You did not say, so we assumed: %(what)s.") % {"what": "; ".join(taken)}
    if option.schedule.demand.power_factor and answers.is_blank(POWER_FACTOR):
        yield _("You gave no power factor. If it is low, your demand is billed higher than we show.")
    if option.schedule.demand.contract and answers.is_blank(CONTRACT_KW):
        yield _("You gave no contract demand. If you have one, your demand may be billed higher than we show.")
    yield from _adjustments(account, costed)
    facts = account.facts.on(option.schedule)
    for tariff in option.tariffs:
        for rule in facts.unmet_rules(tariff):
            # Rules on usage are about a year, which one bill cannot judge.
            if not any(condition.is_about_usage for condition in rule.any_of):
                message = _("%(code)s may not be open to this account. %(reason)s")
                yield message % {"code": tariff.code, "reason": explain_unmet(rule, facts)}


def difference_in_words(billed: Decimal, shown: PricedOption) -> str:
    figures = {"billed": money(billed), "difference": money(abs(billed - shown.total))}
    if billed == shown.total:
        return _("You were billed %(billed)s, the same to the cent.") % figures
    if billed > shown.total:
        sentence = _("You were billed %(billed)s, which is %(difference)s more.") % figures
    else:
        sentence = _("You were billed %(billed)s, which is %(difference)s less.") % figures
    if shown.low <= billed <= shown.high:
        return f"{sentence} {_('That is within our range.')}"
    advice = _("Check the dates and riders, and look on your bill for an adjustment, lights, fees or a past balance.")
    return f"{sentence} {advice}"


def _blanks(account: Account, costed: Costed) -> Iterator[str]:
    yield from blank_notes(account, costed)
    answers = account.answers
    for key in dict.fromkeys(blank.key for blank in costed.priced.blanks if blank.key in answers.assumed):
        question, number = answers.questions[key], answers.number(key) or Decimal(0)
        message = _("You did not give the %(noun)s, so we assumed %(figure)s.")
        yield message % {"noun": question.noun, "figure": amount(number, question.unit)}
    for tariff in costed.priced.tariffs:
        for charge in tariff.charges:
            if charge.answer and charge.stand_in != "nothing" and answers.number(charge.answer) is None:
                message = _("You did not give the %(noun)s, so this bill's demand stands in for it.")
                yield message % {"noun": answers.questions[charge.answer].noun}


def _riders_with_no_value_yet(account: Account) -> Iterator[str]:
    rates = account.rates
    begun = {version.code for version in rates.book.tariffs if version.starts <= rates.day}
    names = {each.name: None for each in rates.later_versions() if each.offer == "always" and each.code not in begun}
    if names:
        yield _("We hold no price for that day for %(names)s, which your bill may have.") % {"names": listed(names)}


def _changes_the_total(account: Account, costed: Costed, typed: Mapping[str, str]) -> bool:
    try:
        return account.with_answers(typed).pricer.price(costed.option).total != costed.total
    except NotPriced:
        return True


def _adjustments(account: Account, costed: Costed) -> Iterator[str]:
    day = account.rates.day
    for adjustment in account.pricer.closing.adjustments_on([costed.option.schedule.code]):
        factor = adjustment.factor_on(day)
        if factor is None:
            message = _("%(name)s: we have no value for this bill, so it is left out. It can raise or lower the total.")
            yield message % {"name": adjustment.name}
        elif account.rates.changes_in_bill and not adjustment.factor_on(account.span.periods[0].first):
            message = _("%(name)s: we have no value for the first days of this bill, so it is left out for them.")
            yield message % {"name": adjustment.name}
        elif adjustment.is_stale(factor, day):
            message = _("%(name)s: we used the last value that we have, from %(day)s.")
            yield message % {"name": adjustment.name, "day": long_date(factor.starts)}
