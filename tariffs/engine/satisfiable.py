"""Whether any account at all could meet a set of rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import islice, product

from tariffs.engine.condition import COMPARISONS, SCHEDULE, Condition, Test
from tariffs.engine.question import Question
from tariffs.engine.tariff import Rule

# Rules with this many ways to be met are given the benefit of the doubt.
_MOST_WAYS = 5000
_A_HAIR = Decimal("1e-9")
_OPPOSITES: dict[Test, Test] = {
    "is": "is not",
    "is not": "is",
    "over": "at most",
    "at most": "over",
    "under": "at least",
    "at least": "under",
}


def opposite(condition: Condition) -> Condition:
    return condition.model_copy(update={"test": _OPPOSITES[condition.test]})


def can_be_met(rules: Sequence[Rule], questions: Mapping[str, Question], schedules: Sequence[str]) -> bool:
    ways = list(islice(product(*(rule.any_of for rule in rules)), _MOST_WAYS))
    return len(ways) == _MOST_WAYS or any(_agree(way, questions, schedules) for way in ways)


def _agree(conditions: Sequence[Condition], questions: Mapping[str, Question], schedules: Sequence[str]) -> bool:
    # A limit that is another answer has no figure to leave room for, but it cannot be both met and missed.
    if any(opposite(condition) in conditions for condition in conditions if condition.test in COMPARISONS):
        return False
    for subject in {condition.subject for condition in conditions}:
        tests = [condition for condition in conditions if condition.subject == subject]
        if tests[0].test in COMPARISONS:
            possible = _leave_room(tests, questions.get(subject))
        else:
            values = schedules if subject == SCHEDULE else questions[subject].values
            possible = any(all((value in t.values) == (t.test == "is") for t in tests) for value in values)
        if not possible:
            return False
    return True


def _leave_room(tests: Sequence[Condition], question: Question | None) -> bool:
    """A floor on the third highest month is a floor on the highest too, but not the other way about."""
    floors, ceilings = [(Decimal(0), 12)], []
    if question and question.highest is not None:
        ceilings.append((question.highest, 1))
    step = 1 if question and question.kind == "count" else _A_HAIR
    for test in tests:
        if test.limit is not None:
            least_step = _A_HAIR if test.limit % 1 else step
            hair = {"over": least_step, "under": -least_step}.get(test.test, 0)
            months = test.months
            (floors if test.test in ("over", "at least") else ceilings).append((test.limit + hair, months))
    return all(low <= high or often < seldom for (low, often), (high, seldom) in product(floors, ceilings))
