"""The skipped questions that an option's cost, or its saving over another, turns on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from estimator.advice.account import Account, Costed
from tariffs.engine.blanks import Blank
from tariffs.engine.condition import Condition
from tariffs.engine.question import CLASS, RESIDENTIAL, Question
from tariffs.engine.tariff import Tariff


def is_asked(question: Question, account: Account) -> bool:
    """Of this kind of account, on the member's form."""
    is_home = account.answers.choice(CLASS) == RESIDENTIAL
    return question.asked_of in ("everyone", "homes" if is_home else "businesses")


def skipped_yes_or_no(account: Account, conditions: Iterable[Condition]) -> Iterator[Question]:
    for condition in conditions:
        question = account.rates.questions.get(condition.subject)
        if question and question.kind == "yes_no" and question.key not in account.answers.given:
            yield question


def could_undo_the_saving(account: Account, old: Costed, new: Costed) -> list[Question]:
    """Those that could add to what the new option costs, or to what the old one's riders and credits are worth."""
    keys = [blank.key for blank in _own_blanks(new, old) if not blank.charge.lowers_the_bill]
    keys += [blank.key for blank in _own_blanks(old, new) if blank.charge.lowers_the_bill]
    dropped = [rider for rider in old.option.riders if rider.code not in new.option.codes]
    keys += sorted(_credit_keys(account, dropped) - _credit_keys(account, new.option.riders))
    return [account.rates.questions[key] for key in dict.fromkeys(keys)]


def _own_blanks(costed: Costed, other: Costed) -> Iterator[Blank]:
    """A charge that both options have, at the same prices, moves both alike."""
    theirs = [charge for tariff in other.priced.tariffs for charge in tariff.charges]
    for blank in costed.priced.blanks:
        ours = blank.charge.model_copy(update={"label": "", "source": ""})
        if not any(ours == charge.model_copy(update={"label": "", "source": ""}) for charge in theirs):
            yield blank


def _credit_keys(account: Account, riders: Iterable[Tariff]) -> set[str]:
    credits = (charge for rider in riders for charge in rider.charges if charge.lowers_the_bill)
    conditions = (condition for charge in credits for condition in charge.when)
    return {question.key for question in skipped_yes_or_no(account, conditions)}
