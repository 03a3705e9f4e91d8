"""URDB records read, and turned into schedules."""

import json
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariffs.engine.calendar import Cell, day_plan
from tariffs.engine.checks import faults
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb import convert, export_schedule, read_records, suggested_code
from tests.urdb_records import (
    FLAT,
    RATCHET,
    TIME_OF_USE,
    TIMED_DEMAND,
    converted,
    energy,
    flat_demand,
    grid,
    rates_of,
)


def read(document, encoding="utf-8"):
    return read_records(json.dumps(document, ensure_ascii=False, indent=1).replace("\n", "\r\n").encode(encoding))


def notes(record):
    return " ".join(note.text for tariff in converted(record).tariffs for note in tariff.notes)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("wrap", [lambda one: one, lambda one: [one], lambda one: {"items": [one]}])
def test_a_record_reads_alike_however_it_is_wrapped_and_saved(wrap, encoding):
    (record,) = read(wrap({**FLAT, "name": "Members’ Café"}), encoding)
    assert (record.name, record.startdate) == ("Members’ Café", date(2018, 1, 1))
    assert record.energyratestructure[0][0].adj == Decimal("0.012")


def test_older_names_and_those_of_the_bulk_download_give_the_same_charges():
    other = {
        "rateName": "Made-up Service",
        "utilityName": "Made-up Cooperative",
        "effectiveDate": {"$date": "2018-01-01T00:00:00Z"},
        "fixedmonthlycharge": "25",
        "minMonthlyCharge": 30,
        "energyRateStrux": [{"energyRateTiers": [{"rate": 0.112}]}],
    }
    assert converted(other) == converted({**FLAT, "mincharge": 30})


def test_a_grid_becomes_few_named_seasons_and_windows():
    schedule = converted(TIME_OF_USE).schedule
    assert [(each.name, len(each.months)) for each in schedule.hours.seasons] == [("Winter", 8), ("Summer", 4)]
    assert [(w.period, w.start.hour, w.end.hour, w.days, w.season) for w in schedule.hours.windows] == [
        ("On-peak", 14, 19, "weekdays", ""),
        ("Super off-peak", 23, 5, "every_day", ""),
    ]
    assert {(c.label, c.season): c.blocks[0].price for c in schedule.charges} == {
        ("Fixed charge", ""): 25,
        ("Energy, on-peak", "Winter"): 16,
        ("Energy, on-peak", "Summer"): 31,
        ("Energy, off-peak", ""): 8,
        ("Energy, super off-peak", ""): 4,
    }


DAYS = st.lists(st.lists(st.integers(0, 4), min_size=24, max_size=24), min_size=1, max_size=3)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(DAYS, DAYS, DAYS)
def test_any_grid_keeps_each_hours_price_and_passes_the_checks(weekdays, weekends, demand_days):
    record = {
        **energy(
            [[{"rate": cents / 100}] for cents in (9, 4, 20, 4, 13)],
            lambda month, hour: weekdays[month % len(weekdays)][hour],
            lambda month, hour: weekends[month // 5 % len(weekends)][hour],
        ),
        "demandratestructure": [[{"rate": dollars}] for dollars in (0, 3, 3, 0, 8)],
        "demandweekdayschedule": grid(lambda month, hour: demand_days[month % len(demand_days)][hour]),
        "demandweekendschedule": grid(1),
    }
    book = rates_of(record).book
    (schedule,) = book.tariffs
    assert not [fault for fault in faults(schedule, book) if fault.blocking]
    for measure, per, scale in (("energy", "kwh", 100), ("demand", "kw", 1)):
        for month, (weekday, days) in ((m, day) for m in range(1, 13) for day in ((0, "weekday"), (6, "weekend"))):
            seasons = frozenset(each.name for each in schedule.hours.seasons if month in each.months)
            for start, end, period in day_plan(schedule.hours, seasons, weekday, measure):
                ours = [c for c in schedule.charges if c.per == per and Cell(seasons, period).is_in(c.season, c.period)]
                for index in record[f"{measure}{days}schedule"][month - 1][start // 60 : end // 60]:
                    price = record[f"{measure}ratestructure"][index][0]["rate"] * scale
                    assert float(sum(charge.blocks[0].price for charge in ours)) == pytest.approx(price)


def test_sector_phase_and_demand_limits_become_rules():
    limits = {"sector": "Commercial", "phasewiring": "3-Phase", "peakkwcapacitymin": 20, "peakkwcapacitymax": 200}
    rules = converted({**FLAT, **limits}).schedule.rules
    expected = ["class is commercial", "phase is three", "demand at least 20", "demand at most 200"]
    assert [str(rule.any_of[0]) for rule in rules] == expected


def test_a_ratchet_on_summer_peaks_names_its_months():
    schedule = converted({**RATCHET, "lookbackrange": 0, "lookbackmonths": [5 <= m < 8 for m in range(12)]}).schedule
    demand = schedule.demand
    assert (demand.ratchet_percent, demand.ratchet_months, demand.ratchet_season) == (90, 11, "June to August")


def test_monthly_fuel_prices_and_a_yearly_charge_are_priced():
    more = {"fueladjustmentsmonthly": [0.01] * 3 + [0] * 9, "fixedchargefirstmeter": 120, "fixedchargeunits": "$/year"}
    charges = converted({**FLAT, **more}).schedule.charges
    assert [(c.per, c.season, float(c.blocks[0].price)) for c in charges] == [
        ("month", "", 10),
        ("kwh", "", 11.2),
        ("kwh", "January to March", 1),
    ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"coincidentratestructure": [[{"rate": 17.5}]]}, "coincident demand charge of $17.5"),
        ({"energyratestructure": [[{"rate": 0.1}], [{"rate": 0.8}]]}, "$0.8 per kWh. The record gives no hours"),
        ({"energyratestructure": [[{"rate": 0.1}, {"rate": 0.07}]]}, "a tier at 7¢"),
        ({"energyratestructure": None}, "no price for energy"),
        ({"servicetype": "Delivery"}, '"Delivery" only'),
        ({**flat_demand([{"rate": 4}]), "flatdemandunit": "hp"}, "in horsepower"),
        ({**flat_demand([{"rate": 4}]), "demandwindow": 20}, "over 20 minutes"),
        ({"lookbackpercent": 0.5}, "ratchet of 50%"),
        ({"energyratestructure": [[{"unit": "kWh"}]]}, "price for energy blank"),
    ],
)
def test_a_charge_that_is_not_priced_is_named_and_the_rate_is_never_advised(fields, words):
    assert words in notes({**FLAT, **fields})
    assert (converted({**FLAT, **fields}).schedule.offer, converted(FLAT).schedule.offer) == ("on_request", "optional")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"energyattrs": [{"Primary Discount": "2%"}]}, "Primary Discount: 2%"),
        ({"voltagemaximum": 480}, "480 volts or less"),
        ({"somethingnew": 7}, '"somethingnew", which is 7'),
        ({"dgrules": "Barter"}, '"Barter"'),
        ({"energyratestructure": [[{"rate": 0.1, "max": 900}]]}, "last tier has an upper limit"),
        ({**TIMED_DEMAND, "dgrules": "Net Metering"}, "$0.03, $0.05, $0.09 per kWh exported"),
    ],
)
def test_nothing_is_dropped_in_silence(fields, words):
    assert words in notes({**FLAT, **fields})


@pytest.mark.parametrize(
    ("name", "code"),
    [("Time of Use, TOU-GS-1", "TOU-GS-1"), ("Large general service", "LGS"), ("FARM SERVICE", "FS"), ("—", "URDB")],
)
def test_a_code_comes_from_the_name(name, code):
    assert suggested_code(*read({**FLAT, "name": name})) == code


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"items": []}, "no URDB records"),
        ({"error": {"message": "bad key"}}, "error from OpenEI"),
        ([FLAT, {"colour": "red"}], "Entry 2 is not a URDB record"),
        ({**FLAT, "energyweekdayschedule": grid(1)}, "energyweekdayschedule uses period 1"),
        ({**TIME_OF_USE, "energyweekendschedule": None}, "no energyweekendschedule"),
        ({**FLAT, "energyweekdayschedule": [[0] * 23] * 12}, "energyweekdayschedule > 1: List should have at least 24"),
        (energy([[{"rate": "ten"}]]), r"Record 1 \(Made-up Service\) > energyratestructure > 1 > 1 > rate"),
        (energy([[{"rate": float("nan")}]]), "finite number"),
        (energy([[{"rate": 1, "max": 5, "unit": "therms"}, {"rate": 2}]]), '"therms" is not a unit'),
        ({**FLAT, "startdate": "soon"}, "startdate: give a date"),
        ([FLAT] * 501, "at most 500"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_with_its_place(document, message):
    with pytest.raises(Refusal, match=message):
        converted(document)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b'{\n"name" 1}', "Line 2"), (b"[" * 100_000, "too deeply"), (b"PK\3\4\0\0\x08", "cut short")],
    ids=["json", "deep", "zip"],
)
def test_a_file_that_is_not_json_is_refused(content, message):
    with pytest.raises(Refusal, match=message):
        read_records(content)


def test_a_priced_tier_in_kwh_per_kw_is_not_taken_for_a_heading():
    tiers = [{"max": 125, "unit": "kWh/kW", "rate": 0.05}, {"max": 9000, "rate": 0.09}, {"rate": 0.06}]
    schedule = converted(energy([tiers])).schedule
    assert ([block.price for block in schedule.charges[1].blocks], schedule.offer) == ([5, 9, 6], "on_request")


def test_kva_kvar_kwh_limits_and_a_yearly_minimum_go_in_and_out():
    fields = {"flatdemandunit": "kVA", "demandreactivepowercharge": Decimal("0.5"), "peakkwhusagemax": 9000}
    fields |= {"mincharge": 380, "minchargeunits": "$/year"}
    rates = rates_of({**FLAT, **flat_demand([{"rate": 6}]), **fields, "demandreactivepowercharge": 0.5})
    schedule = rates.tariffs["X"]
    assert [(charge.per, charge.blocks[0].price) for charge in schedule.charges[2:]] == [("kva", 6), ("kvar", 0.5)]
    assert (schedule.offer, schedule.yearly_minimum) == ("optional", 380)
    assert [str(rule.any_of[0]) for rule in schedule.rules] == ["kWh at most 9000"]
    assert fields.items() <= export_schedule(rates, "X").record.items()


def test_kva_is_only_named_in_a_book_that_does_not_ask_the_power_factor():
    (record,) = read({**FLAT, **flat_demand([{"rate": 6}]), "flatdemandunit": "kVA", "demandreactivepowercharge": 0.4})
    schedule = convert(record, "X", {}, date(2026, 1, 1)).schedule
    missing = " ".join(note.text for note in schedule.notes if note.kind == "missing")
    assert (schedule.offer, "in kVA" in missing, "$0.4 per kVAR" in missing) == ("on_request", True, True)


def test_a_ratchet_goes_to_the_only_hours_whose_demand_is_billed():
    timed = {"demandratestructure": [[{"rate": 0}], [{"rate": 9}]], "demandweekendschedule": grid(0)}
    timed |= {"demandweekdayschedule": grid(lambda month, hour: int(14 <= hour < 19)), "lookbackpercent": 0.8}
    rates = rates_of({**FLAT, **timed})
    assert rates.tariffs["X"].demand.ratchet_period == "On-peak"
    assert "That the ratchet is on the demand of On-peak only." in export_schedule(rates, "X").losses
