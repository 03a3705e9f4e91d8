"""What a member's answers do to the model. No data backs the figures here: they are assumptions, and shown as such."""

from __future__ import annotations

from dataclasses import dataclass
from typing import get_args

import numpy as np

from estimator.usage.model.figures import HOURS, Factors, Kind, LoadModel, Profile, Seasons, Spread
from estimator.usage.model.shapes import Mask, hours_between, normalised
from tariffs.engine.answers import Answers
from tariffs.engine.load import Floats
from tariffs.engine.question import CLASS, GENERATOR_METER, RESIDENTIAL

VEHICLE_KWH_PER_DAY = 8
VEHICLE_MOST_SHARE = 0.35
VEHICLE_ADDED_PEAK_KW = 3.5
CHARGING_HOURS = {"overnight": (23, 5), "evening": (17, 22), "daytime": (10, 16), "not_sure": (18, 2)}
UNKNOWN_CHARGING_WIDENS = 1.2
HEATING_PART_WITHOUT_ELECTRIC_HEAT = 0.5
HEATING_ANSWER_DEVIATIONS = 0.7
MOST_COVERED_BY_SUN = 0.9
STATED_DEMAND_NARROWS = 0.5
REAL_PEAK_OVER_SIMULATED = 1.4
"""A simulated building keeps to its timetable. A real one has odd days, and they set its demand. This is for a
profile with no height from real meters."""
BUSINESS_SPREAD = Spread(share=0.4, demand=0.9, demand_skew=1.4)
"""From a plant that never stops to a shop with a welder. Demand cannot fall below the mean kW, but has no ceiling."""
METERED_DEMAND_SKEW = 1.25
"""The businesses with meters are mostly large and steady, so a co-op's more often peak above them than below."""
FIVE_MINUTE_STEP = 1.8
"""Over the 15-minute step: the log of 60 over 5, divided by that of 60 over 15. Half an hour follows that rule."""
UNMETERED_STEP_WIDENS = 4
"""A pump, a welder or a bank of lights may run for a few minutes, as nothing does in the businesses metered."""
TOO_SMALL_TO_COMPARE = 4
"""A business this many times smaller than any that was metered gets the whole of BUSINESS_SPREAD."""
SOLAR_DEMAND_SKEW = 2
"""Panels cut the kWh that are bought by far more than they cut the peak."""


def _open_during(hours: Mask, use: float, peak_open: float, peak_shut: float, seasonal: float) -> Profile:
    """`use` is the open hours' kW over the other hours'. The peaks are over the month's mean kW."""
    return Profile(
        basis="assumed",
        use={"constant": tuple(normalised(np.where(hours, use, 1.0)))},
        peak={"constant": tuple(np.log(np.where(hours, peak_open, peak_shut)))},
        seasons=Seasons(winter_deviation=seasonal, summer_deviation=seasonal, month_deviation=seasonal / 2),
        spread=BUSINESS_SPREAD,
    )


ASSUMED_PROFILES: dict[Kind, Profile] = {
    "church": _open_during(hours_between(8, 13, weekdays=False) | hours_between(18, 21), 2.5, 7, 4, 0.4),
    "farm": _open_during(hours_between(6, 20), 1.5, 2.5, 1.8, 0.6),
    "factory": _open_during(hours_between(6, 18, weekends=False), 2.2, 1.8, 1.2, 0.2),
    "sports_field": _open_during(hours_between(18, 22), 15, 15, 2, 0.6),
}


@dataclass(frozen=True)
class Account:
    """The answers that bear on when power is used."""

    kind: Kind
    profile: Profile
    electric_heat: bool | None
    charging: str
    """A key of CHARGING_HOURS, or empty with no vehicle."""
    generator_has_own_meter: bool

    @property
    def seasons(self) -> Seasons:
        seasons = self.profile.seasons
        if self.electric_heat is None:
            return seasons
        shift = HEATING_ANSWER_DEVIATIONS * seasons.winter_deviation
        return seasons.model_copy(update={"winter": seasons.winter + (shift if self.electric_heat else -shift)})

    @property
    def stated_demand_narrows(self) -> float:
        """A bill gives the peak's height and not its hour, and only measured meters tell when peaks come."""
        return STATED_DEMAND_NARROWS if self.profile.basis == "measured" else 1

    @property
    def spread(self) -> Spread:
        spread, wider = self.profile.spread, UNKNOWN_CHARGING_WIDENS if self.charging == "not_sure" else 1
        return spread.model_copy(update={"share": spread.share * wider, "demand": spread.demand * wider})


def read_account(answers: Answers, model: LoadModel) -> Account:
    kind = kind_of(answers)
    profiles = ASSUMED_PROFILES | model.profiles
    charging = answers.choice("ev_charging") if answers.choice("ev_charging") in CHARGING_HOURS else "not_sure"
    return Account(
        kind=kind,
        profile=profiles.get(kind) or profiles["business"],
        electric_heat=_electric_heat(answers) if kind == "home" else None,
        charging=charging if kind == "home" and answers.choice("has_ev") == "yes" else "",
        generator_has_own_meter=answers.choice(GENERATOR_METER) == "yes",
    )


def factors_of(account: Account, model: LoadModel) -> Factors:
    """A fitted step is less sure for a kind of account that is unlike the businesses with meters."""
    factors = model.factors(account.kind)
    if account.kind not in ASSUMED_PROFILES or account.profile.basis == "measured":
        return factors
    widened = {}
    for run, factor in factors:
        if factor.step:
            step = factor.step.model_copy(update={"doubt": factor.step.doubt * UNMETERED_STEP_WIDENS})
            widened[run] = factor.model_copy(update={"step": step})
    return factors.model_copy(update=widened)


def beyond_the_meters(spread: Spread, profile: Profile, mean_kw: float, is_behind_solar: bool) -> Spread:
    """A wider range of demand for an account that is smaller than the businesses metered, or has solar panels."""
    demand, skew = spread.demand, spread.demand_skew
    if profile.height:
        times_smaller = profile.height.size_kw[0] / max(mean_kw, 1e-9)
        widest = max(demand, BUSINESS_SPREAD.demand)
        demand = float(np.interp(np.log(times_smaller), [0, np.log(TOO_SMALL_TO_COMPARE)], [demand, widest]))
    if is_behind_solar and demand < BUSINESS_SPREAD.demand:
        widest_skew = BUSINESS_SPREAD.demand * BUSINESS_SPREAD.demand_skew / demand
        skew = max(skew, min(SOLAR_DEMAND_SKEW, widest_skew))
    return spread.model_copy(update={"demand": demand, "demand_skew": skew})


def kind_of(answers: Answers) -> Kind:
    if answers.choice(CLASS) in ("", RESIDENTIAL):
        return "home"
    if answers.choice("sports_field") == "yes":
        return "sports_field"
    if answers.choice("church") == "yes":
        return "church"
    usual: Kind = "factory" if answers.choice(CLASS) == "industrial" else "business"
    return next((kind for kind in get_args(Kind) if kind == answers.choice("business_type")), usual)


def _electric_heat(answers: Answers) -> bool | None:
    if answers.choice("heating") == "other":
        return False
    if answers.choice("heating") in ("heat_pump", "electric") or answers.choice("all_electric") == "yes":
        return True
    return None


def vehicle_kw(account: Account, mean_kw: Floats) -> Floats:
    """The part of each period's mean kW that goes into a vehicle."""
    return np.minimum(VEHICLE_KWH_PER_DAY / HOURS if account.charging else 0, VEHICLE_MOST_SHARE * mean_kw)


def behind_solar(use: Floats, sun: Floats, delivered_kw: Floats, received_kw: Floats) -> Floats:
    """A home that exports buys little while the sun is high."""
    exported = received_kw / np.maximum(delivered_kw + received_kw, 1e-9)
    covered = 5 * exported[:, None] * sun / sun.max(axis=1, keepdims=True)
    return normalised(use * (1 - np.minimum(covered, MOST_COVERED_BY_SUN)))
