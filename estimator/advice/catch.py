"""What a rate asks in return: its hours and prices in words, and what to do about them. All is read from its data."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from estimator.advice.account import Account
from estimator.advice.result import Catch, TimedPrice
from tariffs.engine.calendar import Measure
from tariffs.engine.charge import BY_POWER_FACTOR, PER_KW, Charge
from tariffs.engine.days import MONTHS
from tariffs.engine.hours import Hours, Season
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO
from tariffs.engine.option import Option
from tariffs.engine.peak import peak_of
from tariffs.engine.question import CLASS, HAS_EV, RESIDENTIAL
from tariffs.engine.week import week_grids
from tariffs.engine.words import amount, listed

_Seasons = frozenset[str]
_DAY = timedelta(days=1)


def _about_events() -> str:
    return _("What you pay turns on how much you use during the co-op's peak events, whose dates change each year.")


class Catches:
    def __init__(self, account: Account) -> None:
        self._account = account
        self._found: dict[tuple[str, ...], Catch] = {}

    def of(self, option: Option) -> Catch:
        """Options that differ only in riders which leave the hours alone share one."""
        codes = option.codes if option.has_events else tuple(tariff.code for tariff in option.own)
        if codes not in self._found:
            self._found[codes] = _Rate(self._account, option).catch()
        return self._found[codes]


class _Rate:
    def __init__(self, account: Account, option: Option) -> None:
        self._answers, self._option, self._hours = account.answers, option, option.hours
        self._is_a_what_if = not account.what_ifs.is_empty
        facts = account.facts.on(option.schedule)
        peak = peak_of(option, facts)
        self._peak_period = peak.period if peak else None
        self._charges = {
            tariff.code: [c for c in tariff.charges if c.effect in ("charge", "credit") and facts.all_hold(c.when)]
            for tariff in option.own
        }
        charges = [charge for charges in self._charges.values() for charge in charges]
        self._energy = [charge for charge in charges if charge.per == "kwh"]
        self._demand = [c for c in charges if c.effect == "charge" and (c.per in PER_KW or c.stand_in != "nothing")]
        self._has_alternatives = len({charge.alternative for charge in charges} - {""}) > 1
        self._days = _days_by_seasons(self._hours.seasons, account.rates.day)

    def catch(self) -> Catch:
        is_timed = any(len({row.price for row in self._energy_prices(seasons)}) > 1 for seasons in self._days)
        goes_by_demand = bool(self._demand) or any(b.up_to_per_kw for c in self._energy for b in c.blocks)
        if self._option.has_events and not (is_timed or goes_by_demand):
            return Catch(text=_about_events())
        if not (is_timed or goes_by_demand):
            return Catch(text=_("The time of day makes no difference to what you pay."))
        prices = self._over_the_year(self._demand_prices)
        if is_timed:
            prices += self._over_the_year(self._energy_prices)
        elif self._energy:
            prices.append(self._price_at_any_hour())
        sentences = [*(self._about_demand() if goes_by_demand else ()), *([self._what_to_move()] if is_timed else ())]
        if self._option.has_events:
            sentences.append(_about_events())
        if not self._is_a_what_if:
            sentences.append(_("Our figures assume that you change nothing."))
        if self._has_alternatives:
            sentences.append(_("Each bill takes the cheapest of the ways that this rate prices it."))
        if self._hours.holidays and self._hours.windows:
            on_sundays = any(window.days in ("every_day", "weekends", "sundays") for window in self._hours.windows)
            sentences.append(_("Some holidays count as Sundays.") if on_sundays else _("Some holidays are exempt."))
        return Catch(prices=prices, text=" ".join(sentences))

    def _over_the_year(self, prices_in: Callable[[_Seasons], Iterator[TimedPrice]]) -> list[TimedPrice]:
        """Each price once, with the part of the year that it holds for. The peak prices come first."""
        days: dict[TimedPrice, set[date]] = defaultdict(set)
        for seasons, its_days in self._days.items():
            for price in prices_in(seasons):
                days[price].update(its_days)
        in_order = sorted(days, key=lambda price: (not price.is_peak, not price.hours))
        return [price.model_copy(update={"season": self._part_of_year(days[price])}) for price in in_order]

    def _energy_prices(self, seasons: _Seasons) -> Iterator[TimedPrice]:
        hours = _hours_in_words(self._hours, seasons, "energy")
        the_rest = _("All other hours") if hours else _("All hours")
        for period in dict.fromkeys([*hours, self._hours.other_hours]):
            label = period if period in hours else the_rest
            price = self._price_range([self._energy_in(period, seasons)], "{}¢")
            is_peak = bool(hours) and period == self._peak_period
            yield TimedPrice(label=label, hours=hours.get(period, ""), price=price, unit="kWh", is_peak=is_peak)

    def _energy_in(self, period: str, seasons: _Seasons) -> list[Charge]:
        """A rider's periods are cut out of the schedule's, whose charges do not count in them."""
        riders = self._option.own[1:]
        cut_out = any(period in rider.hours.periods for rider in riders)
        charges = [c for rider in riders for c in self._charges[rider.code]] if cut_out else self._energy
        return [c for c in charges if c.per == "kwh" and c.period in ("", period) and c.season in ("", *seasons)]

    def _price_at_any_hour(self) -> TimedPrice:
        each_season = [self._energy_in(self._hours.other_hours, seasons) for seasons in self._days]
        return TimedPrice(label=_("Energy, at any hour"), price=self._price_range(each_season, "{}¢"), unit="kWh")

    def _demand_prices(self, seasons: _Seasons) -> Iterator[TimedPrice]:
        hours = _hours_in_words(self._hours, seasons, "demand")
        for charge in self._demand:
            has_no_hours = charge.period not in ("", self._hours.other_hours, *hours)
            if charge.season in ("", *seasons) and not has_no_hours:
                price = self._price_range([[charge]], "${}")
                when = hours.get(charge.period, "")
                unit: Literal["kW", "kVA", "kVAR"] = BY_POWER_FACTOR.get(charge.per) or "kW"
                yield TimedPrice(label=charge.label, hours=when, price=price, unit=unit, is_peak=bool(when))

    def _price_range(self, cases: Sequence[Sequence[Charge]], pattern: str) -> str:
        """From the lowest block to the highest, with the charges of each case added together."""
        sums = []
        for charges in cases:
            if any(charge.is_missing_a_price for charge in charges):
                return ""
            for alternative in {charge.alternative for charge in charges} - {""} or {""}:
                prices = [self._block_prices(c) for c in charges if c.alternative in ("", alternative)]
                sums += [sum(map(min, prices), ZERO), sum(map(max, prices), ZERO)]
        low, high = (_written(price, pattern) for price in (min(sums), max(sums)))
        return low if low == high else _("%(start)s to %(end)s") % {"start": low, "end": high}

    def _block_prices(self, charge: Charge) -> list[Decimal]:
        times = (self._answers.number(charge.times_answer) or ZERO) if charge.times_answer else 1
        sign = -1 if charge.effect == "credit" else 1
        return [sign * times * (block.price or ZERO) for block in charge.blocks]

    def _about_demand(self) -> Iterator[str]:
        rule = self._option.schedule.demand
        if self._demand and all(charge.per == "answer" for charge in self._demand):
            yield _("Demand is how fast you draw power, in kW, at the times that this rate names.")
        elif any(charge.period for charge in self._demand):
            message = _("Demand is your busiest %(minutes)d minutes of the month in those hours, in kW.")
            yield message % {"minutes": rule.minutes}
        else:
            yield _("Demand is your busiest %(minutes)d minutes of the month, in kW.") % {"minutes": rule.minutes}
        if self._answers.choice(CLASS) == RESIDENTIAL:
            yield _("One burst sets it, so do not run the dryer, oven and water heater together.")
        else:
            yield _("One burst sets it, so do not run large equipment all at once.")
        if rule.ratchet_percent:
            message = _("You can be billed for %(share)s of a peak for %(months)d months after it.")
            yield message % {"share": amount(rule.ratchet_percent, "%"), "months": rule.ratchet_months}

    def _what_to_move(self) -> str:
        if self._answers.choice(CLASS) != RESIDENTIAL:
            return _("Move work that can wait, such as pumping or charging, out of the costly hours.")
        if self._answers.choice(HAS_EV) == "yes":
            return _("Move car charging, laundry, dishes and water heating out of the costly hours.")
        return _("Move laundry, dishes and water heating out of the costly hours.")

    def _part_of_year(self, days: set[date]) -> str:
        """Empty for the whole year. A date that moves from year to year is given as it next falls."""
        year = sorted(day for its_days in self._days.values() for day in its_days)
        if len(days) == len(year):
            return ""
        firsts = [
            day for day, before in zip(year, [year[-1], *year], strict=False) if day in days and before not in days
        ]
        lasts = [
            day for day, after in zip(year, [*year[1:], year[0]], strict=True) if day in days and after not in days
        ]
        spans = listed(_span(first, next((last for last in lasts if last >= first), lasts[0])) for first in firsts)
        for season in self._hours.seasons:
            if days == {day for seasons, its_days in self._days.items() if season.name in seasons for day in its_days}:
                message = _("%(season)s, bills for %(spans)s") if season.months else _("%(season)s, %(spans)s")
                return message % {"season": season.name, "spans": spans}
        return spans


@lru_cache(maxsize=256)
def _days_by_seasons(seasons: tuple[Season, ...], today: date) -> dict[_Seasons, list[date]]:
    """The year from the first of this month, grouped by the seasons that each day falls in."""
    first = date(min(today.year, date.max.year - 2), today.month, 1)
    groups = defaultdict(list)
    for day in (first + days * _DAY for days in range((first.replace(year=first.year + 1) - first).days)):
        groups[frozenset(season.name for season in seasons if season.holds(day, day.month))].append(day)
    return dict(groups)


def _hours_in_words(hours: Hours, seasons: _Seasons, measure: Measure) -> dict[str, str]:
    """By period, for those that have windows in these seasons."""
    windows = tuple(
        window.model_copy(update={"season": "", "used_for": "both"})
        for window in hours.windows
        if window.season in ("", *seasons) and window.used_for in ("both", measure)
    )
    weeks = week_grids(Hours(windows=windows, other_hours=hours.other_hours))
    return {period: words for week in weeks for shade, period, words in week.periods if shade}


def _span(first: date, last: date) -> str:
    start, end = (_(MONTHS[day.month - 1]) for day in (first, last))
    if first.day != 1 or (last + _DAY).day != 1:
        start = _("%(month)s %(day)d") % {"month": start, "day": first.day}
        end = _("%(month)s %(day)d") % {"month": end, "day": last.day}
    return start if start == end else _("%(start)s to %(end)s") % {"start": start, "end": end}


def _written(price: Decimal, pattern: str) -> str:
    """No digit of a price is dropped."""
    size = abs(price)
    return ("−" if price < 0 else "") + pattern.format(f"{size:,.2f}" if size == round(size, 2) else f"{size:,f}")
