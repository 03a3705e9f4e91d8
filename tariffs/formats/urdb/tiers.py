"""A period's tiers as blocks, in the book's units."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from tariffs.engine.charge import Block
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, ZERO
from tariffs.engine.parts import plain
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.record import Tier, bare
from tariffs.formats.urdb.remarks import Remarks

Blocks = tuple[Block, ...]
Limits = dict[str, Decimal]

NO_LIMIT = 999_999_999
PLACES = 8
_DAYS_A_MONTH = Decimal(365) / 12
_KW_IN = {"kw": ONE, "kva": ONE, "hp": Decimal("0.746")}


def energy_blocks(tiers: Sequence[Tier], side: Literal["buy", "sell"], remarks: Remarks) -> Blocks:
    steps: list[tuple[Decimal | None, Limits]] = []
    within: Limits = {}
    for tier, after in zip(tiers, [*tiers[1:], None], strict=False):
        limits = _energy_limits(tier, remarks)
        if "/" in tier.unit:
            is_heading = after is not None and _is_heading(tier, after, remarks)
            within = limits if is_heading else {}
            if is_heading:
                continue
        dollars = tier.dollars if side == "buy" else tier.sell or ZERO
        steps.append((None if dollars is None else dollars * 100, within | limits))
    blocks = _blocks(steps or [(None, {})], "{:f}¢", remarks)
    if any(block.price is None for block in blocks):
        remarks.add("missing", _("The record leaves a price for energy blank."))
    return blocks


def demand_blocks(tiers: Sequence[Tier], unit: str, remarks: Remarks) -> Blocks:
    steps: list[tuple[Decimal | None, Limits]] = []
    for tier in tiers:
        if tier.dollars is None:
            remarks.add("reading", _("The record leaves a price for demand blank. We take it as no charge."))
        dollars = tier.dollars or ZERO
        kw, days = demand_scale(tier.unit or unit, remarks) if dollars or tier.max else (ONE, ONE)
        steps.append((dollars * days / kw, {"up_to": tier.max * kw} if tier.max and _has_limit(tier) else {}))
    return _blocks(steps or [(ZERO, {})], "${:f}", remarks)


def demand_scale(unit: str, remarks: Remarks) -> tuple[Decimal, Decimal]:
    """The kW in one of this unit, and how many times a month it is counted."""
    word = bare(unit) or "kw"
    if (base := word.removesuffix("daily")) not in _KW_IN:
        raise Refusal(_('"%(unit).40s" is not a unit that we know.') % {"unit": unit})
    if base == "kva":
        remarks.add("missing", _("Demand is in kVA, and we count kW. A power factor under 100% changes the real bill."))
    if base == "hp":
        remarks.add("missing", _("Demand is in horsepower. We count one for each 0.746 kW that the meter shows."))
    if base != word:
        remarks.add("missing", _("A figure on demand is by the day. We count 30.42 days in every bill."))
    return _KW_IN[base], ONE if base == word else _DAYS_A_MONTH


def is_free(blocks: Blocks) -> bool:
    return all(block.price == 0 for block in blocks)


def _is_heading(tier: Tier, after: Tier, remarks: Remarks) -> bool:
    """A tier in kWh per kW with no price of its own is divided up by the tiers in kWh that follow it."""
    if "/" in after.unit or not _has_limit(after):
        return False
    if not tier.rate or tier.dollars == after.dollars:
        return True
    message = _("Its tier at $%(price)s is in kWh per kW, and the next is in kWh. We fill them in the order given.")
    remarks.add("missing", message % {"price": tier.dollars})
    return False


def _has_limit(tier: Tier) -> bool:
    return bool(tier.max and tier.max < NO_LIMIT)


def _energy_limits(tier: Tier, remarks: Remarks) -> Limits:
    unit = bare(tier.unit) or "kwh"
    if not (tier.max and _has_limit(tier)):
        return {}
    if unit in ("kwh", "kwhdaily"):
        return {"up_to" if unit == "kwh" else "up_to_per_day": tier.max}
    kw, days = demand_scale(unit.removeprefix("kwh/"), remarks)
    return {"up_to_per_kw": tier.max * days / kw}


def _blocks(steps: Sequence[tuple[Decimal | None, Limits]], price_form: str, remarks: Remarks) -> Blocks:
    """Neighbours with one price are joined, and the last block has no end."""
    kept: list[tuple[Decimal | None, Limits]] = []
    for price, limits in steps:
        if kept and not _reaches_past(limits, kept[-1][1]):
            if price != kept[-1][0]:
                message = _("Not priced: a tier at %(price)s, since it ends no higher than the tier before it.")
                remarks.add(
                    "missing", message % {"price": _("no price") if price is None else price_form.format(plain(price))}
                )
            continue
        if kept and kept[-1][0] == price and (not limits or limits.keys() == kept[-1][1].keys()):
            kept.pop()
        kept.append((price, limits))
    if kept[-1][1]:
        remarks.add("reading", _("The record's last tier has an upper limit. We carry its price on above that."))
        kept[-1] = (kept[-1][0], {})
    return tuple(
        Block(price=price and round(price, PLACES), **{name: round(end, PLACES) for name, end in limits.items()})
        for price, limits in kept
    )


def _reaches_past(limits: Limits, before: Limits) -> bool:
    return any(name not in limits or limits[name] > end for name, end in before.items())
