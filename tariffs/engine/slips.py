"""Figures that look like a slipped decimal point: against the figure before, or else against what is usual."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from tariffs.engine.blocks import unit_of
from tariffs.engine.charge import PER_KW, Charge
from tariffs.engine.language import gettext as _
from tariffs.engine.parts import plain
from tariffs.engine.question import CLASS, RESIDENTIAL, Question
from tariffs.engine.satisfiable import can_be_met
from tariffs.engine.tariff import Rule, Tariff
from tariffs.engine.words import amount

# One place is tenfold. This still catches it on a price that was meant to halve or double.
_SURPRISING_RATIO = 5


class _Usual(NamedTuple):
    """In the book's units."""

    least_of_any: Decimal
    least_of_the_main: Decimal
    """The main price is the dearest that a quantity pays. Small charges beside it are common."""
    most: Decimal


def _usual(*figures: str) -> _Usual:
    return _Usual(*map(Decimal, figures))


_KWH = _usual("0.02", "4", "40")
_KWH_BESIDE_DEMAND = _usual("0.02", "2", "25")
_KWH_OF_A_PERIOD = _usual("0.02", "2", "70")
_KWH_OF_OTHER_HOURS = _usual("0.02", "2", "25")
_KWH_OF_EVENTS = _usual("1", "10", "150")
_FOR_HOMES = {"month": _usual("0.1", "6", "120"), "day": _usual("0.005", "0.2", "4")}
_WITHOUT_DEMAND = {"month": _usual("0.1", "6", "250"), "day": _usual("0.005", "0.2", "8")}
_FOR_ANYONE = {
    "month": _usual("0.1", "6", "50000"),
    "day": _usual("0.005", "0.2", "2000"),
    **dict.fromkeys(("kw", "kva", "event_kw", "yearly_event_kw"), _usual("0.3", "2", "35")),
    "kvar": _usual("0.02", "0.1", "3"),
}
_MOST_CENTS_ON_EVERY_BILL = 8
_MOST_CENTS_FOR_RIDERS = 150
_MOST_PERCENT = 40
_ON_PEAK, _OFF_PEAK = re.compile(r"(on.?)?peak", re.IGNORECASE), re.compile(r"off.?peak", re.IGNORECASE)

# Factors are commonly tenths of a cent to a few cents, and fees a few percent.
_USUAL_FACTORS = {"¢": (Decimal("0.05"), 5), "%": (Decimal("0.5"), 15)}
_USUAL_TAX_PERCENTS = (1, 13)
_LIKE_THE_LAST = 3
_HUNDREDFOLD_RATIO = 30


class _Price(NamedTuple):
    label: str
    size: Decimal
    unit: str
    place: tuple[object, ...]
    """What it is charged on, which outlasts a change of its label."""
    charge: Charge | None = None


def price_slips(tariff: Tariff, before: Tariff | None, questions: Mapping[str, Question]) -> Iterator[str]:
    old_prices = list(_prices(before, questions)) if before else []
    prices = list(_prices(tariff, questions))
    for price in prices:
        figures = {"label": price.label, "price": _in_book_units(price)}
        olds = _earlier(price, prices, old_prices)
        if olds and all(_is_far(price.size, old.size) for old in olds):
            message = _(
                "“%(label)s” goes from %(old)s to %(price)s. Check the decimal point, and whether it is in cents or "
                "dollars."
            )
            yield message % (figures | {"old": _in_book_units(olds[0])})
        elif not olds and price.charge and not _is_usual(tariff, price.charge, price, questions):
            message = _(
                "“%(label)s” at %(price)s is far from the usual. Check the decimal point, and whether it is in cents "
                "or dollars."
            )
            yield message % figures


def factor_slip(figure: Decimal, last: Decimal, sign: str = "¢") -> str:
    """`last` is the factor before, or zero. `sign` is ¢ or %."""
    size, last_size = abs(figure), abs(last)
    if not size or last_size / _LIKE_THE_LAST <= size <= last_size * _LIKE_THE_LAST:
        return ""
    least, most = _USUAL_FACTORS[sign]
    numbers = {"figure": figure, "last": last, "more": figure * 100, "less": figure / 100, "tenth": figure / 10}
    figures = {name: f"{plain(number):f}" for name, number in numbers.items()} | {"sign": sign}
    if size < max(least, last_size / _HUNDREDFOLD_RATIO):
        if sign == "%":
            return _("%(figure)s%(sign)s is unusually small. For five percent, type 5.") % figures
        return _("%(figure)s%(sign)s is unusually small. If that figure is in dollars, type %(more)s.") % figures
    if size > (last_size * _HUNDREDFOLD_RATIO if last_size else most * 4):
        return _("%(figure)s%(sign)s is unusually large. Should it be %(less)s?") % figures
    if size > most:
        return _("%(figure)s%(sign)s is unusually large. Should it be %(tenth)s?") % figures
    if last_size and _is_far(size, last_size):
        return _("%(figure)s%(sign)s is far from the %(last)s%(sign)s before it. Check the decimal point.") % figures
    return ""


def tax_slip(percent: Decimal) -> str:
    least, most = _USUAL_TAX_PERCENTS
    if not percent or least <= percent <= most:
        return ""
    message = _("A sales tax of %(percent)s%% is far from the usual. For seven percent, type 7.")
    return message % {"percent": f"{plain(percent):f}"}


def _is_far(size: Decimal, other: Decimal) -> bool:
    return max(size, other) >= _SURPRISING_RATIO * min(size, other)


def _prices(tariff: Tariff, questions: Mapping[str, Question]) -> Iterator[_Price]:
    """Those that are not zero or missing."""
    yield from (_Price(item.label, abs(item.price), "", (item.code,)) for item in tariff.items if item.price)
    if tariff.yearly_minimum:
        yield _Price(_("Yearly minimum"), tariff.yearly_minimum, "", ("yearly_minimum",))
    for charge in tariff.charges:
        unit = unit_of(charge, questions) if not charge.answer or charge.answer in questions else ""
        place = (charge.per, charge.effect, charge.season, charge.period, charge.when, charge.alternative)
        if charge.least_amount:
            yield _Price(charge.label, charge.least_amount, "", (*place, "least_amount"))
        for number, block in enumerate(charge.blocks):
            if block.price:
                yield _Price(charge.label, abs(block.price), unit, (*place, number), charge)


def _earlier(price: _Price, prices: Sequence[_Price], old_prices: Sequence[_Price]) -> list[_Price]:
    """Those in its place under the same label, or else under one that is no longer used."""
    in_place = [old for old in old_prices if old.place == price.place]
    labels = {other.label for other in prices if other.place == price.place}
    return [old for old in in_place if old.label == price.label] or [old for old in in_place if old.label not in labels]


def _is_usual(tariff: Tariff, charge: Charge, price: _Price, questions: Mapping[str, Question]) -> bool:
    usual = _usual_for(tariff, charge, questions)
    if usual is None:
        if price.unit == "kWh":
            is_on_every_bill = tariff.offer == "always" and charge.effect == "charge"
            return price.size <= (_MOST_CENTS_ON_EVERY_BILL if is_on_every_bill else _MOST_CENTS_FOR_RIDERS)
        return price.unit != "$" or charge.effect != "credit" or price.size <= _MOST_PERCENT
    if any(_is_upside_down(charge, other) or _is_upside_down(other, charge) for other in tariff.charges):
        return False
    is_main = not any(_is_dearer_beside(other, charge) for other in tariff.charges)
    return (usual.least_of_the_main if is_main else usual.least_of_any) <= price.size <= usual.most


def _usual_for(tariff: Tariff, charge: Charge, questions: Mapping[str, Question]) -> _Usual | None:
    if charge.second_meter != "none":
        return _KWH_OF_OTHER_HOURS
    if charge.per in ("event_kwh", "event_saved_kwh"):
        return _KWH_OF_EVENTS
    if tariff.kind != "schedule" or charge.effect != "charge":
        return None
    has_demand = any(
        other.per == "kw" or any(block.up_to_per_kw for block in other.blocks)
        for other in tariff.charges
        if other.alternative in ("", charge.alternative)
    )
    if charge.per == "kwh":
        if charge.period:
            return _KWH_OF_OTHER_HOURS if charge.period == tariff.hours.other_hours else _KWH_OF_A_PERIOD
        return _KWH_BESIDE_DEMAND if has_demand else _KWH
    if charge.per in _FOR_HOMES and tariff.offer != "on_request" and CLASS in questions:
        rules = [*tariff.rules, *(Rule(any_of=(condition,)) for condition in charge.when)]
        is_for_homes, is_for_others = (
            can_be_met([*rules, Rule.model_validate(f"{CLASS} {test} {RESIDENTIAL}")], questions, [tariff.code])
            for test in ("is", "is not")
        )
        if is_for_homes and not (has_demand and is_for_others):
            return _FOR_HOMES[charge.per]
        if not any(other.per in PER_KW for other in tariff.charges):
            return _WITHOUT_DEMAND[charge.per]
    return _FOR_ANYONE.get(charge.per)


def _is_dearer_beside(other: Charge, charge: Charge) -> bool:
    """Whether the same quantity also pays the other charge, at a higher price."""
    is_for_other_accounts = charge.when and not set(other.when) <= set(charge.when)
    if (other.per, other.effect) != (charge.per, charge.effect) or is_for_other_accounts:
        return False
    parts = ("season", "alternative", "period") if charge.per == "kwh" else ("season", "alternative")
    pairs = [(getattr(other, part), getattr(charge, part)) for part in parts]
    overlaps = all(theirs == ours or not (theirs and ours) for theirs, ours in pairs)
    return overlaps and _highest(other) > _highest(charge)


def _is_upside_down(peak: Charge, off_peak: Charge) -> bool:
    """Whether the kWh of hours that are named on-peak cost less than those of hours that are named off-peak."""
    parts = ("per", "effect", "when", "alternative")
    if peak.per != "kwh" or any(getattr(peak, part) != getattr(off_peak, part) for part in parts):
        return False
    are_so_named = _ON_PEAK.fullmatch(peak.period) and _OFF_PEAK.search(off_peak.period)
    share_days = peak.season == off_peak.season or not (peak.season and off_peak.season)
    return bool(are_so_named and share_days and 0 < _highest(peak) < _highest(off_peak))


def _highest(charge: Charge) -> Decimal:
    return max(block.price or Decimal(0) for block in charge.blocks)


def _in_book_units(price: _Price) -> str:
    return {"kWh": f"{price.size:,f}¢", "$": f"{price.size:f}%"}.get(price.unit) or amount(price.size, "$")
