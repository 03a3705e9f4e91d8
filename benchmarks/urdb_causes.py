"""Why a URDB record's bills may differ from PySAM's, under the names that docs/urdb.md gives.

Each cause is a function that returns the record with that one clause taken out, or written as both sides read it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

Fields = dict[str, Any]
Tiers = list[Fields]

_ENERGY = ("energyratestructure",)
_DEMAND = ("flatdemandstructure", "demandratestructure")
_NO_LIMIT = 1e38


def _without(fields: Fields, *names: str) -> Fields:
    return {name: value for name, value in fields.items() if name not in names}


def _with_tiers(fields: Fields, structures: tuple[str, ...], change: Callable[[Tiers], Tiers]) -> Fields:
    return fields | {name: [change(tiers) for tiers in fields[name]] for name in structures if name in fields}


def _unit(tier: Fields) -> str:
    return tier.get("unit", "kWh").lower()


def _daily_charges(fields: Fields) -> Fields:
    for amount, unit in (("fixedchargefirstmeter", "fixedchargeunits"), ("mincharge", "minchargeunits")):
        if amount in fields and fields.get(unit) == "$/day":
            fields = fields | {amount: fields[amount] * 30, unit: "$/month"}
    return fields


def _unstated_fields(fields: Fields) -> Fields:
    grid = [[0] * 24 for _month in range(12)]
    implied = {
        "fixedchargefirstmeter": {"fixedchargeunits": "$/month"},
        "mincharge": {"minchargeunits": "$/month"},
        "flatdemandstructure": {"flatdemandmonths": [0] * 12},
        "energyratestructure": {"energyweekdayschedule": grid, "energyweekendschedule": grid},
        "demandratestructure": {"demandweekdayschedule": grid, "demandweekendschedule": grid},
    }
    for name, defaults in implied.items():
        if name in fields:
            fields = defaults | fields
    return fields if "flatdemandstructure" in fields else _without(fields, "flatdemandmonths")


def _unread_fields(fields: Fields) -> Fields:
    older = ("fixedmonthlycharge", "minmonthlycharge", "annualmincharge")
    return _without(fields, *older, "fueladjustmentsmonthly", "demandratchetpercentage")


def _ratchet(fields: Fields) -> Fields:
    return _without(fields, "lookbackpercent", "lookbackrange", "lookbackmonths")


def _demand_units(fields: Fields) -> Fields:
    def in_kw(tier: Fields) -> Fields:
        return tier | {"unit": "kWh/kW"} if _unit(tier).startswith("kwh/") and _unit(tier) != "kwh/kw" else tier

    other_units = [name for name in ("flatdemandunit", "demandrateunit") if fields.get(name, "kW") != "kW"]
    return _with_tiers(_without(fields, *other_units), _ENERGY, lambda tiers: list(map(in_kw, tiers)))


def _reactive_power(fields: Fields) -> Fields:
    return _without(fields, "demandreactivepowercharge")


def _no_energy_price(fields: Fields) -> Fields:
    return fields if "energyratestructure" in fields else _unstated_fields(fields | {_ENERGY[0]: [[{"rate": 0}]]})


def _blank_prices(fields: Fields) -> Fields:
    return _with_tiers(fields, _ENERGY + _DEMAND, lambda tiers: [{"rate": 0} | tier for tier in tiers or [{}]])


def _last_limit(fields: Fields) -> Fields:
    return _with_tiers(fields, _ENERGY + _DEMAND, lambda tiers: tiers[:-1] + [_without(t, "max") for t in tiers[-1:]])


def _falling_limits(fields: Fields) -> Fields:
    def rising(tiers: Tiers) -> Tiers:
        kept: Tiers = []
        for tier in tiers:
            limit = tier.get("max") or _NO_LIMIT
            earlier = [before.get("max") or _NO_LIMIT for before in kept if _unit(before) == _unit(tier)]
            if limit > max(earlier, default=0):
                kept.append(tier if tier.get("max") else _without(tier, "max"))
        return kept

    return _with_tiers(fields, _ENERGY + _DEMAND, rising)


def _mixed_units(fields: Fields) -> Fields:
    def in_first_unit(tiers: Tiers) -> Tiers:
        return [tier for tier in tiers if _unit(tier) == _unit(tiers[0])]

    plainer = _with_tiers(fields, _ENERGY, in_first_unit)
    return fields if plainer == fields else _last_limit(plainer)


def _unlike_periods(fields: Fields) -> Fields:
    """Every period takes the limits of the one with most tiers, so that tiers are still compared."""
    for kind in ("energy", "demand"):
        periods = fields.get(f"{kind}ratestructure", [])
        grids = [fields.get(f"{kind}{days}schedule", []) for days in ("weekday", "weekend")]
        months = [{*weekday, *weekend} for weekday, weekend in zip(*grids, strict=False)]
        limits = [str([(tier.get("max"), _unit(tier)) for tier in tiers]) for tiers in periods]
        if all(periods) and any(len({limits[period] for period in month}) > 1 for month in months if periods):
            steps = [_without(tier, "rate", "adj", "sell") for tier in max(periods, key=len)]
            alike = [
                [_without(tiers[min(place, len(tiers) - 1)], "max", "unit") | step for place, step in enumerate(steps)]
                for tiers in periods
            ]
            fields = fields | {f"{kind}ratestructure": alike}
    return fields


CAUSES: dict[str, Callable[[Fields], Fields]] = {
    "Daily fixed and minimum charges": _daily_charges,
    "A unit or schedule left unstated": _unstated_fields,
    "Fields that PySAM does not read": _unread_fields,
    "Ratchets": _ratchet,
    "Demand in kVA, in horsepower or by the day": _demand_units,
    "Reactive power": _reactive_power,
    "No price for energy": _no_energy_price,
    "A tier with no rate": _blank_prices,
    "Tiers in more than one unit": _mixed_units,
    "Tiers whose limits do not rise": _falling_limits,
    "A last tier with a limit": _last_limit,
    "Periods of a month with different tier limits": _unlike_periods,
}
