"""A member who is on a rate must qualify for it, so its rules settle questions that they left unanswered."""

from __future__ import annotations

from collections.abc import Sequence

from tariffs.engine.answers import Answers, Value
from tariffs.engine.condition import Condition
from tariffs.engine.facts import Facts
from tariffs.engine.language import gettext as _
from tariffs.engine.meter import Meter
from tariffs.engine.question import GENERATOR_METER
from tariffs.engine.tariff import Rule, Tariff
from tariffs.engine.words import amount, describe_condition


def with_implied_answers(answers: Answers, held: Sequence[Tariff], meter: Meter) -> tuple[Answers, list[str]]:
    """The answers, and a sentence for each one that was filled in."""
    assumptions = []
    schedule = next((tariff.code for tariff in held if tariff.kind == "schedule"), "")
    for tariff in held:
        if tariff.generation == "sell_all" and GENERATOR_METER not in answers.given:
            answers = answers.assuming({GENERATOR_METER: "yes"})
        for rule in tariff.rules:
            if any(Facts(answers, meter, schedule).holds(condition) for condition in rule.any_of):
                continue
            for condition in rule.any_of:
                if (value := _least_that_meets(condition, rule, answers)) is not None:
                    answers = answers.assuming({condition.subject: value})
                    assumptions.append(_sentence(tariff, condition, answers))
                    break
    return answers, assumptions


def _least_that_meets(condition: Condition, rule: Rule, answers: Answers) -> Value | None:
    question = answers.questions.get(condition.subject)
    if question is None or question.key in answers.given:
        return None
    # A special case that excuses a limit on demand is less likely than an account whose demand has moved on.
    if question.kind != "choice" and any(each.is_about_usage for each in rule.any_of):
        return None
    if question.is_number:
        limit = condition.limit
        return {"at least": limit, "over": limit + 1}.get(condition.test) if limit is not None else None
    return next((value for value in question.values if (value in condition.values) == (condition.test == "is")), None)


def _sentence(tariff: Tariff, condition: Condition, answers: Answers) -> str:
    figures = {"name": tariff.name, "what": describe_condition(condition, answers.questions)}
    if (number := answers.number(condition.subject)) is None:
        return _("You have %(name)s, so we took it that this is true of you: %(what)s.") % figures
    figures["figure"] = amount(number, answers.questions[condition.subject].unit)
    return _("You have %(name)s, which needs %(what)s. You gave no figure, so we assumed %(figure)s.") % figures
