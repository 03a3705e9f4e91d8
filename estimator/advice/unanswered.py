"""The skipped questions that an option's cost, or its saving over another, turns on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import islice, product

from estimator.advice.account import Account, Costed
from tariffs.engine.blanks import Blank
from tariffs.engine.charge import BY_POWER_FACTOR, Charge
from tariffs.engine.condition import Condition
from tariffs.engine.days import MONTHS
from tariffs.engine.question import CLASS, GENERATOR_KW, POWER_FACTOR, RESIDENTIAL, Question
from tariffs.engine.sheet import NotPriced

_MOST_WAYS_TRIED = 32


def is_asked(question: Question, account: Account) -> bool:
    """Of this kind of account, on the member's form."""
    is_home = account.answers.choice(CLASS) == RESIDENTIAL
    return question.asked_of in ("everyone", "homes" if is_home else "businesses")


def skipped_questions(account: Account, conditions: Iterable[Condition]) -> Iterator[Question]:
    """A blank class means a home, and a blank generator means none, so neither counts as skipped."""
    for condition in conditions:
        question = account.rates.questions.get(condition.subject)
        if question and question.key not in (CLASS, GENERATOR_KW, *account.answers.given):
            yield question


def answers_that_meet(account: Account, condition: Condition) -> list[dict[str, str]]:
    """Each answer to a skipped question that would meet it. A figure is given only at the least that the book names."""
    for question in skipped_questions(account, [condition]):
        if not question.is_number:
            meeting = (value for value in question.values if (value in condition.values) == (condition.test == "is"))
            return [{question.key: value} for value in meeting]
        if condition.test == "at least" and condition.limit:
            return [{question.key: str(condition.limit)}]
    return []


def answers_that_apply(account: Account, costed: Costed, charge: Charge) -> dict[str, str]:
    """The answers to skipped questions that would put this charge on the option's bills. Empty if none would."""
    facts = account.facts.on(costed.option.schedule)
    ways = [answers_that_meet(account, condition) for condition in charge.when if not facts.holds(condition)]
    return {key: value for answers in ways for key, value in answers[0].items()} if all(ways) else {}


def could_undo_the_saving(account: Account, old: Costed, new: Costed) -> list[Question]:
    """Those that could add to what the new option costs, or to what the old one's credits are worth."""
    keys = [blank.key for blank in _own_blanks(new, old) if not blank.charge.lowers_the_bill]
    keys += [blank.key for blank in _own_blanks(old, new) if blank.charge.lowers_the_bill]
    # The power factor that we assume for kVA may be worse than their own.
    keys += [blank.key for blank in _own_blanks(old, new) if blank.charge.per in BY_POWER_FACTOR]
    keys += _hiding_a_credit(account, old, new)
    keys += _hiding_a_charge(account, old, new)
    keys += _hiding_an_adjustment(account, old, new)
    keys += _hiding_a_power_factor(account, old, new)
    return [account.rates.questions[key] for key in dict.fromkeys(keys)]


def _own_blanks(costed: Costed, other: Costed) -> Iterator[Blank]:
    """A charge that both options have, at the same prices, moves both alike."""
    for blank in costed.priced.blanks:
        theirs = (_unnamed(charge) for tariff in other.priced.tariffs for charge in tariff.charges)
        if _unnamed(blank.charge) not in theirs:
            yield blank


def _unnamed(charge: Charge) -> Charge:
    return charge.model_copy(update={"label": "", "source": ""})


def _hiding_a_credit(account: Account, old: Costed, new: Costed) -> Iterator[str]:
    """The keys behind a credit that would be given up, and that would leave the old option the cheaper."""
    dropped = (tariff for tariff in old.option.tariffs if tariff.code not in new.option.codes)
    for credit in (charge for tariff in dropped for charge in tariff.charges if charge.lowers_the_bill):
        if (answers := answers_that_apply(account, old, credit)) and _undoes(account, answers, old, new):
            yield from answers


def _hiding_a_charge(account: Account, old: Costed, new: Costed) -> Iterator[str]:
    """The yes-or-no questions behind a charge that would be taken on, where a yes would undo the saving."""
    added = (tariff for tariff in new.option.tariffs if tariff.code not in old.option.codes)
    conditions = [condition for tariff in added for charge in tariff.charges for condition in charge.when]
    for question in {question.key: question for question in skipped_questions(account, conditions)}.values():
        is_open = question.kind == "yes_no" and is_asked(question, account)
        if is_open and _undoes(account, {question.key: "yes"}, old, new):
            yield question.key


def _hiding_an_adjustment(account: Account, old: Costed, new: Costed) -> Iterator[str]:
    """The keys behind a fee that only one of the schedules pays, where another answer would undo the saving."""
    for adjustment in account.rates.book.adjustments:
        if adjustment.covers(old.option.schedule.code) == adjustment.covers(new.option.schedule.code):
            continue
        skipped = [question for question in skipped_questions(account, adjustment.when) if is_asked(question, account)]
        yield from (question.key for question in skipped if question.is_number)
        choices = {question.key: question.values for question in skipped if not question.is_number}
        ways = (dict(zip(choices, values, strict=True)) for values in product(*choices.values()))
        if choices and any(_undoes(account, answers, old, new) for answers in islice(ways, _MOST_WAYS_TRIED)):
            yield from choices


def _hiding_a_power_factor(account: Account, old: Costed, new: Costed) -> Iterator[str]:
    """Where it is given for some months only, and the rest would undo the saving if they were like one of those."""
    by_month = account.answers.given.get(POWER_FACTOR)
    if isinstance(by_month, Mapping) and len(by_month) < len(MONTHS):
        for percent in {min(by_month.values()), max(by_month.values())}:
            typed = "; ".join(f"{name} {by_month.get(month, percent):f}" for month, name in enumerate(MONTHS, 1))
            if _undoes(account, {POWER_FACTOR: typed}, old, new):
                yield POWER_FACTOR


def _undoes(account: Account, answers: Mapping[str, str], old: Costed, new: Costed) -> bool:
    pricer = account.with_answers(answers).pricer
    with suppress(NotPriced):
        return pricer.price(old.option).total <= pricer.price(new.option).total
    return False
