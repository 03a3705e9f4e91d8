"""Bar charts for templates/parts/bar_chart.html.

Across is in percent and down is in pixels, so a chart fills any width while its text stays the same size.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import ceil, floor
from typing import NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from estimator.advice.result import PricedOption
from estimator.templatetags.figures import dollars, quantity
from estimator.usage.summary import UsageSummary
from tariffs.engine.line import ONE, ZERO

TOP_PX, PLOT_PX = 10, 170
MOST_TICKS, MOST_MONTHS = 5, 24
BARS_SHARE = 0.72
"""How much of a month's width its bars take."""


class Reading(NamedTuple):
    day: date
    value: Decimal
    uncertain: bool


@dataclass(frozen=True)
class Bar:
    x_percent: float
    width_percent: float
    y_px: float
    height_px: float
    series: int
    uncertain: bool
    tip: str


@dataclass(frozen=True)
class Mark:
    at: float
    text: str


@dataclass(frozen=True)
class BarChart:
    description: str
    series: list[str]
    bars: list[Bar]
    ticks: list[Mark]
    months: list[Mark]
    uncertain_means: str
    """What a hollow bar stands for. Empty where there is none."""


def usage_chart(summary: UsageSummary, *, net_bills: bool = False) -> BarChart:
    months = [(middle(month.first, month.last), month) for month in summary.months[-MOST_MONTHS:]]
    taken, sent = (_("Net kWh in"), _("Net kWh out")) if net_bills else (_("kWh used"), _("kWh sent to the grid"))
    series = {taken: [Reading(day, month.delivered_kwh, not month.complete) for day, month in months]}
    if summary.received_kwh:
        series[sent] = [Reading(day, month.received_kwh, not month.complete) for day, month in months]
    return bar_chart(_("Bar chart of kWh by month"), series, lambda kwh: quantity(kwh, 0), _("Part of a month"))


def bills_chart(options: Mapping[str, PricedOption]) -> BarChart:
    """One or two options by the names to show. The first takes the co-op's colour."""
    series = {
        name: [Reading(middle(bill.start, bill.end), bill.total, bill.estimated) for bill in option.bills]
        for name, option in options.items()
    }
    return bar_chart(_("Bar chart of bills by month"), series, dollars, _("Estimate"))


def bar_chart(
    description: str, series: Mapping[str, Sequence[Reading]], write: Callable[[Decimal], str], uncertain_means: str
) -> BarChart:
    """Every series has a reading for each of the same months."""
    readings = [reading for each in series.values() for reading in each]
    ticks = round_ticks([reading.value for reading in readings])
    days = [reading.day for reading in next(iter(series.values()))]
    slot = 100 / len(days)
    width = min(slot * BARS_SHARE / len(series), 12)

    def y_px(value: Decimal | int) -> float:
        return TOP_PX + PLOT_PX * float(ticks[-1] - value) / (ticks[-1] - ticks[0])

    def tick_text(tick: int) -> str:
        """Six digits do not fit beside the plot."""
        if tick and ticks[-1] >= 100_000:
            return _("%(thousands)sk") % {"thousands": write(Decimal(tick) / 1000)}
        return write(Decimal(tick))

    bars = [
        Bar(
            x_percent=slot * (column + 0.5) + width * (number - len(series) / 2),
            width_percent=width * 0.92,
            y_px=y_px(max(reading.value, ZERO)),
            height_px=abs(y_px(reading.value) - y_px(0)),
            series=number + 1,
            uncertain=reading.uncertain,
            tip=f"{name}, {date_format(reading.day, 'M Y')}: {write(reading.value)}",
        )
        for number, (name, each) in enumerate(series.items())
        for column, reading in enumerate(each)
    ]
    months = [Mark(slot * (column + 0.5), date_format(day, "M")) for column, day in enumerate(days)]
    return BarChart(
        description=description,
        series=list(series),
        bars=bars,
        ticks=[Mark(y_px(tick), tick_text(tick)) for tick in ticks],
        months=months[:: ceil(len(months) / 13)],
        uncertain_means=uncertain_means if any(reading.uncertain for reading in readings) else "",
    )


def middle(first: date, last: date) -> date:
    return first + (last - first) / 2


def round_ticks(values: Sequence[Decimal]) -> range:
    """Round figures that take in zero and every value."""
    low, high = min(ZERO, *values), max(ONE, *values)
    steps = (digit * 10**power for power in range(15) for digit in (1, 2, 5))
    step = next(step for step in steps if step * MOST_TICKS >= high - low)
    return range(floor(low / step) * step, ceil(high / step) * step + 1, step)
