"""The skipped questions that an option's cost, or its saving over another, turns on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress

from estimator.advice.account import Account, Costed
from tariffs.engine.blanks import Blank
from tariffs.engine.charge import BY_POWER_FACTOR, Charge
from tariffs.engine.condition import Condition
from tariffs.engine.question import CLASS, GENERATOR_KW, RESIDENTIAL, Question
from tariffs.engine.sheet import NotPriced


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
        if answers := answers_that_apply(account, old, credit):
            pricer = account.with_answers(answers).pricer
            with suppress(NotPriced):
                if pricer.price(old.option).total <= pricer.price(new.option).total:
                    yield from answers
