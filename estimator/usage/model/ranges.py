"""How wide a range is: wider for accounts whose months look like those of meters that were hard to estimate."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from estimator.usage.model.figures import Spread, Term
from tariffs.engine.load import Floats

RANGE_HOLDS = 0.88
"""Of the errors on held-out meters."""
_DEMAND_RANGE_HOLDS = 0.865
"""Less, because the doubt about the peak within the hour widens a range of demand afterwards."""
BETWEEN_METERS: tuple[Term, ...] = ("size", "swing")
LEAST_METERS_TO_COMPARE = 20
_SHRINKAGE_METERS = 15
"""As if this many more meters had shown no link between their months and their error."""
_WIDENING_LIMITS = (0.75, 1.5)
_SPREAD_LIMITS = (0.05, 3)

Terms = Mapping[Term, Floats]


def own_spread(spread: Spread, terms: Terms, known: float) -> Spread:
    """`known` is the share of the year that has usage. Months that were themselves estimated reveal nothing."""
    share = spread.share * _widening(spread.share_by, terms) ** known
    demand = spread.demand * _widening(spread.demand_by, terms) ** known
    return spread.model_copy(update={"share": share, "demand": demand})


def fit_spread(terms: Sequence[Terms], kwh_errors: Floats, demand_errors: Floats) -> Spread:
    """The errors are logs of ratios, with a row for each held-out meter."""
    share, share_by = _fit_edge(terms, np.abs(kwh_errors), RANGE_HOLDS, BETWEEN_METERS)
    demand, demand_by = _fit_edge(terms, np.abs(demand_errors), _DEMAND_RANGE_HOLDS, ("size",))
    return Spread(share=share, demand=demand, share_by=share_by, demand_by=demand_by)


def _widening(coefficients: Mapping[Term, float], terms: Terms) -> float:
    log = sum(coefficient * terms[term].mean() for term, coefficient in coefficients.items())
    return float(np.clip(np.exp(log), *_WIDENING_LIMITS))


def _fit_edge(
    terms: Sequence[Terms], errors: Floats, holds: float, by: tuple[Term, ...]
) -> tuple[float, dict[Term, float]]:
    coefficients = _fit_widening(terms, errors.mean(axis=1), by) if len(terms) >= LEAST_METERS_TO_COMPARE else {}
    widening = np.array([_widening(coefficients, each) for each in terms])
    edge = np.quantile(errors / widening[:, None], holds)
    return round(float(np.clip(edge, *_SPREAD_LIMITS)), 2), coefficients


def _fit_widening(terms: Sequence[Terms], errors: Floats, by: tuple[Term, ...]) -> dict[Term, float]:
    """A ridge regression of each meter's error over the usual error."""
    values = np.array([[each[term].mean() for term in by] for each in terms])
    centred = values - values.mean(axis=0)
    penalty = np.diag(_SHRINKAGE_METERS * values.var(axis=0) + 1)
    relative = errors / max(errors.mean(), _SPREAD_LIMITS[0])
    slopes = np.linalg.solve(centred.T @ centred + penalty, centred.T @ relative)
    names: tuple[Term, ...] = ("constant", *by)
    figures = np.clip([-slopes @ values.mean(axis=0), *slopes], -3, 3).round(2) + 0.0
    return dict(zip(names, figures.tolist(), strict=True))
