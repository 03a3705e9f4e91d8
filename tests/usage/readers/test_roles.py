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
