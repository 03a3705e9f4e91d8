"""A minimum on twelve bills together, which the last of them makes up."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from tariffs.engine.facts import BILLS_A_YEAR
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, ZERO, Bill, Line, to_cents, total_of
from tariffs.engine.tariff import Note, Tariff
from tariffs.engine.words import money

_YEAR = "year"


def yearly_top_ups(schedule: Tariff, minimum: Decimal, own_lines: Sequence[list[Line]]) -> dict[int, Line]:
    """By the bill that takes each. Years are counted from the first bill, and part of a year has none."""
    label = _("Top-up to the yearly minimum of %(dollars)s") % {"dollars": money(minimum)}
    source = schedule.cite(_("Yearly minimum"))
    top_ups = {}
    for after in range(BILLS_A_YEAR, len(own_lines) + 1, BILLS_A_YEAR):
        year = own_lines[after - BILLS_A_YEAR : after]
        short = to_cents(minimum) - total_of(line for lines in year for line in lines if line.kind != "payment")
        if short > 0:
            top_ups[after - 1] = Line(label, ONE, _YEAR, short, short, source, "minimum")
    return top_ups


def total_of_mixed_year(bills: Sequence[Bill], own: Sequence[Tariff], minimum: Decimal) -> Decimal:
    """Of bills that were each priced in a year at other rates, so that any top-up among them is for that other year.

    `own` is the schedule and the riders whose charges count as its own.
    """
    sources = tuple(tariff.cite("") for tariff in own)
    total = counted = ZERO
    for bill in bills:
        top_up = total_of(line for line in bill.lines if (line.kind, line.unit) == ("minimum", _YEAR))
        total += bill.total - top_up * bill.markup
        counted += total_of(line for line in bill.lines if _counts(line, sources)) - top_up
    return to_cents(total + max(minimum - counted, ZERO) * bills[-1].markup)


def _counts(line: Line, own_sources: tuple[str, ...]) -> bool:
    is_own = line.kind not in ("payment", "adjustment", "carried", "tax") and line.source.startswith(own_sources)
    return is_own or line.kind in ("credit", "minimum")


def part_year_note(minimum: Decimal) -> Note:
    message = _(
        "This rate has a yearly minimum of %(dollars)s, and the last bill of a year makes up any shortfall. "
        "That is not counted for bills that we do not have as a whole year."
    )
    return Note(kind="reading", text=message % {"dollars": money(minimum)})
