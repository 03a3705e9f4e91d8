"""The lines that one schedule or rider puts on each bill, with its alternatives settled and its minimum found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from tariffs.engine.alternatives import BillCharges, is_energy_charge, unpriced_cut_out
from tariffs.engine.blanks import Blank, find_blanks
from tariffs.engine.blocks import ChargePricer
from tariffs.engine.calendar import Cell, calendar
from tariffs.engine.charge import COVERS, Charge
from tariffs.engine.hours import Hours
from tariffs.engine.language import gettext as _
from tariffs.engine.line import NO_DOLLARS, ONE, Line, total_of
from tariffs.engine.option import Option
from tariffs.engine.quantities import Quantities
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import long_date


class NotPriced(Refusal):
    """A price that this bill needs is missing from the book."""


Column = list[list[Line]]
"""The lines of each bill. They may be shared between bills and options, so they are never changed in place."""


class Sheet(NamedTuple):
    lines: Column
    minimums: list[list[Line]]
    """For each of its minimum charges, the line for each bill."""
    estimated: set[int]
    at_most: bool
    """An alternative was passed over for want of a price, so this is a ceiling on the real bill."""
    blanks: Sequence[Blank] = ()


def price_sheet(tariffs: Sequence[Tariff], quantities: Quantities, schedule: Sheet | None = None) -> Sheet:
    """`schedule` is given for a rider, whose percentages are taken on the schedule's lines.

    A rider's minimum is held against its own charges here. A schedule's waits for the riders' credits.
    """
    charges = [(t, charge) for t in tariffs for charge in t.charges if quantities.facts.all_hold(charge.when)]
    passed_over = _unpriced_alternatives(charges)
    pricers = [
        ChargePricer(tariff, charge, quantities, own=schedule is None)
        for tariff, charge in charges
        if charge.alternative not in passed_over
    ]
    bills = len(quantities.periods)
    choices = _choices(tariffs, charges, pricers, quantities, passed_over, is_schedule=schedule is None)
    if choices is None:
        lines, minimums = _Priced.of(pricers, bills, schedule)
    else:
        priced = {
            name: _Priced.of([pricer for pricer in pricers if pricer.charge.alternative in ("", name)], bills, schedule)
            for name in dict.fromkeys(chain(*choices))
        }
        lines, minimums = _lowest(priced, choices)
    blanks = find_blanks(tariffs, quantities, lines)
    if schedule and minimums:
        held = (total_of(line for line in each if line.kind not in ("credit", "payment")) for each in lines)
        lines = joined([lines, list(map(top_up, held, zip(*minimums, strict=True)))], bills)
    estimated = {bill for pricer in pricers for bill in pricer.estimated}
    estimated.update(bill for blank in blanks for bill in blank.bills)
    return Sheet(lines, minimums, estimated, bool(passed_over), blanks)


def top_up(held: Decimal, minimums: Sequence[Line]) -> list[Line]:
    """The line, if any, that brings `held` up to the highest of the minimums."""
    highest = max(minimums, key=attrgetter("amount"))
    if held >= highest.amount:
        return []
    label = _("Top-up to the minimum of $%(dollars)s") % {"dollars": f"{highest.amount:,}"}
    return [highest._replace(label=label, price=highest.amount - held, amount=highest.amount - held)]


def _unpriced_alternatives(charges: Sequence[tuple[Tariff, Charge]]) -> set[str]:
    """Those that lack a price can be passed over only while another alternative has all of its own."""
    missing = [(tariff, charge) for tariff, charge in charges if charge.is_missing_a_price]
    unpriced = {charge.alternative for _tariff, charge in missing}
    if missing and ("" in unpriced or unpriced >= {charge.alternative for _tariff, charge in charges} - {""}):
        labels = ", ".join(dict.fromkeys(charge.label for _tariff, charge in missing))
        message = _("Our copy of %(code)s has no price for: %(labels)s. We never guess a price, so it is not priced.")
        raise NotPriced(message % {"code": missing[0][0].code, "labels": labels})
    return unpriced


def joined(columns: Sequence[Column], bills: int) -> Column:
    if len(columns) == 1:
        return columns[0]
    return [[*chain(*parts)] for parts in zip(*columns, strict=True)] if columns else [[] for _bill in range(bills)]


def _choices(
    tariffs: Sequence[Tariff],
    charges: Sequence[tuple[Tariff, Charge]],
    pricers: Sequence[ChargePricer],
    quantities: Quantities,
    passed_over: set[str],
    *,
    is_schedule: bool,
) -> list[list[str]] | None:
    """The alternatives that each bill can take, if there are any. Raises NotPriced where some kWh have no price."""
    written = [charge for tariff in tariffs for charge in tariff.charges]
    must_price_kwh = is_schedule and tariffs[0].kind == "schedule"
    has_no_choice = len(tariffs) == 1 and not any(charge.alternative for charge in written)
    if has_no_choice and not must_price_kwh:
        return None
    energy = [pricer for pricer in pricers if is_energy_charge(pricer.charge)]
    limited = [pricer for pricer in energy if pricer.charge.blocks[-1].has_limit]
    hours = Option(tariffs[0], tuple(tariffs[1:])).hours
    days = tuple((period.first, period.last) for period in quantities.periods)
    priced_hours = tuple((pricer.charge.season, pricer.charge.period) for pricer in energy)
    if has_no_choice and not limited and _covers_every_hour(hours, days, priced_hours):
        return None
    applying = [charge for _tariff, charge in charges]
    known: dict[object, list[str]] = {}
    choices = []
    for bill, (cells, last_seasons) in enumerate(_hours_of_bills(hours, days)):
        run_out = tuple(pricer.charge for pricer in limited if pricer.runs_out(bill))
        key = (cells, last_seasons, run_out)
        if key not in known:
            reaching = [charge for charge in applying if charge not in run_out] if run_out else applying
            bill_charges = BillCharges(written, reaching, cells, last_seasons, must_price_kwh)
            known[key] = [name for name in bill_charges.choices() if name not in passed_over]
            if not known[key]:
                raise _no_price(tariffs[0], bill_charges.gap(), days[bill][1])
            for rider in tariffs[1:]:
                if period := unpriced_cut_out(rider, reaching, cells):
                    raise _no_price(rider, _("the kWh of %(hours)s") % {"hours": period}, days[bill][1])
        choices.append(known[key])
    return choices


def _no_price(tariff: Tariff, gap: str, last_day: date) -> NotPriced:
    message = _(
        "Our copy of %(code)s has no price for %(gap)s, for this account on the bill that ends on %(day)s. We never "
        "guess a price, so it is not priced."
    )
    return NotPriced(message % {"code": tariff.code, "gap": gap, "day": long_date(last_day)})


@lru_cache(maxsize=512)
def _covers_every_hour(hours: Hours, days: tuple[tuple[date, date], ...], priced: tuple[tuple[str, str], ...]) -> bool:
    """`priced` holds the season and period of each charge. It is kept, since nearly every bill is this simple."""
    cells = calendar(hours, days, "energy").cells
    return all(any(cell.is_in(season, period) for season, period in priced) for cell in cells)


@lru_cache(maxsize=512)
def _hours_of_bills(hours: Hours, days: tuple[tuple[date, date], ...]) -> list[tuple[frozenset[Cell], frozenset[str]]]:
    """Each bill's cells, and the seasons of its last day."""
    laid = calendar(hours, days, "energy")
    of_bills = ([laid.cells[cell] for cell in laid.cell[laid.runs.bill == bill].tolist()] for bill in range(len(days)))
    return [(frozenset(cells), cells[-1].seasons) for cells in of_bills]


class _Priced(NamedTuple):
    """One alternative, together with the charges that are in none."""

    lines: Column
    minimums: list[list[Line]]

    @classmethod
    def of(cls, pricers: Sequence[ChargePricer], bills: int, schedule: Sheet | None) -> _Priced:
        plain = [pricer for pricer in pricers if pricer.charge.effect != "minimum" and pricer.charge.per not in COVERS]
        plain.sort(key=lambda pricer: bool(pricer.charge.alternative))
        lines = joined([pricer.lines() for pricer in plain], bills)
        covered = schedule.lines if schedule else lines
        percentages, minimums = [], []
        for pricer in pricers:
            if pricer.charge.effect == "minimum":
                minimums.append(_minimums(pricer, covered))
            elif pricer.charge.per in COVERS:
                percentages.append(pricer.lines(covered))
        return cls(joined([lines, *percentages], bills), minimums)

    def cost(self, bill: int) -> tuple[Decimal, Decimal]:
        """With its minimum, and then without, for a tie."""
        total = total_of(self.lines[bill])
        held = total_of(line for line in self.lines[bill] if line.kind != "payment")
        topped_up = max([held, *(minimum[bill].amount for minimum in self.minimums)])
        return total - held + topped_up, total


def _lowest(priced: Mapping[str, _Priced], choices: Sequence[Sequence[str]]) -> _Priced:
    """Each bill's lines under its lowest alternative. The minimums of the others count as nothing on that bill."""
    if len(priced) == 1:
        return next(iter(priced.values()))
    chosen = [min(names, key=lambda name: priced[name].cost(bill)) for bill, names in enumerate(choices)]
    minimums = [
        [line if taken == name else line._replace(amount=NO_DOLLARS) for line, taken in zip(lines, chosen, strict=True)]
        for name, alternative in priced.items()
        for lines in alternative.minimums
    ]
    return _Priced([priced[name].lines[bill] for bill, name in enumerate(chosen)], minimums)


def _minimums(pricer: ChargePricer, covered: Column) -> list[Line]:
    """One for each bill."""
    label, taxed, amounts = pricer.charge.label, pricer.charge.taxed, [*map(total_of, pricer.lines(covered))]
    lines = {each: Line(label, ONE, "month", each, each, pricer.source, "minimum", taxed) for each in set(amounts)}
    return [lines[each] for each in amounts]
