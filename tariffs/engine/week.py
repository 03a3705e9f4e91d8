"""A version's hours as a week for each season, to be drawn as a grid or put in words."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from typing import NamedTuple

from tariffs.engine.calendar import Measure, day_plan
from tariffs.engine.days import MONTHS
from tariffs.engine.hours import Hours, Season
from tariffs.engine.language import gettext as _
from tariffs.engine.load import MINUTES_PER_DAY
from tariffs.engine.words import listed

LEAP_YEAR = [date(2028, 1, 1) + timedelta(days) for days in range(366)]


class Stretch(NamedTuple):
    start: int
    end: int
    """Minutes from midnight; the end is exclusive."""
    period: str
    shade: int
    """0 for the hours outside every window, and from 1 for the windows' periods in order."""

    @property
    def minutes(self) -> int:
        return self.end - self.start


class Day(NamedTuple):
    name: str
    stretches: list[Stretch]


class Week(NamedTuple):
    title: str
    extent: str
    days: list[Day]
    periods: list[tuple[int, str, str]]
    """Each period's shade, name and hours in words."""


def season_sets(hours: Hours) -> dict[frozenset[str], date]:
    """Each set of seasons that some day falls in, with the first such day."""
    found: dict[frozenset[str], date] = {}
    for day in LEAP_YEAR:
        found.setdefault(frozenset(season.name for season in hours.seasons if season.holds(day, day.month)), day)
    return found


def week_grids(hours: Hours) -> list[Week]:
    """Empty for a version with no windows. Demand gets weeks of its own where its windows differ."""
    if not hours.windows:
        return []
    timed = [season for season in hours.seasons if any(window.season == season.name for window in hours.windows)]
    groups = dict.fromkeys(tuple(each for each in timed if each.name in names) for names in season_sets(hours))
    measures: dict[Measure, str] = {"energy": ""}
    if any(window.used_for != "both" for window in hours.windows):
        measures = {"energy": _("for energy"), "demand": _("for demand")}
    weeks = []
    for measure, purpose in measures.items():
        for seasons in sorted(groups, key=lambda group: timed.index(group[0]) if group else len(timed)):
            name = (
                listed(each.name for each in seasons) if seasons else _("Rest of the year") if timed else _("All year")
            )
            days = _days(hours, frozenset(each.name for each in seasons), measure)
            extent = "; ".join(map(season_extent, seasons))
            weeks.append(Week(", ".join(filter(None, [name, purpose])), extent, days, list(_in_words(days))))
    return weeks


def season_extent(season: Season) -> str:
    if season.months:
        return _("bills for %(months)s") % {"months": listed(_(MONTHS[month - 1]) for month in season.months)}
    return _("%(first)s through %(last)s") % {"first": season.first, "last": season.last}


def clock_time(minutes: int) -> str:
    hour, minute = divmod(minutes % MINUTES_PER_DAY, 60)
    if not minute and hour in (0, 12):
        return _("noon") if hour else _("midnight")
    figure = f"{(hour - 1) % 12 + 1}:{minute:02}".removesuffix(":00")
    return (_("%(time)s a.m.") if hour < 12 else _("%(time)s p.m.")) % {"time": figure}


def day_names() -> list[str]:
    return [_("Monday"), _("Tuesday"), _("Wednesday"), _("Thursday"), _("Friday"), _("Saturday"), _("Sunday")]


def _days(hours: Hours, seasons: frozenset[str], measure: Measure) -> list[Day]:
    shades = {period: number for number, period in enumerate(hours.periods, 1)} | {hours.other_hours: 0}
    days = []
    for weekday, name in enumerate(day_names()):
        runs = [list(run) for _period, run in groupby(day_plan(hours, seasons, weekday, measure), lambda span: span[2])]
        days.append(Day(name, [Stretch(run[0][0], run[-1][1], run[0][2], shades[run[0][2]]) for run in runs]))
    return days


def _in_words(days: list[Day]) -> Iterator[tuple[int, str, str]]:
    periods = {stretch.shade: stretch.period for day in days for stretch in day.stretches}
    for shade in sorted(periods, key=lambda shade: (not shade, shade)):
        if not shade:
            yield shade, periods[shade] or _("No period"), _("all other hours")
            continue
        alike = groupby(days, partial(_spans, shade=shade))
        phrases = [f"{spans}, {_run_of_days(list(run))}" for spans, run in alike if spans]
        yield shade, periods[shade], "; ".join(phrases)


def _spans(day: Day, shade: int) -> str:
    spans = [(stretch.start, stretch.end) for stretch in day.stretches if stretch.shade == shade]
    if spans == [(0, MINUTES_PER_DAY)]:
        return _("all day")
    if len(spans) > 1 and (spans[0][0], spans[-1][1]) == (0, MINUTES_PER_DAY):
        spans = [*spans[1:-1], (spans[-1][0], spans[0][1])]
    phrases = [_("%(start)s to %(end)s") % {"start": clock_time(start), "end": clock_time(end)} for start, end in spans]
    return listed(phrases) if phrases else ""


def _run_of_days(days: list[Day]) -> str:
    if len(days) == len(day_names()):
        return _("every day")
    if len(days) <= 2:
        return listed(day.name for day in days)
    return _("%(start)s to %(end)s") % {"start": days[0].name, "end": days[-1].name}
