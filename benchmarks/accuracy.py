"""How often advice from monthly totals is right, on homes held out of the fit, beside a plain regression.

    python -m benchmarks.accuracy FOLDER [--repeats N]

FOLDER holds the public data that docs/estimates.md describes. It is not shipped, so this is not one of the
benchmarks that `python -m benchmarks` runs.

These homes were measured by the hour, so their true cost rests on the bundled step from an hour to 15 minutes.
`benchmarks.demand` measures that step.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from estimator.advice.advise import advise
from estimator.advice.request import Request
from estimator.usage.model.bundling import (
    LOCAL_HOMES,
    MEASURED_HOMES,
    TIME_ZONE,
    homes_to_shape,
    read_all,
    read_listed_meters,
)
from estimator.usage.model.figures import LoadModel
from estimator.usage.model.fitting import FOLDS, fit
from estimator.usage.model.ranges import RANGE_HOLDS
from estimator.usage.readers import place_times
from estimator.usage.usage import Usage
from tariffs.engine.book import Rates
from tariffs.formats.yaml_book import bundled_books

RATES_ON = date(2026, 12, 1)
TARGETS = {
    "error": (0, 0.06),
    "coverage": (0.8, 1),
    "width": (0, 0.4),
    "bad advice": (0, 0.05),
    "savings": (0.75, 1),
}
RESAMPLES = 1000
RESAMPLED_HOMES = 45


def in_months(usage: Usage) -> Usage:
    months, firsts = np.unique(usage.clock.astype("datetime64[m]").astype("datetime64[M]"), return_index=True)
    edges, offset = place_times(np.append(months, months[-1] + 1).astype("datetime64[m]").astype(np.int64), TIME_ZONE)
    delivered = np.add.reduceat(usage.delivered_ukwh, firsts)
    return Usage(edges[:-1], np.diff(edges), offset[:-1], delivered, np.zeros_like(delivered))


def priced(books: list[Rates], home: int, usage: Usage, model: LoadModel | None = None) -> Iterator[dict]:
    for rates in books:
        advice = advise(rates, usage, Request(), model=model)
        for option in (each for each in advice.options if not each.riders):
            yield {
                "home": home,
                "coop": advice.coop,
                "schedule": option.schedule,
                "current": option.current,
                "advised": option.schedule == advice.recommended.schedule,
                **{name: float(getattr(option, name)) for name in ("total", "low", "high")},
            }


def with_truth(rows: pd.DataFrame, truth: pd.DataFrame) -> pd.DataFrame:
    """Keeps the co-ops where monthly totals leave some rate's cost open: those with a time-of-day rate."""
    keys = ["home", "coop", "schedule"]
    rows = rows.merge(truth[[*keys, "total"]].rename(columns={"total": "true"}), on=keys)
    rows["timed"] = rows.high > rows.low
    return rows[rows.groupby("coop").timed.transform("any")]


def by_regression(ours: pd.DataFrame, homes: list[Usage], fold: np.ndarray) -> pd.DataFrame:
    """Each rate's log cost on the log of the year's kWh and its winter and summer shares."""
    features = []
    for home in homes:
        month = home.clock.astype("datetime64[m]").astype("datetime64[M]").astype(int) % 12 + 1
        kwh = home.delivered_ukwh
        shares = [kwh[np.isin(month, season)].sum() / kwh.sum() for season in ((12, 1, 2), (6, 7, 8))]
        features.append([1, np.log(kwh.sum() / 1e6), *shares])
    rows = ours.copy()
    for _rate, group in ours[ours.timed].groupby(["coop", "schedule"]):
        design, logs = np.array(features)[group.home], np.log(group.true.to_numpy())
        for number in range(FOLDS):
            held = fold[group.home] == number
            fitted = design @ np.linalg.lstsq(design[~held], logs[~held])[0]
            edge = np.quantile(np.abs(fitted - logs)[~held], RANGE_HOLDS)
            rows.loc[group.index[held], ["total", "low", "high"]] = np.exp(fitted[held, None] + [0, -edge, edge])
    rows["advised"] = rows.index.isin(rows.groupby(["home", "coop"]).total.idxmin())
    return rows


def scores(rows: pd.DataFrame, homes: np.ndarray) -> pd.DataFrame:
    """A row of figures for each row of home numbers."""
    timed = rows[rows.timed].set_index(["home", "coop", "schedule"])
    staying, advised = (rows[rows[flag]].set_index(["home", "coop"]).true for flag in ("current", "advised"))

    def drawn(values: pd.Series) -> np.ndarray:
        table = values.astype(float).unstack(list(range(1, values.index.nlevels)))
        return table.to_numpy()[homes].reshape(len(homes), -1)

    possible = staying - rows.groupby(["home", "coop"]).true.min()
    figures = (
        np.nanmedian(drawn((timed.total / timed.true - 1).abs()), axis=1),
        np.nanmean(drawn(timed.true.between(timed.low, timed.high)), axis=1),
        np.nanmedian(drawn((timed.high - timed.low) / timed.true), axis=1),
        drawn(advised / staying > 1.02).mean(axis=1),
        drawn(staying - advised).sum(axis=1) / drawn(possible).sum(axis=1),
    )
    return pd.DataFrame(dict(zip(TARGETS, figures, strict=True)))


def summary(rows: pd.DataFrame, count: int, random: np.random.Generator) -> pd.Series:
    resampled = scores(rows, random.integers(count, size=(RESAMPLES, RESAMPLED_HOMES)))
    holds = pd.DataFrame({f"{name} holds": resampled[name].between(*target) for name, target in TARGETS.items()})
    holds["all hold"] = holds.all(axis=1)
    return pd.concat([scores(rows, np.arange(count)[None]).iloc[0], holds.mean()])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=3, help="how many different splits into folds")
    options = parser.parse_args()
    homes, local = read_all(options.folder, MEASURED_HOMES), read_all(options.folder, LOCAL_HOMES)
    listed = homes_to_shape(read_listed_meters(options.folder))
    books = [book.on(RATES_ON) for book in bundled_books()]
    truth = pd.DataFrame(row for home, usage in enumerate(homes) for row in priced(books, home, usage))
    results = []
    for repeat in range(options.repeats):
        random = np.random.default_rng(repeat)
        fold, rows = random.permutation(len(homes)) % FOLDS, list[dict]()
        for number in range(FOLDS):
            kept = [homes[home] for home in np.flatnonzero(fold != number)]
            model = fit([*kept, *listed], TIME_ZONE, local_usages=local)[0]
            for home in np.flatnonzero(fold == number).tolist():
                rows += priced(books, home, in_months(homes[home]), model)
        ours = with_truth(pd.DataFrame(rows), truth)
        both = {"Rate Advisor": ours, "Plain regression": by_regression(ours, homes, fold)}
        results.append(pd.DataFrame({name: summary(each, len(homes), random) for name, each in both.items()}))
    print(pd.concat(results).groupby(level=0, sort=False).mean().to_string(float_format="{:.1%}".format))


if __name__ == "__main__":
    main()
