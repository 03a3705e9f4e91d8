"""A version's prices in plain words, as a rate book would list them."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from tariffs.engine.blocks import block_labels, unit_of
from tariffs.engine.charge import COVERS, Charge, Effect
from tariffs.engine.language import gettext as _
from tariffs.engine.tariff import Item, Tariff
from tariffs.engine.words import Questions, amount, describe_condition, listed


class ListedPrice(NamedTuple):
    label: str
    effect: Effect
    season: str
    figure: str
    """Empty where the price is missing."""
    per: str
    remark: str


def price_list(tariff: Tariff, questions: Questions) -> list[ListedPrice]:
    return [*(row for charge in tariff.charges for row in _rows(charge, questions)), *map(_item_row, tariff.items)]


def _rows(charge: Charge, questions: Questions) -> Iterator[ListedPrice]:
    unit = unit_of(charge, questions)
    remark = " ".join(_remarks(charge, unit, questions))
    for block, label in zip(charge.blocks, block_labels(charge, unit), strict=True):
        if block.price != 0 or not charge.step:
            figure, per = _figure(block.price, unit), _per(charge, unit, questions)
            yield ListedPrice(label, charge.effect, charge.season, figure, per, remark)


def _item_row(item: Item) -> ListedPrice:
    per = _("each, once") if item.one_time else _("each, a month")
    return ListedPrice(
        item.label, "charge", "", _figure(item.price, ""), per, _("No longer installed.") if item.closed else ""
    )


def _figure(price: Decimal | None, unit: str) -> str:
    if price is None:
        return ""
    size = abs(price)
    digits = f"{size:,.2f}" if unit != "$" and size == round(size, 2) else f"{size:,f}"
    return ("−" if price < 0 else "") + {"kWh": f"{digits}¢", "$": f"{digits}%"}.get(unit, f"${digits}")


def _per(charge: Charge, unit: str, questions: Questions) -> str:
    if charge.per in COVERS:
        kinds = {"fixed": _("monthly"), "energy": _("energy"), "demand": _("demand")}
        return _("of the %(kinds)s charges") % {"kinds": listed(kinds[kind] for kind in COVERS[charge.per])}
    if charge.answer and not charge.step and unit in ("$", "kW", "kVA"):
        phrase = _("of the %(noun)s") if unit == "$" else _("per %(unit)s of %(noun)s")
        return phrase % {"unit": unit, "noun": questions[charge.answer].noun}
    by_time = {"month": _("a month"), "day": _("a day")}
    return by_time.get(unit) or (
        _("per %(unit)s") % {"unit": unit} if unit in ("kWh", "kW", "kVA", "kVAR") or charge.step else _("each")
    )


def event_remark(charge: Charge) -> str:
    return {
        "event_kwh": _("Only on what you use during the events that the co-op calls."),
        "event_saved_kwh": _("On what you cut during the co-op's events, against the same hours of like days."),
        "event_kw": _("On your average demand in the co-op's own peak hours of that month."),
        "yearly_event_kw": _("Every month, on your average demand in the co-op's own peak hours of the year."),
    }[charge.per]


def _remarks(charge: Charge, unit: str, questions: Questions) -> Iterator[str]:
    if charge.when:
        yield _("For %(what)s.") % {"what": _("; ").join(describe_condition(each, questions) for each in charge.when)}
    if charge.alternative:
        yield _("Counts only when “%(name)s” gives the lower bill.") % {"name": charge.alternative}
    if charge.per == "excess_kw":
        yield _("Only on the kW above the %(period)s demand.") % {"period": charge.above_period.lower()}
    if charge.per == "kva":
        yield _("kVA is your kW divided by your power factor.")
    if charge.per == "kvar":
        yield _("kVAR is reactive demand, which grows as your power factor falls.")
    if charge.event_program:
        yield event_remark(charge)
    if charge.second_meter != "none":
        yield _("On a second meter: %(noun)s.") % {"noun": questions[str(charge.answer)].noun}
    if charge.shares_blocks:
        yield _("The blocks go by the kWh of the whole bill.")
    if charge.hours_use:
        yield _("Lowered in a month with under %(kwh)s for each kW.") % {"kwh": amount(charge.hours_use, "kWh")}
    if charge.times_answer:
        yield _("For each dollar of the %(noun)s.") % {"noun": questions[charge.times_answer].noun}
    if charge.at_least:
        yield _("On at least %(size)s.") % {"size": amount(charge.at_least, unit)}
    if charge.least_amount:
        yield _("At least %(dollars)s a month.") % {"dollars": _figure(charge.least_amount, "")}
