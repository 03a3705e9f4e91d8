"""Fits a load model to a co-op's own interval meters, and measures it on meters held out of the fit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from estimator.usage.model.assumptions import BUSINESS_SPREAD
from estimator.usage.model.demand import peak_table
from estimator.usage.model.figures import (
    Basis,
    Factor,
    Figures,
    Kind,
    LoadModel,
    Profile,
    Seasons,
    bundled_model,
)
from estimator.usage.model.peak_fits import Site, fit_factor, has_runs
from estimator.usage.model.ranges import LEAST_METERS_TO_COMPARE, fit_spread
from estimator.usage.model.regression import (
    DAYTIME_WINDOWS,
    LEAST_METERS_FOR_SPREAD,
    fit_profile,
    fit_seasons,
    terms_of,
    windows,
)
from estimator.usage.model.samples import LEAST_MONTHS, Sample, take_sample
from estimator.usage.model.shapes import use_table
from estimator.usage.model.short_peaks import RUN_MINUTES
from estimator.usage.usage import Usage
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Floats
from tariffs.engine.refusal import Refusal

FOLDS = 10
LEAST_METERS_FOR_FACTORS = 10
_SHARE_KEPT = 0.9


class Errors(Figures):
    """Of a year's figure for a four-hour weekday window, from monthly totals alone, as shares of the true figure."""

    median: float
    nine_in_ten: float
    """Nine errors in ten are smaller than this."""
    bias: float


class Report(Figures):
    meters: int
    skipped: int
    """Those that export, or have too few whole months of interval readings."""
    kwh: Errors | None
    """On held-out meters. None for simulated ones, whose error says little about real accounts."""
    demand: Errors | None
    factors: dict[str, Factor]
    """By run: those for which there were enough meters with short readings."""


def fit(
    usages: Iterable[Usage],
    time_zone: str,
    *,
    kind: Kind = "home",
    base: LoadModel | None = None,
    credit: str = "",
    basis: Basis = "measured",
    local_usages: Iterable[Usage] = (),
) -> tuple[LoadModel, Report]:
    """`base`, or the bundled model, with the profile of one kind of account replaced. Meters are read one at a time.

    Where the meters are in another climate, `local_usages` set how much winter and summer usually add.
    """
    base = base or bundled_model()
    taken = [take_sample(usage, time_zone) for usage in usages]
    samples = [sample for sample in taken if sample]
    least = LEAST_METERS_FOR_SPREAD if basis == "measured" else 1
    if len(samples) < least:
        message = _(
            "A fit needs at least %(least)s meters that do not export, each with %(months)s whole months of hourly or"
            " finer readings. There are %(count)s."
        )
        raise Refusal(message % {"least": least, "months": LEAST_MONTHS, "count": len(samples)})
    local = [sample for usage in local_usages if (sample := take_sample(usage, time_zone))]

    profile = _profile(samples, local, kind)
    kwh = demand = None
    if basis == "measured":
        kwh_logs, demand_logs = _held_out_errors(samples, local, kind)
        kwh, demand = _summary(kwh_logs), _summary(demand_logs)
        terms = [terms_of(each, profile.seasons, profile.size_kw) for each in samples]
        ranges: dict[str, Figures] = {"spread": fit_spread(terms, kwh_logs, demand_logs)}
    else:
        # Simulated buildings are more alike than real ones, so they get wide, assumed ranges.
        ranges = {
            "seasons": Seasons(winter=profile.seasons.winter, summer=profile.seasons.summer),
            "spread": BUSINESS_SPREAD,
        }
    profile = profile.model_copy(update={"basis": basis, "credit": credit, **ranges})

    factors = _fit_factors(samples)
    report = Report(
        meters=len(samples),
        skipped=len(taken) - len(samples),
        kwh=kwh,
        demand=demand,
        factors=factors,
    )
    return base.model_copy(update={"profiles": base.profiles | {kind: profile}}).with_factors(kind, factors), report


def report_lines(report: Report) -> list[str]:
    lines = [_("Meters fitted: %(meters)s. Left out, for exports or too few months: %(skipped)s.") % dict(report)]
    message = _(
        "%(what)s in a four-hour weekday window, on meters held out of the fit: the median error is %(median)s, nine"
        " in ten are under %(nine_in_ten)s, and the bias is %(bias)s."
    )
    for what, errors in ((_("A year's kWh"), report.kwh), (_("A year's demand"), report.demand)):
        if errors:
            lines.append(message % {"what": what, **{name: f"{share:.1%}" for name, share in errors}})
    if factor := report.factors.get("fifteen"):
        lines.append(_("The 15-minute factor is %(best)s (%(low)s to %(high)s).") % dict(factor))
        if factor.step:
            message = _("It depends on size, so estimates add %(kw)s kW and %(share)s to the highest hour.")
            lines.append(message % {"kw": factor.step.kw, "share": f"{factor.step.share:.1%}"})
        return lines
    message = _("The 15-minute factor was not fitted. That needs %(least)s meters with 15-minute readings.")
    return [*lines, message % {"least": LEAST_METERS_FOR_FACTORS}]


def _profile(samples: Sequence[Sample], local: Sequence[Sample], kind: Kind) -> Profile:
    """Fitted again without the oddest meters, such as a barn among homes. They still count in errors and ranges."""
    profile = _plain_profile(samples, local, kind)
    if len(samples) * _SHARE_KEPT < LEAST_METERS_TO_COMPARE:
        return profile
    misses = np.array([np.abs(_log_errors(profile, each)).mean() for each in samples])
    usual = np.flatnonzero(misses <= np.quantile(misses, _SHARE_KEPT))
    return _plain_profile([samples[index] for index in usual.tolist()], local, kind)


def _plain_profile(samples: Sequence[Sample], local: Sequence[Sample], kind: Kind) -> Profile:
    return fit_profile(samples, kind, fit_seasons(samples, local) if local else fit_seasons([], samples))


def _held_out_errors(samples: Sequence[Sample], local: Sequence[Sample], kind: Kind) -> tuple[Floats, Floats]:
    """Of kWh and of demand, each with a row for each meter."""
    folds = min(FOLDS, len(samples))
    errors: dict[int, Floats] = {}
    for fold in range(folds):
        profile = _profile([each for index, each in enumerate(samples) if index % folds != fold], local, kind)
        errors |= {index: _log_errors(profile, samples[index]) for index in range(fold, len(samples), folds)}
    kwh, demand = np.stack([errors[index] for index in range(len(samples))], axis=1)
    return kwh, demand


def _log_errors(profile: Profile, sample: Sample) -> Floats:
    """A row for kWh and one for demand, with a column for each window."""
    terms = terms_of(sample, profile.seasons, profile.size_kw)
    estimated = [windows(use_table(profile, terms)).mean(axis=2), windows(peak_table(profile, terms)).max(axis=2)]
    true = [windows(sample.use).mean(axis=2), windows(sample.peak).max(axis=2)]
    return np.log(sample.mean_kw @ estimated / np.maximum(sample.mean_kw @ true, 1e-6))[:, DAYTIME_WINDOWS]


def _summary(logs: Floats) -> Errors:
    errors = np.expm1(logs.ravel())
    median, nine_in_ten = np.quantile(np.abs(errors), [0.5, 0.9]).round(3)
    return Errors(median=median, nine_in_ten=nine_in_ten, bias=round(float(np.median(errors)), 3))


def _fit_factors(samples: Sequence[Sample]) -> dict[str, Factor]:
    changes = {}
    for run, minutes in RUN_MINUTES.items():
        sites = [Site(number, sample) for number, sample in enumerate(samples) if has_runs(sample, minutes)]
        if len(sites) >= LEAST_METERS_FOR_FACTORS:
            changes[run] = fit_factor(sites, minutes)
    return changes
