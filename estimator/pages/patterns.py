"""When a member uses power, drawn for templates/parts/. As in charts.py, across is in percent and down in pixels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from math import ceil

from django.utils.formats import time_format
from django.utils.translation import gettext as _

from estimator.advice.result import HeatRow, Patterns, TypicalDay, Why
from estimator.pages.charts import Mark, round_ticks
from tariffs.engine.load import MINUTES_PER_DAY

HOURS = range(24)
HOUR_PERCENT = 100 / len(HOURS)
DAY_TOP_PX, DAY_PLOT_PX, HEAT_ROW_PX = 8, 110, 18
SHADES = 6


@dataclass(frozen=True)
class Hour:
    name: str
    x_percent: float
    kw: float
    y_px: float
    height_px: float
    on_peak: bool


@dataclass(frozen=True)
class Band:
    x_percent: float
    width_percent: float
    name: str


@dataclass(frozen=True)
class DayChart:
    season: str
    hours: list[Hour]
    peaks: list[Band]


@dataclass(frozen=True)
class HeatCell:
    x_percent: float
    kw: float
    shade: int


@dataclass(frozen=True)
class HeatLine:
    end: date
    y_px: int
    cells: list[HeatCell]


@dataclass(frozen=True)
class Gauge:
    """Places along a bar, in percent of its length."""

    share: float
    break_even: float


class ShownPatterns:
    """The seasons share one scale, so that they can be compared."""

    def __init__(self, patterns: Patterns, schedule_name: str) -> None:
        self.modelled, self.schedule_name = patterns.modelled, schedule_name
        self.hour_names = [clock(60 * hour) for hour in HOURS]
        self.hour_marks = [Mark(hour * HOUR_PERCENT, self.hour_names[hour]) for hour in HOURS[::6]]
        highest_kw = max((kw for day in patterns.days for kw in day.kw), default=0)
        tenths = round_ticks([Decimal(ceil(10 * highest_kw))])
        self.ticks = [Mark(DAY_TOP_PX + DAY_PLOT_PX * (1 - tick / tenths[-1]), f"{tick / 10:,g}") for tick in tenths]
        self.days = [_day_chart(day, tenths[-1] / 10) for day in patterns.days]
        self.by_hour = list(zip(*(day.hours for day in self.days), strict=True))
        self.hottest_kw = max((kw for row in patterns.heat_map for kw in row.kw), default=0)
        self.heat_map = _heat_map(patterns.heat_map, self.hottest_kw)
        self.heat_map_px = HEAT_ROW_PX * len(self.heat_map) + 20
        self.shades = range(SHADES)


def gauge(why: Why | None) -> Gauge | None:
    if why is None or why.on_peak_percent is None or why.break_even_percent is None:
        return None
    full = min(100, 1.4 * max(why.on_peak_percent, why.break_even_percent, 1))
    share, break_even = (min(max(100 * at / full, 0), 100) for at in (why.on_peak_percent, why.break_even_percent))
    return Gauge(share, break_even)


def clock(minutes: int) -> str:
    return time_format(time(*divmod(minutes % MINUTES_PER_DAY, 60)))


def _day_chart(day: TypicalDay, top_kw: float) -> DayChart:
    hours = [
        Hour(
            name=clock(60 * hour),
            x_percent=(hour + 0.1) * HOUR_PERCENT,
            kw=kw,
            y_px=DAY_TOP_PX + DAY_PLOT_PX * (1 - kw / top_kw),
            height_px=DAY_PLOT_PX * kw / top_kw,
            on_peak=any(start < 60 * (hour + 1) and 60 * hour < end for start, end in day.peak_minutes),
        )
        for hour, kw in enumerate(day.kw)
    ]
    peaks = [
        Band(
            x_percent=100 * start / MINUTES_PER_DAY,
            width_percent=100 * (end - start) / MINUTES_PER_DAY,
            name=_("%(start)s to %(end)s") % {"start": clock(start), "end": clock(end)},
        )
        for start, end in day.peak_minutes
    ]
    return DayChart(day.season, hours, peaks)


def _heat_map(rows: Sequence[HeatRow], hottest_kw: float) -> list[HeatLine]:
    def cell(hour: int, kw: float) -> HeatCell:
        return HeatCell(hour * HOUR_PERCENT, kw, min(int(SHADES * kw / (hottest_kw or 1)), SHADES - 1))

    return [
        HeatLine(row.end, HEAT_ROW_PX * number, [cell(hour, kw) for hour, kw in enumerate(row.kw)])
        for number, row in enumerate(rows)
    ]
