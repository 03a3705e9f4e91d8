"""Each column gets its role from its numbers, and the whole is checked. Three days: Friday to Sunday, in July."""

from datetime import datetime, timedelta

import pytest

from estimator.usage.readers import Ambiguity
from tests.usage.readers.files import read, table

HOURS = [datetime(2025, 7, 11) + timedelta(hours=n) for n in range(72)]
USE = [round(0.5 + n * 7 % 24 / 10, 1) for n in range(72)]
"""Each day takes 0.5 to 2.8 kWh once each, which is 39.6."""
TOTAL = 118.8
SUN = [3.5 * (10 <= at.hour < 15) for at in HOURS]
IS_PEAK = [16 <= at.hour < 20 for at in HOURS]
SO_FAR = [round(4000 + sum(USE[:n]), 1) for n in range(72)]
MONTHS = [f"2025-{month:02}" for month in range(1, 7)]
BILLS = [1400, 1150, 900, 700, 850, 1200]


def columns(named, times=HOURS, titles=()):
    return table([*titles, ["When", *named], *zip(times, *named.values(), strict=True)])


def totals(usage):
    return round(usage.delivered_ukwh.sum() / 1e6, 2), round(usage.received_ukwh.sum() / 1e6, 2)


def roles(usage):
    return sorted((entry.label.partition(" (")[0], entry.role, entry.used) for entry in usage.ledger)


def question(file, **choices):
    with pytest.raises(Ambiguity) as asked:
        read(file, **choices)
    return asked.value


def test_every_numeric_column_is_in_the_ledger():
    named = {"kWh": USE, "Zork": [4 * kwh for kwh in USE], "Temperature": range(72), "Cost": [kwh / 8 for kwh in USE]}
    usage = read(columns(named))
    assert totals(usage) == (TOTAL, 0)
    assert roles(usage) == [
        ("Column 2", "delivered", True),
        ("Column 3", "copy", False),
        ("Column 4", "not_energy", False),
        ("Column 5", "not_energy", False),
    ]
    assert not usage.warnings


def test_a_column_that_might_be_energy_is_named_with_its_total():
    usage = read(columns({"kWh": USE, "Zork": [n * 3 % 5 + 0.5 for n in range(72)]}))
    assert totals(usage) == (TOTAL, 0)
    assert ("Column 3", "none", False) in roles(usage)
    assert any("Column 3" in warning and "179" in warning for warning in usage.warnings)


def test_parts_that_take_turns_are_one_usage_whatever_they_are_called():
    amber = [kwh * peak for kwh, peak in zip(USE, IS_PEAK, strict=True)]
    green = [kwh * (not peak) for kwh, peak in zip(USE, IS_PEAK, strict=True)]
    assert totals(read(columns({"Amber kWh": amber, "Green kWh": green}))) == (TOTAL, 0)


def test_parts_beside_their_total_are_not_counted_twice():
    amber = [400, 300, 220, 260, 190, 510]
    green = [whole - part for whole, part in zip(BILLS, amber, strict=True)]
    usage = read(columns({"Amber kWh": amber, "Zork kWh": BILLS, "Green kWh": green}, MONTHS))
    assert totals(usage) == (6200, 0)
    assert roles(usage) == [("Column 2", "part", False), ("Column 3", "delivered", True), ("Column 4", "part", False)]


def test_a_series_that_only_rises_is_a_running_total():
    assert totals(read(columns({"kWh": SO_FAR}))) == (round(TOTAL - USE[-1], 2), 0)


def test_a_series_that_falls_is_no_running_total_whatever_its_heading():
    assert totals(read(columns({"Cumulative register (kWh)": USE}))) == (TOTAL, 0)


def test_a_total_that_starts_again_each_midnight_is_a_running_total():
    today = [round(sum(USE[n - n % 24 : n + 1]), 1) for n in range(72)]
    assert totals(read(columns({"kWh": today}))) == (TOTAL, 0)


def test_the_letters_of_an_id_are_no_unit():
    usage = read(columns({"Serial": ["70144972W"] * 72, "Usage (kWh)": USE}))
    assert totals(usage) == (TOTAL, 0)


def test_a_titles_watts_hold_for_a_column_of_demand():
    file = columns({"Demand": [round(1000 * kwh) for kwh in USE]}, titles=[["Valores en W"]])
    assert totals(read(file)) == (TOTAL, 0)


def test_a_nameless_column_is_proved_to_be_delivered_by_the_net():
    delivered = [0.1 if sun else kwh for kwh, sun in zip(USE, SUN, strict=True)]
    net = [round(kwh - sun, 1) for kwh, sun in zip(delivered, SUN, strict=True)]
    usage = read(columns({"1.8.0": delivered, "Saldo": net}, titles=[["Alle Werte in kWh"]]))
    assert totals(usage) == (round(sum(delivered), 2), 52.5)
    assert not usage.net_only


def test_rivals_are_asked_about_with_each_figure_and_their_sum():
    file = columns({"House kWh": BILLS, "Barn kWh": [100, 300, 50, 20, 900, 30]}, MONTHS)
    choices = dict(question(file).choices)
    assert ["6,200" in choices["1"], "1,400" in choices["2"]] == [True, True]
    assert choices["all"] == "Both, added: 7,600 kWh in all"
    assert totals(read(file, column="all")) == (7600, 0)
    assert totals(read(file, column="1-2")) == (6200, 1400)


def test_the_files_own_total_settles_which_rival_it_is():
    named = {"House kWh": BILLS, "Barn kWh": [100, 300, 50, 20, 900, 30]}
    assert totals(read(columns(named, MONTHS, [["Total usage: 7,600 kWh"]]))) == (7600, 0)


@pytest.mark.parametrize(
    ("named", "titles", "answer"),
    [
        ({"Wh": USE}, [], "kwh"),
        ({"kWh": [round(1000 * kwh) for kwh in USE]}, [["Total usage: 118.8 kWh"]], "wh"),
        ({"kWh": [round(1000 * kwh) for kwh in USE], "Cost": [round(kwh / 8, 2) for kwh in USE]}, [], "wh"),
    ],
    ids=["too little for any account", "against its total", "against its cost"],
)
def test_a_unit_that_cannot_be_believed_is_asked_about(named, titles, answer):
    file = columns(named, titles=titles)
    assert "118.8 kWh" in dict(question(file).choices)[answer]
    assert totals(read(file, true_unit=answer)) == (TOTAL, 0)


def test_readings_that_miss_the_files_total_are_warned_of():
    usage = read(columns({"kWh": USE}, titles=[["Total usage: 160 kWh"]]))
    assert any("118.8 kWh" in warning and "160 kWh" in warning for warning in usage.warnings)


def test_a_second_meter_with_a_stray_export_does_not_stop_the_first():
    rows = [[at, 1, kwh] for at, kwh in zip(HOURS, USE, strict=True)]
    rows += [[at, 2, -0.01 * (n == 12)] for n, at in enumerate(HOURS)]
    usage = read(table([["Start", "Meter", "kWh"], *rows]))
    assert totals(usage) == (TOTAL, 0)
    assert any("0.01 kWh" in warning for warning in usage.warnings)


@pytest.mark.parametrize("header", [[], [["Von", "Bis", "Menge"]], [["Von", "Bis", "1"]]])
def test_a_second_date_that_meets_the_next_row_is_the_end(header):
    rows = [["2025-01-06", "2025-02-04", 900], ["2025-02-05", "2025-03-08", 800], ["2025-03-09", "2025-04-05", 850]]
    usage = read(table([*header, *rows]))
    assert str(usage.clock[0].astype("datetime64[m]")) == "2025-01-06T00:00"
    assert (usage.minutes / 1440).round().tolist() == [30, 32, 28]
    assert not any("skipped" in warning for warning in usage.warnings)


DAYS = [f"{datetime(2025, 6, 14) + timedelta(n):%F}" for n in range(40)]
FLOCK = [60 + 20 * n for n in range(40)]
"""18,000 kWh."""
SENT = [200, 310, 480, 520, 400, 90]


@pytest.mark.parametrize(
    "kwh",
    [[0, 0, 0, 1200, 9800, 21000, 34000, 36000, 0, 0], [10, 10, 12, 30, 160, 420, 610, 655]],
    ids=["pump", "cabin"],
)
def test_use_that_grows_into_summer_is_no_running_total(kwh):
    months = [f"2025-{month:02}" for month in range(1, len(kwh) + 1)]
    assert totals(read(columns({"kWh": kwh}, months))) == (sum(kwh), 0)


def test_a_growing_flock_is_told_by_its_cost_or_asked_about():
    assert totals(read(columns({"kWh": FLOCK, "Cost": [kwh / 8 for kwh in FLOCK]}, DAYS))) == (18000, 0)
    assert question(columns({"kWh": FLOCK}, DAYS)).key == "running_total"
    assert totals(read(columns({"kWh": FLOCK}, DAYS), running_total="no")) == (18000, 0)


def test_what_came_from_the_grid_is_not_swallowed_by_the_whole_homes_use():
    own = [100, 150, 200, 310, 330, 290]
    whole = [grid + solar for grid, solar in zip(BILLS, own, strict=True)]
    named = {"Consumption kWh": whole, "Direct kWh": own, "From grid kWh": BILLS, "To grid kWh": SENT}
    assert totals(read(columns(named, MONTHS))) == (6200, 2000)


@pytest.mark.parametrize("heading", ["Solar Export Credit kWh", "Net Metering kWh Received", "Net Generation kWh"])
def test_exports_are_found_among_words_for_money_or_the_net(heading):
    assert totals(read(columns({"Energy Charge kWh": BILLS, heading: SENT}, MONTHS))) == (6200, 2000)


def test_the_same_kwh_charged_twice_are_counted_once():
    assert totals(read(columns({"Delivery kWh": BILLS, "Generation kWh": BILLS}, MONTHS))) == (6200, 0)
    by_period = {"On-peak kWh": SENT, "Off-peak kWh": [kwh - peak for kwh, peak in zip(BILLS, SENT, strict=True)]}
    by_block = {"Tier 1 kWh": [600] * 6, "Tier 2 kWh": [kwh - 600 for kwh in BILLS]}
    assert totals(read(columns(by_period | by_block, MONTHS))) == (6200, 0)


def test_a_difference_between_two_columns_does_not_make_one_of_them_exports():
    planned = [1300, 1200, 1000, 650, 800, 1100]
    less = [kwh - other for kwh, other in zip(BILLS, planned, strict=True)]
    file = columns({"Actual kWh": BILLS, "Planned kWh": planned, "Variance kWh": less}, MONTHS)
    assert question(file).key == "column"
    assert totals(read(file, column="1")) == (6200, 0)


@pytest.mark.parametrize("device", ["Solar House", "Vue Gen 3", "200 Amp Panel"])
def test_the_names_that_a_member_gave_a_monitor_say_nothing(device):
    legs = {f"{device}-Mains_{leg} (kWhs)": [kwh * share for kwh in USE] for leg, share in (("A", 0.6), ("B", 0.4))}
    assert totals(read(columns(legs | {f"{device}-Rec Room (kWhs)": [0.1, 0.3] * 36}))) == (TOTAL, 0)


def test_directions_named_from_the_members_side_are_turned_round():
    usage = read(columns({"Received kWh": USE, "Delivered kWh": SUN}))
    assert totals(usage) == (TOTAL, 52.5)
    assert any("by night" in warning for warning in usage.warnings)


def test_a_multiplier_in_a_title_is_applied_to_readings():
    file = columns({"Meter reading (kWh)": SO_FAR}, titles=[["Meter Multiplier", 40]])
    assert totals(read(file)) == (round(40 * (TOTAL - USE[-1]), 2), 0)


def test_files_of_different_things_do_not_replace_each_other():
    assert totals(read(columns({"On-peak kWh": SENT}, MONTHS), columns({"Off-peak kWh": BILLS}, MONTHS))) == (8200, 0)
    assert totals(read(columns({"kWh": USE}), columns({"Demand kW": [n % 7 + 3 for n in range(72)]}))) == (TOTAL, 0)


def test_kw_for_whole_bills_is_settled_by_the_cost_or_asked_about():
    assert totals(read(columns({"KW Used": BILLS, "Cost": [kwh / 8 for kwh in BILLS]}, MONTHS))) == (6200, 0)
    assert "6,200 kWh" in dict(question(columns({"KW Used": BILLS}, MONTHS)).choices)["kwh"]


def test_bills_beside_production_are_asked_whether_they_include_it():
    file = columns({"Consumed kWh": BILLS, "Produced kWh": SENT}, MONTHS)
    assert question(file).key == "whole_home"
    assert [totals(read(file, whole_home=answer)) for answer in ("no", "yes")] == [(6200, 0), (4200, 0)]


def test_a_steady_plant_is_no_running_total():
    kwh = [800 + abs(n % 24 - 12) / 4 for n in range(72)]
    assert totals(read(columns({"kWh": kwh}))) == (72 * 800 + 108, 0)


def test_a_load_that_climbs_all_day_is_no_running_total():
    assert totals(read(columns({"kWh": [0.5 + at.hour / 10 for at in HOURS]}))) == (TOTAL, 0)


def test_columns_that_are_mostly_zero_are_no_meter_readings():
    assert totals(read(columns({"kWh": [9 * (n == 30) for n in range(72)], "Received kWh": [0] * 72}))) == (9, 0)
