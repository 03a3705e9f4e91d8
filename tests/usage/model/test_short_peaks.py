import numpy as np
import pytest

from estimator.usage.model.figures import Factor, Factors, LoadModel, Step, bundled_model
from tests.loads import advised, year
from tests.usage.histories import demand, months, year_of

ACCOUNTS = [{}, {"class_": "commercial"}, {"class_": "commercial", "business_type": "farm"}]
WHAT_IFS = [
    {"change_percent": "50"},
    {"shift.percent": "30"},
    {"solar.kw": "6"},
    {"battery.kwh": "3", "battery.kw": "1"},
]


def stepped(kw, share):
    return Factor(low=1, best=1, high=1, step=Step(share=share, kw=kw, doubt=0.5))


def model_with_steps():
    factors = Factors(five=stepped(4, 0.2), fifteen=stepped(2, 0.1), thirty=stepped(1, 0))
    return bundled_model().model_copy(update={"home_factors": factors})


def best_high_low(span, **window):
    return [demand(span, load, **window)[0] for load in (span.load, *span.variants)]


@pytest.mark.parametrize(
    ("kw", "minutes", "window", "expected"),
    [
        # 10 + 1 + 2, and the 3 kW added is half as much again, or half as much.
        pytest.param(10, 60, 15, [13, 14.5, 11.5], id="hours"),
        pytest.param(10, 60, 5, [16, 19, 13], id="a 5-minute window"),
        pytest.param(10, 60, 30, [11, 11.5, 10.5], id="a 30-minute window"),
        # The hour is 10, 9.5 or 10.5: 10 * 1.1 + 2, 9.5 * 1.15 + 3 and 10.5 * 1.05 + 1.
        pytest.param(11, 30, 15, [13, 13.925, 12.025], id="half hours"),
        # A tenth of 1 kW gets a tenth of the step: 0.1 + 0.01 + 0.2. Four times the hour is the most that there can be.
        pytest.param(0.1, 60, 15, [0.31, 0.4, 0.205], id="a vacant home"),
    ],
)
def test_a_step_adds_its_share_and_its_kw(kw, minutes, window, expected):
    span = year_of(year(kw, minutes=minutes), model=model_with_steps())
    assert best_high_low(span, minutes=window) == pytest.approx(expected, abs=0.001)


def test_the_step_is_taken_off_a_bills_kw_to_find_its_highest_hour():
    # 13 kW is an hour of 10 kW, a tenth more and 2 kW.
    span = year_of(months([900] * 12, kw=13), model=model_with_steps())
    assert demand(span, minutes=60) == pytest.approx([10] * 12, abs=0.001)
    assert demand(span, minutes=30) == pytest.approx([11] * 12, abs=0.001)


@pytest.mark.parametrize(("hourly_kw", "real_ratio"), [(2, 2.07), (4, 1.55), (6.5, 1.31), (10, 1.19), (14, 1.15)])
def test_the_bundled_step_follows_real_homes_of_each_size(hourly_kw, real_ratio):
    assert demand(year_of(year(hourly_kw, minutes=60)))[0] == pytest.approx(hourly_kw * real_ratio, rel=0.07)


@pytest.mark.parametrize("answers", ACCOUNTS)
def test_a_two_megawatt_plant_adds_a_few_percent_whatever_its_class(answers):
    best, high, _low = best_high_low(year_of(year(2000, minutes=60), **answers))
    assert 2040 < best < 2140 < high


@pytest.mark.parametrize("answers", ACCOUNTS)
@pytest.mark.parametrize("minutes", [20, 30, 60])
@pytest.mark.parametrize("kw", [0, 0.03, 0.9, 1.5, 6, 45, 2000])
def test_a_hidden_peak_is_in_order_and_possible_at_any_size(kw, minutes, answers):
    span = year_of(year(kw, minutes=minutes), **answers)
    five, fifteen = (best_high_low(span, minutes=window) for window in (5, 15))
    for best, high, low in (five, fifteen):
        assert kw <= low <= best <= high
        assert best < high or not kw
    assert five[0] >= fifteen[0]
    assert fifteen[1] <= kw * 4


@pytest.mark.parametrize("answers", ACCOUNTS)
@pytest.mark.parametrize("kwh", [5, 900, 40_000, 1_500_000])
def test_demand_from_totals_is_in_order_at_any_size(kwh, answers):
    span = year_of(months([kwh] * 12), **answers)
    by_window = [demand(span, minutes=window) for window in (60, 30, 15, 5)]
    assert (np.diff(by_window, axis=0) >= 0).all()
    assert by_window[0].min() >= kwh / 744
    high, low = (demand(span, load) for load in span.variants[:2])
    assert (low < demand(span)).all() and (demand(span) < high).all()


def test_a_farms_hours_leave_more_doubt_than_an_offices():
    farm, office = (
        best_high_low(year_of(year(20, minutes=60), class_="commercial", business_type=kind))
        for kind in ("farm", "office")
    )
    assert farm[0] == office[0]
    assert farm[1] > 2 * 20 > office[1]


def test_a_plain_15_minute_factor_is_never_under_the_30_minute_peak():
    model = bundled_model().with_factors("home", {"fifteen": Factor(low=1.2, best=1.3, high=1.6)})
    span = year_of(year(2, minutes=60), model=model)
    assert 2 < demand(span, minutes=30)[0] < demand(span)[0] == 2.6


def test_a_model_stored_with_no_steps_or_heights_keeps_its_plain_factors():
    plain = {
        "five": {"low": 1.6, "best": 2, "high": 2.9},
        "fifteen": {"low": 1.44, "best": 1.65, "high": 2.31},
        "thirty": {"low": 1.1, "best": 1.21, "high": 1.5},
    }
    flat = {"basis": "simulated", "use": {"constant": [1] * 48}, "peak": {"constant": [0] * 48}}
    stored = {"profiles": {"business": flat}, "home_factors": plain, "business_factors": plain, "latitude": 35.5}
    model = LoadModel.model_validate(stored)
    assert best_high_low(year_of(year(10, minutes=60), model=model)) == [16.5, 23.1, 14.4]
    assert demand(year_of(year(1.21, minutes=30), model=model))[0] == 1.65
    # A mean of 10 kW, 40% more for a real building, and the factor.
    assert demand(year_of(months([7440] * 12), model=model))[0] == pytest.approx(10 * 1.4 * 1.65)


@pytest.mark.parametrize("usage", [year(1.5, minutes=60), months([1100] * 12)], ids=["hours", "totals"])
@pytest.mark.parametrize("what_if", WHAT_IFS)
def test_a_what_if_keeps_a_range_round_a_demand_rate(usage, what_if):
    option = next(
        each for each in advised("carteret-craven", usage, what_if=what_if).options if each.schedule == "R-TU"
    )
    assert 0 < option.low <= option.total <= option.high
    assert option.low < option.high
