"""The lines that one schedule or rider puts on each bill, with its alternatives settled and its minimum found."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from tariffs.engine.blanks import Blank, find_blanks
from tariffs.engine.blocks import ChargePricer
from tariffs.engine.charge import COVERS, Charge
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, Line, total_of
from tariffs.engine.quantities import Quantities
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff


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
    plain = [each for each in pricers if each.charge.effect != "minimum" and each.charge.per not in COVERS]
    lines = _lowest(plain, bills)
    covered = schedule.lines if schedule else lines
    minimums = []
    for pricer in pricers:
        if pricer.charge.effect == "minimum":
            minimums.append(_minimums(pricer, covered))
        elif pricer.charge.per in COVERS:
            lines = joined([lines, pricer.lines(covered)], bills)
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


def _lowest(pricers: Sequence[ChargePricer], bills: int) -> Column:
    """The lines that are in no alternative, and those of each bill's lowest."""
    columns = [pricer.lines() for pricer in pricers if not pricer.charge.alternative]
    names = dict.fromkeys(pricer.charge.alternative for pricer in pricers if pricer.charge.alternative)
    groups = [[pricer for pricer in pricers if pricer.charge.alternative == name] for name in names]
    if groups:
        priced = [(group, joined([pricer.lines() for pricer in group], bills)) for group in groups]
        in_season = (
            [lines[bill] for group, lines in priced if any(each.quantities[bill] is not None for each in group)]
            for bill in range(bills)
        )
        columns.append([min(alternatives, key=total_of, default=[]) for alternatives in in_season])
    return joined(columns, bills)


def _minimums(pricer: ChargePricer, covered: Column) -> list[Line]:
    """One for each bill."""
    label, taxed, amounts = pricer.charge.label, pricer.charge.taxed, [*map(total_of, pricer.lines(covered))]
    lines = {each: Line(label, ONE, "month", each, each, pricer.source, "minimum", taxed) for each in set(amounts)}
    return [lines[each] for each in amounts]
