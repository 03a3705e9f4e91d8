"""A demand given beside a bill cannot be under that bill's average kW."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from estimator.usage.usage import Usage
from tariffs.engine.language import ngettext
from tariffs.engine.load import HOUR, UKWH_PER_KWH, Integers

_ROUNDING_KW = 0.5


def without_impossible_kw(usage: Usage) -> Usage:
    rows = _impossible(usage)
    if usage.stated_kw is None or not len(rows):
        return usage
    stated_kw = usage.stated_kw.copy()
    stated_kw[rows] = np.nan
    return replace(usage, stated_kw=stated_kw)


def stated_kw_warnings(usage: Usage) -> list[str]:
    count = len(_impossible(usage))
    message = ngettext(
        "On %(count)d bill the kW is too low for the kWh, so we left it out and estimated the demand.",
        "On %(count)d bills the kW is too low for the kWh, so we left it out and estimated the demand.",
        count,
    )
    return [message % {"count": count}] if count else []


def _impossible(usage: Usage) -> Integers:
    if usage.stated_kw is None:
        return np.zeros(0, dtype=np.int64)
    mean_kw = usage.delivered_ukwh / usage.minutes * HOUR / UKWH_PER_KWH
    return np.flatnonzero(usage.stated_kw + _ROUNDING_KW < mean_kw)
