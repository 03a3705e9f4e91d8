"""Made-up URDB records, and a year of load to price them on."""

import json
from calendar import monthrange
from datetime import date

import numpy as np

from benchmarks.pysam_peer import YEAR
from tariffs.engine.answers import Answers
from tariffs.engine.book import Book
from tariffs.engine.load import Load, Period, midnight
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.pricing import Pricer
from tariffs.formats.urdb import convert, read_records
from tariffs.formats.yaml_book import standard_questions

TODAY = date(2026, 12, 1)
QUESTIONS = {question.key: question for question in standard_questions()}


def grid(period):
    """`period` is a number, or a function of the month and the hour."""
    return [[period(month, hour) if callable(period) else period for hour in range(24)] for month in range(1, 13)]


def summer(month):
    return 6 <= month <= 9


def energy(periods, weekday=0, weekend=None):
    return {
        "name": "Made-up Service",
        "utility": "Made-up Cooperative",
        "startdate": 1514808000,
        "fixedchargefirstmeter": 25,
        "fixedchargeunits": "$/month",
        "energyratestructure": periods,
        "energyweekdayschedule": grid(weekday),
        "energyweekendschedule": grid(weekday if weekend is None else weekend),
    }


def flat_demand(*periods, months=(0,) * 12):
    return {"flatdemandstructure": list(periods), "flatdemandmonths": list(months)}


FLAT = energy([[{"rate": 0.1, "adj": 0.012}]])
SEASONAL_TIERS = energy(
    [
        [{"max": 500, "rate": 0.11}, {"max": 1500, "rate": 0.09}, {"rate": 0.07}],
        [{"max": 800, "rate": 0.12, "adj": -0.004}, {"rate": 0.15}],
    ],
    lambda month, hour: int(summer(month)),
)
TIME_OF_USE = energy(
    [[{"rate": 0.08, "sell": 0.03}], [{"rate": 0.16, "sell": 0.05}], [{"rate": 0.31, "sell": 0.09}], [{"rate": 0.04}]],
    lambda month, hour: 3 if hour >= 23 or hour < 5 else 1 + summer(month) if 14 <= hour < 19 else 0,
    lambda month, hour: 3 if hour >= 23 or hour < 5 else 0,
)
TIERS_BY_TIME = energy(
    [[{"max": 700, "rate": 0.07}, {"rate": 0.1}], [{"max": 700, "rate": 0.2}, {"rate": 0.27}]],
    lambda month, hour: int(15 <= hour < 20),
)
TIMED_DEMAND = {
    **TIME_OF_USE,
    **flat_demand([{"max": 4, "rate": 3}, {"rate": 2}], [{"rate": 5.5}], months=[int(summer(m)) for m in range(1, 13)]),
    "demandratestructure": [[{"rate": 0.75}], [{"rate": 6}], [{"rate": 14}]],
    "demandweekdayschedule": grid(lambda month, hour: 2 * (12 <= hour < 20) if summer(month) else int(6 <= hour < 9)),
    "demandweekendschedule": grid(0),
}
DAILY_TIERS = energy([[{"max": 30, "rate": 0.09, "unit": "kWh daily"}, {"rate": 0.14, "unit": "kWh daily"}]])
HOURS_USE = {
    **energy([[{"max": 150, "rate": 0.1, "unit": "kWh/kW"}, {"rate": 0.06, "unit": "kWh/kW"}]]),
    **flat_demand([{"rate": 4}]),
}
STEPS_WITHIN_HOURS_USE = {
    **energy(
        [
            [
                {"max": 200, "rate": 0, "unit": "kWh/kW"},
                {"max": 600, "rate": 0.14, "unit": "kWh"},
                {"max": 1e38, "rate": 0.12, "unit": "kWh"},
                {"max": 300, "rate": 0.05, "unit": "kWh/kW"},
                {"rate": 0.03, "unit": "kWh/kW"},
            ]
        ]
    ),
    **flat_demand([{"rate": 1}]),
}
RATCHET = {**FLAT, **flat_demand([{"rate": 9}]), "lookbackpercent": 0.9, "lookbackrange": 6}
OF_EVERY_KIND = [
    *(FLAT, SEASONAL_TIERS, TIME_OF_USE, TIERS_BY_TIME, TIMED_DEMAND, DAILY_TIERS, HOURS_USE, STEPS_WITHIN_HOURS_USE),
    RATCHET,
    {**FLAT, "mincharge": 900, "minchargeunits": "$/year"},
    {**FLAT, "fixedchargefirstmeter": 0.9, "fixedchargeunits": "$/day"},
    {**FLAT, **flat_demand([{"rate": 6}]), "flatdemandunit": "kVA", "demandreactivepowercharge": 0.5},
    energy([[{"max": 500, "rate": 0.11}, {"max": 900, "rate": 0.09}]]),
]


def converted(record, code="X"):
    (read,) = read_records(json.dumps(record).encode())
    return convert(read, code, QUESTIONS, TODAY)


def rates_of(record):
    tariffs = converted(record).tariffs
    book = Book(slug="made-up", name="Made-up", time_zone="UTC", questions=standard_questions(), tariffs=tariffs)
    return book.on(TODAY)


def load_kw(minutes=60):
    """A seeded year with a summer peak, and more use by day."""
    hours = np.arange(0, 8760, minutes / 60)
    shape = (2 - 0.7 * np.cos(hours / 8760 * 2 * np.pi)) * (1 + 0.4 * np.sin((hours % 24 - 9) / 24 * 2 * np.pi))
    return np.round(shape * np.random.default_rng(6).uniform(0.3, 1.7, len(hours)), 3)


def solar_kw(peak_kw, minutes=60):
    hours = np.arange(0, 8760, minutes / 60)
    by_season = 0.7 + 0.3 * np.sin(hours / 8760 * 2 * np.pi)
    return np.round(peak_kw * by_season * np.maximum(np.sin((hours % 24 - 6) / 12 * np.pi), 0), 3)


def our_bills(record, load, generation=None):
    """On PySAM's calendar, with each reading's mean kW as its demand."""
    minutes = 8760 * 60 // len(load)
    made = np.zeros(len(load)) if generation is None else generation
    ukwh = [np.rint(np.maximum(kw, 0) * minutes / 60 * 1e6).astype(np.int64) for kw in (load - made, made - load, made)]
    start = midnight(date(YEAR, 1, 1)) + minutes * np.arange(len(load))
    intervals = Load(start, np.full(len(load), minutes), np.zeros_like(start), *ukwh)
    months = [Period(date(YEAR, m, 1), date(YEAR, m, monthrange(YEAR, m)[1]), minutes) for m in range(1, 13)]
    rates = rates_of(record)
    option = Option(rates.tariffs["X"], () if generation is None else tuple(rates.of_kind("rider")))
    priced = Pricer(rates, Meter(intervals, months), Answers(rates.questions)).price(option)
    return [float(bill.total) for bill in priced.bills]
