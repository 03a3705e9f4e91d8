"""Which questions can change an account's result, given its usage and the answers so far."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from estimator.advice.account import Account
from estimator.advice.first_questions import first_questions, vital_questions
from estimator.advice.generation import shows_exports
from estimator.advice.intake import open_account
from estimator.advice.request import Request
from estimator.advice.unanswered import is_asked
from estimator.usage.usage import Usage
from tariffs.engine.answers import read_answer
from tariffs.engine.book import Rates
from tariffs.engine.charge import PER_KW, Charge
from tariffs.engine.condition import SCHEDULE, Condition
from tariffs.engine.load import HOUR
from tariffs.engine.question import (
    CLASS,
    CONTRACT_KW,
    CONTRACT_MINIMUM,
    GENERATOR_KW,
    GENERATOR_METER,
    HAS_EV,
    POWER_FACTOR,
    RESIDENTIAL,
    TAX_EXEMPT,
    Question,
)
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Rule, Tariff


@dataclass(frozen=True)
class Interview:
    questions: list[Question]
    schedules: list[Tariff]
    """Those that the member might have now, and likewise the riders."""
    riders: list[Tariff]
    account: Account | None = field(default=None, compare=False, repr=False)
    """As the answers so far describe it."""


def interview(rates: Rates, usage: Usage, answers: Mapping[str, str], read_day: int | None = None) -> Interview:
    """Answers that cannot be read count as not given, since the form is still being filled in."""
    account = open_account(rates, usage, Request(answers=readable_answers(rates, answers), read_day=read_day))
    scope = _Scope(account)
    keys = {CLASS, TAX_EXEMPT, CONTRACT_MINIMUM, *scope.question_keys(), *_load_keys(account, scope)}
    for adjustment in rates.book.adjustments:
        if any(adjustment.covers(schedule.code) for schedule in scope.schedules):
            keys |= adjustment.question_keys
    if shows_exports(usage) or usage.net_only:
        keys.add(GENERATOR_KW)
    questions = [each for each in rates.questions.values() if each.key in keys and is_asked(each, account)]
    return Interview(
        sorted(questions, key=lambda question: question.key != CLASS),
        [schedule for schedule in rates.of_kind("schedule") if scope.might_have(schedule)],
        [rider for rider in scope.riders if rider.offer != "always"],
        account,
    )


def split_questions(
    rates: Rates, usage: Usage, asked: Interview, answers: Mapping[str, str], read_day: int | None = None
) -> tuple[list[Question], list[Question]]:
    """The questions to ask first, and those that can be folded away.

    Only the kind of account ranks them, so that they keep their places as the member answers.
    """
    given = readable_answers(rates, answers)
    kind = {key: text for key, text in given.items() if key in (CLASS, GENERATOR_KW)}
    opening = asked if kind == given else interview(rates, usage, kind, read_day)
    assert opening.account and asked.account

    def reopen(more: Mapping[str, str]) -> Account:
        return open_account(rates, usage, Request(answers={**kind, **more}, read_day=read_day))

    keys = first_questions(opening.account, opening.questions, reopen)
    keys |= vital_questions(asked.account, asked.questions)
    answered = {each.key for each in opening.questions if each.key in given and given[each.key] not in each.values[:1]}
    if answered <= keys:
        # A question that an answer brought up goes where that answer is.
        keys.update(each.key for each in asked.questions if each not in opening.questions and not each.rare)
    first = [question for question in asked.questions if question.key in keys]
    return first, [question for question in asked.questions if question not in first]


def readable_answers(rates: Rates, answers: Mapping[str, str]) -> dict[str, str]:
    readable = {}
    for key, text in answers.items():
        with suppress(Refusal):
            if key in rates.questions and read_answer(rates.questions[key], text) is not None:
                readable[key] = text
    return readable


def _load_keys(account: Account, scope: _Scope) -> Iterator[str]:
    """The answers that shape an estimate of the hours, where the usage has none and some rate turns on them."""
    has_hours = all(period.resolution_minutes <= HOUR for period in account.span.periods if not period.filled)
    timed = (c.period or c.event_program or c.per in PER_KW for tariff in scope.schedules for c in tariff.charges)
    if not has_hours and any(timed):
        yield from ("heating", "business_type")
        if account.answers.choice(CLASS) == RESIDENTIAL:
            yield HAS_EV
            if account.answers.choice(HAS_EV) == "yes":
                yield "ev_charging"


class _Scope:
    """The schedules and riders that some answer could still open. The class and measured demand are settled."""

    def __init__(self, account: Account) -> None:
        self._account, self._facts = account, account.facts
        self.schedules: list[Tariff] = []
        self.schedules = [t for t in account.rates.of_kind("schedule") if self.might_have(t) and self._could_open(t)]
        self.riders = [t for t in account.rates.of_kind("rider") if self.might_have(t) and self._could_open(t)]

    def might_have(self, tariff: Tariff) -> bool:
        """Demand is left aside here, because a member may have outgrown their schedule."""
        if tariff.generation != "none" and not self._account.generates:
            return False
        unmet = self._facts.unmet_rules(tariff)
        wrong_class = any(rule.is_about_class for rule in unmet)
        return not wrong_class and not (tariff.kind == "schedule" and tariff.offer == "on_request")

    def question_keys(self) -> Iterator[str]:
        """What could open each one, and, once it is open, what its charges need."""
        for tariff in (*self.schedules, *self.riders):
            too_big = [rule for rule in self._facts.unmet_rules(tariff) if any(c.is_about_usage for c in rule.any_of)]
            # Where only a special case could open it, that is the one thing worth asking first.
            for rule in too_big or tariff.rules:
                if not any(self._settled(condition) for condition in rule.any_of):
                    yield from (key for condition in rule.any_of for key in condition.question_keys)
            if tariff.generation == "sell_all":
                yield GENERATOR_METER
            if self._is_open(tariff):
                yield from self._pricing_keys(tariff)

    def _pricing_keys(self, tariff: Tariff) -> Iterator[str]:
        yield from (key for charge in tariff.charges if self._could_apply(charge) for key in charge.question_keys)
        if tariff.demand.power_factor:
            yield POWER_FACTOR
        if tariff.demand.contract:
            yield CONTRACT_KW

    def _settled(self, condition: Condition) -> bool | None:
        """Whether it holds, or None while an answer could go either way."""
        if condition.subject == SCHEDULE:
            return any(self._facts.on(schedule).holds(condition) for schedule in self.schedules)
        if condition.subject == CLASS or (condition.is_about_usage and not condition.question_keys):
            return self._facts.holds(condition)
        question = self._account.rates.questions.get(condition.subject)
        if question and not is_asked(question, self._account):
            return self._facts.holds(condition)
        return None

    def _could_open(self, tariff: Tariff) -> bool:
        return all(self._could_hold(rule) for rule in tariff.rules)

    def _could_hold(self, rule: Rule) -> bool:
        return any(self._settled(condition) is not False for condition in rule.any_of)

    def _could_apply(self, charge: Charge) -> bool:
        return all(self._settled(condition) is not False for condition in charge.when)

    def _is_open(self, tariff: Tariff) -> bool:
        if tariff.generation == "sell_all" and not self._account.output_is_known:
            return False
        schedules = [tariff] if tariff.kind == "schedule" else self.schedules
        return any(not self._facts.on(schedule).unmet_rules(tariff) for schedule in schedules)
