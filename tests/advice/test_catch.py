"""A rate's hours and prices in words, from its data alone."""

from tests.loads import advised, year
from tests.paper import AFTERNOONS, flat, paper, price, schedule

STEADY = year(1)


def catch_of(advice, *codes):
    return next(option.catch for option in advice.options if (option.schedule, *option.riders) == codes)


def rows(catch):
    return [(each.label, each.hours, each.season, each.price, each.unit) for each in catch.prices]


def test_each_season_has_its_hours_and_price_with_the_dates_as_they_next_fall():
    # The second Saturdays of April and October 2027 are the 10th and the 9th.
    assert rows(catch_of(advised("piedmont", STEADY), "R/SGS-TOD-E")) == [
        ("On-peak", "6 a.m. to 10 a.m., Monday to Friday", "Winter, October 10 to April 10", "26.42¢", "kWh"),
        ("On-peak", "1 p.m. to 6 p.m., Monday to Friday", "Summer, April 11 to October 9", "33.69¢", "kWh"),
        ("All other hours", "", "", "4.99¢", "kWh"),
    ]


def test_a_riders_hours_are_cut_out_at_its_own_price():
    catch = catch_of(advised("albemarle", STEADY, has_ev="yes"), "RE-TOD", "EVR")
    assert ("Overnight", "10 p.m. to 5 a.m., every day", "", "6.34¢", "kWh") in rows(catch)
    assert {each.label for each in catch.prices if each.is_peak} == {"On-peak"}
    assert "car charging" in catch.text


def test_an_invented_demand_rate_says_what_sets_the_demand():
    blocks = price("kwh", 0) | {"blocks": [{"up_to": 500, "price": 6}, {"price": 4.125}]}
    demand = {"minutes": 30, "ratchet_percent": 60}
    invented = schedule("KW", price("kw", 9, period="Peak"), blocks, hours=AFTERNOONS, demand=demand)
    advice = advised(paper(flat(), invented), STEADY)
    assert rows(catch_of(advice, "KW")) == [
        ("Per kw", "noon to 6 p.m., every day", "", "$9.00", "kW"),
        ("Energy, at any hour", "", "", "4.125¢ to 6.00¢", "kWh"),
    ]
    assert "busiest 30 minutes of the month in those hours" in catch_of(advice, "KW").text
    assert "60% of a peak for 11 months" in catch_of(advice, "KW").text
    assert not catch_of(advice, "FLAT").prices


def test_a_peak_in_one_season_only_is_added_to_the_price_of_every_hour():
    hours = {
        "seasons": [{"name": "Hot", "months": [7, 8]}],
        "windows": [{"period": "Peak", "start": "15:00", "end": "19:00", "season": "Hot", "days": "weekdays"}],
        "other_hours": "Rest",
    }
    invented = schedule("HOT", price("kwh", 7), price("kwh", 30, period="Peak"), hours=hours)
    assert sorted(rows(catch_of(advised(paper(flat(), invented), STEADY), "HOT"))) == [
        ("All hours", "", "September to June", "7.00¢", "kWh"),
        ("All other hours", "", "Hot, bills for July to August", "7.00¢", "kWh"),
        ("Peak", "3 p.m. to 7 p.m., Monday to Friday", "Hot, bills for July to August", "37.00¢", "kWh"),
    ]
