"""What an answer to each skipped question could save, beyond what is advised."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal

from estimator.advice.account import Account, Costed
from estimator.advice.comparison import Comparison
from estimator.advice.result import PossibleSaving
from estimator.advice.unanswered import answers_that_apply, answers_that_meet, is_asked, skipped_questions
from estimator.usage.model.assumptions import read_account
from estimator.usage.model.figures import bundled_model
from tariffs.engine.condition import SCHEDULE
from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import amount, dollars, listed

Typed = Mapping[str, str]
_LEAST_DOLLARS = 1


def possible_savings(comparison: Comparison, reopen: Callable[[Typed], Account]) -> list[PossibleSaving]:
    """The largest first. `reopen` gives the account with more answers, for those that reshape an estimated load."""
    account = comparison.account
    bears_on: dict[tuple[tuple[str, str], ...], list[Tariff]] = {}
    for answers, tariff in _worth_trying(comparison):
        if answers and all(is_asked(account.rates.questions[key], account) for key in answers):
            bears_on.setdefault(tuple(sorted(answers.items())), []).append(tariff)
    found: list[PossibleSaving] = []
    for pairs in sorted(bears_on, key=lambda pairs: (len(pairs), pairs)):
        typed = dict(pairs)
        with suppress(Refusal):
            answered = account.with_answers(typed)
            answered = (
                reopen(typed) if _reshapes(account, answered) else _narrowed(answered, comparison, bears_on[pairs])
            )
            offer = _offer(comparison, answered, typed)
            # Two answers are worth asking for only if they save more than either does alone.
            alone = [each.saving for each in found if each.answers.items() < typed.items()]
            if offer.saving >= _LEAST_DOLLARS and offer.saving > max(alone, default=0):
                found.append(offer)
    return sorted(found, key=lambda offer: -offer.saving)


def _worth_trying(comparison: Comparison) -> Iterator[tuple[dict[str, str], Tariff]]:
    """The skipped answers that would open a schedule or rider, or change which charges apply under an open one."""
    account, best = comparison.account, comparison.recommended
    facts = account.facts.on(best.option.schedule)
    for tariff in (*account.rates.of_kind("schedule"), *account.rates.of_kind("rider")):
        if tariff.offer == "on_request" or (tariff.generation != "none" and not account.generates):
            continue
        # A rider that the advised schedule does not allow may still be had under another.
        unmet = [rule for rule in facts.unmet_rules(tariff) if any(each.subject != SCHEDULE for each in rule.any_of)]
        ways: list[dict[str, str]] = [{}]
        for rule in unmet:
            meeting = [answer for condition in rule.any_of for answer in answers_that_meet(account, condition)]
            ways = [way | answer for way in ways for answer in meeting]
        yield from ((way, tariff) for way in ways)
        if unmet:
            continue
        for charge in tariff.charges:
            yield answers_that_apply(account, best, charge), tariff
            if not charge.lowers_the_bill and facts.all_hold(charge.when):
                # A yes that takes a charge off, such as an opt-out.
                questions = skipped_questions(account, charge.when)
                yield from (({each.key: "yes"}, tariff) for each in questions if each.kind == "yes_no")


def _reshapes(account: Account, answered: Account) -> bool:
    if not account.span.variants:
        return False
    return read_account(account.answers, bundled_model()) != read_account(answered.answers, bundled_model())


def _narrowed(account: Account, comparison: Comparison, changed: Sequence[Tariff]) -> Account:
    """With only the schedules that the answers bear on, which saves pricing the others again."""
    facts = account.facts.on(comparison.recommended.option.schedule)
    if any(facts.unmet_rules(tariff) for tariff in changed if tariff.kind == "rider"):
        return account
    in_view = (*changed, comparison.current.option.schedule, comparison.recommended.option.schedule)
    return account.with_only({tariff.code for tariff in in_view})


def _offer(now: Comparison, account: Account, typed: Typed) -> PossibleSaving:
    then = Comparison(account, now.current.option.tariffs)
    best = then.recommended
    # A schedule that was too close to call may now tip over. Only what the answer itself adds is counted.
    before = [now.recommended, *(each for each in now.like_for_like if each.option.schedule is best.option.schedule)]
    if account.span is now.account.span:
        saving = min(_fall(now, each, then, best) for each in before)
    else:
        # On another load every bill moves, so only the savings can be compared.
        saving = _fall(then, then.current, then, best) - max(_fall(now, now.current, now, each) for each in before)
    if now.verdict == "switch" and not now.closed:
        message = _("%(question)s? You could save %(saving)s more a year.")
    else:
        message = _("%(question)s? You could save %(saving)s a year.")
    question = listed(_topic(account, key, value) for key, value in typed.items())
    return PossibleSaving(
        answers=dict(typed),
        schedule=best.option.schedule.code,
        riders=list(best.option.codes[1:]),
        saving=saving,
        text=message % {"question": question[:1].upper() + question[1:], "saving": dollars(saving)},
    )


def _fall(earlier: Comparison, old: Costed, later: Comparison, new: Costed) -> Decimal:
    """The lesser of the saving at today's prices and that over the coming year."""
    return min(old.total - new.total, earlier.coming_year.totals(old)[0] - later.coming_year.totals(new)[0])


def _topic(account: Account, key: str, value: str) -> str:
    question = account.rates.questions[key]
    if (number := account.answers.number(key)) is not None:
        return _("%(noun)s of %(figure)s or more") % {"noun": question.noun, "figure": amount(number, question.unit)}
    words = next((choice.label for choice in question.choices if choice.value == value), question.noun)
    return words.removeprefix("a ").removeprefix("an ").removeprefix("the ")
