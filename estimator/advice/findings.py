"""What each what-if does to the bill. It is held against the same account without it, on the best rate for each."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from estimator.advice.account import Account, Costed
from estimator.advice.comparison import Comparison
from estimator.advice.finding_words import (
    battery_words,
    change_words,
    shift_words,
    solar_words,
    vehicle_words,
    what_if_headline,
)
from estimator.advice.naming import title
from estimator.advice.result import Arrangement, Finding, Pick, WhatIfOutcome
from estimator.advice.supposing import supposing
from estimator.usage.what_ifs.plans import Shift, Solar, Vehicle, WhatIfs
from estimator.usage.what_ifs.solar import hourly_kw
from estimator.usage.what_ifs.vehicle import START_HOURS, daily_kwh
from tariffs.engine.language import gettext as _
from tariffs.engine.option import Option
from tariffs.engine.peak import peak_of
from tariffs.engine.tariff import Tariff


class Findings:
    def __init__(self, today: Account, held: Sequence[Tariff], supposed: Comparison) -> None:
        """`today` has no what-ifs, and `supposed` has them all."""
        self._today, self._held, self._supposed = today, held, supposed
        self._what_ifs = supposed.account.what_ifs
        self._before = Comparison(today, held)

    def outcome(self) -> WhatIfOutcome:
        best = self._before.recommended
        return WhatIfOutcome(
            headline=what_if_headline(self._what_ifs, best.total, self._supposed.recommended.total),
            before=_pick(best.option),
            before_name=title(best),
            before_total=best.total,
            current_before_total=self._before.current.total if self._keeps_their_rate() else None,
            findings=list(self._findings()),
        )

    def _keeps_their_rate(self) -> bool:
        """They have a rate that we can price, and could stay on it after the change."""
        before, after = self._before, self._supposed
        is_open = all(each.has_baseline and each.basis != "unpriced" and not each.closed for each in (before, after))
        return is_open and before.current.option.schedule is after.current.option.schedule

    def _findings(self) -> Iterator[Finding]:
        what_ifs, best = self._what_ifs, self._supposed.recommended
        if what_ifs.change_percent:
            added = best.total - self._without("change_percent").recommended.total
            yield change_words(what_ifs.change_percent, added, best)
        if what_ifs.vehicle:
            yield self._vehicle(what_ifs.vehicle)
        if what_ifs.solar:
            yield self._solar(what_ifs.solar)
        if what_ifs.shift:
            added = best.total - self._without("shift").recommended.total
            yield shift_words(what_ifs.shift, added, best, *self._break_even())
        if what_ifs.battery:
            yield battery_words(best.total - self._without("battery").recommended.total, best)

    def _without(self, name: str) -> Comparison:
        others = self._what_ifs.without(name)
        return self._before if others.is_empty else Comparison(supposing(self._today, others), self._held)

    def _on_the_best_estimate(self, what_ifs: WhatIfs) -> Account:
        return supposing(replace(self._today, span=replace(self._today.span, variants=())), what_ifs)

    def _vehicle(self, vehicle: Vehicle) -> Finding:
        before = self._without("vehicle").recommended
        without, by_hours = before.total, {vehicle.charging: self._supposed.cheapest}
        for charging in START_HOURS.keys() - {vehicle.charging}:
            other = self._what_ifs.model_copy(update={"vehicle": vehicle.model_copy(update={"charging": charging})})
            by_hours[charging] = Comparison(self._on_the_best_estimate(other), self._held).cheapest
        # To the dollar, so that a few cents of rounding never send anyone to other hours.
        hours = min(START_HOURS, key=lambda name: (round(by_hours[name].total), name != vehicle.charging))
        best = self._supposed.recommended
        kwh = round(daily_kwh(vehicle) * 365)
        return vehicle_words(
            vehicle,
            kwh,
            (best, best.total - without),
            hours,
            (by_hours[hours], by_hours[hours].total - without),
            before,
        )

    def _solar(self, solar: Solar) -> Finding:
        without = self._without("solar").recommended.total
        cheapest = {
            each.option.buyer.generation: each for each in reversed(self._supposed.like_for_like) if each.option.buyer
        }
        arrangements = [
            Arrangement(
                **dict(_pick(costed.option)),
                generation=generation,
                name=_by_its_buyer(costed.option),
                total=costed.total,
                saving=without - costed.total,
                payback_years=self._payback_years(solar, costed, without - costed.total),
            )
            for generation, costed in sorted(cheapest.items(), key=lambda item: item[1].total)
        ]
        best = self._supposed.recommended
        kwh = round(solar.kw * hourly_kw(solar.direction, solar.tilt).sum())
        return solar_words(
            solar, kwh, best.total - without, best, self._payback_years(solar, best, without - best.total), arrangements
        )

    def _payback_years(self, solar: Solar, costed: Costed, saving: Decimal) -> float | None:
        if solar.price is None or saving <= 0:
            return None
        fees = self._supposed.fees_between(self._before.current.option, costed.option)
        return round((solar.price + float(fees)) / float(saving), 1)

    def _break_even(self) -> tuple[Costed | None, int | None]:
        """The best time-of-day option, and the least share moved at which it beats every option with no peak."""
        ranked, facts = self._supposed.like_for_like, self._supposed.account.facts
        timed = next((each for each in ranked if peak_of(each.option, facts)), None)
        flat = next((each for each in ranked if not peak_of(each.option, facts)), None)
        if not (timed and flat):
            return timed, None
        account = self._on_the_best_estimate(self._what_ifs)

        def wins_at(percent: int) -> bool:
            moved = replace(account, what_ifs=self._what_ifs.model_copy(update={"shift": Shift(percent=percent)}))
            return moved.cost(timed.option).total < flat.total

        percent = 0 if wins_at(0) else bisect_left(range(101), True, key=wins_at)
        return timed, percent if percent <= 100 else None


def _by_its_buyer(option: Option) -> str:
    """Ways of selling can share a schedule and a count of riders, but not the rider that buys the power."""
    if option.buyer is None or option.buyer is option.schedule:
        return option.schedule.name
    return _("%(schedule)s with %(riders)s") % {"schedule": option.schedule.name, "riders": option.buyer.name}


def _pick(option: Option) -> Pick:
    return Pick(schedule=option.schedule.code, riders=list(option.codes[1:]))
