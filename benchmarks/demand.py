"""How near a year on a demand rate comes to its true cost, on real meters whose whole source is held out of the fit.

    python -m benchmarks.demand FOLDER [--bundled] [--by-source]

FOLDER holds the public data that docs/estimates.md describes. It is not shipped, so this is not one of the
benchmarks that `python -m benchmarks` runs.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy import RATES_ON, in_months
from estimator.advice.bill import price_option
from estimator.advice.request import Request
from estimator.usage.model.bundling import PublicMeter, fit_bundle, read_hourly_homes, read_listed_meters
from estimator.usage.model.figures import LoadModel, bundled_model
from estimator.usage.usage import Usage
from tariffs.engine.book import Rates
from tariffs.engine.load import HOUR, UKWH_PER_KWH
from tariffs.formats.yaml_book import bundled_books

HOME_SCHEDULES = {"piedmont": "R/SGS-TOD-D/E", "albemarle": "RDE-TOD", "carteret-craven": "R-TU"}
BUSINESS_SCHEDULES = {"piedmont": "GS", "albemarle": "MGS-TOD", "carteret-craven": "MGS"}


def in_runs(usage: Usage, minutes: int) -> Usage:
    firsts = np.flatnonzero(usage.clock % minutes == 0)
    delivered = np.add.reduceat(usage.delivered_ukwh, firsts)
    lengths = np.add.reduceat(usage.minutes, firsts)
    return Usage(usage.start[firsts], lengths, usage.offset[firsts], delivered, np.zeros_like(delivered))


def in_months_with_kw(usage: Usage) -> Usage:
    firsts = np.unique(usage.clock.astype("datetime64[m]").astype("datetime64[M]"), return_index=True)[1]
    kw = usage.delivered_ukwh / usage.minutes * HOUR / UKWH_PER_KWH
    return replace(in_months(usage), stated_kw=np.maximum.reduceat(kw, firsts).round(3))


def coarser(meter: PublicMeter) -> dict[str, Usage]:
    """The totals of a meter behind solar panels are left out, since its exports are not in the data."""
    usages = {}
    has_quarters = meter.usage.minutes.max() == 15
    if has_quarters:
        usages["half hours"] = in_runs(meter.usage, 30)
        usages["hours"] = in_runs(meter.usage, HOUR)
    if not meter.has_solar:
        usages["totals"] = in_months(meter.usage)
    if has_quarters and not meter.has_solar:
        usages["totals and kW"] = in_months_with_kw(meter.usage)
    return usages


def priced(books: dict[str, Rates], meter: PublicMeter, model: LoadModel) -> Iterator[dict]:
    """The true cost is that of the meter's own readings. Where those are hourly, it rests on the model's step."""
    request = Request(answers=meter.answers)
    usages = coarser(meter)
    for coop, schedule in (HOME_SCHEDULES if meter.is_home else BUSINESS_SCHEDULES).items():
        true = float(price_option(books[coop], meter.usage, request, schedule, model=model).total)
        for name, usage in usages.items():
            option = price_option(books[coop], usage, request, schedule, model=model)
            if option.low == option.high and float(option.total) == true:
                continue
            yield {
                "accounts": "homes" if meter.is_home else "businesses",
                "from": name,
                "source": meter.source,
                "error": abs(float(option.total) - true) / true,
                "holds": float(option.low) <= true <= float(option.high),
                "width": float(option.high - option.low) / true,
            }


def scores(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return rows.groupby(keys).agg(error=("error", "median"), holds=("holds", "mean"), width=("width", "median"))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.demand", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bundled", action="store_true", help="use the bundled figures, and hold nothing out")
    parser.add_argument("--by-source", action="store_true", help="give each source's figures too")
    options = parser.parse_args()
    listed = read_listed_meters(options.folder)
    meters = [*read_hourly_homes(options.folder), *listed]
    books = {book.slug: book.on(RATES_ON) for book in bundled_books()}
    results = []
    for source in dict.fromkeys(meter.source for meter in listed):
        others = [meter for meter in meters if meter.source != source]
        model = bundled_model() if options.bundled else fit_bundle(options.folder, others)[0]
        results += [row for meter in listed if meter.source == source for row in priced(books, meter, model)]
    rows = pd.DataFrame(results)
    by_source = scores(rows, ["accounts", "from", "source"])
    tables = {
        "Each meter counts once": scores(rows, ["accounts", "from"]),
        "Each source counts once": by_source.groupby(["accounts", "from"]).mean(),
    }
    if options.by_source:
        tables["By source"] = by_source
    for title, table in tables.items():
        print(title, table.to_string(float_format="{:.1%}".format), sep="\n", end="\n\n")


if __name__ == "__main__":
    main()
