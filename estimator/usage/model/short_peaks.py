"""The step between a highest hour and the highest run of 5, 15 or 30 minutes, which longer readings hide."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from estimator.usage.model.figures import Factor, Factors
from tariffs.engine.load import HOUR, Floats

RUN_MINUTES = {"five": 5, "fifteen": 15, "thirty": 30}
"""By the field of `Factors`."""
FULL_STEP_KW = 1
"""An hour of less than this ran no large appliance for long, and gets only its share of a step's kW."""


class _Line(NamedTuple):
    """A run's kW is `ratio` times the hour's plus `added_kw`, but between the least and the most times the hour's."""

    ratio: float
    added_kw: float
    least_ratio: float
    most_ratio: float


_WHOLE_HOUR = _Line(ratio=1, added_kw=0, least_ratio=1, most_ratio=1)


def short_peak_kw(hourly_kw: Floats, minutes: int, factors: Factors, edge: int = 0) -> Floats:
    """The highest run of this length that goes with each highest hour. `edge` is -1 for low and 1 for high."""
    line = _line(factors, minutes, edge)
    return np.clip(hourly_kw * line.ratio + line.added_kw, hourly_kw * line.least_ratio, hourly_kw * line.most_ratio)


def hourly_peak_kw(run_kw: Floats, minutes: int, factors: Factors, edge: int = 0) -> Floats:
    """The highest hour that goes with each highest run: the inverse of `short_peak_kw`."""
    line = _line(factors, minutes, edge)
    return np.clip((run_kw - line.added_kw) / line.ratio, run_kw / line.most_ratio, run_kw / line.least_ratio)


def hidden_peak_kw(reading_kw: Floats, minutes: int, window: int, factors: Factors, edge: int) -> Floats:
    """The highest run of `window` minutes within readings of a greater length."""

    def at(side: int) -> Floats:
        hourly_kw = hourly_peak_kw(reading_kw, minutes, factors, side)
        return np.maximum(short_peak_kw(hourly_kw, window, factors, side), reading_kw)

    # Each length has a range of its own, so an edge of one over an edge of the other can cross the best estimate.
    if edge > 0:
        return np.maximum(at(edge), at(0))
    if edge < 0:
        return np.minimum(at(edge), at(0))
    return at(0)


def _line(factors: Factors, minutes: int, edge: int) -> _Line:
    # Beside a plain 15-minute factor, a step for 30 minutes would put a small home's 30-minute peak above it.
    uses_steps = factors.fifteen.step is not None
    lines = [_line_of(getattr(factors, run), length, edge, uses_steps) for run, length in RUN_MINUTES.items()]
    lengths = [*RUN_MINUTES.values(), HOUR]
    columns = zip(*lines, _WHOLE_HOUR, strict=True)
    return _Line(*(float(np.interp(minutes, lengths, column)) for column in columns))


def _line_of(factor: Factor, minutes: int, edge: int, uses_steps: bool) -> _Line:
    if factor.step is None or not uses_steps:
        ratio = (factor.low, factor.best, factor.high)[edge + 1]
        return _Line(ratio, 0, ratio, ratio)
    times = max(1 + edge * factor.step.doubt, 0)
    ratio = 1 + times * factor.step.share
    added_kw = times * factor.step.kw
    # No run can hold more than the whole hour's kWh.
    most_ratio = min(ratio + added_kw / FULL_STEP_KW, HOUR / minutes)
    least_ratio = min(1 + times * factor.step.least_share, most_ratio)
    return _Line(ratio, added_kw, least_ratio, most_ratio)
