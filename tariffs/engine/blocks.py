"""Cuts one charge's quantity into blocks, and each block into a line."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from tariffs.engine.charge import BY_POWER_FACTOR, COVERS, PER_EVENT, PER_KW, PER_KWH, Block, Charge
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, ZERO, Line, LineKind, to_cents, total_of
from tariffs.engine.quantities import Quantities
from tariffs.engine.question import Question
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import amount

_SHOWN_PRICE = _FINEST_KWH = Decimal("0.000001")


def unit_of(charge: Charge, questions: Mapping[str, Question]) -> str:
    """What the quantity is counted in."""
    if charge.answer:
        unit = questions[charge.answer].unit
        return amount(charge.step, unit) if charge.step else unit
    if charge.per in COVERS:
        return "$"
    if charge.per in PER_EVENT:
        return PER_EVENT[charge.per]
    if charge.per in PER_KW:
        return BY_POWER_FACTOR.get(charge.per, "kW")
    return "kWh" if charge.per in PER_KWH else charge.per


def priced_in_hundredths(unit: str) -> bool:
    """Books give cents for a kWh and percent for a dollar, and dollars for all else."""
    return unit in ("kWh", "$")


def block_labels(charge: Charge, unit: str) -> list[str]:
    """As the books put it: first 250 kWh, next 550 kWh, over 800 kWh."""
    if len(charge.blocks) == 1 or charge.step:
        return [charge.label] * len(charge.blocks)
    before = (None, *charge.blocks[:-1])
    return [f"{charge.label}, {_extent(block, last, unit)}" for block, last in zip(charge.blocks, before, strict=True)]


def _extent(block: Block, before: Block | None, unit: str) -> str:
    if before is None:
        return _("first %(size)s") % {"size": _limits(block, unit)}
    if not block.has_limit:
        return _("over %(size)s") % {"size": _limits(before, unit)}
    if block.up_to and before.up_to and not (block.up_to_per_kw or before.up_to_per_kw):
        return _("next %(size)s") % {"size": amount(block.up_to - before.up_to, unit)}
    return _("up to %(size)s") % {"size": _limits(block, unit)}


def _limits(block: Block, unit: str) -> str:
    phrases = (
        (block.up_to, "%(size)s"),
        (block.up_to_per_kw, _("%(size)s per kW")),
        (block.up_to_per_day, _("%(size)s a day")),
    )
    return _(" within ").join(phrase % {"size": amount(limit, unit)} for limit, phrase in phrases if limit)


def _kind(charge: Charge, *, own: bool) -> LineKind:
    if charge.effect != "charge":
        return charge.effect
    if charge.per in ("kwh", "event_kwh") or charge.second_meter != "none":
        return "energy" if own else "adjustment"
    if charge.per in PER_KW or PER_EVENT.get(charge.per) == "kW" or charge.stand_in != "nothing":
        return "demand"
    return "fixed" if own and charge.per in ("month", "day") else "other"


class ChargePricer:
    """One charge with all its prices known, ready for each bill of an option."""

    def __init__(self, tariff: Tariff, charge: Charge, quantities: Quantities, *, own: bool) -> None:
        self.charge = charge
        self.source = tariff.cite(charge.source)
        self.quantities = quantities.of(tariff, charge)
        self.estimated = [b for b in quantities.estimated_bills(tariff, charge) if self.quantities[b] is not None]
        self._measured = quantities
        self._shared_kwh = quantities.energy.kwh_of_all_hours(tariff, charge) if charge.shares_blocks else []
        self._unit = unit_of(charge, quantities.facts.answers.questions)
        taxed = charge.taxed and charge.effect != "payment"
        self._common = (self.source, _kind(charge, own=own), taxed, charge.period)
        self._sign = -ONE if charge.effect in ("credit", "payment") else ONE
        scale = self._sign / 100 if priced_in_hundredths(self._unit) else self._sign
        prices = [(block.price or ZERO) * scale for block in charge.blocks]
        self._blocks = list(zip(charge.blocks, block_labels(charge, self._unit), prices, strict=True))

    def lines(self, covered: Sequence[list[Line]] = ()) -> list[list[Line]]:
        """For each bill. `covered` holds each bill's lines that a percentage is taken on."""
        charge, quantities = self.charge, self.quantities
        if kinds := COVERS.get(charge.per):
            quantities = [
                applies and total_of([line for line in lines if line.kind in kinds])
                for applies, lines in zip(quantities, covered, strict=True)
            ]
        block, label, price = self._blocks[0]
        if block.has_limit or charge.times_answer or charge.hours_use or charge.least_amount:
            return [[] if each is None else self._lines_of(each, bill) for bill, each in enumerate(quantities)]
        return self._at_one_price(quantities, label, price)

    def _at_one_price(self, quantities: Sequence[Decimal | None], label: str, price: Decimal) -> list[list[Line]]:
        """Most charges are this simple, and many are the same on every bill, which then share a line."""
        unit, (source, kind, taxed, period) = self._unit, self._common
        columns: list[list[Line]] = []
        lines: list[Line] = []
        last_quantity = None
        for quantity in quantities:
            if not price or quantity is None or quantity <= ZERO:
                columns.append([])
                continue
            if last_quantity is None or quantity != last_quantity:
                dollars = to_cents(quantity * price)
                lines = [Line._make((label, quantity, unit, price, dollars, source, kind, taxed, period))]
                last_quantity = quantity
            columns.append(lines)
        return columns

    def runs_out(self, bill: int) -> bool:
        """Whether the bill's quantity goes past a limit on the last block."""
        last_block, quantity = self.charge.blocks[-1], self.quantities[bill]
        return bool(last_block.has_limit and quantity and self._end(last_block, quantity, bill) < quantity)

    def _lines_of(self, quantity: Decimal, bill: int) -> list[Line]:
        charge = self.charge
        lines = self._cut(quantity, bill)
        if charge.hours_use and lines:
            lines = self._prorated(lines, bill, charge.hours_use)
        if charge.least_amount and abs(total_of(lines)) < charge.least_amount:
            return [self._line(charge.label, ONE, self._sign * charge.least_amount)._replace(unit="month")]
        return lines

    def _line(self, label: str, quantity: Decimal, price: Decimal) -> Line:
        return Line(label, quantity, self._unit, price, to_cents(quantity * price), *self._common)

    def _cut(self, quantity: Decimal, bill: int) -> list[Line]:
        lines, reached = [], ZERO
        for block, label, price in self._blocks:
            end = self._end(block, quantity, bill)
            if self.charge.times_answer:
                month = self._measured.periods[bill].last.month
                price *= self._measured.facts.answers.number(self.charge.times_answer, month) or ZERO
            if end > reached:
                if price:
                    lines.append(self._line(label, end - reached, price))
                reached = end
        return lines

    def _end(self, block: Block, quantity: Decimal, bill: int) -> Decimal:
        whole = self._shared_kwh[bill] if self._shared_kwh else quantity
        end = min(whole, block.up_to) if block.up_to else whole
        if block.up_to_per_kw:
            end = min(end, block.up_to_per_kw * self._billing_kw[bill])
        if block.up_to_per_day:
            end = min(end, block.up_to_per_day * self._measured.periods[bill].days)
        if end == whole:
            return quantity
        return end if whole == quantity else (end * quantity / whole).quantize(_FINEST_KWH)

    def _prorated(self, lines: list[Line], bill: int, hours: Decimal) -> list[Line]:
        """The hours-use fraction multiplies the whole charge before it is rounded, so it makes one line."""
        used_kwh, full_kwh = self._billed_kwh[bill], hours * self._measured.metered_kw()[bill]
        if used_kwh >= full_kwh:
            return lines
        quantity = sum((line.quantity for line in lines), ZERO)
        dollars = sum((line.quantity * line.price for line in lines), ZERO) * used_kwh / full_kwh
        label = _("%(label)s, cut to %(percent).1f%% for few hours of use") % {
            "label": lines[0].label if len(lines) == 1 else self.charge.label,
            "percent": 100 * used_kwh / full_kwh,
        }
        price = (dollars / quantity).quantize(_SHOWN_PRICE)
        return [lines[0]._replace(label=label, quantity=quantity, price=price, amount=to_cents(dollars))]

    @cached_property
    def _billing_kw(self) -> list[Decimal]:
        return self._measured.billing_kw()

    @cached_property
    def _billed_kwh(self) -> list[Decimal]:
        return self._measured.energy.total_kwh()
