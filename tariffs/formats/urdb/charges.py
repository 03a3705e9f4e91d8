"""A record's prices as charges, with the hours that they go by."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from tariffs.engine.charge import PER_KW, Block, Charge, Effect, Per
from tariffs.engine.hours import Hours, Window
from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.grids import YEAR, Months, Plan, Seasons, months_by, other_hours, plans, renamed, windows
from tariffs.formats.urdb.record import Record, Tier, bare
from tariffs.formats.urdb.remarks import Remarks
from tariffs.formats.urdb.tiers import PLACES, Blocks, demand_blocks, energy_blocks, is_free


def schedule_charges(
    record: Record, remarks: Remarks, *, asks_power_factor: bool = False
) -> tuple[list[Charge], list[Window], Seasons]:
    """kVA and kVAR can be priced only in a book that asks for the power factor."""
    timed_per, timed_unit = _demand_measure(record.demandrateunit, asks_power_factor)
    flat_per, flat_unit = _demand_measure(record.flatdemandunit, asks_power_factor)
    bought = [energy_blocks(tiers, "buy", remarks) for tiers in _in_use(record)]
    energy = plans(bought, record.energyweekdayschedule, record.energyweekendschedule, "energy")
    timed = [demand_blocks(tiers, timed_unit, remarks) for tiers in record.demandratestructure]
    demand = plans(timed, record.demandweekdayschedule, record.demandweekendschedule, "demand")
    flat = [demand_blocks(tiers, flat_unit, remarks) for tiers in record.flatdemandstructure]
    by_month = [[index] * 24 for index in record.flatdemandmonths or [0] * 12]
    maximum = plans(flat, by_month, by_month, "demand")

    seasons = Seasons(energy, demand, maximum)
    if _hours_differ(energy, demand):
        demand = [renamed(plan, _as_demand_period) for plan in demand]
        hours = [*windows(energy, seasons, "energy"), *windows(demand, seasons, "demand")]
    else:
        hours = list(windows(energy, seasons, "both")) or list(windows(demand, seasons, "both"))
    charges = [
        *_fixed_charges(record),
        *_by_period(energy, seasons, _("Energy"), "kwh"),
        *_fuel(record, seasons),
        *_by_period(maximum, seasons, _("Maximum demand"), flat_per),
        *_by_period(demand, seasons, _("Demand"), timed_per),
        *_reactive(record, remarks, asks_power_factor),
        *_minimums(record),
    ]
    if any(charge.shares_blocks for charge in charges):
        message = _("We take its tiers to count the kWh of all hours, with each time of day having its share of each.")
        remarks.add("reading", message)
    return charges, hours, seasons


def export_payments(record: Record, remarks: Remarks) -> tuple[list[Charge], Hours]:
    sold = [energy_blocks(tiers, "sell", remarks) for tiers in _in_use(record)]
    monthly = plans(sold, record.energyweekdayschedule, record.energyweekendschedule, "energy")
    seasons = Seasons(monthly)
    charges = list(_by_period(monthly, seasons, _("Energy received"), "received_kwh", effect="payment"))
    return charges, hours_of(list(windows(monthly, seasons, "both")), seasons)


def unpriced_exports() -> Charge:
    return _charge(_("Energy received"), "received_kwh", (Block(price=None),), effect="payment")


def unpriced_energy() -> Charge:
    return _charge(_("Energy"), "kwh", (Block(price=None),))


def hours_of(laid: Sequence[Window], seasons: Seasons) -> Hours:
    return Hours(seasons=seasons.named, windows=tuple(laid), other_hours=other_hours() if laid else "")


def _in_use(record: Record) -> list[list[Tier]]:
    """Records keep periods that no hour has. Their blanks are no fault."""
    grids = (record.energyweekdayschedule, record.energyweekendschedule)
    used = {index for grid in grids for day in grid or [[0]] for index in day}
    periods = record.energyratestructure
    return [tiers if index in used else periods[min(used)] for index, tiers in enumerate(periods)]


def _hours_differ(energy: Sequence[Plan], demand: Sequence[Plan]) -> bool:
    """Where only one of them goes by the hour, one set of windows serves."""
    hours = [[plan.weekday + plan.weekend for plan in monthly] for monthly in (energy, demand)]
    return hours[0] != hours[1] and all(any(map(any, months)) for months in hours)


def _as_demand_period(name: str) -> str:
    return name if name in ("", other_hours()) else name + _(" for demand")


def _by_period(monthly: Sequence[Plan], seasons: Seasons, name: str, per: Per, **more: Any) -> Iterator[Charge]:
    months_of: dict[tuple[str, Blocks], Months] = defaultdict(tuple)
    for month, plan in enumerate(monthly, 1):
        for price in plan.prices:
            months_of[price] += (month,)
    for (period, blocks), months in months_of.items():
        if is_free(blocks) and per != "kwh":
            continue
        shares_blocks = bool(period) and len(blocks) > 1 and per not in PER_KW
        for season in seasons.covering(months):
            yield _charge(
                _label(name, period), per, blocks, period=period, season=season, shares_blocks=shares_blocks, **more
            )


def _label(name: str, period: str) -> str:
    return f"{name}, {period.removesuffix(_(' for demand')).lower()}" if period else name


def _fuel(record: Record, seasons: Seasons) -> Iterator[Charge]:
    for dollars, months in months_by(record.fueladjustmentsmonthly or [None] * len(YEAR)).items():
        if dollars:
            yield _charge(_("Fuel adjustment"), "kwh", _one_price(dollars * 100), season=seasons.name(months))


def _fixed_charges(record: Record) -> Iterator[Charge]:
    if record.fixedchargefirstmeter:
        yield _recurring(_("Fixed charge"), record.fixedchargefirstmeter, record.fixedchargeunits, "charge")
    elif record.fixedmonthlycharge:
        yield _recurring(_("Fixed charge"), record.fixedmonthlycharge, "", "charge")


def _demand_measure(unit: str, asks_power_factor: bool) -> tuple[Per, str]:
    """What is billed, and the unit that its tiers are scaled by: kVA that are billed as such need no scaling."""
    if asks_power_factor and bare(unit).startswith("kva"):
        return "kva", bare(unit).replace("kva", "kw")
    return "kw", unit


def _reactive(record: Record, remarks: Remarks, asks_power_factor: bool) -> Iterator[Charge]:
    dollars = record.demandreactivepowercharge
    if dollars and asks_power_factor:
        remarks.add("reading", _("We charge for every kVAR. The record cannot say whether some are free."))
        yield _charge(_("Reactive demand"), "kvar", _one_price(dollars))
    elif dollars:
        message = _("Not priced: a charge of $%(dollars)s per kVAR of reactive power.")
        remarks.add("missing", message % {"dollars": dollars})


def yearly_minimum(record: Record) -> Decimal | None:
    dollars = record.mincharge if bare(record.minchargeunits) == "$/year" else None
    dollars = dollars or record.annualmincharge
    return round(dollars, PLACES) if dollars else None


def _minimums(record: Record) -> Iterator[Charge]:
    if record.mincharge and bare(record.minchargeunits) != "$/year":
        yield _recurring(_("Minimum charge"), record.mincharge, record.minchargeunits, "minimum")
    elif record.minmonthlycharge:
        yield _recurring(_("Minimum charge"), record.minmonthlycharge, "", "minimum")


def _recurring(label: str, dollars: Decimal, unit: str, effect: Effect) -> Charge:
    every = bare(unit).removeprefix("$/") or "month"
    if every not in ("day", "month", "year"):
        raise Refusal(_('"%(unit).40s" is not a unit that we know.') % {"unit": unit})
    blocks = _one_price(dollars / 12 if every == "year" else dollars)
    return _charge(label, "day" if every == "day" else "month", blocks, effect=effect)


def _one_price(price: Decimal) -> Blocks:
    return (Block(price=round(price, PLACES)),)


def _charge(label: str, per: Per, blocks: Blocks, **more: Any) -> Charge:
    return Charge(label=label, source=_("URDB record"), per=per, blocks=blocks, **more)
