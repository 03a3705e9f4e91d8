"""Demand, which has a model of its own because an averaged shape has no peaks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

import numpy as np

from estimator.usage.model.figures import Factors, Profile, Term
from estimator.usage.model.shapes import combine
from estimator.usage.model.short_peaks import hidden_peak_kw
from tariffs.engine.load import UKWH_PER_KWH, Floats, Intervals

WINDOWS = (5, 15, 30, 60)


def peak_table(profile: Profile, terms: Mapping[Term, Floats]) -> Floats:
    """An envelope over the month's mean kW: its highest slot in a window of hours is that window's highest hour."""
    return np.exp(combine(profile.peak, terms))


def mean_kw(intervals: Intervals) -> Floats:
    return intervals.delivered_ukwh / intervals.minutes * (60 / UKWH_PER_KWH)


def metered_peak_kw(load: Intervals, window: int, factors: Factors, edge: int) -> Floats:
    """The kW of the run that begins at each reading, raised where the reading is longer than the run."""
    if load.minutes.min() >= window:
        run_kw = mean_kw(load)
    else:
        moments = np.append(load.start, load.start[-1] + load.minutes[-1])
        energy = np.append(0, np.cumsum(load.delivered_ukwh))
        run_kw = (np.interp(load.start + window, moments, energy) - energy[:-1]) * 60 / window / UKWH_PER_KWH
    for minutes in np.unique(load.minutes[load.minutes > window]).tolist():
        rows = load.minutes == minutes
        run_kw[rows] = hidden_peak_kw(run_kw[rows], minutes, window, factors, edge)
    return run_kw


class Peaks(Mapping[int, Floats]):
    """A load's `peak_kw`. Few rate books use more than one window, so each is worked out when first asked for."""

    def __init__(self, windows: tuple[int, ...], work_out: Callable[[int], Floats]) -> None:
        self._windows = windows
        self._work_out = work_out
        self._known: dict[int, Floats] = {}

    def __getitem__(self, window: int) -> Floats:
        if window not in self._windows:
            raise KeyError(window)
        if window not in self._known:
            self._known[window] = self._work_out(window)
        return self._known[window]

    def __iter__(self) -> Iterator[int]:
        return iter(self._windows)

    def __len__(self) -> int:
        return len(self._windows)
