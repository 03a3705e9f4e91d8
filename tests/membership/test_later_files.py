"""What a later file leaves unsaid, or says two ways. A steady kW is 720 kWh in September and 744 in October."""

import pytest

from estimator.models import MeterUsage
from estimator.privacy.erasure import erase
from tariffs.roles import Role
from tests.desk.calls import signed_in
from tests.membership.office import problems
from tests.studies.membership import rows_of, studied

SEPTEMBER, OCTOBER, AUTUMN = ("2025-09-01", "2025-10-01"), ("2025-10-01", "2025-11-01"), ("2025-09-01", "2025-11-01")
PLAIN = "Account,Meter,Rate"
DATED = f"{PLAIN},Connect Date,Disconnect Date"
BILLS = "Account,From,To,kWh,Amount"
OCTOBER_BILL = "1,10/1/2025,10/31/2025"


def warnings(office, number="1"):
    return " ".join(office.services(number)[0]["warnings"])


def test_a_service_whose_meter_another_account_took_is_closed(office):
    head = f"{DATED},Address"
    office.read("M", *AUTUMN)
    office.accounts(head, "1,M,HOME,1/1/2015,,1 Oak", "3,X,HOME,1/1/2015,,5 Ash")
    office.accounts(head, "1,K,HOME,10/1/2025,,9 Elm", "2,M,HOME,10/1/2025,,1 Oak", "4,X,HOME,10/1/2025,,5 Ash")
    shown = [(service["meter"], service["status"]) for service in office.shown()["services"]]
    assert shown == [("K", "active"), ("M", "closed")] and "Another account has this meter" in warnings(office)
    assert sorted(row["Account"] for row in rows_of(studied(office.coop, "wrong-rate"))) == ["1", "2", "4"]
    assert office.shown("2", on="2025-09-15")["status"] == "active"
    office.accounts(head, "3,X,HOME,1/1/2015,,5 Ash", "4,X,HOME,10/1/2025,,5 Ash")
    assert office.shown("3")["status"] == "active"


def test_an_address_spelled_another_way_is_the_same_service(office):
    office.read("A", *SEPTEMBER)
    office.read("B", *OCTOBER)
    office.accounts(f"{PLAIN},Address", "1,A,HOME,12 North Oak Street")
    office.accounts(f"{PLAIN},Address", "1,B,HOME,12 N. OAK ST")
    assert office.kwh() == [1464] and "still being read" not in warnings(office)


def test_meters_read_side_by_side_put_an_exchange_in_doubt(office):
    office.read("A", *AUTUMN)
    office.read("B", *AUTUMN, kw=2)
    office.accounts(PLAIN, "1,A,HOME")
    office.accounts(PLAIN, "1,B,HOME")
    assert "A was still being read" in warnings(office)
    office.accounts(PLAIN, "1,A,HOME", "1,B,HOME")
    assert office.kwh() == [1464, 2928] and "still being read" not in warnings(office)


@pytest.mark.parametrize(("dates", "meter"), [("Meter Set,Meter Removed", "B"), ("Connected,Disconnected", "A")])
def test_a_new_rider_does_not_reach_back_to_an_old_exchange_or_return(office, dates, meter):
    for riders in ("", "HEATER"):
        rows = f"1,A,HOME,1/1/2015,3/1/2024,{riders}", f"1,{meter},HOME,3/2/2024,,{riders}"
        office.accounts(f"{PLAIN},{dates},Riders", *rows)
    office.bills(BILLS, f"{OCTOBER_BILL},500,70")
    assert office.figures("priced") == [[70]] and office.account().riders == ["HEATER"]  # 20 + 500 kWh at 10¢.


def test_a_change_to_the_past_is_reported(office):
    head = f"{PLAIN},Riders,Effective Date,Multiplier"
    assert not problems(office.accounts(head, "1,M,HOME,,1/1/2020,40"))
    said = problems(office.accounts(head, "1,M,HOME,HEATER,1/1/2020,"))
    assert "its date has not" in said and "not the one that we held" in said


def test_only_its_own_bills_bear_out_a_meter_with_no_multiplier(office):
    office.read("A", *SEPTEMBER)
    office.read("B", *OCTOBER)
    office.accounts(f"{PLAIN},Multiplier", "1,A,HOME,40")
    office.accounts(f"{PLAIN},Multiplier", "1,B,HOME,")
    office.bills(BILLS, "1,9/1/2025,9/30/2025,28800,2900")
    assert office.services()[0]["advice"] is None
    office.bills(BILLS, f"{OCTOBER_BILL},744,94.40")
    assert office.services()[0]["advice"]


def test_a_newcomer_without_the_meters_multiplier_gets_no_advice(office):
    office.read("M", *AUTUMN)
    office.accounts(f"{DATED},Multiplier", "1,M,HOME,,9/30/2025,40", "2,M,HOME,10/1/2025,,")
    assert "multiplier on another account" in warnings(office, "2") and not office.services("2")[0]["advice"]


def test_bills_that_dwarf_the_readings_of_other_days_stop_advice(office):
    office.accounts(PLAIN, "1,M,HOME")
    office.read("M", *OCTOBER, kw=0.5)
    office.bills(BILLS, *(f"1,{month}/1/2025,{month}/30/2025,14400,1460" for month in (4, 6, 9)))
    assert "480 kWh a day or more, but the readings, of other days, come to 12.0" in warnings(office)
    assert office.services()[0]["advice"] is None


def test_fees_and_originals_do_not_replace_the_bill(office):
    office.accounts(PLAIN, "1,M,HOME")
    rows = "900,110,Corrected", "1200,140,Original", ",12.50,Adjustment", "0,25,Returned Check Fee"
    office.bills(f"{BILLS},Type", *(f"{OCTOBER_BILL},{row}" for row in rows))
    assert office.figures("billed") == [[110]]


def test_a_bill_that_is_replaced_lost_or_on_a_strange_meter_is_reported(office):
    office.accounts(PLAIN, "1,M,HOME")
    office.bills(BILLS, f"{OCTOBER_BILL},1200,140")
    assert "replaces a bill" in problems(office.bills(BILLS, f"{OCTOBER_BILL},,9"))
    september = "1,9/1/2025,9/30/2025"
    office.bills(BILLS, f"{september},500,70", f"{september},-500,-70")
    assert "none in its place" in problems(office.bills(BILLS, f"{september},500,70"))
    report = office.bills(f"{BILLS},Meter", "1,6/1/2025,6/30/2025,500,70,B", "1,7/1/2025,7/31/2025,500,70,M")
    assert "one that has been replaced" in problems(report)


def test_dates_that_come_after_an_erasure_finish_it(office):
    office.accounts(PLAIN, "1,M,HOME", "2,M,HOME")
    office.read("M", *AUTUMN)
    erase(office.account(), "someone")
    office.accounts(DATED, "1,M,HOME,1/1/2015,9/30/2025", "2,M,HOME,10/1/2025,")
    assert len(MeterUsage.objects.get().usage.start) == 744 and office.kwh("2") == [744]


def test_search_opens_the_service_that_was_named(office, client, staff):
    office.accounts(f"{PLAIN},Address,Name", "9,H11,HOME,1 Oak Road,Made-up Farm", "9,B-977,FARM,9 Elm Road,")
    desk, main = signed_in(client, staff(office.coop, Role.REP)), f"/desk/accounts/{office.account('9').pk}"
    opened = [desk.client.get("/desk/", {"q": text}).url for text in ("b977", "9 elm rd", "9", "farm", "h11")]
    assert opened == [f"{main}-2/"] * 2 + [f"{main}/"] * 3


def test_a_later_date_for_the_same_change_of_rate_is_reported(office):
    head = f"{PLAIN},Effective Date"
    office.accounts(head, "1,M,HOME,1/1/2015")
    office.accounts(head, "1,M,TIMED,9/1/2025")
    assert "earlier date" in str(office.accounts(head, "1,M,TIMED,10/1/2025"))
