import numpy as np
import pytest

from estimator.usage.model.ranges import fit_spread, own_spread
from tests.loads import year
from tests.usage.histories import demand, months, year_of

SIZES = np.linspace(-1, 1, 40)


def terms(size):
    return {"constant": np.ones(12), "size": np.full(12, size), "swing": np.zeros(12)}


def spread_of(sizes):
    """The demand of small meters is missed by more. Their kWh is not."""
    return fit_spread([terms(size) for size in sizes], np.full((len(sizes), 1), 0.2), 0.3 - 0.2 * sizes[:, None])


def test_accounts_like_the_hard_meters_get_wider_ranges():
    small, large = (own_spread(spread_of(SIZES), terms(size), known=1) for size in (-1, 1))
    assert small.demand > 1.5 * large.demand
    assert small.share == large.share == pytest.approx(0.2)


def test_a_few_meters_or_a_few_months_do_not_narrow_a_range():
    assert not spread_of(SIZES[::4]).demand_by
    assert own_spread(spread_of(SIZES), terms(1), known=0).demand == spread_of(SIZES).demand


@pytest.mark.parametrize("load_factor", [0.15, 0.4, 0.9])
def test_a_business_range_holds_spiky_and_steady_loads(load_factor):
    span = year_of(months([7440] * 12), class_="industrial")
    january = [demand(span, load)[0] for load in span.variants]
    assert min(january) < 10 / load_factor < max(january)


def january_kw(usage, **answers):
    """The low edge, the best estimate and the high edge."""
    span = year_of(usage, **answers)
    edges = [demand(span, load)[0] for load in span.variants]
    return min(edges), demand(span)[0], max(edges)


@pytest.mark.parametrize("kind", ["church", "farm", "sports_field", "restaurant", "grocery", "warehouse"])
def test_a_kind_with_no_meters_keeps_a_wide_range(kind):
    low, best, high = january_kw(months([20_000] * 12), class_="commercial", business_type=kind)
    office_low, _best, office_high = january_kw(months([20_000] * 12), class_="commercial", business_type="office")
    assert high > 3 * best > 3 * low
    assert high / low > 2 * office_high / office_low


@pytest.mark.parametrize(("mean_kw", "peak_kw"), [(7, 26), (30, 65), (110, 175), (500, 700), (2000, 2600)])
def test_a_larger_business_is_steadier(mean_kw, peak_kw):
    # Real schools, offices and shops have load factors from about 27% at 7 kW to about 75% at 500 kW.
    low, best, high = january_kw(months([744 * mean_kw] * 12), class_="commercial")
    assert best == pytest.approx(peak_kw, rel=0.2)
    assert mean_kw <= low < peak_kw < high


def test_a_house_classed_as_commercial_has_a_range_that_holds_a_homes():
    home_low, _best, home_high = january_kw(months([900] * 12))
    low, _best, high = january_kw(months([900] * 12), class_="commercial")
    assert low < home_low < home_high < high


def test_solar_panels_raise_the_high_edge_of_demand():
    # A school that buys a mean of 14 kW behind its panels can still draw 65 kW.
    school = {"class_": "commercial", "business_type": "school"}
    without_panels = january_kw(months([744 * 14] * 12), **school)
    with_panels = january_kw(months([744 * 14] * 12, received=3000), **school)
    assert without_panels[2] < 65 < with_panels[2]


def test_an_assumed_demand_is_called_one_until_the_bills_state_it():
    assert "assumption" in year_of(months([7440] * 12), class_="commercial").demand_notes[0]
    assert not year_of(months([7440] * 12, kw=40), class_="commercial").demand_notes
    assert not year_of(months([900] * 12)).demand_notes


def test_the_note_on_hidden_peaks_is_kept_apart():
    (note,) = year_of(year(1, minutes=60)).demand_notes
    assert "hide shorter peaks" in note
    assert not year_of(year(1, minutes=15)).demand_notes
