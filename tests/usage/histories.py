"""Made-up usage histories, and ways to read a span."""

from dataclasses import replace

import numpy as np
import pandas as pd

from estimator.usage.ledger import LedgerEntry
from estimator.usage.readers.merging import take
from estimator.usage.span import latest_year, whole_bills
from estimator.usage.usage import Usage
from tariffs.engine.answers import Answers
from tariffs.engine.hours import Hours, Window
from tariffs.engine.meter import Meter

ZONE = "America/New_York"
LEDGER = (
    LedgerEntry(label="Column 4, Cost", role="not_energy", used=False, note="It is in dollars."),
    LedgerEntry(label="Column 2, Usage (kWh)", role="delivered", used=True, kwh="744.000"),
    LedgerEntry(label="Column 3, kW", role="copy", used=False, kwh="744.000", note="It is column 2 as power."),
    LedgerEntry(label="Column 5", role="none", used=False, kwh="1250.000", note="We could not tell what it is."),
)


def minute(text):
    return np.datetime64(text, "m").astype(np.int64)


def totals(edges, kwh, *, received=0, kw=None, zone=ZONE):
    """A reading between each two local midnights."""
    clock = pd.DatetimeIndex(edges)
    start = clock.tz_localize(zone).tz_convert(None).to_numpy().astype("datetime64[m]").astype(np.int64)
    offset = clock.to_numpy().astype("datetime64[m]").astype(np.int64) - start
    each = np.ones(len(start) - 1)
    delivered, received = (np.rint(each * figure * 1e6).astype(np.int64) for figure in (kwh, received))
    return Usage(start[:-1], np.diff(start), offset[:-1], delivered, received, None if kw is None else each * kw)


def months(kwh, first="2025-01-01", **more):
    return totals(pd.date_range(first, periods=len(kwh) + 1, freq="MS"), kwh, **more)


def days(first, until, kwh, **more):
    return totals(pd.date_range(first, until), kwh, **more)


def without(usage, first, until):
    return take(usage, (usage.clock < minute(first)) | (usage.clock >= minute(until)))


def joined(*usages):
    names = ("start", "minutes", "offset", "delivered_ukwh", "received_ukwh")
    return replace(usages[0], **{name: np.concatenate([getattr(each, name) for each in usages]) for name in names})


def _answers(given):
    return Answers({}, {key.removesuffix("_"): value for key, value in given.items()})


def year_of(usage, read_day=None, model=None, **answers):
    return latest_year(usage, ZONE, read_day, _answers(answers), model)


def bills_of(usage, read_day=None, **answers):
    return whole_bills(usage, ZONE, read_day, _answers(answers))


def dates(span):
    return [(str(period.first), str(period.last)) for period in span.periods]


def kwh(span, load=None, flow="delivered"):
    return [float(total) for total in Meter(load or span.load, span.periods).total_kwh(flow)]


def _hours(first, past, on):
    return Hours(
        windows=(Window(period="peak", start=f"{first:02}:00", end=f"{past:02}:00", days=on),), other_hours="off"
    )


def share(span, first, past, load=None, *, on="every_day", flow="delivered"):
    """Of each period's kWh, in these hours."""
    energy = Meter(load or span.load, span.periods).energy(_hours(first, past, on), flow)
    return energy.ukwh[:, [cell.period for cell in energy.cells].index("peak")] / energy.ukwh.sum(axis=1)


def demand(span, load=None, *, between=None, minutes=15):
    meter = Meter(load or span.load, span.periods)
    window = (_hours(*between, "weekdays"), "peak") if between else ()
    return np.array(meter.demand_kw(*window, minutes=minutes), dtype=float)
