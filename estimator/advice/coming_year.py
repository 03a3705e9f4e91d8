"""What an option would cost over the next twelve bills, each at the rates already published for its date."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from estimator.advice.account import Account, Costed
from tariffs.engine.book import Rates
from tariffs.engine.line import ZERO
from tariffs.engine.option import Option
from tariffs.engine.pricing import Priced
from tariffs.engine.sheet import NotPriced
from tariffs.engine.tariff import Tariff
from tariffs.engine.yearly_minimum import total_of_mixed_year

_YEAR = timedelta(days=365)
_DAY = timedelta(days=1)


class ComingYear:
    def __init__(self, account: Account, held_codes: Collection[str]) -> None:
        """A new rule does not close what the member holds, since books let those who have a rate keep it."""
        self._account, self._held_codes = account, held_codes
        today = account.rates.day
        self.change_days = _change_days(account.rates)
        self._later = [replace(account, rates=account.rates.book.on(day)) for day in self.change_days]
        bill_days = (_anniversary(period.last, today) for period in account.span.periods)
        self._changes_before_bill = [bisect_right(self.change_days, day) for day in bill_days]
        self._stages: dict[Costed, list[list[Priced]]] = {}

    def totals(self, costed: Costed) -> tuple[Decimal, ...]:
        """On the best estimate of the load, then on each variant."""
        if not self.change_days:
            return (costed.total, *costed.variant_totals)
        stages = self._priced_at_each_change(costed)
        of_each_bill = [stages[changes] for changes in self._changes_before_bill]
        return tuple(_total([loads[load] for loads in of_each_bill]) for load in range(len(stages[0])))

    def after_each_change(self, costed: Costed) -> list[Costed]:
        """A whole year at the rates of each of `change_days`."""
        stages = self._priced_at_each_change(costed)[1:] if self.change_days else []
        return [Costed(best, tuple(each.total for each in variants)) for best, *variants in stages]

    def first_change(self, *options: Costed) -> date | None:
        """The first day on which published rates change a bill of any of these."""
        days = (
            day
            for costed in options
            for day, later in zip(self.change_days, self.after_each_change(costed), strict=True)
            if later.total != costed.total
        )
        return min(days, default=None)

    def last_day(self, tariff: Tariff, schedule: Tariff) -> date | None:
        """Where it ends, closes to this account or loses a price within the year."""
        for later in self._later:
            if not self._is_open(later, tariff, schedule):
                return later.rates.day - _DAY
        return None

    def end_of(self, tariff: Tariff) -> date | None:
        """Its last day in force, if that is within the year."""
        return next((later.rates.day - _DAY for later in self._later if tariff.code not in later.rates.tariffs), None)

    def _priced_at_each_change(self, costed: Costed) -> list[list[Priced]]:
        """Each load, today and after each change. A rider stops at its end, but a schedule's last prices go on."""
        if costed not in self._stages:
            stages = [self._account.price_each_load(costed.option)]
            for later in self._later:
                stages.append(self._priced(later, costed.option) or stages[-1])
            self._stages[costed] = stages
        return self._stages[costed]

    def _is_open(self, later: Account, tariff: Tariff, schedule: Tariff) -> bool:
        version = later.rates.tariffs.get(tariff.code)
        if version is None:
            return False
        if version.starts == tariff.starts:
            return True
        schedule = later.rates.tariffs.get(schedule.code, schedule)
        if tariff.code not in self._held_codes and later.facts.on(schedule).unmet_rules(version):
            return False
        with suppress(NotPriced):
            later.pricer.price(Option(version) if version.kind == "schedule" else Option(schedule, (version,)))
            return True
        return False

    def _priced(self, later: Account, option: Option) -> list[Priced] | None:
        if not self._is_open(later, option.schedule, option.schedule):
            return None
        versions = later.rates.tariffs
        riders = tuple(versions[each.code] for each in option.riders if self._is_open(later, each, option.schedule))
        kept = Option(versions[option.schedule.code], riders)
        priced = []
        for candidate in _with_another_buyer(later, kept) if option.buyer and not kept.buyer else [kept]:
            with suppress(NotPriced):
                priced.append(later.price_each_load(candidate))
        return min(priced, key=lambda loads: loads[0].total, default=None)


def _total(of_each_bill: Sequence[Priced]) -> Decimal:
    bills = [priced.bills[bill] for bill, priced in enumerate(of_each_bill)]
    is_mixed = any(priced is not of_each_bill[0] for priced in of_each_bill)
    if not (is_mixed and any(priced.option.schedule.yearly_minimum for priced in of_each_bill)):
        return sum((bill.total for bill in bills), ZERO)
    latest = max((priced.option.schedule for priced in of_each_bill), key=lambda schedule: schedule.starts)
    own = [tariff for priced in of_each_bill for tariff in priced.option.own]
    return total_of_mixed_year(bills, own, latest.yearly_minimum or ZERO)


def _with_another_buyer(later: Account, option: Option) -> list[Option]:
    """Once the rider that took their generation has ended: each that could take its place, or else none."""
    facts = later.facts.on(option.schedule)
    buyers = [
        rider
        for rider in later.rates.of_kind("rider")
        if rider.generation != "none" and (rider.generation != "sell_all" or later.output_is_known)
    ]
    open_to_them = (rider for rider in buyers if rider.offer != "on_request" and not facts.unmet_rules(rider))
    return [Option(option.schedule, (*option.riders, rider)) for rider in open_to_them] or [option]


def _change_days(rates: Rates) -> list[date]:
    tariffs = [tariff for tariff in rates.book.tariffs if tariff.kind in ("schedule", "rider")]
    last = rates.day + min(_YEAR, date.max - rates.day)
    days = {tariff.starts for tariff in tariffs}
    days.update(tariff.ends + _DAY for tariff in tariffs if tariff.ends and tariff.ends < last)
    days.update(factor.starts for adjustment in rates.book.adjustments for factor in adjustment.factors)
    return sorted(day for day in days if rates.day < day < last)


def _anniversary(day: date, today: date) -> date:
    """The next time that a bill ending on this day of the year comes round."""
    month, day_of_month = day.month, min(day.day, 28) if day.month == 2 else day.day
    has_passed = (month, day_of_month) < (today.month, today.day)
    return date(min(today.year + has_passed, date.max.year), month, day_of_month)
