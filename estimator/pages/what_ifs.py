"""The what-ifs in a member's words: what each is called, where it starts, and what was chosen."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from estimator.advice.finding_words import what_if_headline
from estimator.advice.result import Advice, Arrangement, Finding, WhatIfOutcome
from estimator.advice.rounding import whole_gap
from estimator.templatetags.figures import dollars, quantity
from estimator.usage.what_ifs.plans import Battery, Shift, Solar, Vehicle, WhatIfs
from tariffs.engine.words import listed

TITLES = {
    "vehicle": gettext_lazy("Get an electric vehicle"),
    "solar": gettext_lazy("Add solar"),
    "battery": gettext_lazy("Add a battery"),
    "shift": gettext_lazy("Move use off-peak"),
    "change_percent": gettext_lazy("Use more or less"),
}
CHARGING = {
    "overnight": gettext_lazy("overnight, from 10 p.m."),
    "evening": gettext_lazy("in the evening, from 6 p.m."),
    "daytime": gettext_lazy("by day, from 10 a.m."),
}
DIRECTIONS = {
    "south": gettext_lazy("south"),
    "southeast": gettext_lazy("southeast"),
    "southwest": gettext_lazy("southwest"),
    "east": gettext_lazy("east"),
    "west": gettext_lazy("west"),
    "north": gettext_lazy("north"),
}
APPLIANCES = {
    "dishwasher": gettext_lazy("the dishwasher"),
    "laundry": gettext_lazy("the laundry"),
    "water_heater": gettext_lazy("the water heater"),
    "pool_pump": gettext_lazy("the pool pump"),
}
_WAYS_OF_SELLING = {
    "net_metering": gettext_lazy("Offset what you buy"),
    "net_billing": gettext_lazy("Sell what you do not use"),
    "sell_all": gettext_lazy("Sell all that you make"),
}
KWH_OF_USE_PER_SOLAR_KW = 2600
"""Panels of this size make about half of what is used."""
ASSUMED_DOLLARS_PER_SOLAR_KW = 3000
LARGEST_SUGGESTED_SOLAR_KW = 100


@dataclass(frozen=True)
class ShownArrangement:
    label: str
    arrangement: Arrangement
    saving: Decimal
    recommended: bool


@dataclass(frozen=True)
class ShownWhatIf:
    name: str
    title: str
    description: str
    finding: Finding | None = None
    added: Decimal = Decimal(0)
    """The finding's, as the difference of two shown totals."""
    arrangements: tuple[ShownArrangement, ...] = ()


class ShownChange:
    """What all the chosen what-ifs do together, in whole dollars a year."""

    def __init__(self, what_ifs: WhatIfs, advice: Advice, outcome: WhatIfOutcome) -> None:
        total = advice.recommended_option.total
        self.headline = outcome.headline or what_if_headline(what_ifs, outcome.before_total, total)
        self.added = whole_gap(total, outcome.before_total)
        self.overlap = self.added - sum(whole_gap(total, total - finding.added) for finding in outcome.findings)
        """Each finding takes the others as made, so by themselves they do not sum to the whole."""
        today = outcome.current_before_total
        is_another_figure = today is not None and (today, advice.current.total) != (outcome.before_total, total)
        self.added_if_they_stay = whole_gap(advice.current.total, today) if today and is_another_figure else None


def chosen_names(what_ifs: WhatIfs) -> list[str]:
    return [name for name in TITLES if getattr(what_ifs, name)]


def suggested(advice: Advice | None) -> WhatIfs:
    """Where each what-if starts."""
    yearly_kwh = sum(bill.kwh for bill in advice.current.bills) if advice else 0
    kw = min(max(round(yearly_kwh / KWH_OF_USE_PER_SOLAR_KW), 2), LARGEST_SUGGESTED_SOLAR_KW)
    solar = Solar(kw=kw, price=kw * ASSUMED_DOLLARS_PER_SOLAR_KW)
    return WhatIfs(vehicle=Vehicle(), solar=solar, battery=Battery(), shift=Shift(percent=25), change_percent=-10)


def show_chosen(what_ifs: WhatIfs, advice: Advice) -> list[ShownWhatIf]:
    findings: dict[str, Finding] = {each.what_if: each for each in advice.what_if.findings} if advice.what_if else {}
    return [_with_finding(_show(what_ifs, name), findings.get(name), advice) for name in chosen_names(what_ifs)]


def show_offers(what_ifs: WhatIfs, advice: Advice) -> list[ShownWhatIf]:
    starts = suggested(advice)
    return [_show(starts, name) for name in TITLES if name not in chosen_names(what_ifs)]


def _show(what_ifs: WhatIfs, name: str) -> ShownWhatIf:
    return ShownWhatIf(name, str(TITLES[name]), _describe(getattr(what_ifs, name)))


def _with_finding(shown: ShownWhatIf, finding: Finding | None, advice: Advice) -> ShownWhatIf:
    if finding is None:
        return shown
    best = advice.recommended_option
    arrangements = tuple(
        ShownArrangement(
            label=str(_WAYS_OF_SELLING[way.generation]),
            arrangement=way,
            saving=whole_gap(way.total + way.saving, way.total),
            recommended=(way.schedule, way.riders) == (best.schedule, best.riders),
        )
        for way in finding.arrangements
    )
    added = whole_gap(best.total, best.total - finding.added)
    return replace(shown, finding=finding, added=added, arrangements=arrangements)


def _describe(plan: Vehicle | Solar | Battery | Shift | float) -> str:
    match plan:
        case Vehicle():
            figures = {"miles": written(plan.miles), "when": CHARGING[plan.charging]}
            return _("%(miles)s miles a year, charged %(when)s") % figures
        case Solar():
            panels = _("%(kw)s kW facing %(way)s") % {"kw": written(plan.kw), "way": DIRECTIONS[plan.direction]}
            if plan.price is None:
                return panels
            return _("%(panels)s, if it costs %(price)s") % {"panels": panels, "price": dollars(Decimal(plan.price))}
        case Battery():
            return _("Holds %(kwh)s kWh, and gives up to %(kw)s kW") % {
                "kwh": written(plan.kwh),
                "kw": written(plan.kw),
            }
        case Shift():
            share = [_("%(percent)s%% of peak-hour use") % {"percent": written(plan.percent)}] if plan.percent else []
            return _("Move %(what)s") % {"what": listed([*share, *(str(APPLIANCES[key]) for key in plan.appliances)])}
    message = _("%(percent)s%% more at every hour") if plan > 0 else _("%(percent)s%% less at every hour")
    return message % {"percent": written(abs(plan))}


def written(number: float) -> str:
    return quantity(Decimal(str(number)), 6)
