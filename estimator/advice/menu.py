"""Every option that is open to an account, priced, and the reason for each schedule and rider that is not."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice

from estimator.advice.account import Account, Costed
from estimator.advice.decision import facts_at_the_bounds
from estimator.advice.result import LeftOut
from tariffs.engine.condition import SCHEDULE
from tariffs.engine.language import gettext as _
from tariffs.engine.option import Option
from tariffs.engine.second_meter import meters_beside, why_kwh_are_unknown
from tariffs.engine.sheet import NotPriced
from tariffs.engine.tariff import Rule, Tariff
from tariffs.engine.words import explain_unmet

Progress = Callable[[int, int], None]

# Mixes of riders double with each one. Past this many for one schedule, those with the most riders are not tried.
MOST_MIXES = 512


class Menu:
    def __init__(self, account: Account, held: Sequence[Tariff] = (), progress: Progress | None = None) -> None:
        """`held` is what the member has now. `progress` hears how many schedules are done, and of how many."""
        self._account = account
        self._held = {tariff.code for tariff in held}
        self._beside = meters_beside(held, account.facts.on(held[0])) if held else set()
        self._progress = progress
        self._riders = [rider for rider in account.rates.of_kind("rider") if self._is_on_offer(rider)]
        self._fill(with_a_buyer=account.generates)
        self.generation_left_out = account.generates and not self.options
        if self.generation_left_out:
            self._fill(with_a_buyer=False)

    def why_closed(self, tariff: Tariff, schedule: Tariff) -> str:
        """Empty where it is open."""
        account = self._account
        lacks_a_generator = tariff.generation != "none" and not account.generates
        if lacks_a_generator and not any(rule.is_about_class for rule in self._unmet_rules(tariff, schedule)):
            return _("Needs solar panels or another generator that feeds the grid.")
        reason = self.why_ruled_out(tariff, schedule)
        if not reason and tariff.generation == "sell_all" and not account.output_is_known:
            return _("Needs the generator's whole output, and this usage shows only what was left over and exported.")
        return reason or self._why_not_their_meters(tariff, schedule)

    def _why_not_their_meters(self, tariff: Tariff, schedule: Tariff) -> str:
        facts = self._account.facts.on(schedule)
        if meters_beside([tariff], facts) - self._beside:
            return _("Needs a separate meter whose kWh are not in this usage, so we cannot compare it with your rate.")
        return why_kwh_are_unknown([tariff], facts)

    def why_ruled_out(self, tariff: Tariff, schedule: Tariff) -> str:
        """By its own rules. Under the wrong class of account, the others are beside the point."""
        unmet = self._unmet_rules(tariff, schedule)
        wrong_class = [rule for rule in unmet if rule.is_about_class]
        facts = self._account.facts.on(schedule)
        return " ".join(dict.fromkeys(explain_unmet(rule, facts) for rule in wrong_class or unmet))

    @property
    def unpriced_rider_names(self) -> list[str]:
        return [self._account.rates.tariffs[code].name for code in self._unpriced_riders]

    def has_no_buyer(self, schedule: Tariff) -> bool:
        """The account generates, some schedule takes its power, and the rules let no rider do so under this one."""
        if not self._account.generates or self.generation_left_out:
            return False
        buyers = (rider for rider in self._account.rates.of_kind("rider") if rider.generation != "none")
        return all(self.why_ruled_out(rider, schedule) for rider in buyers)

    def offers(self, tariff: Tariff) -> bool:
        return any(tariff.code in costed.option.codes for costed in self.options)

    def _unmet_rules(self, tariff: Tariff, schedule: Tariff) -> list[Rule]:
        unmet = self._account.facts.on(schedule).unmet_rules(tariff)
        if tariff.code in self._held:
            return [rule for rule in unmet if not self._may_still_be_met(rule, schedule)]
        return unmet

    def _may_still_be_met(self, rule: Rule, schedule: Tariff) -> bool:
        """What a member holds stands until their own answer, or demand that their usage proves, says otherwise."""
        account = self._account
        if any(condition.is_about_usage for condition in rule.any_of):
            bounds = (facts.on(schedule) for facts in facts_at_the_bounds(account))
            return any(facts.holds(condition) for facts in bounds for condition in rule.any_of)
        if schedule.code not in self._held and any(condition.subject == SCHEDULE for condition in rule.any_of):
            return False
        return any(account.answers.is_blank(key) for condition in rule.any_of for key in condition.question_keys)

    def riders_left_out(self) -> list[LeftOut]:
        used = {code for costed in self.options for code in costed.option.codes}
        schedules = list({costed.option.schedule.code: costed.option.schedule for costed in self.options}.values())
        reasons = ((rider, self._why_unused(rider, schedules)) for rider in self._riders if rider.code not in used)
        return [_left_out(rider, reason) for rider, reason in reasons if reason]

    def _why_unused(self, rider: Tariff, schedules: Sequence[Tariff]) -> str:
        """Under the schedule that comes nearest to allowing it."""
        reasons = [self.why_closed(rider, schedule) for schedule in schedules]
        return self._unpriced_riders.get(rider.code) or min(reasons, key=len, default="")

    def _fill(self, *, with_a_buyer: bool) -> None:
        self.options: list[Costed] = []
        self.not_eligible: list[LeftOut] = []
        self._unpriced_riders: dict[str, str] = {}
        self.not_priced: list[LeftOut] = []
        schedules = [schedule for schedule in self._account.rates.of_kind("schedule") if self._is_on_offer(schedule)]
        for done, schedule in enumerate(schedules, 1):
            if reason := self.why_closed(schedule, schedule):
                self.not_eligible.append(_left_out(schedule, reason))
            else:
                self._add(schedule, with_a_buyer=with_a_buyer)
            if self._progress:
                self._progress(done, len(schedules))

    def _add(self, schedule: Tariff, *, with_a_buyer: bool) -> None:
        try:
            self._account.pricer.price(Option(schedule))
        except NotPriced as missing:
            self.not_priced.append(_left_out(schedule, str(missing)))
            return
        riders = [rider for rider in self._riders if self._can_join(rider, schedule)]
        options = [option for option in _mixes(schedule, riders) if bool(option.buyer) == with_a_buyer]
        # One that left a separate meter's kWh unbilled would look cheaper by all that they cost.
        facts = self._account.facts.on(schedule)
        alike = [
            option for option in options if not self._beside or meters_beside(option.tariffs, facts) == self._beside
        ]
        self.options += map(self._account.cost, alike)
        if not options:
            self.not_eligible.append(_left_out(schedule, self._why_no_buyer(schedule)))
        elif not alike:
            reason = _("It would also bill the kWh of your separate meter, which are not in this usage.")
            self.not_eligible.append(_left_out(schedule, reason))

    def _can_join(self, rider: Tariff, schedule: Tariff) -> bool:
        # The first test only saves wording a reason that nobody reads.
        if self._unmet_rules(rider, schedule) or self.why_closed(rider, schedule):
            return False
        try:
            self._account.pricer.price(Option(schedule, (rider,)))
        except NotPriced as missing:
            self._unpriced_riders[rider.code] = str(missing)
            return False
        return True

    def _why_no_buyer(self, schedule: Tariff) -> str:
        facts = self._account.facts.on(schedule)
        reasons = [
            f"{rider.name}: {self._unpriced_riders.get(rider.code) or self.why_closed(rider, schedule)}"
            for rider in self._riders
            if rider.generation != "none"
            and all(condition.subject == SCHEDULE for rule in facts.unmet_rules(rider) for condition in rule.any_of)
        ]
        return " ".join([_("With a generator, it needs a rider under which the co-op takes your power."), *reasons])

    def _is_on_offer(self, tariff: Tariff) -> bool:
        """One that is only had on request counts as asked for once the member has it, or answers its question."""
        if tariff.offer != "on_request" or tariff.code in self._held:
            return tariff.offer != "always"
        answers = self._account.answers
        return tariff.kind == "rider" and any(
            charge.answer and answers.number(charge.answer) for charge in tariff.charges
        )


def slot_of(rider: Tariff) -> str:
    """Riders with the same slot take each other's place."""
    return "generation" if rider.generation != "none" else rider.group or rider.code


def _mixes(schedule: Tariff, riders: Sequence[Tariff]) -> Iterator[Option]:
    slots = set(map(slot_of, riders))
    options = (Option(schedule, mix) for size in range(len(slots) + 1) for mix in combinations(riders, size))
    return islice((option for option in options if not option.clash()), MOST_MIXES)


def _left_out(tariff: Tariff, reason: str) -> LeftOut:
    return LeftOut(schedule=tariff.code, name=tariff.name, reason=reason)
