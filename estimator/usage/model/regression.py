"""The regressions behind a profile."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from estimator.usage.model.figures import HOURS, SLOTS, TERMS, Kind, Profile, Seasons, Term
from estimator.usage.model.ranges import BETWEEN_METERS, LEAST_METERS_TO_COMPARE
from estimator.usage.model.samples import Sample
from estimator.usage.model.seasons import estimate_levels, log_levels, season_terms
from estimator.usage.model.shapes import month_terms
from tariffs.engine.load import Floats

WINDOW_HOURS = 4
"""The envelope is fitted to windows of this length, at every time of day. On-peak windows are about as long."""
DAYTIME_WINDOWS = slice(6, 19)
LEAST_METERS_FOR_SPREAD = 5
_RIDGE = 4.0
_ROUNDS = 8
_LEAST_PEAK = 0.05
_LEAST_DEVIATION = 0.05
_WEEKEND_LATE_MORNING = HOURS + 11
_DECIMALS = 2


def terms_of(sample: Sample, seasons: Seasons, size_kw: tuple[float, float]) -> dict[Term, Floats]:
    levels = estimate_levels(seasons, sample.days, sample.mean_kw, np.ones(len(sample.days)))
    return month_terms(size_kw, sample.days, sample.mean_kw, levels)


def windows(table: Floats) -> Floats:
    """For each row and slot, the values of the window that starts there, round midnight on the same kind of day."""
    days = table.reshape(-1, 2, HOURS)
    wrapped = np.concatenate((days, days[..., : WINDOW_HOURS - 1]), axis=-1)
    return sliding_window_view(wrapped, WINDOW_HOURS, axis=-1).reshape(-1, SLOTS, WINDOW_HOURS)


def fit_seasons(samples: Sequence[Sample], local: Sequence[Sample]) -> Seasons:
    """The usual winter and summer come from the local meters; how far meters differ comes from all of them."""
    everyone = [*samples, *local]
    fits = [np.linalg.lstsq(season_terms(each.days), log_levels(each.mean_kw))[0] for each in everyone]
    winter, summer = np.mean(fits[-len(local) :], axis=0)[1:].clip(-3, 3)
    figures = {"winter": winter, "summer": summer}
    if len(everyone) >= LEAST_METERS_FOR_SPREAD:
        pairs = zip(everyone, fits, strict=True)
        left = np.concatenate([log_levels(each.mean_kw) - season_terms(each.days) @ fit for each, fit in pairs])
        month = np.sqrt(left @ left / (len(left) - np.size(fits)))
        deviations = np.clip([*np.std(fits, axis=0)[1:], month], _LEAST_DEVIATION, 3)
        figures |= dict(zip(("winter_deviation", "summer_deviation", "month_deviation"), deviations, strict=True))
    return Seasons(**{name: round(figure, _DECIMALS) for name, figure in figures.items()})


def fit_profile(samples: Sequence[Sample], kind: Kind, seasons: Seasons) -> Profile:
    names = [term for term in TERMS if term not in BETWEEN_METERS or len(samples) >= LEAST_METERS_TO_COMPARE]
    low, high = np.quantile(np.concatenate([each.mean_kw for each in samples]), [0.01, 0.99]).round(_DECIMALS)
    size_kw = (max(low, 0.01), max(high, 0.01))
    terms = [terms_of(each, seasons, size_kw) for each in samples]
    # On held-out meters, a meter's size tells its peaks but not its hours. On a held-out source, it is the other way
    # round for its winter over its summer: apartments with baseboard heat do not peak as houses with a furnace do.
    use_names = [name for name in names if name != "size"]
    peak_names = [name for name in names if name != "swing"]
    use = _solver(_design(terms, use_names), use_names) @ np.concatenate([each.use for each in samples])
    design = _design(terms, peak_names)
    peak = _fit_envelope(design, _solver(design, peak_names), np.concatenate([each.peak for each in samples]), kind)
    peak[peak_names.index("constant")] += _yearly_shortfall(samples, design @ peak)
    return Profile(
        basis="measured", use=_named(use_names, use), peak=_named(peak_names, peak), size_kw=size_kw, seasons=seasons
    )


def _design(terms: Sequence[dict[Term, Floats]], names: Sequence[Term]) -> Floats:
    """A row for each meter's month, and a column for each term."""
    return np.concatenate([np.stack([meter_terms[name] for name in names], axis=1) for meter_terms in terms])


def _solver(design: Floats, names: Sequence[Term]) -> Floats:
    penalty = np.diag([0 if name == "constant" else _RIDGE for name in names])
    return np.linalg.solve(design.T @ design + penalty, design.T).astype(float)


def _named(names: Sequence[Term], coefficients: Floats) -> dict[Term, tuple[float, ...]]:
    return dict(zip(names, map(tuple, (coefficients.round(_DECIMALS) + 0.0).tolist()), strict=True))


def _yearly_shortfall(samples: Sequence[Sample], envelope: Floats) -> float:
    """A regression of logs fits the usual month, but a year's bills add up the unusual ones too."""
    by_meter = np.split(np.exp(envelope), np.cumsum([len(each.days) for each in samples])[:-1])
    ratios = [
        (each.mean_kw @ windows(each.peak).max(axis=2)) / (each.mean_kw @ windows(fitted).max(axis=2))
        for each, fitted in zip(samples, by_meter, strict=True)
    ]
    return float(np.log(np.maximum(ratios, _LEAST_PEAK))[:, DAYTIME_WINDOWS].mean())


def _fit_envelope(design: Floats, solver: Floats, peaks: Floats, kind: Kind) -> Floats:
    """Starts from each hour's own peak, and raises it until the highest hour of each window matches that window's."""
    logs = np.log(np.maximum(peaks, _LEAST_PEAK))
    if kind == "home":
        # No rate has weekend-only windows, so weekend slots answer for windows that hold on every day.
        logs[:, HOURS:] = np.maximum(logs[:, :HOURS], logs[:, HOURS:])
    wanted = windows(logs).max(axis=2)
    coefficients = solver @ logs
    for _round in range(_ROUNDS):
        short_by = wanted - windows(design @ coefficients).max(axis=2)
        by_slot = windows(short_by).mean(axis=2).reshape(-1, 2, HOURS)
        coefficients += solver @ np.roll(by_slot, WINDOW_HOURS - 1, axis=2).reshape(-1, SLOTS)
    # A month's highest hour is above that of any short window, so one slot carries it. A home's can come at any
    # time, and goes where on-peak hours seldom are; a business's comes when it is busiest.
    slot = _WEEKEND_LATE_MORNING if kind == "home" else (design @ coefficients).mean(axis=0).argmax()
    coefficients[:, slot] = solver @ logs.max(axis=1)
    return coefficients
