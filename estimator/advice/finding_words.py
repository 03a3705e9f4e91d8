"""Each what-if's finding and method, in a member's words."""

from __future__ import annotations

from decimal import Decimal

from estimator.advice.account import Costed
from estimator.advice.naming import title
from estimator.advice.result import Arrangement, Finding
from estimator.advice.rounding import whole_dollars, whole_gap
from estimator.usage.what_ifs.battery import ROUND_TRIP
from estimator.usage.what_ifs.plans import Charging, Shift, Solar, Vehicle, WhatIfs
from estimator.usage.what_ifs.shift import APPLIANCE_KWH
from estimator.usage.what_ifs.vehicle import CHARGING_EFFICIENCY
from tariffs.engine.language import gettext as _

Added = tuple[Costed, Decimal]


def what_if_headline(what_ifs: WhatIfs, before_total: Decimal, total: Decimal) -> str:
    """What the changes add or save together, with the advised option taken on both sides."""
    percent = what_ifs.change_percent or 0
    using = _("Using %(percent)g%% more") if percent > 0 else _("Using %(percent)g%% less")
    causes = [
        (what_ifs.vehicle, _("An electric vehicle")),
        (what_ifs.solar, _("Solar panels")),
        (what_ifs.battery, _("A battery")),
        (what_ifs.shift, _("Moving that use off-peak")),
        (percent, using % {"percent": abs(percent)}),
    ]
    chosen = [cause for plan, cause in causes if plan]
    added = whole_gap(total, before_total)
    if added > 0:
        message = _("%(cause)s would add about %(dollars)s a year to your bills.")
    elif added < 0:
        message = _("%(cause)s would take about %(dollars)s a year off your bills.")
    else:
        message = _("%(cause)s would not change your bills.")
    cause = chosen[0] if len(chosen) == 1 else _("Together, these changes")
    return message % {"cause": cause, "dollars": whole_dollars(abs(added))}


def change_words(percent: float, added: Decimal, best: Costed) -> Finding:
    lead = _("Using %(percent)g%% more") if percent > 0 else _("Using %(percent)g%% less")
    text = _effect(lead % {"percent": abs(percent)}, added, best)
    return Finding(what_if="change_percent", added=added, text=text, method=_("Every hour changes by the same share."))


def vehicle_words(
    vehicle: Vehicle, kwh: int, advised: Added, hours: Charging, cheapest: Added, before: Costed
) -> Finding:
    """`before` is what would be advised with no vehicle."""
    best, added = advised
    cents = round(100 * float(added) / vehicle.miles, 1)
    sentences = [
        _effect(_("Charging %(kwh)s kWh a year") % {"kwh": f"{kwh:,}"}, added, best),
        _("That is %(cents).1f¢ a mile.") % {"cents": cents},
    ]
    if before.option.codes != best.option.codes:
        sentences.append(
            _("It counts what the change from %(option)s does to the rest of your bill.") % {"option": title(before)}
        )
    when = {"overnight": _("overnight from 10 p.m."), "evening": _("from 6 p.m."), "daytime": _("from 10 a.m.")}[hours]
    if hours == vehicle.charging:
        sentences.append(_("No other charging time would cost less."))
    else:
        figures = {"when": when, "option": title(cheapest[0]), "cents": 100 * float(cheapest[1]) / vehicle.miles}
        sentences.append(_("Charging %(when)s on %(option)s is cheapest, at %(cents).1f¢ a mile.") % figures)
    method = _(
        "We assume the same miles each day, charged at the charger's full power from the hour you chose, with "
        "%(loss).0f%% lost in charging."
    ) % {"loss": 100 - 100 * CHARGING_EFFICIENCY}
    text = " ".join(sentences)
    return Finding(
        what_if="vehicle", added=added, text=text, method=method, kwh=kwh, cents_per_mile=cents, best_charging=hours
    )


def solar_words(
    solar: Solar, kwh: int, added: Decimal, best: Costed, payback_years: float | None, arrangements: list[Arrangement]
) -> Finding:
    sentences = [_effect(_("Making %(kwh)s kWh a year") % {"kwh": f"{kwh:,}"}, added, best)]
    if payback_years is not None:
        sentences.append(
            _("The panels would pay for themselves in about %(years).0f years.") % {"years": max(payback_years, 1)}
        )
    elif solar.price:
        sentences.append(_("The panels would never pay for themselves."))
    if not arrangements:
        sentences.append(
            _("We can price no rate here that buys the power from panels of this size, so exports earn nothing.")
        )
    method = _(
        "Output is from the PVWatts model for an unshaded roof, in a typical year's weather at Greensboro, North "
        "Carolina. Payback is the price and any fees over the yearly saving, at today's rates, with no interest or "
        "upkeep. The coarser your usage, the more it overstates how much of the output you would use on the spot."
    )
    return Finding(
        what_if="solar", added=added, text=" ".join(sentences), method=method, kwh=kwh, arrangements=arrangements
    )


def shift_words(shift: Shift, added: Decimal, best: Costed, timed: Costed | None, break_even: int | None) -> Finding:
    sentences = [_effect(_("Moving that use off-peak"), added, best)]
    figures = {"name": timed.option.schedule.name if timed else "", "percent": break_even}
    if timed is None:
        sentences.append(_("No rate that we can compare for you has peak hours."))
    elif break_even == 0:
        sentences.append(_("%(name)s wins even if you move nothing.") % figures)
    elif break_even:
        sentences.append(_("%(name)s starts to win once you move %(percent)d%% of your on-peak use.") % figures)
    method = _(
        "Under each rate, use leaves its peak hours for its cheapest hours of the same day, and on-peak demand falls "
        "by the same share."
    )
    if shift.appliances:
        assumed = _("We assume that your appliances use %(kwh).1f kWh in the peak hours of an average day.")
        method += " " + assumed % {"kwh": sum(APPLIANCE_KWH[name] for name in set(shift.appliances))}
    return Finding(what_if="shift", added=added, text=" ".join(sentences), method=method, break_even_percent=break_even)


def battery_words(added: Decimal, best: Costed) -> Finding:
    method = _(
        "The battery loses %(loss).0f%% of what it takes in, and never knows what is coming. On a time-of-day rate it "
        "fills gently in the cheapest hours and covers your use in the peak hours. Where exports earn more on-peak, it "
        "stores solar power and sends it out then. On a rate with only a demand charge, it trims use above a level set "
        "from the last bill. Otherwise it keeps spare solar power for later if that pays, or sits idle."
    ) % {"loss": 100 - 100 * ROUND_TRIP}
    return Finding(what_if="battery", added=added, text=_effect(_("The battery"), added, best), method=method)


def _effect(cause: str, added: Decimal, best: Costed) -> str:
    added = whole_gap(best.total, best.total - added)
    figures = {"cause": cause, "dollars": whole_dollars(abs(added)), "option": title(best)}
    if not added:
        return _("%(cause)s would not change your bill on %(option)s.") % figures
    if added > 0:
        return _("%(cause)s would add about %(dollars)s a year, on %(option)s.") % figures
    return _("%(cause)s would save about %(dollars)s a year, on %(option)s.") % figures
