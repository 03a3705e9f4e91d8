"""Alternatives, kWh with no price, and slipped decimal points. April has 720 kWh at a steady 1 kW."""

from decimal import Decimal

import pytest

from tariffs.engine.checks import faults
from tariffs.engine.sheet import NotPriced
from tariffs.engine.slips import factor_slip
from tests.loads import metered, priced
from tests.paper_rates import charge, paper_book, rate

SEASONS = [
    {"name": "Months", "months": [6, 7, 8]},
    {"name": "Dates", "first": "June 1", "last": "September 30"},
    {"name": "Late", "first": "April 16", "last": "September 30"},
    {"name": "Early", "first": "October 1", "last": "April 15"},
    {"name": "Spring", "first": "March 1", "last": "May 31"},
]
HOURS = {"seasons": SEASONS, "windows": [{"period": "Peak", "start": "12:00", "end": "18:00"}], "other_hours": "Rest"}
SINGLE, THREE = ["phase is single"], ["phase is three"]


def x(per, price, **more):
    return charge(per, price, alternative="X", **more)


def y(per, price, **more):
    return charge(per, price, alternative="Y", **more)


def april(*charges, **answers):
    book = paper_book(rate(*charges, hours=HOURS))
    return str(priced(book, "R", metered("2026-04-01", "2026-05-01", 1, minutes=60), **answers).total)


def found(*versions):
    book = paper_book(*versions)
    return faults(book.tariffs[-1], book)


@pytest.mark.parametrize(
    "rival",
    [
        [x("kwh", 10, season="Months")],
        [x("kwh", 10, season="Dates")],
        [x("kwh", 10, season="Late")],
        [x("kwh", 10, season="Dates"), x("month", 5)],
        [x("kw", 1, season="Months"), x("month", 5)],
        [x("kwh", 10, when=THREE), x("month", 5)],
        [x("kwh", 10, period="Peak")],
        [x("kwh", 10, blocks=[{"up_to": 100, "price": 10}])],
        [x("month", 5, effect="minimum")],
        [x("kwh", 10), x("energy_charges", 50)],  # 108.00
        [x("kwh", 10), x("month", 100, effect="minimum")],
        [x("kwh", 20), x("energy_charges", 10, effect="credit"), x("month", 5, effect="credit")],  # 124.60
    ],
)
def test_an_alternative_that_is_out_or_dearer_leaves_no_trace(rival):
    assert april(*rival, y("kwh", 12)) == "86.40"


@pytest.mark.parametrize(
    ("rival", "total"),
    [
        ([x("kwh", 10, season="Spring")], "72.00"),
        ([x("kwh", 10, season="Early"), x("kwh", 8, season="Late")], "64.80"),  # 360 kWh at each
        ([x("kwh", 14), x("energy_charges", 50, effect="credit")], "50.40"),
        ([x("kwh", 10), x("month", 80, effect="minimum")], "80.00"),
        ([x("day", 2)], "60.00"),
    ],
)
def test_a_cheaper_alternative_wins_with_all_of_its_clauses(rival, total):
    assert april(*rival, y("kwh", 12)) == total


def test_an_alternative_out_of_season_does_not_win_beside_a_common_energy_charge():
    assert april(charge("kwh", 10), x("kwh", 1, season="Late"), y("kwh", 2)) == "86.40"


@pytest.mark.parametrize(
    "charges",
    [
        [charge("kwh", 12, when=THREE)],
        [charge("kwh", 12, when=["generator_kw over 5"])],
        [charge("kwh", 12, season="Late")],
        [charge("kwh", 12, period="Peak"), charge("kwh", 6, period="Rest", when=THREE)],
        [charge("kwh", 12, blocks=[{"up_to": 700, "price": 12}])],
        [x("kwh", 12, season="Early"), y("kwh", 10, season="Late")],
        [x("kwh", 12, period="Peak"), y("kwh", 10, period="Rest")],
    ],
)
def test_kwh_with_no_price_stop_publishing_and_pricing(charges):
    assert any(fault.blocking for fault in found(rate(charge("month", 30), *charges, hours=HOURS)))
    with pytest.raises(NotPriced, match="no price for"):
        april(charge("month", 30), *charges)


@pytest.mark.parametrize(
    ("charges", "rules", "total"),
    [
        ([], [], "30.00"),
        ([charge("kwh", 0, when=SINGLE), charge("kwh", 12, when=THREE)], [], "30.00"),
        ([charge("kwh", 12, when=SINGLE)], SINGLE, "116.40"),
        (
            [charge("kwh", 12, when=["green_blocks at most 2"]), charge("kwh", 9, when=["green_blocks at least 3"])],
            [],
            "116.40",
        ),
    ],
)
def test_a_rate_that_prices_all_it_means_to_is_published_and_billed(charges, rules, total):
    assert found(rate(charge("month", 30), *charges, rules=rules)) == []
    assert april(charge("month", 30), *charges) == total


def test_a_demand_only_rate_bills():
    book = paper_book(rate(charge("kw", 9)))
    assert (faults(book.tariffs[0], book), priced(book, "R", metered("2026-04-01", "2026-05-01", 2)).total) == ([], 18)


def test_a_surcharge_does_not_hide_a_missing_energy_charge():
    [fault] = found(rate(charge("kwh", 12, when=SINGLE), charge("kwh", "0.3", label="Surcharge")))
    assert not fault.blocking and "three-phase service" in fault.message


def test_a_rider_must_price_the_hours_that_it_takes():
    night = {"windows": [{"period": "Night", "start": "00:00", "end": "05:00"}]}
    clauses = {"code": "EV", "kind": "rider", "offer": "optional", "changes_hours": True, "hours": night}
    versions = [rate(charge("kwh", 12)), rate(charge("kwh", 4, period="Night", when=THREE), **clauses)]
    assert "the kWh of Night" in found(*versions)[0].message
    with pytest.raises(NotPriced, match="the kWh of Night"):
        priced(paper_book(*versions), "R", metered("2026-04-01", "2026-05-01", 1), "EV")


@pytest.mark.parametrize(
    ("per", "price"), [("kwh", "12.75"), ("kwh", "8.9"), ("month", 30), ("day", "0.95"), ("kw", "5.63")]
)
@pytest.mark.parametrize("times", ["0.1", "1", "10"])
def test_a_price_one_place_off_is_queried(per, price, times):
    typed = charge(per, Decimal(price) * Decimal(times), label="Renamed")
    new = rate(typed, starts="2027-01-01")
    for versions in ([new], [rate(charge(per, price)), new]):
        assert ["decimal point" in fault.message for fault in found(*versions)] == [True] * (times != "1")


@pytest.mark.parametrize(
    ("cents", "last", "is_queried"),
    [("4.1", "0.45", True), ("0.06", "0.55", True), ("-8", "0", True), ("0.9", "0.4", False), ("6.5", "6", False)],
)
def test_a_factor_one_place_off_is_queried(cents, last, is_queried):
    assert bool(factor_slip(Decimal(cents), Decimal(last))) == is_queried
