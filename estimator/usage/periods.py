"""Cuts a usage history into billing periods, and says how much of each was measured."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import numpy as np

from estimator.usage.readers.clock import nearest_midnight
from estimator.usage.timeline import Timeline
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Period, day_of, midnight

MONTHS = 12
DAYS_PER_MONTH = 365.25 / MONTHS
SHORTEST_BILL_DAYS = 20
"""Anything shorter is a stub, as when an account opens or closes. Its kWh are used, but it is not a period."""
SHORTEST_BILL_MINUTES = SHORTEST_BILL_DAYS * MINUTES_PER_DAY - HOUR
MOST_MISSING = 0.01
MOSTLY = 0.8
"""A period with this much of its time in fine readings most likely had its peak in them."""

Dates = tuple[date, date]
"""A period's first day, and the day after its last."""


@dataclass(frozen=True)
class Stretch:
    """A billing period in real minutes. `measured` is the share of it that has readings."""

    period: Period
    start: int
    end: int
    measured: float

    @property
    def is_whole(self) -> bool:
        return _is_whole(self.measured)


def whole_periods(timeline: Timeline, read_day: int | None) -> list[Stretch]:
    return [stretch for stretch in _measure(timeline, _dates(timeline, read_day)) if stretch.is_whole]


def given_periods(timeline: Timeline, periods: Sequence[tuple[date, date]]) -> list[Stretch]:
    """The whole ones among bills given by their first and last days, in order. Of two that overlap, the earlier."""
    dates: list[Dates] = []
    for first, last in sorted(periods):
        if first <= last and (not dates or first >= dates[-1][1]):
            dates.append((first, last + timedelta(1)))
    return [stretch for stretch in _measure(timeline, dates) if stretch.is_whole] if dates else []


def year_of_periods(timeline: Timeline, read_day: int | None) -> list[Stretch]:
    """The latest twelve periods in a row that hold the last whole one. Empty if none is whole."""
    stretches = _measure(timeline, _dates(timeline, read_day))
    if not any(stretch.is_whole for stretch in stretches):
        return []
    if not any(stretch.is_whole for stretch in stretches[MONTHS - 1 :]):
        stretches = _measure(timeline, _dates(timeline, read_day, earlier=MONTHS - 1))
    last_whole = max(index for index, stretch in enumerate(stretches) if stretch.is_whole)
    ends = range(last_whole + 1, min(last_whole + MONTHS, len(stretches)) + 1)
    return max((stretches[end - MONTHS : end] for end in ends), key=_how_well_measured)


def _how_well_measured(year: list[Stretch]) -> tuple[int, float]:
    return sum(stretch.is_whole for stretch in year), round(sum(stretch.measured for stretch in year), 6)


def _is_whole(measured: float) -> bool:
    return measured > 1 - MOST_MISSING + 1e-9


def _read_date(near: date, months_on: int, read_day: int) -> date:
    year, month = divmod(near.year * MONTHS + near.month - 1 + months_on, MONTHS)
    return date(year, month + 1, read_day if read_day <= 28 else min(read_day, monthrange(year, month + 1)[1]))


def _monthly(first: date, past: date, read_day: int, earlier: int = 0) -> list[Dates]:
    """The periods from a read day that cover these dates, and some more before them."""
    step = -earlier - (_read_date(first, 0, read_day) > first)
    edges = [_read_date(first, step, read_day)]
    while edges[-1] < past:
        edges.append(_read_date(first, step + len(edges), read_day))
    return list(pairwise(edges))


def _split(first: date, past: date) -> list[Dates]:
    """A bill, or the time between two, as periods of about a month."""
    days = (past - first).days
    if days < SHORTEST_BILL_DAYS:
        return []
    if first.day == past.day:
        return _monthly(first, past, first.day)
    count = round(days / DAYS_PER_MONTH)
    return list(pairwise(first + timedelta(days * part // count) for part in range(count + 1)))


def _dates(timeline: Timeline, read_day: int | None, earlier: int = 0) -> list[Dates]:
    """Bills keep their own dates, and set the read day for the time before and after them."""
    usage, clock = timeline.usage, timeline.clock
    first, past = day_of(int(clock[0])), day_of(int(clock[-1] + usage.minutes[-1]) - 1) + timedelta(1)
    bills = np.flatnonzero(usage.minutes >= SHORTEST_BILL_MINUTES)
    if not len(bills):
        return _monthly(first, past, read_day or 1, earlier)
    midnights = nearest_midnight(np.union1d(clock[bills], clock[bills] + usage.minutes[bills]))
    edges = [day_of(minute) for minute in np.unique(midnights).tolist()]
    return [
        *_monthly(min(first, edges[0]), edges[0], edges[0].day, earlier),
        *(dates for pair in pairwise(edges) for dates in _split(*pair)),
        *_monthly(edges[-1], past, edges[-1].day),
    ]


def _measure(timeline: Timeline, dates: list[Dates]) -> list[Stretch]:
    usage = timeline.usage
    edges = timeline.moments(np.array([midnight(day) for pair in dates for day in pair], dtype=np.int64))
    starts, ends = edges[::2], edges[1::2]
    measured = np.diff(timeline.total_until(usage.minutes, edges))[::2] / (ends - starts)
    firsts, pasts = np.searchsorted(timeline.end, starts, side="right"), np.searchsorted(usage.start, ends)
    columns = (column.tolist() for column in (starts, ends, measured, firsts, pasts))
    return [
        Stretch(_period(timeline, days, start, end, share, slice(first, past)), start, end, share)
        for days, start, end, share, first, past in zip(dates, *columns, strict=True)
    ]


def _period(timeline: Timeline, dates: Dates, start: int, end: int, measured: float, rows: slice) -> Period:
    first, last = dates[0], dates[1] - timedelta(1)
    usage = timeline.usage
    net_only = _any_of(timeline.is_net, rows)
    if not _is_whole(measured):
        # Its peak may have fallen in the part that is missing, so it is known no better than a bill.
        return Period(first, last, resolution_minutes=end - start, filled=True, net_only=net_only)
    longest, caught_up = _resolution(timeline, rows), _any_of(timeline.is_caught_up, rows)
    reaches_beyond = usage.start[rows.start] < start or timeline.end[rows.stop - 1] > end
    shares_a_reading = (longest > HOUR or caught_up) and reaches_beyond
    filled = bool(measured < 1 - 1e-9 or shares_a_reading)
    return Period(
        first,
        last,
        longest,
        filled,
        _stated_kw(usage.stated_kw, rows),
        net_only=net_only,
        caught_up=caught_up,
        utility_estimated=_any_of(usage.estimated, rows),
    )


def _any_of(flags: np.ndarray | None, rows: slice) -> bool:
    return flags is not None and bool(flags[rows].any())


def _resolution(timeline: Timeline, rows: slice) -> int:
    """The longest reading. A few that caught up do not make the others any coarser."""
    minutes = timeline.usage.minutes[rows]
    if timeline.is_caught_up is not None:
        on_time = minutes[~timeline.is_caught_up[rows]]
        if on_time.sum() > MOSTLY * minutes.sum():
            return int(on_time.max())
    return int(minutes.max())


def _stated_kw(stated_kw: np.ndarray | None, rows: slice) -> Decimal | None:
    """The highest demand of a period is known only if each of its readings states one."""
    if stated_kw is None or np.isnan(stated_kw[rows]).any():
        return None
    return Decimal(str(round(float(stated_kw[rows].max()), 6)))
