"""Reduces a load to a few quantities per billing period. Each is measured once, however many options use it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from tariffs.engine.calendar import Cell, Measure, calendar
from tariffs.engine.grid import grid_of
from tariffs.engine.hours import Hours
from tariffs.engine.load import UKWH_PER_KWH, Floats, Integers, Load, Period

Flow = Literal["delivered", "received", "generated"]
ALL_HOURS = Hours()
STATED_DEMAND_MINUTES = 15
_UKWH_PER_KWH = Decimal(UKWH_PER_KWH)


class Energy(NamedTuple):
    cells: tuple[Cell, ...]
    ukwh: Integers
    """A row for each bill and a column for each cell."""


def kwh(ukwh: int) -> Decimal:
    return ukwh / _UKWH_PER_KWH


def in_kwh(ukwh: Integers) -> list[Decimal]:
    return [each / _UKWH_PER_KWH for each in ukwh.tolist()]


class Meter:
    def __init__(self, load: Load, periods: Sequence[Period]) -> None:
        self.load = load
        self.periods = tuple(periods)
        self._grid = grid_of(load, tuple((period.first, period.last) for period in periods))
        self._energy: dict[tuple[Hours, Flow], Energy] = {}
        self._totals: dict[Flow, list[Decimal]] = {}
        self._demand: dict[tuple[Hours, str, int, bool], list[Decimal]] = {}
        self._runs: dict[tuple[int, bool], Integers] = {}

    def energy(self, hours: Hours, flow: Flow = "delivered") -> Energy:
        """A reading across an edge is shared by its minutes on each side."""
        if (hours, flow) not in self._energy:
            cuts = self._grid.cuts(hours)
            until_start, until_end = cuts.marks.total(self._readings(flow)).reshape(2, -1)
            table = np.zeros(len(self.periods) * len(cuts.cells), dtype=np.int64)
            np.add.at(table, cuts.slot, until_end - until_start)
            self._energy[hours, flow] = Energy(cuts.cells, table.reshape(len(self.periods), -1))
        return self._energy[hours, flow]

    def total_kwh(self, flow: Flow = "delivered") -> list[Decimal]:
        if flow not in self._totals:
            self._totals[flow] = in_kwh(self.energy(ALL_HOURS, flow).ukwh[:, 0])
        return self._totals[flow]

    def demand_kw(
        self, hours: Hours = ALL_HOURS, period: str = "", minutes: int = 15, on_the_clock: bool = False
    ) -> list[Decimal]:
        """Each bill's highest average kW over a run of `minutes` that lies wholly inside the period's hours.

        A bill's printed demand is the 15-minute maximum itself, and a ceiling on every other demand.
        """
        key = (hours if period else ALL_HOURS, period, minutes, on_the_clock)
        if key not in self._demand:
            ranges = self._grid.ranges(key[0], period, minutes)
            highest = np.zeros(len(self.periods), dtype=np.int64)
            if len(ranges.bill):
                run = self._run_ukwh(minutes, on_the_clock)
                # The last range runs to the end of the slice, so its own end is not needed.
                np.maximum.at(
                    highest, ranges.bill, np.maximum.reduceat(run[: ranges.bounds[-1]], ranges.bounds[:-1])[::2]
                )
            is_the_stated_kind = not period and minutes == STATED_DEMAND_MINUTES
            self._demand[key] = [
                kw if each.stated_kw is None else each.stated_kw if is_the_stated_kind else min(kw, each.stated_kw)
                for kw, each in zip(in_kwh(highest * (60 // minutes)), self.periods, strict=True)
            ]
        return self._demand[key]

    def demand_is_exact(self, bill: int, of_a_period: bool = False, minutes: int = 15) -> bool:
        each = self.periods[bill]
        stated = each.stated_kw is not None and not of_a_period and minutes == STATED_DEMAND_MINUTES
        if each.filled or each.utility_estimated:
            return False
        return stated or (minutes % each.resolution_minutes == 0 and not each.caught_up)

    @property
    def demand_is_measured(self) -> bool:
        """Every bill's 15-minute maximum is known, so eligibility by demand is certain."""
        return all(self.demand_is_exact(bill) for bill in range(len(self.periods)))

    def demand_time(self, bill: int, hours: Hours = ALL_HOURS, period: str = "", minutes: int = 15) -> datetime | None:
        """The local clock time at which the run that set a bill's demand began."""
        ranges = self._grid.ranges(hours, period, minutes)
        spans = [np.arange(first, after) for first, after in ranges.bounds.reshape(-1, 2)[ranges.bill == bill]]
        if not spans:
            return None
        rows = np.concatenate(spans)
        row = rows[self._run_ukwh(minutes, False)[rows].argmax()]
        return datetime(1970, 1, 1) + timedelta(minutes=int(self.load.start[row] + self.load.offset[row]))

    def share_in(self, hours: Hours, period: str, measure: Measure) -> Floats:
        """The share of each interval that lies in a period's hours."""
        runs, load = calendar(hours, self._grid.days, measure).runs_of(period), self.load
        if not len(runs.start):
            return np.zeros(len(load.start))
        start, end = self._grid.elapsed(runs.start), self._grid.elapsed(runs.end)
        so_far = np.cumsum(end - start)
        moments, inside = np.stack([start, end], 1).ravel(), np.stack([so_far - (end - start), so_far], 1).ravel()
        return (
            np.interp(load.start + load.minutes, moments, inside) - np.interp(load.start, moments, inside)
        ) / load.minutes

    def ukwh_between(self, starts: Integers, ends: Integers) -> Integers:
        """Delivered between each pair of local clock times. A reading across an edge is shared by its minutes."""
        marks = self._grid.marks(self._grid.elapsed(np.concatenate([starts, ends])))
        until_start, until_end = marks.total(self.load.delivered_ukwh).reshape(2, -1)
        return until_end - until_start

    def only_between(self, starts: Integers, ends: Integers) -> Meter:
        """With nothing delivered outside these pairs of local clock times."""
        load = self.load
        minutes_inside = np.zeros_like(load.minutes)
        for start, end in zip(self._grid.elapsed(starts), self._grid.elapsed(ends), strict=True):
            rows = slice(max(np.searchsorted(load.start, start) - 1, 0), np.searchsorted(load.start, end))
            overlap = np.minimum(load.start[rows] + load.minutes[rows], end) - np.maximum(load.start[rows], start)
            minutes_inside[rows] += np.maximum(overlap, 0)
        inside = load.delivered_ukwh * np.minimum(minutes_inside, load.minutes) // load.minutes
        return Meter(replace(load, delivered_ukwh=inside), self.periods)

    @property
    def selling_all(self) -> Meter:
        """The whole load as delivered, and the generator's whole output as received.

        Where that output is not known apart, the meter is taken to be wired this way already.
        """
        return self._whole_load or self

    @cached_property
    def _whole_load(self) -> Meter | None:
        """Never the meter itself, which would keep its readings alive until the garbage collector ran."""
        load = self.load
        if load.generated_ukwh is None:
            return None
        whole = np.maximum(load.delivered_ukwh - load.received_ukwh + load.generated_ukwh, 0)
        added_kw = (whole - load.delivered_ukwh) * 60 / load.minutes / UKWH_PER_KWH
        peaks = {minutes: peak + added_kw for minutes, peak in load.peak_kw.items()}
        sold = replace(load, delivered_ukwh=whole, received_ukwh=load.generated_ukwh, peak_kw=peaks)
        return Meter(sold, restated(self.periods, load, sold))

    def _readings(self, flow: Flow) -> Integers:
        if flow == "generated" and self.load.generated_ukwh is not None:
            return self.load.generated_ukwh
        return self.load.delivered_ukwh if flow == "delivered" else self.load.received_ukwh

    def _run_ukwh(self, minutes: int, on_the_clock: bool) -> Integers:
        """The energy of the run that begins at each row."""
        if (minutes, on_the_clock) not in self._runs:
            load, run = self.load, self._metered_runs(minutes)
            counts = load.clock % minutes == 0 if on_the_clock else None
            if counts is not None:
                run = run * counts
            if minutes in load.peak_kw:
                modelled = np.rint(np.round(load.peak_kw[minutes], 3) * (UKWH_PER_KWH * minutes / 60))
                run, whole_bills = run.copy(), self._grid.ranges(ALL_HOURS, "", minutes)
                for (first, after), bill in zip(whole_bills.bounds.reshape(-1, 2), whole_bills.bill, strict=True):
                    if minutes % self.periods[bill].resolution_minutes:
                        run[first:after] = modelled[first:after]
                    elif self.periods[bill].has_unmeasured_readings:
                        run[first:after] = modelled[first:after] * (1 if counts is None else counts[first:after])
            self._runs[minutes, on_the_clock] = run
        return self._runs[minutes, on_the_clock]

    def _metered_runs(self, minutes: int) -> Integers:
        load, step = self.load, self._grid.step
        if step == minutes:
            return load.delivered_ukwh
        if (step or load.minutes.min()) >= minutes:
            return load.delivered_ukwh * minutes // (step or load.minutes)
        until_end = self._grid.marks(load.start + minutes).total(load.delivered_ukwh)
        return until_end - load.delivered_ukwh.cumsum() + load.delivered_ukwh


def restated(periods: Sequence[Period], before: Load, after: Load) -> tuple[Period, ...]:
    """The periods with each bill's printed demand moved by as much as a change to the load moves its peak."""
    if after is before or all(period.stated_kw is None for period in periods):
        return tuple(periods)
    unstated = [replace(period, stated_kw=None) for period in periods]
    was, becomes = (Meter(load, unstated).demand_kw() for load in (before, after))
    return tuple(
        period if period.stated_kw is None else replace(period, stated_kw=max(period.stated_kw + new - old, Decimal(0)))
        for period, old, new in zip(periods, was, becomes, strict=True)
    )
