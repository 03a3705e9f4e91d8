"""Puts back the energy that net readings hide.

A day that nets to -4 kWh may be 16 delivered and 20 received. The same amount is added to both flows, so the net stays
exact. How much comes from the likely size of the panels and the share of the load that runs while the sun is up.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from estimator.usage.model.assumptions import kind_of
from estimator.usage.model.shapes import Mask
from estimator.usage.readers.clock import SHORTEST_DAY
from estimator.usage.usage import Usage
from tariffs.engine.answers import Answers
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, UKWH_PER_KWH, Floats, Integers
from tariffs.engine.question import BATTERY, GENERATOR_KW

_LONGEST_SETTLED_MINUTES = 15
_STRAY_UKWH = 5 * UKWH_PER_KWH
_KWH_PER_KW_DAY = 3.8
_SEASONAL_SWING = 0.25
_SUNNIEST_DAY_OF_YEAR = 165
_CLEAR_DAY_TIMES_MEAN = 1.4


class _Case(NamedTuple):
    """What is assumed for the best estimate, or for an edge of the range."""

    home_kw: float
    """The panels of a home that gives no size."""
    times_net: float
    """Panels make at least this much of the mean net use."""
    times_exports: float
    """And at least this much of the deepest net export."""
    times_stated: float
    daytime_share: float
    """Of the load, which is the most that panels of any size could cover."""
    within_an_hour: float
    """What an exporting hour hides, as a share of the mean hour's purchases or of its own export."""


_CASES = {
    -1: _Case(home_kw=1.5, times_net=0.1, times_exports=1.05, times_stated=0.7, daytime_share=0.9, within_an_hour=0),
    0: _Case(home_kw=6, times_net=0.5, times_exports=1.6, times_stated=1, daytime_share=0.5, within_an_hour=0),
    1: _Case(home_kw=11, times_net=1.5, times_exports=3, times_stated=1.25, daytime_share=0.3, within_an_hour=0.3),
}


def looks_netted(usage: Usage) -> bool:
    """Its totals show exports and never both flows at once, though a solar home buys power every night."""
    if usage.minutes.max() < SHORTEST_DAY:
        return False
    exporting = (usage.minutes >= SHORTEST_DAY) & (usage.received_ukwh > 0)
    return bool(usage.received_ukwh[exporting].sum() > _STRAY_UKWH and not usage.delivered_ukwh[exporting].any())


def net_rows(usage: Usage, is_caught_up: Mask | None = None) -> Mask | None:
    """The readings that hide energy, if any do. A month in which one reading shows both flows is not net."""
    if not usage.net_only:
        return None
    is_net = usage.minutes > _LONGEST_SETTLED_MINUTES
    if is_caught_up is not None and not is_net[~is_caught_up].any():
        return None
    has_both = (usage.delivered_ukwh > 0) & (usage.received_ukwh > 0)
    if has_both.any():
        month = usage.clock.astype("datetime64[m]").astype("datetime64[M]")
        is_net &= ~np.isin(month, month[has_both])
    return is_net if is_net.any() else None


def with_hidden_energy(usage: Usage, is_net: Mask, answers: Answers, side: int) -> Usage:
    """`side` is -1 for the least that is likely, 0 for the best estimate and 1 for the most."""
    if side < 0 and answers.choice(BATTERY) not in ("", "none"):
        return usage  # A battery can keep the meter from ever turning both ways.
    hidden_ukwh = np.zeros(len(usage.start))
    totals, hours = is_net & (usage.minutes > HOUR), is_net & (usage.minutes <= HOUR)
    if totals.any():
        hidden_ukwh[totals] = _hidden_in_totals(usage, np.flatnonzero(totals), answers, _CASES[side])
    if hours.any():
        received = usage.received_ukwh[hours]
        scale_ukwh = np.maximum(usage.delivered_ukwh[hours].mean(), received / 3)
        hidden_ukwh[hours] = _CASES[side].within_an_hour * scale_ukwh * (received > 0)
    hidden = np.rint(hidden_ukwh).astype(np.int64)
    return replace(usage, delivered_ukwh=usage.delivered_ukwh + hidden, received_ukwh=usage.received_ukwh + hidden)


def _hidden_in_totals(usage: Usage, rows: Integers, answers: Answers, case: _Case) -> Floats:
    days = usage.minutes[rows] / MINUTES_PER_DAY
    net_kwh = (usage.delivered_ukwh[rows] - usage.received_ukwh[rows]) / UKWH_PER_KWH
    day_of_year = (usage.clock[rows] / MINUTES_PER_DAY + days / 2) % 365.25
    season = 1 + _SEASONAL_SWING * np.cos(2 * np.pi * (day_of_year - _SUNNIEST_DAY_OF_YEAR) / 365.25)
    kwh_per_kw = _KWH_PER_KW_DAY * season * days
    exported_kwh = np.maximum(-net_kwh, 0)
    made_kwh = np.maximum(_panels_kw(net_kwh, kwh_per_kw, days, answers, case) * kwh_per_kw, exported_kwh)
    daytime_kwh = case.daytime_share * (made_kwh + net_kwh)
    # Small panels' output is all used on the spot. Large ones cover the daytime load and no more.
    on_the_spot_kwh = made_kwh * daytime_kwh / np.maximum(np.hypot(made_kwh, daytime_kwh), 1e-9)
    return np.maximum(made_kwh - on_the_spot_kwh - exported_kwh, 0) * UKWH_PER_KWH


def _panels_kw(net_kwh: Floats, kwh_per_kw: Floats, days: Floats, answers: Answers, case: _Case) -> float:
    clear_sky = np.where(days < 2, _CLEAR_DAY_TIMES_MEAN, 1)
    exporting_kw = float((-net_kwh / kwh_per_kw / clear_sky).max())
    if stated_kw := answers.number(GENERATOR_KW):
        return max(case.times_stated * float(stated_kw), exporting_kw)
    net_kw = float(np.maximum(net_kwh, 0).sum() / kwh_per_kw.sum())
    usual_kw = case.home_kw if kind_of(answers) == "home" else 0
    return max(usual_kw, case.times_net * net_kw, case.times_exports * exporting_kw)
