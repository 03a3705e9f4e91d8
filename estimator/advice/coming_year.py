"""What an option would cost over the next twelve bills, each at the rates already published for its date."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection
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
        self._totals: dict[Costed, tuple[Decimal, ...]] = {}

    def totals(self, costed: Costed) -> tuple[Decimal, ...]:
        """On the best estimate of the load, then on each variant.

        A rider stops at its end. A schedule that ends is carried on at its last prices.
        """
        if not self.change_days:
            return (costed.total, *costed.variant_totals)
        if costed not in self._totals:
            stages = [self._account.price_each_load(costed.option)]
            for later in self._later:
                stages.append(self._priced(later, costed.option) or stages[-1])
            self._totals[costed] = tuple(
                sum(
                    (stages[stage][load].bills[bill].total for bill, stage in enumerate(self._changes_before_bill)),
                    ZERO,
                )
                for load in range(len(stages[0]))
            )
        return self._totals[costed]

    def last_day(self, tariff: Tariff, schedule: Tariff) -> date | None:
        """Where it ends, closes to this account or loses a price within the year."""
        for later in self._later:
            if not self._is_open(later, tariff, schedule):
                return later.rates.day - _DAY
        return None

    def first_change(self, *options: Costed) -> date | None:
        """The first day on which published rates change a bill of any of these."""
        for later in self._later:
            for costed in options:
                priced = self._priced(later, costed.option)
                if priced and priced[0].total != costed.total:
                    return later.rates.day
        return None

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
        with suppress(NotPriced):
            return later.price_each_load(Option(versions[option.schedule.code], riders))
        return None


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
