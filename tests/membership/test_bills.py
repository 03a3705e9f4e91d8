"""HOME is $20 a month and 10¢ a kWh. FARM is $40, 8¢ and $10 a kW."""

from itertools import permutations

import pytest

from estimator.models import BilledPeriod, BillEntry
from tests.membership.office import problems

HEAD, OCTOBER = "Account,From,To,kWh,Amount", "1,10/1/2025,10/31/2025,"
WRONG, REVERSAL, RIGHT = "1300,150.00", "-1300,-150.00", "1000,120.00"


@pytest.fixture
def home(office):
    office.accounts("Account,Meter,Rate", "1,H,HOME")
    return office


@pytest.fixture
def farm(office):
    office.accounts("Account,Meter,Rate", "1,H,HOME", "1,B,FARM")
    return office


def october(office, *files, head=HEAD):
    for rows in files:
        office.bills(head, *(OCTOBER + row for row in rows))
    return [float(amount) for amount in BilledPeriod.objects.values_list("amount", flat=True)]


def test_a_reversal_cancels_its_bill_in_any_order_and_across_files(home):
    for order in permutations([WRONG, REVERSAL, RIGHT]):
        for files in ([order], [order[:1], order[1:]], [[row] for row in order]):
            BilledPeriod.objects.all().delete()
            BillEntry.objects.all().delete()
            assert october(home, *files) == [120], files
    assert october(home, [WRONG]) == [120]


@pytest.mark.parametrize("reversal", ["(1300),(150.00)", "1300-,150.00-", "1300,$150.00 CR", ",-150"])
def test_reversals_as_ledgers_write_them(home, reversal):
    assert october(home, [WRONG], [reversal]) == []


@pytest.mark.parametrize(
    ("files", "standing"),
    [
        ([[REVERSAL]], []),
        ([[WRONG, REVERSAL, WRONG]], [150]),
        ([[WRONG], [REVERSAL, WRONG]], [150]),
        ([[WRONG], [WRONG, REVERSAL]], []),
        ([[REVERSAL, WRONG]], []),
        ([[WRONG], [RIGHT]], [120]),
        ([["0,0.00"]], [0]),
        ([["-300,20.00"]], [20]),
        ([["-500,-12.50"]], [-12.5]),
        ([["200,-12.50"]], [-12.5]),
        ([["-500,-12.50"], ["500,12.50", "-400,-6.00"]], [-6]),
    ],
)
def test_what_stands(home, files, standing):
    assert october(home, *files) == standing


@pytest.mark.parametrize(("heading", "marks"), [("Status", ("Billed", "Cancelled")), ("Void", ("N", "Y"))])
def test_a_status_cancels_a_bill_without_a_minus(home, heading, marks):
    billed, cancelled = marks
    files = [f"{WRONG},{billed}"], [f"{RIGHT},{billed}", f"{WRONG},{cancelled}"]
    assert october(home, *files, head=f"{HEAD},{heading}") == [120]


def test_a_reversal_may_have_negative_demand(home):
    assert october(home, [f"{WRONG},7"], [f"{REVERSAL},-7"], head=f"{HEAD},kW") == []


def test_two_services_bills_are_told_apart_by_meter_or_rate(farm):
    october(farm, [f"{RIGHT},H", "2000,300,B", "1,1,X"], head=f"{HEAD},Meter")
    farm.bills(f"{HEAD},Rate", "1,11/1/2025,11/30/2025,2000,310,farm", "1,11/1/2025,11/30/2025,900,110,HOME")
    assert farm.figures("billed") == [[120, 110], [300, 310]]
    farm.bills(HEAD, f"{OCTOBER}-2000,-300")
    assert farm.figures("billed") == [[120, 110], [310]]


def test_with_no_such_column_only_the_readings_can_tell(farm):
    farm.read("H", "2025-10-01", "2025-11-01")
    report = farm.bills(HEAD, f"{OCTOBER}2000,300", f"{OCTOBER}744,94.40", "1,1/1/2025,1/31/2025,700,90")
    assert farm.figures("billed") == [[94.4], [300]]
    assert "Add a column of meters" in problems(report)


def test_a_bill_is_priced_on_its_own_kwh_and_kw(farm):
    farm.read("H", "2025-10-01", "2025-11-01", kw=1.0006)
    farm.read("B", "2025-10-01", "2025-11-01", kw=10)
    october(farm, ["744,94.40,0,H", "7440,815.20,18,B"], head=f"{HEAD},kW,Meter")
    assert farm.figures("priced") == [[94.4], [815.2]]  # 20 + 74.40; and 40 + 595.20 + 180.


def test_readings_that_the_bills_contradict_give_no_advice_until_settled(home):
    home.read("H", "2025-01-01", "2026-01-01")
    assert home.services()[0]["advice"]["verdict"] == "switch"
    october(home, ["29760,2996"])
    [service] = home.services()
    assert service["advice"] is None and "40 times the readings" in service["warnings"][0]
    home.accounts("Account,Multiplier", "1,40")
    [service] = home.services()
    assert (service["advice"]["verdict"], service["warnings"]) == ("switch", [])
