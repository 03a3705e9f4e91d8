"""What a yes to each skipped question could save, beyond what is advised."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from estimator.advice.account import Account
from estimator.advice.comparison import Comparison
from estimator.advice.result import PossibleSaving
from estimator.advice.unanswered import is_asked
from tariffs.engine.answers import read_answers
from tariffs.engine.condition import SCHEDULE, Condition
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR
from tariffs.engine.question import CLASS, GENERATOR_KW, HAS_EV
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import amount, dollars, listed

Typed = Mapping[str, str]
_LEAST_DOLLARS = 1


def possible_savings(
    comparison: Comparison, held: Sequence[Tariff], reopen: Callable[[Typed], Account]
) -> list[PossibleSaving]:
    """The largest first. `reopen` gives the account with more answers, for those that reshape an estimated load."""
    if not comparison.has_baseline or comparison.basis == "unpriced":
        return []
    account = comparison.account
    opens: dict[tuple[tuple[str, str], ...], list[Tariff]] = {}
    for answers, tariff in _worth_trying(comparison):
        opens.setdefault(tuple(sorted(answers.items())), []).append(tariff)
    found: list[PossibleSaving] = []
    for pairs in sorted(opens, key=lambda pairs: (len(pairs), pairs)):
        typed = dict(pairs)
        try:
            if HAS_EV in typed and any(period.resolution_minutes > HOUR for period in account.span.periods):
                answered = reopen(typed)
            else:
                answered = account.with_answers(read_answers(account.rates.questions, typed).given)
            offer = _offer(comparison, held, _narrowed(answered, comparison, opens[pairs]), typed)
        except Refusal:
            continue
        # Two answers are worth asking for only if they save more than either does alone.
        if offer and not any(each.answers.items() < typed.items() and each.saving >= offer.saving for each in found):
            found.append(offer)
    return sorted(found, key=lambda offer: -offer.saving)


def _worth_trying(comparison: Comparison) -> Iterator[tuple[dict[str, str], Tariff]]:
    """The skipped answers that would open a schedule or rider, or change which charges apply under an open one."""
    account = comparison.account
    facts = account.facts.on(comparison.recommended.option.schedule)
    for tariff in (*account.rates.of_kind("schedule"), *account.rates.of_kind("rider")):
        if tariff.offer == "on_request" or (tariff.generation != "none" and not account.generates):
            continue
        # A rider that the advised schedule does not allow may still be had under another.
        unmet = [rule for rule in facts.unmet_rules(tariff) if any(each.subject != SCHEDULE for each in rule.any_of)]
        ways: list[dict[str, str]] = [{}]
        for rule in unmet:
            meeting = [answer for condition in rule.any_of for answer in _meeting(account, condition)]
            ways = [way | answer for way in ways for answer in meeting]
        yield from ((way, tariff) for way in ways if way)
        for charge in tariff.charges if not unmet else ():
            failing = [condition for condition in charge.when if not facts.holds(condition)]
            answers = [next(_meeting(account, condition), None) for condition in failing]
            if failing and all(answers):
                yield {key: value for answer in filter(None, answers) for key, value in answer.items()}, tariff
            for condition in charge.when if not failing and not charge.lowers_the_bill else ():
                # Such as an opt-out, which takes a charge off.
                if condition.test == "is" and condition.values == ("no",) and _was_skipped(account, condition.subject):
                    yield {condition.subject: "yes"}, tariff


def _meeting(account: Account, condition: Condition) -> Iterator[dict[str, str]]:
    """The answers to a skipped question that would meet it. A figure is tried only at the least that the book names."""
    key = condition.subject
    if not _was_skipped(account, key):
        return
    question = account.rates.questions[key]
    if not question.is_number:
        meets = (value for value in question.values if (value in condition.values) == (condition.test == "is"))
        yield from ({key: value} for value in meets)
    elif condition.test == "at least" and condition.limit:
        yield {key: str(condition.limit)}


def _was_skipped(account: Account, key: str) -> bool:
    question = account.rates.questions.get(key)
    if question is None or key in (CLASS, GENERATOR_KW):
        return False
    return key not in account.answers.given and is_asked(question, account)


def _narrowed(account: Account, comparison: Comparison, changed: Sequence[Tariff]) -> Account:
    """With only the schedules that the answers bear on, which saves pricing the others again."""
    rules = (rule for tariff in changed if tariff.kind == "rider" for rule in tariff.rules)
    facts = account.facts.on(comparison.recommended.option.schedule)
    if any(not any(map(facts.holds, rule.any_of)) for rule in rules):
        return account
    in_view = (*changed, comparison.current.option.schedule, comparison.recommended.option.schedule)
    return account.with_only({tariff.code for tariff in in_view})


def _offer(now: Comparison, held: Sequence[Tariff], account: Account, typed: Typed) -> PossibleSaving | None:
    then = Comparison(account, held if now.basis == "stated" else now.current.option.tariffs)
    best = then.recommended
    # A schedule that was too close to call may now tip over. Only what the answer itself adds is counted.
    before = [each.total for each in now.like_for_like if each.option.schedule is best.option.schedule]
    saving = min([now.recommended.total, *before]) - best.total
    if saving < _LEAST_DOLLARS:
        return None
    message = _("%(question)s? You could save %(saving)s more a year.")
    if now.saving(now.recommended) <= 0:
        message = _("%(question)s? You could save %(saving)s a year.")
    question = listed(_topic(account, key, value) for key, value in typed.items())
    return PossibleSaving(
        answers=dict(typed),
        schedule=best.option.schedule.code,
        riders=list(best.option.codes[1:]),
        saving=saving,
        text=message % {"question": question[:1].upper() + question[1:], "saving": dollars(saving)},
    )


def _topic(account: Account, key: str, value: str) -> str:
    question = account.rates.questions[key]
    if (number := account.answers.number(key)) is not None:
        return _("%(noun)s of %(figure)s or more") % {"noun": question.noun, "figure": amount(number, question.unit)}
    words = next((choice.label for choice in question.choices if choice.value == value), question.noun)
    return words.removeprefix("a ").removeprefix("an ").removeprefix("the ")
