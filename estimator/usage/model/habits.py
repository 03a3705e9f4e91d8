"""The model applied to one account: when it uses power in each period, and how high it peaks."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from estimator.usage.model import assumptions
from estimator.usage.model.assumptions import Account
from estimator.usage.model.demand import peak_table
from estimator.usage.model.figures import SLOTS
from estimator.usage.model.seasons import Levels
from estimator.usage.model.shapes import hours_between, month_terms, normalised, use_table
from tariffs.engine.load import Floats, Integers

LEAST_OWN_DAYS = 14
_OWN_USE_WEIGHT = 0.7
_OWN_PEAK_WEIGHT = 0.7
_OWN_USE_WEIGHT_IN_PEAK = 0.35
_MOST_OWN_RATIO = 10


@dataclass(frozen=True, eq=False)
class Habits:
    """Tables with a row for each period and a column for each slot."""

    use: Floats
    """Mean kW, over the period's mean."""
    peak_kw: Floats
    """The envelope of hourly demand."""


def usual_habits(account: Account, days: Floats, mean_kw: Floats, levels: Levels) -> Habits:
    vehicle_kw = assumptions.vehicle_kw(account, mean_kw)
    own_kw = mean_kw - vehicle_kw
    own_base_kw = levels.base_kw - float(assumptions.vehicle_kw(account, np.array(levels.base_kw)))
    terms = month_terms(account.profile.size_kw, days, own_kw, levels._replace(base_kw=own_base_kw))
    if account.electric_heat is False:
        terms["heating"] *= assumptions.HEATING_PART_WITHOUT_ELECTRIC_HEAT
    use = use_table(account.profile, terms)
    peak = peak_table(account.profile, terms)
    if account.profile.height:
        use, peak = _at_height(use, peak, account.profile.height.at(own_kw))
    elif account.profile.basis == "simulated":
        peak *= assumptions.REAL_PEAK_OVER_SIMULATED
    peak_kw = peak * own_kw[:, None]
    if not account.charging:
        return Habits(use, peak_kw)
    charging = hours_between(*assumptions.CHARGING_HOURS[account.charging])
    share = (vehicle_kw / np.maximum(mean_kw, 1e-9))[:, None]
    added_kw = np.outer(assumptions.VEHICLE_ADDED_PEAK_KW * (mean_kw > 0), charging)
    return Habits(use * (1 - share) + share * normalised(charging.astype(float)), peak_kw + added_kw)


def _at_height(use: Floats, peak: Floats, height: Floats) -> tuple[Floats, Floats]:
    """The tables with each period's highest peak at `height`. An account with lower peaks has flatter hours too."""
    kept = np.minimum((height - 1) / np.maximum(peak.max(axis=1) - 1, 1e-9), 1)[:, None]
    use = 1 + (use - 1) * kept
    peak = 1 + (peak - 1) * kept
    return use, peak * (height / peak.max(axis=1))[:, None]


def with_own_hours(habits: Habits, mean_kw: Floats, cell: Integers, kw: Floats, minutes: Integers) -> Habits:
    """Moved towards the hours of the account's own interval readings. `cell` is each one's place in the tables."""
    slot = cell % SLOTS
    measured = np.bincount(slot, kw * minutes, SLOTS)
    expected = np.bincount(slot, (habits.use * mean_kw[:, None]).ravel()[cell] * minutes, SLOTS)
    ratio = _ratio(measured, expected)
    return Habits(normalised(habits.use * ratio**_OWN_USE_WEIGHT), habits.peak_kw * ratio**_OWN_USE_WEIGHT_IN_PEAK)


def with_own_peaks(habits: Habits, periods: Integers, highest_kw: Floats) -> Habits:
    """Moved towards the highest hours of these periods, which were metered."""
    ratio = np.exp(np.log(_ratio(highest_kw, habits.peak_kw[periods].max(axis=1))).mean())
    return replace(habits, peak_kw=habits.peak_kw * ratio**_OWN_PEAK_WEIGHT)


def with_stated_peaks(habits: Habits, stated_hourly_kw: Floats) -> Habits:
    """Scaled to the demand on each bill. Bills with none (NaN) follow the others."""
    stated = np.flatnonzero(~np.isnan(stated_hourly_kw))
    if not len(stated):
        return habits
    peak_kw = with_own_peaks(habits, stated, stated_hourly_kw[stated]).peak_kw
    highest = np.maximum(peak_kw[stated].max(axis=1), 1e-9)
    peak_kw[stated] *= (stated_hourly_kw[stated] / highest)[:, None]
    return replace(habits, peak_kw=peak_kw)


def _ratio(measured: np.ndarray, expected: np.ndarray) -> Floats:
    ratio = np.divide(measured, expected, out=np.ones(len(measured)), where=expected > 0)
    return np.clip(ratio, 1 / _MOST_OWN_RATIO, _MOST_OWN_RATIO)
