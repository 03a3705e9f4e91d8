"""What is checked before a version is published. Each message says what to mend."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from tariffs.engine.book import Book
from tariffs.engine.calendar import Cell, Measure, day_plan
from tariffs.engine.charge import Charge
from tariffs.engine.condition import SCHEDULE
from tariffs.engine.free_power import free_power, without_small_charges
from tariffs.engine.hours import WEEKDAYS_OF, Window
from tariffs.engine.language import gettext as _
from tariffs.engine.question import Question
from tariffs.engine.references import conditions_of, tariff_faults
from tariffs.engine.satisfiable import can_be_met
from tariffs.engine.slips import price_slips
from tariffs.engine.tariff import Rule, Tariff
from tariffs.engine.week import clock_time, day_names, season_sets
from tariffs.engine.words import describe_condition, listed, long_date


class Fault(NamedTuple):
    message: str
    blocking: bool = True
    """False for something that is unusual but may be meant."""


def faults(tariff: Tariff, book: Book) -> list[Fault]:
    """`book` holds the published versions, with or without this one."""
    questions = {question.key: question for question in book.questions}
    if broken := list(tariff_faults(tariff, questions)):
        return [Fault(f"{fault[0].upper()}{fault[1:]}.") for fault in broken]
    others = [each for each in book.tariffs if each.code == tariff.code]
    unpriced = list(_unpriced_hours(tariff))
    schedules = [version.code for version in book.tariffs if version.kind == "schedule"]
    if not unpriced and (account := free_power(tariff, questions, schedules)):
        unpriced.append(Fault(account))
    if not unpriced and (account := free_power(without_small_charges(tariff), questions, schedules)):
        unpriced.append(Fault(_("Only a small charge is left on some kWh. %s") % account, blocking=False))
    found = [
        *_hours(tariff),
        *unpriced,
        *(fault for charge in tariff.charges for fault in _blocks(charge)),
        *_dates(tariff, others),
        *_prices(tariff, others, questions),
        *_rules(tariff, book, questions),
    ]
    return list(dict.fromkeys(found))


def _hours(tariff: Tariff) -> Iterator[Fault]:
    hours = tariff.hours
    for seasons in season_sets(hours):
        in_force = [window for window in hours.windows if not window.season or window.season in seasons]
        for one, other in combinations(in_force, 2):
            if one.period != other.period and (span := _overlap(one, other)):
                message = _("%(one)s and %(other)s both cover %(start)s to %(end)s. Shorten one of them.")
                yield Fault(message % {"one": one.period, "other": other.period, **_times(*span)})
    if tariff.kind == "schedule" and hours.windows and not hours.other_hours:
        gaps = (each for each in _every_span(tariff, "energy") if not each[2][2])
        if gap := next(gaps, None):
            message = _(
                "No period covers %(start)s to %(end)s on a %(day)s. Add those hours, or name a period for all other "
                "hours."
            )
            yield Fault(message % {"day": gap[1], **_times(*gap[2][:2])})


def _overlap(one: Window, other: Window) -> tuple[int, int] | None:
    same_use = "both" in (one.used_for, other.used_for) or one.used_for == other.used_for
    if not (same_use and set(WEEKDAYS_OF[one.days]) & set(WEEKDAYS_OF[other.days])):
        return None
    shared = ((max(a[0], b[0]), min(a[1], b[1])) for a in one.spans() for b in other.spans())
    return next(((start, end) for start, end in shared if start < end), None)


def _times(start: int, end: int) -> dict[str, str]:
    return {"start": clock_time(start), "end": clock_time(end)}


def _every_span(tariff: Tariff, measure: Measure) -> Iterator[tuple[frozenset[str], str, tuple[int, int, str]]]:
    for seasons in season_sets(tariff.hours):
        for weekday, name in enumerate(day_names()):
            yield from ((seasons, name, span) for span in day_plan(tariff.hours, seasons, weekday, measure))


def _unpriced_hours(tariff: Tariff) -> Iterator[Fault]:
    """Every kWh needs a price, and must not get the same charge twice from seasons that overlap."""
    energy = [charge for charge in tariff.charges if charge.per == "kwh" and charge.effect == "charge"]
    first_days = season_sets(tariff.hours)
    for cell in dict.fromkeys(Cell(seasons, span[2]) for seasons, _day, span in _every_span(tariff, "energy")):
        day = long_date(first_days[cell.seasons]).rpartition(",")[0]
        if tariff.kind == "schedule" and energy and not any(cell.is_in(c.season, c.period) for c in energy):
            message = _(
                "No charge prices the kWh of %(hours)s on %(day)s. Add one, or see that the seasons cover the whole "
                "year."
            )
            yield Fault(message % {"hours": cell.period or _("any hour"), "day": day})
        in_season = [charge for charge in tariff.charges if charge.season in cell.seasons]
        for one, other in combinations(in_season, 2):
            alike = all(getattr(one, part) == getattr(other, part) for part in ("label", "per", "period", "when"))
            if alike and one.season != other.season:
                message = _(
                    "The seasons %(one)s and %(other)s overlap on %(day)s, so “%(label)s” is charged twice. Mend "
                    "their dates."
                )
                yield Fault(message % {"one": one.season, "other": other.season, "day": day, "label": one.label})


def _blocks(charge: Charge) -> Iterator[Fault]:
    name = {"label": charge.label}
    if charge.blocks[-1].has_limit and charge.effect == "charge":
        yield Fault(
            _('"%(label)s" has no price beyond its last block. Clear that limit, or add a block with none.') % name
        )
    if not all(block.has_limit for block in charge.blocks[:-1]):
        yield Fault(_('"%(label)s" has a block with no limit before its last. Give each earlier block a limit.') % name)
    for before, block in pairwise(charge.blocks):
        limits = [(getattr(before, kind), getattr(block, kind)) for kind in ("up_to", "up_to_per_kw", "up_to_per_day")]
        given = [(low, high) for low, high in limits if low or high]
        if given and all(low and high and high <= low for low, high in given):
            message = _(
                'The blocks of "%(label)s" do not rise. Each limit is the running total, not the size of the block.'
            )
            yield Fault(message % name)


def _dates(tariff: Tariff, others: list[Tariff]) -> Iterator[Fault]:
    for other in others:
        days = {"theirs": long_date(other.starts), "ours": long_date(tariff.starts)}
        if tariff.ends and tariff.starts < other.starts <= tariff.ends:
            yield Fault(
                _("Its dates overlap the version that starts on %(theirs)s. End it before then, or give it no end.")
                % days
            )
        if other.ends and other.starts < tariff.starts <= other.ends:
            message = _(
                "The version from %(theirs)s runs past %(ours)s. This one would cut it short, so check the start date."
            )
            yield Fault(message % days, blocking=False)


def _prices(tariff: Tariff, others: list[Tariff], questions: dict[str, Question]) -> Iterator[Fault]:
    earlier = [other for other in others if other.starts <= tariff.starts and other != tariff]
    before = max(earlier, key=lambda version: version.starts, default=None)
    yield from (Fault(slip, blocking=False) for slip in price_slips(tariff, before, questions))
    if tariff.yearly_minimum and tariff.kind != "schedule":
        yield Fault(_("Only a schedule can have a yearly minimum. Clear it here."))


def _rules(tariff: Tariff, book: Book, questions: dict[str, Question]) -> Iterator[Fault]:
    schedules = [each.code for each in (tariff, *book.tariffs) if each.kind == "schedule"]
    named = [code for each in conditions_of(tariff) if each.subject == SCHEDULE for code in each.values]
    if unknown := [code for code in dict.fromkeys(named) if code not in schedules]:
        yield Fault(
            _("It names %(codes)s, which is not a published schedule.") % {"codes": listed(unknown)}, blocking=False
        )
    if not can_be_met(tariff.rules, questions, [*schedules, *unknown]):
        yield Fault(
            _("Nobody can meet all of its rules of eligibility at once. Remove or loosen the ones that conflict.")
        )
    for charge in tariff.charges:
        if not can_be_met([Rule(any_of=(each,)) for each in charge.when], questions, [*schedules, *unknown]):
            what = listed(describe_condition(each, questions) for each in charge.when)
            yield Fault(
                _('"%(label)s" can never apply, since no account has %(what)s. Mend its conditions.')
                % {"label": charge.label, "what": what}
            )
