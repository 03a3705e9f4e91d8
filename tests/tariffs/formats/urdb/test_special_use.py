"""Which records are compared, and which wait for staff to say who may take them."""

import json

import pytest

from tariffs.formats.urdb import doubts_among, read_records
from tests.urdb_records import FLAT, TIME_OF_USE, TODAY, converted, energy

HOME = {**FLAT, "name": "Residential", "sector": "Residential"}


@pytest.mark.parametrize(
    "fields",
    [
        {"name": "Residential Dual Fuel"},
        {"name": "Rate 12 ETS"},
        {"name": "Cosy Nights Residential"},
        {"name": "Farm and Home, Water Heater"},
        {"name": "Small Commercial"},
        {"name": "Residential (401-600 Amp)"},
        {"name": "Large Power", "sector": ""},
        {"name": "Grain Drying", "sector": "Commercial"},
        {"name": "Residential (E.T.S.)"},
        {"name": "Residential EVTOU"},
        {"name": "Non-Permanent Residential"},
        {"description": "For cabins and camps."},
        {"description": "For members with solar panels."},
        {"description": "Limited to members aged 65 or older."},
        {"description": "The member must also take service under Schedule A."},
        {"energycomments": "On-peak energy 0.32 per kWh"},
        {"demandcomments": "Three dollars per kW of peak demand."},
        {"demandcomments": "A demand charge of $9.00 per kW applies, plus tax."},
        {"description": "For loads on a second meter."},
        {"description": "Service may be interrupted at any time."},
        {"basicinformationcomments": "Closed to new accounts."},
        {"description": "A rider to Schedule A."},
        {"energycomments": "Use during called hours costs 80 cents per kWh."},
        {"fixedattrs": [{"$0.99 per day": ""}]},
        {"fixedattrs": [{"key": "Daily", "val": "1.10"}]},
        {"energyratestructure": [[{"rate": -0.02}]]},
        {"energyratestructure": [[{"rate": 0}]]},
    ],
    ids=str,
)
def test_a_doubtful_record_is_on_request_even_as_the_default(fields):
    schedule = converted({**HOME, "is_default": True, **fields}).schedule
    assert schedule.offer == "on_request"
    assert "until staff say who may take it. " in schedule.notes[-1].text


@pytest.mark.parametrize(
    "fields",
    [
        {"name": "Schedule R-TOU-2: Residental Time-of-Use, Single Phase"},
        {"name": "Residential (0-200 Amp)"},
        {"name": "FARM & HOME SERVICE (RATE 1)"},
        {"name": "Large Power", "sector": "Commercial"},
        {"description": "For a separately metered, single family dwelling. The minimum is $1.00 per kVA."},
        {"description": "Available for all home uses, including electric heating. The service charge is $25.00."},
        {"description": "For homes, farms, cabins and wells. Not available for grain drying."},
        {"description": "Service charge of $25.00 per month, plus tax."},
        {"energycomments": "Adjustment = fuel charge less the hydro credit"},
    ],
    ids=str,
)
def test_a_plain_record_is_compared(fields):
    assert converted({**HOME, **fields}).schedule.offer == "optional"


def doubts(*records):
    return [" ".join(found) for found in doubts_among(read_records(json.dumps(records).encode()), TODAY)]


def priced(dollars, **more):
    return {**HOME, **energy([[{"rate": dollars}]]), "name": "Rate 2", **more}


@pytest.mark.parametrize(
    ("record", "words"),
    [
        # $25 and 1,000 kWh at 6¢, beside $25 and 11.2¢.
        (priced(0.06), "about $85, and the utility's other home rates to $137"),
        (priced(0.125, fixedchargefirstmeter=3), "second meter"),
        (priced(0.105, startdate="2012-01-01"), "two years older"),
        (priced(0.112, enddate="2020-01-01"), "has ended"),
        (priced(0.1, name="Schedule SH"), "meant by “SH”"),
        (priced(0.1, name="Residential D/F"), "meant by “DF”"),
        (priced(0.1, description="For hunting shacks."), "meant by “For hunting shacks”"),
        (priced(0.112, name="Residential", startdate=None), "has no date"),
    ],
)
def test_a_rate_is_doubted_beside_its_utilitys_others(record, words):
    plain, doubted = doubts(HOME, record)
    assert (plain, words in doubted) == ("", True)


@pytest.mark.parametrize(
    "other",
    [
        priced(0.06, name="Residential", startdate="2012-01-01"),
        priced(0.2, name="Residential Three Phase"),
        priced(0.2, name="Seasonal"),
        priced(0.12, name="Schedule SH"),
        priced(0.1, name="Farm and Home (FH)"),
        priced(0.12, startdate=None),
        priced(0.1, description="Available to all residential members."),
        {**TIME_OF_USE, "sector": "Residential", "fixedchargefirstmeter": 90},
    ],
)
def test_an_earlier_version_or_another_kind_of_rate_raises_no_doubt(other):
    assert doubts(HOME, other) == ["", ""]


def test_a_flat_rate_below_the_default_one_is_doubted():
    assert "less than the default rate" in doubts({**HOME, "is_default": True}, priced(0.1))[1]
