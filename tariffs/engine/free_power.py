"""Looks for an account that a schedule is open to, and that would get some of its kWh for nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from itertools import islice

from tariffs.engine.alternatives import BillCharges, is_energy_charge, unpriced_cut_out
from tariffs.engine.calendar import Cell, day_plan
from tariffs.engine.charge import Charge
from tariffs.engine.condition import Condition
from tariffs.engine.hours import Hours
from tariffs.engine.language import gettext as _
from tariffs.engine.question import Question
from tariffs.engine.satisfiable import can_be_met, opposite
from tariffs.engine.tariff import Rule, Tariff
from tariffs.engine.week import LEAP_YEAR
from tariffs.engine.words import describe_condition, listed, long_date

# Pricing still refuses any kind of account that lies beyond these.
_MOST_KINDS_OF_ACCOUNT = 256
_MOST_CONDITIONS = 100
_SMALL_CENTS = 2


def free_power(tariff: Tariff, questions: Mapping[str, Question], schedules: Sequence[str]) -> str:
    """The first such account in words, or nothing. `schedules` are those that a rider might be on."""
    charges = [charge for charge in tariff.charges if is_energy_charge(charge) or charge.alternative]
    conditions = list(dict.fromkeys(condition for charge in charges for condition in charge.when))
    is_schedule = tariff.kind == "schedule"
    has_cases = any(charge.when or charge.alternative for charge in charges)
    if not (tariff.changes_hours or (is_schedule and has_cases)) or len(conditions) > _MOST_CONDITIONS:
        return ""
    bills = _kinds_of_bill(tariff.hours)
    is_possible = partial(can_be_met, questions=questions, schedules=[tariff.code] if is_schedule else schedules)
    for account in islice(_kinds_of_account(tariff.rules, conditions, is_possible), _MOST_KINDS_OF_ACCOUNT):
        applying = [charge for charge in charges if all(condition in account for condition in charge.when)]
        for (cells, last_seasons), last_day in bills.items():
            bill = BillCharges(charges, applying, cells, last_seasons, must_price_kwh=is_schedule)
            day = last_day if len(bills) > 1 else None
            if not bill.choices():
                return _in_words(bill.gap(), account, day, questions)
            if not is_schedule and (period := unpriced_cut_out(tariff, applying, cells)):
                return _in_words(_("the kWh of %(hours)s") % {"hours": period}, account, day, questions)
    return ""


def without_small_charges(tariff: Tariff) -> Tariff:
    """A surcharge on every kWh would hide that the main charge is missing. A price of 0¢ is meant, so it stays."""

    def is_small(charge: Charge) -> bool:
        prices = [block.price for block in charge.blocks]
        is_on_all = not (charge.when or charge.season or charge.period or charge.alternative)
        return is_on_all and is_energy_charge(charge) and all(price and price < _SMALL_CENTS for price in prices)

    return tariff.model_copy(update={"charges": tuple(charge for charge in tariff.charges if not is_small(charge))})


def _kinds_of_account(
    rules: Sequence[Rule], conditions: Sequence[Condition], is_possible: Callable[[Sequence[Rule]], bool]
) -> Iterator[tuple[Condition, ...]]:
    """Each way in which the conditions can hold or fail together, for an account that meets the rules."""
    if not is_possible(rules):
        return
    if not conditions:
        yield ()
        return
    for held in (opposite(conditions[0]), conditions[0]):
        for others in _kinds_of_account([*rules, Rule(any_of=(held,))], conditions[1:], is_possible):
            yield (held, *others)


def _kinds_of_bill(hours: Hours) -> dict[tuple[frozenset[Cell], frozenset[str]], date]:
    """The hours of a bill within each set of seasons, and of one across each change, with a day that it ends on."""
    ends: dict[tuple[frozenset[str], frozenset[str]], date] = {}
    for day in LEAP_YEAR:
        before, last = (
            frozenset(season.name for season in hours.seasons if season.holds(service_day, day.month))
            for service_day in (day - timedelta(1), day)
        )
        ends.setdefault((before, last), day)
    return {(_cells(hours, before) | _cells(hours, last), last): day for (before, last), day in ends.items()}


def _cells(hours: Hours, seasons: frozenset[str]) -> frozenset[Cell]:
    spans = (span for weekday in range(7) for span in day_plan(hours, seasons, weekday, "energy"))
    return frozenset(Cell(seasons, period) for _start, _end, period in spans)


def _in_words(gap: str, account: Sequence[Condition], last_day: date | None, questions: Mapping[str, Question]) -> str:
    if last_day:
        gap = _("%(gap)s, on a bill that ends on %(day)s") % {"gap": gap, "day": long_date(last_day).rpartition(",")[0]}
    if not account:
        return _("No charge prices %(gap)s. Add one, at 0¢ if the kWh are free.") % {"gap": gap}
    message = _(
        "With %(what)s, no charge prices %(gap)s. Add a charge, at 0¢ if the kWh are free, or a rule that closes the "
        "rate to such accounts."
    )
    phrases = dict.fromkeys(describe_condition(condition, questions) for condition in account)
    return message % {"what": listed(phrases), "gap": gap}
