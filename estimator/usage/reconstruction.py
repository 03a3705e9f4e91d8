"""Builds loads from a history with gaps or long readings: the best estimate, and those at the edges of its range."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from estimator.usage.gaps import StandIns, find_stand_ins
from estimator.usage.model import assumptions, habits, shapes
from estimator.usage.model.assumptions import Account
from estimator.usage.model.demand import Peaks, mean_kw, metered_peak_kw
from estimator.usage.model.figures import SLOTS, LoadModel, Spread
from estimator.usage.model.ranges import own_spread
from estimator.usage.model.seasons import EDGE_DEVIATIONS, Levels, estimate_levels, middle_days
from estimator.usage.model.short_peaks import hourly_peak_kw, short_peak_kw
from estimator.usage.periods import MOSTLY, Stretch
from estimator.usage.pieces import NO_READING, cut_into_pieces, share_out
from estimator.usage.timeline import Timeline
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, UKWH_PER_KWH, Floats, Integers, Intervals, Load
from tariffs.engine.meter import STATED_DEMAND_MINUTES

_UKWH_PER_KW_MINUTE = UKWH_PER_KWH / HOUR
_DAYTIME = shapes.hours_between(6, 19)
_EVENING = shapes.hours_between(16, 23)
_LEAST_KW = 1e-12
# The highest hour of a few days is lower than that of a month, by about this power of their share of it.
_PEAK_GROWTH = 0.2
# A factor's range is that of single months. This much of it is taken to be the account's own, and not to average out.
_LASTS_ALL_YEAR = 0.5


class Edge(NamedTuple):
    """Which way a load leans, from -1 to 1, in each thing that is not known."""

    daytime: int = 0
    evening: int = 0
    demand: int = 0
    level: int = 0
    sun_hours_late: int = 0


BEST = Edge()
HIGH_AND_LOW = (
    Edge(daytime=1, demand=1, level=1, sun_hours_late=-1),
    Edge(daytime=-1, demand=-1, level=-1, sun_hours_late=1),
)
EVENING_AND_NIGHT = (Edge(evening=1, demand=1), Edge(evening=-1, demand=-1))


class Reconstruction:
    def __init__(self, timeline: Timeline, stretches: Sequence[Stretch], account: Account, model: LoadModel) -> None:
        self.timeline, self.stretches, self.account, self.model = timeline, stretches, account, model
        self.factors = assumptions.factors_of(account, model)
        self.pieces = pieces = cut_into_pieces(timeline, stretches[0].start, stretches[-1].end)
        self.gaps = np.flatnonzero(pieces.reading == NO_READING)
        self.cut = np.flatnonzero((pieces.reading != NO_READING) & (pieces.whole_minutes > HOUR))
        self.stand_ins: StandIns = find_stand_ins(timeline, pieces, self.gaps)
        self.by_season = self.gaps[~self.stand_ins.found]
        self.shaped_gaps = self.gaps[~self.stand_ins.has_hours]
        self.shaped = np.concatenate((self.cut, self.shaped_gaps))
        """The pieces whose hours come from the model."""
        self.caught_up = self._pieces_of(timeline.is_caught_up)
        self.utility_estimated = self._pieces_of(timeline.usage.estimated)
        self._unmeasured = np.union1d(self.caught_up, self.utility_estimated)

        starts, ends = np.array([(stretch.start, stretch.end) for stretch in stretches]).T
        self._period_minutes = ends - starts
        self._period = np.maximum(np.searchsorted(starts, pieces.start, side="right") - 1, 0)
        self._is_billed = (pieces.start >= starts[0]) & (pieces.start < ends[self._period])
        first = np.searchsorted(pieces.start, starts[0], side="right") - 1
        self._kept = slice(first, np.searchsorted(pieces.start, ends[-1]))
        self._days = middle_days([stretch.period for stretch in stretches])
        self._stated_kw = np.array([stretch.period.stated_kw for stretch in stretches], dtype=float)

    def load(self, edge: Edge, windows: tuple[int, ...]) -> Load:
        pieces, kept = self.pieces, self._kept
        delivered, received = (flow.copy() for flow in self._flat)
        if len(self.shaped):
            delivered[self.by_season] = self._by_season(self._levels.expected_kw * self._season_change(edge))
            self._shape(delivered, self.timeline.usage.delivered_ukwh, self._use(edge))
        if len(self.shaped) and received.any():
            received[self.by_season] = self._by_season(self._expected_received_kw / self._season_change(edge))
            self._shape(received, self.timeline.usage.received_ukwh, self._exports(edge.sun_hours_late))
        change = np.exp(edge.level * EDGE_DEVIATIONS * self.account.seasons.month_deviation)
        delivered[self._borrowed] *= change
        delivered[self.utility_estimated] *= change
        received[self.utility_estimated] /= change

        columns = (pieces.start, pieces.minutes, pieces.offset, *np.rint([delivered, received]).astype(np.int64))
        peaks = Peaks(windows, lambda window: self._peak_kw(Intervals(*columns), window, edge)[kept])
        start, minutes, offset, delivered_ukwh, received_ukwh = (column[kept] for column in columns)
        return Load(start, minutes, offset, delivered_ukwh, received_ukwh, peak_kw=peaks)

    def billed_minutes(self, pieces: Integers) -> int:
        return int(self.pieces.minutes[pieces] @ self._is_billed[pieces])

    def minutes_by_period(self, pieces: Integers) -> Floats:
        return self._sum_by_period(self.pieces.minutes[pieces], pieces)

    def _pieces_of(self, readings: shapes.Mask | None) -> Integers:
        if readings is None:
            return np.zeros(0, dtype=np.int64)
        return np.flatnonzero(readings[self.pieces.reading] & (self.pieces.reading != NO_READING))

    def _sum_by_period(self, values: np.ndarray, pieces: Integers | slice = slice(None)) -> Floats:
        return np.bincount(self._period[pieces], values * self._is_billed[pieces], len(self.stretches)).astype(float)

    @cached_property
    def _flat(self) -> tuple[Floats, Floats]:
        """Delivered and received energy, with long readings spread evenly and nothing yet where no reading helps."""
        usage, pieces = self.timeline.usage, self.pieces
        part = pieces.minutes / pieces.whole_minutes
        delivered, received = usage.delivered_ukwh[pieces.reading] * part, usage.received_ukwh[pieces.reading] * part
        delivered[self.gaps], received[self.gaps] = self.stand_ins.delivered_ukwh, self.stand_ins.received_ukwh
        return delivered, received

    @cached_property
    def _cell(self) -> Integers:
        return self._period * SLOTS + shapes.slots_of(self.pieces.start + self.pieces.offset)

    @cached_property
    def _known(self) -> Floats:
        return np.maximum(1 - self.minutes_by_period(self.by_season) / self._period_minutes, 0)

    def _known_kw(self, energy: Floats) -> Floats:
        return self._sum_by_period(energy) / np.maximum(self._known * self._period_minutes, 1) / _UKWH_PER_KW_MINUTE

    @cached_property
    def _levels(self) -> Levels:
        return estimate_levels(self.account.seasons, self._days, self._known_kw(self._flat[0]), self._known)

    @cached_property
    def _mean_kw(self) -> Floats:
        return self._known * self._known_kw(self._flat[0]) + (1 - self._known) * self._levels.expected_kw

    @cached_property
    def _expected_received_kw(self) -> Floats:
        """Exports follow the sun through the year."""
        sun = self._sunshine(0) @ shapes.SHARE_OF_WEEK
        return sun * (self._known @ self._known_kw(self._flat[1])) / (self._known @ sun)

    def _season_change(self, edge: Edge) -> float:
        return float(np.exp(edge.level * self._levels.spread))

    @cached_property
    def _borrowed(self) -> Integers:
        """The pieces taken from other days, where they are too much of a period to pass for measured."""
        is_whole = np.array([stretch.is_whole for stretch in self.stretches])
        return self.gaps[self.stand_ins.found & ~is_whole[self._period[self.gaps]]]

    def _by_season(self, kw: Floats) -> Floats:
        return kw[self._period[self.by_season]] * self.pieces.minutes[self.by_season] * _UKWH_PER_KW_MINUTE

    def _shape(self, energy: Floats, readings: Integers, table: Floats) -> None:
        cut, relative = self.cut, table.ravel()
        energy[self.shaped_gaps] *= relative[self._cell[self.shaped_gaps]]
        if len(cut):
            weights = relative[self._cell[cut]] * self.pieces.minutes[cut]
            energy[cut] = share_out(readings, self.pieces.reading[cut], weights)

    def _sunshine(self, hours_late: int) -> Floats:
        middles = np.array([(stretch.start + stretch.end) // 2 for stretch in self.stretches])
        return shapes.sunshine(self.model.latitude, self._days, self.timeline.saving_at(middles) / HOUR + hours_late)

    def _exports(self, hours_late: int) -> Floats:
        # The building takes the first of the output, so exports gather round noon more than sunshine does.
        return shapes.normalised(self._sunshine(hours_late) ** 2 + 1e-7)

    @cached_property
    def _is_behind_solar(self) -> bool:
        return bool(self._flat[1].any()) and not self.account.generator_has_own_meter

    @cached_property
    def _habits(self) -> habits.Habits:
        usual = habits.usual_habits(self.account, self._days, self._mean_kw, self._levels)
        if self._is_behind_solar:
            use = assumptions.behind_solar(usual.use, self._sunshine(0), self._mean_kw, self._expected_received_kw)
            usual = habits.Habits(use, usual.peak_kw)
        stated_hourly_kw = hourly_peak_kw(self._stated_kw, STATED_DEMAND_MINUTES, self.factors)
        return habits.with_stated_peaks(self._own(usual), stated_hourly_kw)

    @cached_property
    def _metered(self) -> Integers:
        """The billed pieces that are interval readings, as the meter took them."""
        is_metered = (self.pieces.reading != NO_READING) & (self.pieces.whole_minutes <= HOUR) & self._is_billed
        is_metered[self._unmeasured] = False
        return np.flatnonzero(is_metered)

    def _own(self, usual: habits.Habits) -> habits.Habits:
        """What the account's interval readings show holds, in part, for the time without any."""
        pieces = self.pieces
        own = self._metered
        if self.billed_minutes(own) < habits.LEAST_OWN_DAYS * MINUTES_PER_DAY:
            return usual
        kw = self._flat[0][own] / pieces.minutes[own] / _UKWH_PER_KW_MINUTE
        moved = habits.with_own_hours(usual, self._mean_kw, self._cell[own], kw, pieces.minutes[own])
        metered = np.flatnonzero(self.minutes_by_period(own) > MOSTLY * self._period_minutes)
        highest_kw = np.zeros(len(self.stretches))
        for minutes in np.unique(pieces.minutes[own]).tolist():
            rows = pieces.minutes[own] == minutes
            np.maximum.at(highest_kw, self._period[own[rows]], hourly_peak_kw(kw[rows], minutes, self.factors))
        return habits.with_own_peaks(moved, metered, highest_kw[metered]) if len(metered) else moved

    @cached_property
    def _spread(self) -> Spread:
        terms = shapes.month_terms(self.account.profile.size_kw, self._days, self._mean_kw, self._levels)
        spread = own_spread(self.account.spread, terms, float(self._known.mean()))
        year_kw = float(self._mean_kw.mean())
        return assumptions.beyond_the_meters(spread, self.account.profile, year_kw, self._is_behind_solar)

    def _use(self, edge: Edge) -> Floats:
        use, spread = self._habits.use, self._spread.share
        use = shapes.tilted(shapes.tilted(use, _DAYTIME, edge.daytime * spread), _EVENING, edge.evening * spread)
        ceiling_kw = self._stated_kw
        if edge.demand < 0:
            # The lowest demand needs flat hours, as in a plant that never stops.
            lowest_kw = self._habits.peak_kw.max(axis=1) * np.exp(-self._spread.demand)
            ceiling_kw = np.where(np.isnan(ceiling_kw), lowest_kw, ceiling_kw)
        return shapes.held_under(use, ceiling_kw / np.maximum(self._mean_kw, 1e-9))

    def _peak_kw(self, load: Intervals, window: int, edge: Edge) -> Floats:
        if len(self._unmeasured) and edge.demand <= 0:
            load = self._with_only_proven_peaks(load)
        peak_kw = metered_peak_kw(load, window, self.factors, edge.demand)
        unseen = np.union1d(self.shaped, self._unmeasured) if len(self._unmeasured) else self.shaped
        if len(unseen):
            envelope = self._envelope_kw(window, edge.demand, unseen)
            peak_kw[unseen] = np.maximum(envelope.ravel()[self._cell[unseen]], mean_kw(load)[unseen])
        if len(self._unmeasured) and edge.demand <= 0:
            # Only the high edge supposes that a period's peak fell in the little of it that was not measured.
            is_mostly_metered = self.minutes_by_period(self._metered) > MOSTLY * self._period_minutes
            few = self._unmeasured[is_mostly_metered[self._period[self._unmeasured]]]
            peak_kw[few] = mean_kw(load)[few]
        return peak_kw

    def _with_only_proven_peaks(self, load: Intervals) -> Intervals:
        """A reading that caught up proves only its mean kW, and the utility's estimate proves nothing."""
        delivered = load.delivered_ukwh.copy()
        delivered[self.caught_up] = np.rint(self._flat[0][self.caught_up])
        delivered[self.utility_estimated] = 0
        return replace(load, delivered_ukwh=delivered)

    def _envelope_kw(self, window: int, side: int, unseen: Integers) -> Floats:
        """The highest run of `window` minutes in each period and slot, over the time that has no hours of its own."""
        part = (self.minutes_by_period(unseen) / self._period_minutes) ** _PEAK_GROWTH
        hourly_kw = np.maximum(self._habits.peak_kw * part[:, None], _LEAST_KW)
        best_kw = short_peak_kw(hourly_kw, window, self.factors)
        if not side:
            return best_kw
        other_hour_kw = short_peak_kw(hourly_kw * np.exp(side * self._spread.demand), window, self.factors)
        other_step_kw = short_peak_kw(hourly_kw, window, self.factors, side)
        # The doubt about the highest hour and the doubt about the peak within it are independent.
        spread = np.hypot(np.log(other_hour_kw / best_kw), _LASTS_ALL_YEAR * np.log(other_step_kw / best_kw))
        unstated = self._spread.demand_skew if side > 0 else 1
        widening = np.where(np.isnan(self._stated_kw), unstated, self.account.stated_demand_narrows)
        return best_kw * np.exp(side * spread * widening[:, None])
