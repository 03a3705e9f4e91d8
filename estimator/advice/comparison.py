"""Ranks an account's options against what it has now, and picks the one to advise."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from functools import cached_property

from estimator.advice.account import Account, Costed
from estimator.advice.baseline import find_baseline
from estimator.advice.calling import with_phone
from estimator.advice.coming_year import ComingYear
from estimator.advice.decision import LEAST_BILLS, surely_open, very_likely_pays
from estimator.advice.menu import Menu, Progress, slot_of
from estimator.advice.result import Outlook, Verdict
from estimator.advice.rounding import whole_gap
from estimator.advice.unanswered import could_undo_the_saving
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO
from tariffs.engine.option import Option
from tariffs.engine.question import Question
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff, TermKind

_UNDONE = ("ends", "new_rates")


class Comparison:
    """The figures behind advice, without its wording: enough for a study of many accounts."""

    def __init__(self, account: Account, held: Sequence[Tariff] = (), progress: Progress | None = None) -> None:
        self.account = account
        self.menu = Menu(account, held, progress)
        if not self.menu.options:
            raise Refusal(self._why_nothing_is_open())
        now, self.basis, self.closed = find_baseline(account, self.menu, held)
        self.current_assumed = self.basis != "stated"
        self.has_baseline = now is not None
        """Without one no saving is claimed, and `current` is only the recommended option again."""
        self.stated_codes = {tariff.code for tariff in held}
        self._held_codes = self.stated_codes.union(now.option.codes if now else ())
        self.coming_year = ComingYear(account, self._held_codes)
        self.ranked = sorted(
            self.menu.options,
            key=lambda each: (each.total, each is not now, len(each.option.riders), sorted(each.option.codes)),
        )
        self._held, self._now = held, now
        self._choose()

    def without(self, riders: Sequence[Tariff]) -> Comparison:
        """For a member who will not take these riders, nor another level of the same program."""
        slots = set(map(slot_of, riders))
        narrowed = copy(self)
        narrowed.ranked = [
            costed
            for costed in self.ranked
            if all(self.holds(rider) or slot_of(rider) not in slots for rider in costed.option.riders)
        ]
        vars(narrowed).pop("contender", None)
        narrowed._choose()
        return narrowed

    def holds(self, tariff: Tariff) -> bool:
        return tariff.code in self._held_codes

    @cached_property
    def by_codes(self) -> dict[frozenset[str], Costed]:
        return {frozenset(costed.option.codes): costed for costed in self.menu.options}

    def _choose(self) -> None:
        held, now = self._held, self._now
        self.like_for_like = self._like_for_like(held, now)
        self.cheapest = self.like_for_like[0]
        self.fallback = now if now and not self.closed else self._safest(held, now)
        """What is advised unless another option very likely beats it: what they have, if they can keep it."""
        self.current = now or self.fallback
        self.by_coming_year = sorted(self.like_for_like, key=lambda each: self.coming_year.totals(each)[0])
        self.recommended = next((each for each in self.by_coming_year if self.outlook(each) == "pays"), self.fallback)
        self.current = now or self.recommended

    @property
    def verdict(self) -> Verdict:
        if self.closed:
            return "switch"
        if self.basis in ("unpriced", "unknown"):
            return "too_close"
        if self.recommended is not self.current:
            return "switch"
        return "too_close" if self.contender or self.likely_closed else "stay"

    @property
    def likely_closed(self) -> bool:
        """Their schedule is closed to them on the best estimate of demand, which their usage does not prove."""
        schedule = self.current.option.schedule
        unmet = self.account.facts.on(schedule).unmet_rules(schedule)
        return not self.closed and any(condition.is_about_usage for rule in unmet for condition in rule.any_of)

    @cached_property
    def contender(self) -> Costed | None:
        """The cheapest option that looks cheaper than the advised one, unless published rates undo that."""
        cheaper = (each for each in self.like_for_like if each.total < self.recommended.total)
        return next((each for each in cheaper if self.outlook(each) not in (*_UNDONE, "pays")), None)

    def outlook(self, costed: Costed) -> Outlook:
        """Whether it pays to take this option over the fallback and, if not, the first reason."""
        base = self.fallback
        fees = self.fees(costed) - self.fees(base)
        savings = [base.total - costed.total, *costed.savings_over(base)]
        if savings[0] <= 0:
            return "costs_more"
        if self.ending(costed):
            return "ends"
        coming = self.coming_savings(costed, base)
        if coming[0] <= 0 or coming[0] <= fees < savings[0]:
            return "new_rates"
        if base.priced.at_most and costed.option.schedule is not base.option.schedule:
            return "missing_price"
        if self.unanswered(costed):
            return "unanswered"
        if savings[0] <= fees:
            return "fees"
        if self.may_be_closed(costed):
            return "may_be_closed"
        return "pays" if self._is_safe(savings, fees) and self._is_safe(coming, fees) else "too_close"

    def saving(self, costed: Costed) -> Decimal:
        return self.current.total - costed.total

    def whole_saving(self, costed: Costed) -> Decimal:
        """As a sentence gives it."""
        return whole_gap(self.current.total, costed.total)

    def whole_coming_saving(self, costed: Costed) -> Decimal:
        return whole_gap(self.coming_year.totals(self.current)[0], self.coming_year.totals(costed)[0])

    @property
    def promises_the_coming_year(self) -> bool:
        """Published rates cut the saving of the advised switch, so the headline gives the coming year's."""
        if self.verdict != "switch" or self.closed:
            return False
        return self.coming_savings(self.recommended, self.current)[0] <= self.saving(self.recommended) - 1

    def promised_total(self, costed: Costed) -> Decimal:
        """Its cost over the year that the headline speaks of."""
        return self.coming_year.totals(costed)[0] if self.promises_the_coming_year else costed.total

    def coming_savings(self, costed: Costed, over: Costed) -> list[Decimal]:
        """Over the coming year at its published rates: on the best estimate, then on each variant."""
        pairs = zip(self.coming_year.totals(over), self.coming_year.totals(costed), strict=True)
        return [theirs - ours for theirs, ours in pairs]

    def unanswered(self, costed: Costed) -> list[Question]:
        """The skipped questions that could undo its saving, now or under rates that are to come."""
        questions = could_undo_the_saving(self.account, self.fallback, costed)
        later = (self.coming_year.after_each_change(each) for each in (self.fallback, costed))
        for old, new in zip(*later, strict=True):
            questions += could_undo_the_saving(self.account, old, new)
        return list(dict.fromkeys(questions))

    def ending(self, costed: Costed) -> tuple[Tariff, date] | None:
        """A part of the option that would be new and does not last the year, with its last day."""
        option = costed.option
        for tariff in option.tariffs:
            if tariff.code not in self._held_codes and (day := self.coming_year.last_day(tariff, option.schedule)):
                return tariff, day
        return None

    def fees(self, costed: Costed) -> Decimal:
        return self.fees_between(self.current.option, costed.option)

    def fees_between(self, old: Option, new: Option) -> Decimal:
        """One-time charges for what would be new, and fees for leaving what would be given up."""
        return self._fees(new, old, "one_time") + self._fees(old, new, "exit_fee")

    def hangs_on_a_missing_price(self, costed: Costed) -> bool:
        return self.current.priced.at_most and costed.option.schedule is not self.current.option.schedule

    def may_be_closed(self, costed: Costed) -> bool:
        return not surely_open(self.account, costed.option, self.fallback.option)

    @property
    def assumed_buyer(self) -> Tariff | None:
        """The rider that we took to be buying their generation, where they named none."""
        buyer = self.current.option.buyer
        is_assumed = self.has_baseline and buyer and buyer.kind == "rider" and buyer.code not in self.stated_codes
        return buyer if is_assumed else None

    @property
    def has_few_bills(self) -> bool:
        whole = self.account.span.whole_bills_of_year
        return whole is not None and whole < LEAST_BILLS

    def _is_safe(self, savings: Sequence[Decimal], fees: Decimal) -> bool:
        best, *on_variants = (saving - fees for saving in savings)
        if self.has_few_bills and any(saving <= 0 for saving in on_variants):
            return False
        return very_likely_pays(best, on_variants, self.fallback.total)

    def _fees(self, option: Option, other: Option, kind: TermKind) -> Decimal:
        facts = self.account.facts.on(option.schedule)
        terms = [term for tariff in option.tariffs if tariff.code not in other.codes for term in tariff.terms]
        return sum((term.amount or ZERO for term in terms if term.kind == kind and facts.all_hold(term.when)), ZERO)

    def _like_for_like(self, held: Sequence[Tariff], now: Costed | None) -> list[Costed]:
        """Each schedule's options that keep as much as they can of what is not ours to drop, and add no extra.

        Dropping green power is no saving, and adding it is never advice. Nor is dropping a rider of unknown worth.
        """
        riders = now.option.riders if now else [tariff for tariff in held if tariff.kind == "rider"]
        closed = {each.tariff.code for each in self.closed}
        wanted = _requested(riders) - closed
        options = [each for each in self.ranked if _requested(each.option.riders) == wanted] or self.ranked
        for rider in riders:
            keeping = [each for each in options if rider.code in each.option.codes]
            if rider.generation == "none" and keeping and self._is_of_unknown_worth(rider, keeping[0]):
                schedules = {each.option.schedule.code for each in keeping}
                options = [each for each in options if each in keeping or each.option.schedule.code not in schedules]
        return options

    def _is_of_unknown_worth(self, rider: Tariff, costed: Costed) -> bool:
        others = tuple(each for each in costed.option.riders if each.code != rider.code)
        return bool(
            could_undo_the_saving(self.account, costed, self.account.cost(Option(costed.option.schedule, others)))
        )

    def _safest(self, held: Sequence[Tariff], now: Costed | None) -> Costed:
        """For a member who must move, or whose rate is not known: the option that is cheapest at its worst.

        One who has only lost a rider keeps their schedule.
        """
        on_their_schedule = [each for each in self.like_for_like if held and each.option.schedule is held[0]]

        def risk(costed: Costed) -> tuple[bool, bool, Decimal]:
            fees = self.fees_between(now.option, costed.option) if now else ZERO
            may_be_closed = not surely_open(self.account, costed.option, now.option if now else None)
            return bool(self.ending(costed)), may_be_closed, max(self.coming_year.totals(costed)) + fees

        return min(on_their_schedule or self.like_for_like, key=risk)

    def _why_nothing_is_open(self) -> str:
        left_out = [*self.menu.not_priced, *self.menu.not_eligible]
        lead = _("We have no rate to compare for this account on %(day)s. Please ask the co-op.")
        lead = with_phone(lead % {"day": self.account.rates.day}, self.account.rates.book.phone)
        return " ".join([lead, *(f"{each.schedule}: {each.reason}" for each in left_out)])


def _requested(riders: Sequence[Tariff]) -> set[str]:
    return {rider.code for rider in riders if rider.offer == "on_request"}
