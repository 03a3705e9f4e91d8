"""What one load used in a program's events: those that are entered, and those supposed for days with no record."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from tariffs.engine.events import EventCase, EventProgram, minutes_of_day
from tariffs.engine.facts import BILLS_A_YEAR
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, day_of, midnight
from tariffs.engine.meter import Meter, in_kwh

_SATURDAY = 5
_COMMON_YEAR = [date(2025, 1, 1) + timedelta(day) for day in range(365)]


class Stretch(NamedTuple):
    """An event on one bill, in minutes of the local clock."""

    bill: int
    start: int
    end: int


class Measured(NamedTuple):
    quantities: list[Decimal]
    estimated: set[int]
    is_supposed: bool
    """Some of the events behind it were not entered."""


class EventUse:
    def __init__(self, program: EventProgram, meter: Meter, case: EventCase) -> None:
        self.program = program
        self._meter, self._case = meter, case
        self._bills = range(len(meter.periods))
        self._bill_of = {
            period.first + timedelta(day): bill
            for bill, period in enumerate(meter.periods)
            for day in range(period.days)
        }
        self._entered = [
            Stretch(self._bill_of[event.day], *event.clock_minutes)
            for event in program.events
            if event.day in self._bill_of
        ]
        known = program.entered_spans()
        self._open_days = [
            day
            for day in self._bill_of
            if program.may_fall_on(day) and not any(first <= day <= last for first, last in known)
        ]
        self._open_bills = {self._bill_of[day] for day in self._open_days}

    def of(self, per: str) -> Measured:
        measures = {
            "event_kwh": self._used_kwh,
            "event_saved_kwh": self._saved_kwh,
            "event_kw": self._mean_kw,
            "yearly_event_kw": self._yearly_kw,
        }
        return measures[per]()

    @cached_property
    def stretches(self) -> list[Stretch]:
        """Those entered, and each year's share of what the book allows on the days with no record."""
        program, supposed = self.program, []
        days_a_year = sum(map(program.may_fall_on, _COMMON_YEAR))
        for year in self._years():
            days = self._open_days_in(year)
            share = min(len(days) / days_a_year, 1)
            likely = ceil(share * (program.least_a_year + program.most_a_year) / 2)
            left = program.most_a_year - len(self._entered_in(year))
            counts = {"low": ceil(share * program.least_a_year), "likely": likely, "high": max(likely, left)}
            supposed += self._supposed(days, counts[self._case])
        return self._entered + supposed

    def _used_kwh(self) -> Measured:
        estimated = self._open_bills | self._too_coarse(self._entered)
        return Measured(self._by_bill(self._kwh(self.stretches)), estimated, bool(self._open_days))

    def _saved_kwh(self) -> Measured:
        event_days = {event.day for event in self.program.events} | {day_of(event.start) for event in self.stretches}
        quiet_days = [day for day in self._bill_of if day not in event_days]
        estimated = self._open_bills | self._too_coarse(self._entered)
        saved = []
        for event, used_kwh in zip(self.stretches, self._kwh(self.stretches), strict=True):
            like = self._on_like_days(event, quiet_days)
            earlier = sum(stretch.start < event.start for stretch in like)
            if earlier < self.program.like_days or self._too_coarse(like):
                estimated.add(event.bill)
            baseline_kwh = sum(self._kwh(like), ZERO) / max(len(like), 1)
            saved.append(max(baseline_kwh - used_kwh, ZERO))
        return Measured(self._by_bill(saved), estimated, bool(self._open_days))

    def _mean_kw(self) -> Measured:
        demands = []
        for bill in self._bills:
            only = range(bill, bill + 1)
            demands.append(self._mean_of(self._entered_in(only) or self._supposed(self._open_days_in(only), 1)))
        return Measured(demands, self._open_bills | self._too_coarse(self._entered), bool(self._open_days))

    def _yearly_kw(self) -> Measured:
        demands: list[Decimal] = []
        estimated: set[int] = set()
        is_supposed = False
        for year in self._years():
            entered, days = self._entered_in(year), self._open_days_in(year)
            lacking = max(self.program.most_a_year - len(entered), 0)
            is_whole = not lacking or (len(year) == BILLS_A_YEAR and bool(entered) and not days)
            if not (entered or days):
                # The peaks fell outside these bills, and are billed on them all the same.
                days = [day for day, bill in self._bill_of.items() if bill in year]
            demands += [self._mean_of(entered + self._supposed(days, lacking))] * len(year)
            is_supposed |= not is_whole
            if not is_whole or self._too_coarse(entered):
                estimated.update(year)
        return Measured(demands, estimated, is_supposed)

    def _years(self) -> Iterator[range]:
        """In order, counted back from the last bill, so only the first can be short."""
        for after in reversed(range(len(self._bills), 0, -BILLS_A_YEAR)):
            yield self._bills[max(after - BILLS_A_YEAR, 0) : after]

    def _entered_in(self, bills: range) -> list[Stretch]:
        return [event for event in self._entered if event.bill in bills]

    def _open_days_in(self, bills: range) -> list[date]:
        return [day for day in self._open_days if self._bill_of[day] in bills]

    def _supposed(self, days: Sequence[date], count: int) -> list[Stretch]:
        """One a day, where the member used most; or least, for the low end of the range."""
        first, after = minutes_of_day(self.program.start, self.program.end)
        length = self.program.event_minutes
        possible = [
            Stretch(self._bill_of[day], midnight(day) + start, midnight(day) + start + length)
            for day in days
            for start in range(first, after - length + 1, HOUR)
        ]
        sign = 1 if self._case == "low" else -1
        by_day: dict[date, Stretch] = {}
        for _kwh, stretch in sorted(zip((sign * kwh for kwh in self._kwh(possible)), possible, strict=True)):
            by_day.setdefault(day_of(stretch.start), stretch)
        return list(by_day.values())[:count]

    def _on_like_days(self, event: Stretch, quiet_days: Sequence[date]) -> list[Stretch]:
        """The same hours on the latest days of its kind. Later days make up for any that the usage lacks."""
        day = day_of(event.start)
        alike = [other for other in quiet_days if (other.weekday() < _SATURDAY) == (day.weekday() < _SATURDAY)]
        alike.sort(key=lambda other: (other > day, abs(other - day)))
        shifts = {other: (other - day).days * MINUTES_PER_DAY for other in alike[: self.program.like_days]}
        return [Stretch(self._bill_of[other], event.start + by, event.end + by) for other, by in shifts.items()]

    def _kwh(self, stretches: Sequence[Stretch]) -> list[Decimal]:
        if not stretches:
            return []
        _bills, starts, ends = np.array(stretches).T
        return in_kwh(self._meter.ukwh_between(starts, ends))

    def _by_bill(self, event_kwh: Sequence[Decimal]) -> list[Decimal]:
        totals = [ZERO] * len(self._bills)
        for event, kwh in zip(self.stretches, event_kwh, strict=True):
            totals[event.bill] += kwh
        return totals

    def _mean_of(self, events: Sequence[Stretch]) -> Decimal:
        pairs = zip(events, self._kwh(events), strict=True)
        return sum((kwh * HOUR / (event.end - event.start) for event, kwh in pairs), ZERO) / max(len(events), 1)

    def _too_coarse(self, stretches: Sequence[Stretch]) -> set[int]:
        """The bills whose readings do not show what was delivered in just these hours."""
        coarse = set()
        for bill, start, end in stretches:
            period = self._meter.periods[bill]
            is_unmeasured = period.filled or period.net_only or period.has_unmeasured_readings
            if is_unmeasured or period.resolution_minutes > gcd(HOUR, start, end):
                coarse.add(bill)
        return coarse


def supposed_events_text(program: EventProgram) -> str:
    message = _(
        "%(name)s: we do not have the dates of all its events for this usage, so this is an estimate. We put them on "
        "your own highest days. The range runs from %(least)d a year on your lowest days to %(most)d on your highest."
    )
    return message % {"name": program.name, "least": program.least_a_year, "most": program.most_a_year}
