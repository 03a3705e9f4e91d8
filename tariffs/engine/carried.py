"""What passes from one bill to the next, and what to say where the bills before or after are unknown."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffs.engine.language import gettext as _
from tariffs.engine.line import NO_DOLLARS, ONE, Bill, Line, total_of
from tariffs.engine.load import Period
from tariffs.engine.tariff import Note, Tariff
from tariffs.engine.words import amount, dollars


def true_ups(periods: Sequence[Period], month: int) -> list[bool]:
    """Meter reads drift, so a month can have no bill of its own. The next bill then settles it."""
    settles, before = [], (periods[0].last.month - 2) % 12 + 1
    for period in periods:
        settles.append(0 < (month - before) % 12 <= (period.last.month - before) % 12 or period.last.month == month)
        before = period.last.month
    return settles


def carrying_order(periods: Sequence[Period], month: int, settled: bool) -> list[tuple[int, bool]]:
    """Each bill in the order that a bank passes through them, and whether it is the true-up.

    A settled year follows one just like it. Its bank is empty after its true-up, so it is worked from there, round to
    the true-up again, and comes to the same whichever month the usage starts in.
    """
    settles = true_ups(periods, month)
    if not settled:
        return list(enumerate(settles))
    if not any(settles):
        settles[0] = True
    after = len(settles) - settles[::-1].index(True)
    return [(bill, settles[bill]) for bill in (*range(after, len(settles)), *range(after))]


def carry_dollars(bills: Sequence[Bill], buyer: Tariff, settled: bool = False) -> Iterator[Bill]:
    """Payments for generation beyond a bill's energy charges wait for later bills, and are paid out at true-up."""
    bank, opens_with_credit = NO_DOLLARS, False
    carried = list(bills)
    for index, is_true_up in carrying_order([bill.period for bill in bills], buyer.true_up_month, settled):
        bill = bills[index]
        if index == 0:
            opens_with_credit = bool(bank)
        owed = total_of(line for line in bill.lines if line.kind in ("energy", "payment"))
        moved = -bank if is_true_up else max(-owed, -bank)
        bank += moved
        if moved:
            label = _("Credit carried forward") if moved > 0 else _("Credit from earlier bills")
            line = Line(label, ONE, "month", moved, moved, buyer.cite(label), "carried", taxed=False)
            is_estimated = bill.estimated or (opens_with_credit and moved < 0)
            carried[index] = Bill(bill.period, [*bill.lines, line], bill.total + moved, is_estimated)
    return iter(carried)


def opening_credit_note() -> Note:
    text = _(
        "Credit is banked from bill to bill. We priced a settled year, which opens with the credit that a year like "
        "it leaves. A first year on it would start with none."
    )
    return Note(kind="reading", text=text)


def banked_notes(bills: Sequence[Bill], banked_kwh: Decimal) -> list[Note]:
    banked_dollars = total_of(line for bill in bills for line in bill.lines if line.kind == "carried")
    if not (banked_kwh or banked_dollars):
        return []
    message = _(
        "A credit of %(credit)s is still banked after the last bill, and is not taken off this total. "
        "It would go toward later bills. We start with nothing banked."
    )
    credit = amount(banked_kwh, "kWh") if banked_kwh else dollars(banked_dollars)
    return [Note(kind="reading", text=message % {"credit": credit})]


def ratchet_notes(schedule: Tariff, unseen_kw: Sequence[Decimal], settled: bool = False) -> list[Note]:
    """`unseen_kw` is what earlier months might add to each bill's demand."""
    if not any(unseen_kw):
        return []
    if settled:
        message = _(
            "Demand is billed at no less than %(percent)s of earlier peaks. We took the year before to be like this "
            "one, which adds up to %(kw)s to %(count)d of the bills."
        )
    else:
        message = _(
            "Demand is billed at no less than %(percent)s of earlier peaks, and we have none from before your first "
            "bill. Had those months been like these, up to %(kw)s more would be billed on %(count)d of the bills."
        )
    figures = {
        "percent": amount(schedule.demand.ratchet_percent or Decimal(0), "%"),
        "kw": amount(max(unseen_kw), "kW"),
        "count": sum(map(bool, unseen_kw)),
    }
    return [Note(kind="reading", text=message % figures)]
