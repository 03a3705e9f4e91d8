"""Which of an interview's questions to ask first: those that must not be skipped, then those that move most dollars."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from estimator.advice.account import Account
from estimator.advice.menu import Menu
from estimator.advice.unanswered import answers_that_meet
from estimator.usage.model.assumptions import read_account
from estimator.usage.model.figures import bundled_model
from tariffs.engine.line import ZERO
from tariffs.engine.question import CLASS, GENERATOR_KW, GENERATOR_METER, Question
from tariffs.engine.refusal import Refusal

_FIRST_FEW = 4
_LEAST_DOLLARS = 1
Typed = Mapping[str, str]


class _Outcome(NamedTuple):
    """A year on the best estimate of the load."""

    savings: dict[str, Decimal]
    """Of each open schedule with its best riders, against the standard one."""

    @property
    def best(self) -> str:
        return max(self.savings, key=self.savings.__getitem__)


def first_questions(account: Account, questions: Sequence[Question], reopen: Callable[[Typed], Account]) -> set[str]:
    """Their keys. `reopen` gives the account with more answers, for those that reshape an estimated load."""
    keys = vital_questions(account, questions)
    moved: dict[tuple[str, ...], Decimal] = {}
    if now := _outcome(account):
        candidates = [question for question in questions if not question.rare and question.key not in keys]
        for typed, then in _other_outcomes(account, candidates, reopen):
            dollars = abs(then.savings[then.best] - now.savings[now.best])
            if then.savings.get(now.best, ZERO) < 0:
                keys.update(typed)  # What we would advise without it costs more than the standard rate.
            moved[tuple(typed)] = max(moved.get(tuple(typed), ZERO), dollars / len(typed))
    else:
        # Nothing is open as things stand, so any answer may be the one that opens a rate.
        keys.update(question.key for question in questions if not question.rare)
    for together in sorted(moved, key=moved.__getitem__, reverse=True):
        if moved[together] >= _LEAST_DOLLARS and len(keys) < _FIRST_FEW:
            keys.update(together)
    return keys


def vital_questions(account: Account, questions: Sequence[Question]) -> set[str]:
    """Skipping these can make advice wrong: the class, a generator, and whatever alone keeps a rate open."""
    keys = {CLASS, GENERATOR_KW, GENERATOR_METER}
    schedules = [each for each in account.rates.of_kind("schedule") if each.offer != "on_request"]
    for schedule in schedules:
        facts = account.facts.on(schedule)
        if facts.unmet_rules(schedule):
            continue
        for tariff in (schedule, *account.rates.of_kind("rider")):
            if facts.unmet_rules(tariff) or (tariff.generation != "none" and not account.generates):
                continue
            for rule in tariff.rules:
                met = [condition.question_keys for condition in rule.any_of if facts.holds(condition)]
                keys.update(filter(account.answers.is_blank, set.intersection(*met)))
    return keys.intersection(question.key for question in questions)


def _other_outcomes(
    account: Account, questions: Sequence[Question], reopen: Callable[[Typed], Account]
) -> Iterator[tuple[Typed, _Outcome]]:
    model, best_only = bundled_model(), _without_variants(account)
    for typed in _other_answers(account, questions):
        with suppress(Refusal):
            answered = best_only.with_answers(typed)
            if account.span.variants and read_account(answered.answers, model) != read_account(account.answers, model):
                answered = reopen(typed)
            if outcome := _outcome(answered):
                yield typed, outcome


def _other_answers(account: Account, questions: Sequence[Question]) -> Iterator[Typed]:
    """Each answer but the usual one, and the sets of answers that open a rate only together."""
    for question in questions:
        yield from ({question.key: value} for value in question.values[1:])
    keys = {question.key for question in questions}
    for tariff in account.rates.of_kind("schedule"):
        together: dict[str, str] = {}
        for rule in account.facts.on(tariff).unmet_rules(tariff):
            ways = (way for condition in rule.any_of for way in answers_that_meet(account, condition))
            together |= next(ways, {})
        if len(together) > 1 and together.keys() <= keys:
            yield together


def _without_variants(account: Account) -> Account:
    return replace(account, span=replace(account.span, variants=())) if account.span.variants else account


def _outcome(account: Account) -> _Outcome | None:
    options = Menu(_without_variants(account)).options
    if not options:
        return None
    standard = min(options, key=lambda each: (each.option.schedule.offer != "standard", len(each.option.riders)))
    dearest_first = sorted(options, key=lambda each: -each.total)
    return _Outcome({each.option.schedule.code: standard.total - each.total for each in dearest_first})
