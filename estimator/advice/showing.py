"""Puts a priced option in the form that is printed and stored, with the terms and readings that go with it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal

from estimator.advice.account import Account, Costed
from estimator.advice.result import Flag, PricedBill, PricedLine, PricedOption, ShownTerm
from tariffs.engine.facts import Facts
from tariffs.engine.language import gettext as _
from tariffs.engine.lights import Light
from tariffs.engine.line import Bill, Line
from tariffs.engine.tariff import Note, Tariff

_SHOWN_QUANTITY = Decimal("0.000001")


def show_option(account: Account, costed: Costed) -> PricedOption:
    priced, option = costed.priced, costed.option
    facts = account.facts.on(option.schedule)
    tariffs = [*priced.tariffs, *lighting_of(account.lights)]
    totals = (costed.total, *costed.variant_totals)
    delivered = priced.meter.total_kwh()
    return PricedOption(
        schedule=option.schedule.code,
        riders=[rider.code for rider in option.riders],
        name=option.schedule.name,
        summary=option.schedule.summary,
        rider_names=[rider.name for rider in option.riders],
        total=costed.total,
        low=min(totals),
        high=max(totals),
        estimated=costed.is_estimated,
        at_most=priced.at_most,
        terms=show_terms(tariffs, facts, account.lights),
        flags=show_flags(tariffs, facts, account.rates.book.notes) + _missing_alternative(costed),
        bills=[_show_bill(bill, kwh) for bill, kwh in zip(priced.bills, delivered, strict=True)],
    )


def lighting_of(lights: Sequence[Light]) -> list[Tariff]:
    return list({light.tariff.code: light.tariff for light in lights}.values())


def show_terms(tariffs: Iterable[Tariff], facts: Facts, lights: Sequence[Light] = ()) -> list[ShownTerm]:
    terms = {
        term.text: ShownTerm(code=tariff.code, kind=term.kind, text=term.text, amount=term.amount)
        for tariff in tariffs
        for term in tariff.terms
        if facts.all_hold(term.when)
    }
    return [*terms.values(), *(_paid_once(light) for light in lights if light.item.one_time)]


def show_flags(tariffs: Iterable[Tariff], facts: Facts, book_notes: Iterable[Note] = ()) -> list[Flag]:
    notes = [(tariff.code, note) for tariff in tariffs for note in tariff.notes] + [("", note) for note in book_notes]
    open_notes = ((code, note) for code, note in notes if not note.confirmed and facts.all_hold(note.when))
    return list({note.text: Flag(code=code, kind=note.kind, text=note.text) for code, note in open_notes}.values())


def show_line(line: Line) -> PricedLine:
    """A power factor or a share of days can leave endless decimals. They are priced whole, and cut only here."""
    quantity = min(line.quantity, line.quantity.quantize(_SHOWN_QUANTITY), key=_length)
    return PricedLine(
        label=line.label,
        quantity=quantity,
        unit=line.unit,
        price=line.price,
        amount=line.amount,
        source=line.source,
        kind=line.kind,
    )


def _length(number: Decimal) -> int:
    return len(str(number))


def _show_bill(bill: Bill, kwh: Decimal) -> PricedBill:
    lines = [show_line(line) for line in bill.lines]
    period = bill.period
    return PricedBill(
        start=period.first, end=period.last, kwh=kwh, total=bill.total, estimated=bill.estimated, lines=lines
    )


def _paid_once(light: Light) -> ShownTerm:
    cost = light.line().amount
    text = _("%(label)s: $%(cost)s, paid once and not in the bills.") % {"label": light.item.label, "cost": f"{cost:,}"}
    return ShownTerm(code=light.tariff.code, kind="one_time", text=text, amount=cost)


def _missing_alternative(costed: Costed) -> list[Flag]:
    text = _(
        "Each bill is the lower of two ways of pricing it, and our copy of the book lacks the prices of one. "
        "You would pay this much or less."
    )
    return [Flag(code=costed.option.schedule.code, kind="missing", text=text)] if costed.priced.at_most else []
