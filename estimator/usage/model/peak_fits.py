"""The two small regressions of demand on size. Meters from one source are alike, so they share one vote."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from estimator.usage.model.figures import Factor, PeakHeight, Step
from estimator.usage.model.samples import SHORT_RUNS, Sample
from estimator.usage.model.short_peaks import FULL_STEP_KW
from tariffs.engine.load import Floats

_EDGE_DEVIATIONS = 1.4
"""With many sources, this holds about 84% of sites."""
_COEFFICIENTS = 2
_LEAST_EDGE = 0.1
_LEAST_ADDED_SHARE = 0.01
_ROUNDS = 6


class Site(NamedTuple):
    source: Hashable
    sample: Sample


def fit_factor(sites: Sequence[Site], minutes: int, others: Sequence[Site] = ()) -> Factor:
    """Every site has readings this short. `others` help to fit the step, but not its doubt or the percentiles."""
    coefficients = _fit_step([*sites, *others], minutes)
    design, added_kw = _step_rows(sites, minutes)
    misses = (added_kw - design @ coefficients) / _expected_kw(design, coefficients)
    share, kw = coefficients
    step = Step(share=round(min(share, 11), 3), kw=round(kw, 2), doubt=_edge(sites, misses))
    low, best, high = _percentiles(sites, minutes)
    return Factor(low=low, best=best, high=high, step=step)


def fit_height(sites: Sequence[Site]) -> tuple[PeakHeight, float]:
    """With the log of the ratio by which the edges of a range lie from it."""
    height = _fit_height(sites)
    true_kw = np.array([_highest_hour_kw(site.sample).sum() for site in sites])
    fitted_kw = np.array([site.sample.mean_kw @ height.at(site.sample.mean_kw) for site in sites])
    return height, _edge(sites, np.log(true_kw / fitted_kw))


def has_runs(sample: Sample, minutes: int) -> bool:
    return not np.isnan(_ratios(sample, minutes)).all()


def _ratios(sample: Sample, minutes: int) -> Floats:
    return sample.factors[:, SHORT_RUNS.index(minutes)]


def _highest_hour_kw(sample: Sample) -> Floats:
    return sample.mean_kw * sample.peak.max(axis=1)


def _weights(sites: Sequence[Site]) -> Floats:
    counts = Counter(site.source for site in sites)
    return np.array([1 / counts[site.source] for site in sites])


def _edge(sites: Sequence[Site], misses: Floats) -> float:
    """A fit misses its own sites by less than it will miss others, and the more so the fewer sources it has."""
    sources = len({site.source for site in sites})
    deviation = float(np.sqrt(np.average(misses**2, weights=_weights(sites))))
    for_few_sources = 1 + _COEFFICIENTS / max(sources - 1, 1)
    return round(max(_EDGE_DEVIATIONS * deviation * for_few_sources, _LEAST_EDGE), 2)


def _percentiles(sites: Sequence[Site], minutes: int) -> list[float]:
    ratios = np.concatenate([_ratios(site.sample, minutes) for site in sites])
    weights = np.repeat(_weights(sites), [len(site.sample.days) for site in sites])
    known = ~np.isnan(ratios)
    percentiles = np.quantile(ratios[known], [0.1, 0.5, 0.9], weights=weights[known], method="inverted_cdf")
    return list(percentiles.clip(1, 12).round(2))


def _step_rows(sites: Sequence[Site], minutes: int) -> tuple[Floats, Floats]:
    """A row for each site's mean month: what a step's share and kW multiply, and the kW that its runs really add."""
    design, added_kw = [], []
    for site in sites:
        ratios = _ratios(site.sample, minutes)
        known = ~np.isnan(ratios)
        hourly_kw = _highest_hour_kw(site.sample)[known]
        design.append([hourly_kw.mean(), np.minimum(hourly_kw / FULL_STEP_KW, 1).mean()])
        added_kw.append((hourly_kw * (ratios[known] - 1)).mean())
    return np.array(design), np.array(added_kw)


def _expected_kw(design: Floats, step: Floats) -> Floats:
    return np.maximum(design @ step, _LEAST_ADDED_SHARE * design[:, 0])


def _fit_step(sites: Sequence[Site], minutes: int) -> Floats:
    """The share and the kW. A miss counts as a share of what was expected, so that large sites do not rule."""
    design, added_kw = _step_rows(sites, minutes)
    step = np.zeros(2)
    for _round in range(_ROUNDS):
        scale = np.sqrt(_weights(sites)) / _expected_kw(design, step)
        step = _least_squares_from_zero(design * scale[:, None], added_kw * scale)
    return step


def _least_squares_from_zero(design: Floats, wanted: Floats) -> Floats:
    """Two coefficients. Where one would be negative, the other is fitted alone."""
    coefficients = np.linalg.lstsq(design, wanted)[0].astype(float)
    if coefficients.min() < 0:
        coefficients = np.linalg.lstsq(design * (coefficients > 0), wanted)[0].astype(float)
    return np.maximum(coefficients, 0)


def _fit_height(sites: Sequence[Site]) -> PeakHeight:
    mean_kw = np.concatenate([site.sample.mean_kw for site in sites])
    highest_kw = np.concatenate([_highest_hour_kw(site.sample) for site in sites])
    weights = np.repeat(_weights(sites), [len(site.sample.days) for site in sites])
    power, constant = np.polyfit(np.log(mean_kw), np.log(highest_kw / mean_kw), 1, w=np.sqrt(weights))
    sizes = [round(site.sample.mean_kw.mean(), 2) for site in sites]
    at_one_kw = max(round(np.exp(constant), 2), 1)
    return PeakHeight(at_one_kw=at_one_kw, power=round(power, 3), size_kw=(min(sizes), max(sizes)))
