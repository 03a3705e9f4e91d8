"""A steady kW is 720 kWh in September and 744 in October. HOME is $20 a month and 10¢ a kWh."""

from datetime import date

import pytest
from django.core.management import CommandError

from estimator.accounts.importing import storing
from estimator.accounts.importing.service_days import ServiceDays
from estimator.models import Account, Look
from tests.accounts import make_account
from tests.membership.office import problems

SEPTEMBER, OCTOBER = ("2025-09-01", "2025-10-01"), ("2025-10-01", "2025-11-01")
AUTUMN_BILLS = ("Account,From,To,kWh,Amount", "1,9/1/2025,9/30/2025,500,70", "1,11/1/2025,11/30/2025,500,70")
DATED = "Account,Meter,Rate,Status,Connect Date,Disconnect Date"


def rates(office):
    return [(service["meter"], service["schedule"], service["riders"]) for service in office.services()]


def test_a_house_and_a_barn_are_found_wherever_their_rows_stand(office, monkeypatch):
    monkeypatch.setattr(storing, "BATCH_ROWS", 2)
    others = [f"{number},M{number},HOME,1" for number in range(2, 8)]
    report = office.accounts("Account,Meter,Rate,Mult", '"1,001",H,HOME,0', *others, "1001,B,FARM,40.000")
    office.read("H", *SEPTEMBER)
    office.read("B", *SEPTEMBER, kw=0.5)
    assert (report["added"], problems(report)) == (7, "")
    assert office.kwh("1001") == [720, 14400]
    assert (office.account("1001").meter, office.account("1001").schedule) == ("H", "HOME")


def test_statuses_as_systems_write_them(office):
    words = {
        "active": [
            "A",
            "Active",
            "ACT",
            "Y",
            "1",
            "Open",
            "A - Active",
            "In Service",
            "Pending Final",
            "Connected",
            "",
        ],
        "closed": ["I", "F", "Final", "FINAL BILLED", "Inactive", "N", "D", "Disconnected", "Not Active", "I-Inactive"],
        "pending": ["P", "Pending", "Pending Connect"],
    }
    listed = [(word, status) for status, some in words.items() for word in some]
    rows = (f"{number},M{number},{word}" for number, (word, _status) in enumerate(listed))
    report = office.accounts("Account,Meter,Acct Status", *rows, "99,M99,C")
    assert [(word, office.shown(str(number))["status"]) for number, (word, _status) in enumerate(listed)] == listed
    assert [problem["rows"] for problem in report["doubts"].values()] == [[len(listed) + 2]]
    office.accounts("Account,Inactive", "0,Y", "11,N")
    assert [office.shown(number)["status"] for number in ("0", "11")] == ["closed", "active"]


@pytest.mark.parametrize(
    ("texts", "day"),
    [
        ("12/31/9999|9999-12-31 00:00:00|00/00/0000|1/1/1900|0|99999999|  /  /|12/31/99|1/1/00|0001-01-01", None),
        ("12/31/2099|99991231|19000101|2958465|12/30/1899|1970-01-01|01-JAN-00|1/0/1900", None),
        ("9/3/2025|09-03-25|20250903|9032025|03-SEP-25|Sep 3, 2025|45903|2025-09-03T00:00:00-04:00", date(2025, 9, 3)),
    ],
)
def test_disconnect_dates_and_their_placeholders(texts, day):
    days = ServiceDays("mdy", date(2026, 1, 1))
    assert {text: days.read(text, is_an_end=True) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), day)


def test_old_connect_dates_are_read_and_day_first_ones_are_asked_about(office):
    office.accounts("Account,Connect Date", "1,6/1/85", "2,6/1/1952")
    assert [office.account(number).services[0].spells[0].first.year for number in "12"] == [1985, 1952]
    with pytest.raises(CommandError, match="other way round"):
        office.send("accounts", "Account,Move In", "3,1/2/2020", "4,25/2/2020")
    assert Account.objects.count() == 2


@pytest.mark.parametrize(
    "files",
    [
        [[DATED, "1,M,HOME,I,1/1/2015,9/30/2025", "2,M,HOME,A,10/1/2025,12/31/9999"]],
        [[DATED, "2,M,HOME,A,10/1/2025,", "1,M,HOME,F,1/1/2015,10/1/2025"]],
        [[DATED, "1,M,HOME,A,1/1/2015,"], [DATED, "2,M,HOME,A,10/1/2025,"]],
        [["Account,Meter,Move Out", "1,M,9/30/2025", "2,M,"]],
        [["Account,Meter", "1,M"], ["Account,Meter,Move In", "2,M,10/1/2025"]],
    ],
)
def test_each_tenant_has_their_own_days(office, files):
    office.read("M", "2025-09-01", "2025-11-01")
    for lines in files:
        office.accounts(*lines)
    assert (office.kwh("1"), office.kwh("2")) == ([720], [744])


def test_without_dates_only_bills_show_whose_days_they_are(office):
    office.read("M", "2025-09-01", "2025-11-01")
    office.accounts("Account,Meter,Status", "1,M,Inactive", "2,M,Active", "3,M,Pending")
    assert [office.kwh(number) for number in "123"] == [[None]] * 3
    assert "Days left out: 61" in office.services("2")[0]["warnings"][0]
    office.bills("Account,From,To,Amount", "1,9/1/2025,9/30/2025,92", "2,10/1/2025,10/31/2025,94.40")
    assert [office.kwh(number) for number in "123"] == [[720], [744], [None]]


@pytest.mark.parametrize("in_one_file", [True, False])
def test_a_tenant_who_returns_does_not_see_the_one_between(office, in_one_file):
    office.read("M", "2025-08-01", "2025-11-01")
    rows = ["1,M,HOME,I,1/1/2015,8/31/2025", "2,M,HOME,I,9/1/2025,9/30/2025", "1,M,HOME,A,10/1/2025,"]
    if not in_one_file:
        office.accounts(DATED, *rows[:2])
        rows = ["1,M,HOME,A,10/1/2025,8/31/2025"]
    office.accounts(DATED, *rows)
    assert (office.kwh("1"), office.kwh("2"), office.shown()["status"]) == ([744 + 744], [720], "active")


@pytest.mark.parametrize(
    "files",
    [
        [[DATED, "1,NEW,HOME,A,9/15/2025,", "1,OLD,HOME,A,1/1/2015,9/14/2025"]],
        [[DATED, "1,OLD,HOME,I,1/1/2015,9/15/2025", "1,NEW,HOME,A,9/15/2025,"], [DATED, "1,NEW,HOME,A,9/15/2025,"]],
        [["Account,Meter,Rate,Install Date,Removal Date", "1,OLD,HOME,1/1/2015,9/15/2025", "1,NEW,HOME,9/15/2025,"]],
        [["Account,Location,Meter,Rate,Status", "1,7,NEW,HOME,Active", "1,7,OLD,HOME,Inactive"]],
        [["Account,Meter,Rate", "1,OLD,HOME"], ["Account,Meter,Rate", "1,NEW,HOME"]],
        [["Account,Meter,Rate", "1,OLD,TIMED"], ["Account,Meter,Rate", "1,NEW,HOME"]],
        [[DATED, "1,OLD,HOME,A,,"], [DATED, "1,NEW,HOME,A,,"], [DATED, "1,NEW,HOME,A,,", "1,OLD,HOME,I,,"]],
        [[DATED, "1,OLD,HOME,A,1/1/2015,"], [DATED, "1,OLD,HOME,I,1/1/2015,9/14/2025", "1,NEW,HOME,A,9/15/2025,"]],
        [[f"{DATED},Location", row] for row in ("1,OLD,HOME,A,1/1/2015,,7", "1,NEW,HOME,A,9/15/2025,,7")],
    ],
)
def test_a_meter_exchange_keeps_one_history(office, files):
    office.read("OLD", "2025-09-01", "2025-09-15")
    office.read("NEW", "2025-09-15", "2025-10-01")
    for lines in files:
        office.accounts(*lines)
    assert (rates(office), office.kwh(), office.shown()["status"]) == ([("NEW", "HOME", [])], [720], "active")


def test_each_meter_has_its_own_multiplier_and_only_its_own_days(office):
    office.read("OLD", *SEPTEMBER)
    office.read("NEW", *SEPTEMBER)
    office.read("H", *SEPTEMBER)
    head = "Account,Meter,Rate,Multiplier,Meter Set Date,Meter Removed"
    office.accounts(head, "1,H,HOME,1,1/1/2010,", "1,OLD,FARM,10,1/1/2010,9/10/2025", "1,NEW,FARM,20,9/11/2025,")
    assert office.kwh() == [720, 240 * 10 + 480 * 20]


def test_a_new_meter_whose_multiplier_is_unknown_gives_no_advice(office):
    office.read("NEW", *SEPTEMBER)
    office.accounts("Account,Meter,Rate,Multiplier", "1,OLD,HOME,40")
    office.accounts("Account,Meter", "1,NEW")
    [service] = office.services()
    assert service["advice"] is None and "old meter had a multiplier" in service["warnings"][0]


def test_a_rider_ends_when_its_row_goes(office):
    others = ["2,N,HOME", "2,N,GREEN"]
    office.accounts("Account,Meter,Rate", "1,M,HOME", "1,M,GREEN", *others)
    office.accounts("Account,Meter,Rate", "1,M,HOME", *others)
    assert rates(office) == [("M", "HOME", [])]


def test_a_barn_in_a_later_file_leaves_the_house_alone(office):
    office.accounts("Account,Meter,Rate", "1,H,HOME")
    assert "one more service" in problems(office.accounts("Account,Meter,Rate", "1,B,FARM"))
    assert "does not say which" in problems(office.accounts("Account,Rate,Phone", "1,TIMED,555-0100"))
    assert (rates(office), office.account().phone) == ([("H", "HOME", []), ("B", "FARM", [])], "555-0100")
    office.accounts("Account,Status", "1,Final")
    assert office.shown()["status"] == "closed"


def test_a_second_service_taken_for_an_exchange_is_set_right_by_a_file_with_both(office):
    office.accounts("Account,Meter,Rate", "1,H,HOME")
    assert "as a meter exchange" in problems(office.accounts("Account,Meter,Rate", "1,WELL,HOME"))
    office.accounts("Account,Meter,Rate", "1,WELL,HOME", "1,H,HOME")
    assert [(service["meter"], service["earlier_meters"]) for service in office.services()] == [("H", []), ("WELL", [])]


def test_a_member_who_moves_keeps_both_homes_apart(office):
    head = "Account,Address,Meter,Rate,Connect Date,Disconnect Date"
    office.accounts(head, "1,1 Old Rd,A,HOME,1/1/2015,9/30/2025", "1,2 New Rd,B,HOME,10/1/2025,")
    assert [service["status"] for service in office.services()] == ["closed", "active"]
    assert (office.account().address, office.account().meter) == ("2 New Rd", "B")


@pytest.mark.parametrize(
    "lines",
    [
        ["Account,Meter,Rate,Rider", "1,M,HOME,HEATER", "1,M,HOME,green"],
        ["Account,Meter,Rate Code", "1,M,HEATER", "1,M,HOME", "1,M,GREEN"],
        ["Account,Meter,Rate,Rider", "1,M,HOME,", "1,,,HEATER", "1,,,GREEN"],
        ["Account,Meter,Rate,Rider,Eff Date", "1,M,HOME,HEATER,1/1/2024", "1,M,HOME,GREEN,1/1/2025"],
        ["Account,Meter,Rate,Start Date", "1,M,HOME,1/1/2015", "1,M,HEATER,1/1/2024", "1,M,GREEN,1/1/2025"],
    ],
)
def test_a_row_for_each_rider(office, lines):
    assert problems(office.accounts(*lines)) == ""
    assert rates(office) == [("M", "HOME", ["HEATER", "GREEN"])]


@pytest.mark.parametrize(
    ("files", "priced"),
    [
        # 20 + 50, less the credit of 4, or with a light at 9.
        ([["Account,Meter,Rate,Riders,Effective Date", "1,M,HOME,HEATER,11/1/2025"]], [70, 66]),
        ([["Account,Meter,Rate,Riders", "1,M,HOME,HEATER"]], [70, 70]),
        ([["Account,Riders", "1,HEATER"], ["Account,Riders,Effective", "1,HEATER,11/1/2025"]], [70, 66]),
        ([["Account,Lights,Effective", "1,LED,11/1/2025"]], [70, 79]),
        ([["Account,Meter,Rate,Lights,Start Date", "1,M,HOME,,1/1/2015", "1,M,YARD,LED,11/1/2025"]], [70, 79]),
        ([["Account,Riders,Effective", "1,,11/1/2025", "1,HEATER,1/1/2025"]], [66, 70]),
        ([["Account,Riders,Effective", "1,HEATER,1/1/2025"], ["Account,Riders,Effective", "1,,11/1/2025"]], [66, 70]),
        ([["Account,Meter,Rate,Eff Date,End Date", "1,M,HOME,,", "1,M,HEATER,1/1/2025,9/30/2025"]], [66, 70]),
    ],
)
def test_a_bill_is_priced_on_what_held_then(office, files, priced):
    office.accounts("Account,Meter,Rate", "1,M,HOME")
    office.bills(*AUTUMN_BILLS)
    for lines in files:
        office.accounts(*lines)
    assert office.figures("priced") == [priced]


def test_a_rate_is_not_guessed_before_its_date_or_taken_early(office):
    office.accounts("Account,Meter,Rate,Effective Date", "1,M,HOME,10/1/2025", "1,M,TIMED,2/1/2026")
    office.bills(*AUTUMN_BILLS)
    assert (office.figures("priced"), rates(office)) == ([[None, 70]], [("M", "HOME", [])])
    assert office.shown(on="2026-02-01")["services"][0]["schedule"] == "TIMED"


def test_lights_on_their_own_are_a_service_with_bills(office):
    office.accounts("Account,Meter,Rate,Lights", "1,,YARD,LED", "1,M,HOME,0", "1,NONE,YARD,LED x2")
    office.bills("Account,Meter,From,To,kWh,Amount", "1,M,9/1/2025,9/30/2025,500,70", "1,,9/1/2025,9/30/2025,0,27")
    assert (office.figures("priced"), office.account().meter) == ([[27], [70]], "M")
    assert "only lights" in office.services()[0]["warnings"][0]


def test_an_account_from_before_services_keeps_its_history(office):
    make_account(office.coop, "1", usage=None, meter="OLD", schedule="01", riders=["GREEN"], read_day=9)
    office.read("OLD", "2025-09-01", "2025-09-15")
    office.read("NEW", "2025-09-15", "2025-10-01")
    office.send("codes", "code,schedule", "1,home")
    office.accounts("Account,Meter", "1,NEW")
    assert (rates(office), office.kwh(), office.account().read_day) == ([("NEW", "HOME", ["GREEN"])], [720], 9)
    Account.objects.update(schedule="TIMED")
    assert rates(office) == [("NEW", "TIMED", ["GREEN"])]


def test_codes_are_mapped_before_or_after_and_for_past_bills(office):
    office.accounts("Account,Meter,Rate,Riders", "1,M,1H,G7")
    office.bills("Account,From,To,kWh,Amount,Rate", "1,9/1/2025,9/30/2025,500,73,01", "1,11/1/2025,11/30/2025,500,78,")
    assert office.figures("priced") == [[None, None]]
    rows = ["1,HOME,,", "1h,HOME,HEATER,YARD:LED=1", "G7,,GREEN,", "X,NOPE,,", "Y,HOME,NOPE,", "Z,,,"]
    report = office.send("codes", "code,schedule,riders,lights", *rows)
    assert (report["added"], len(report["skipped"])) == (3, 3)
    # 70 + 3; and 70 - 4 + 3 + 9.
    assert (office.figures("priced"), office.account().riders) == ([[73, 78]], ["HEATER", "GREEN"])
    assert problems(office.accounts("Account,Meter,Rate", "2,N,001")) == ""
    assert office.account("2").schedule == "HOME"


def test_the_command_prints_the_account_as_of_a_day_and_is_logged(office):
    office.accounts(DATED, "001,M,HOME,I,1/1/2015,10/31/2025")
    office.read("M", "2025-09-01", "2025-11-01")
    then = office.shown(on="2025-09-30")
    assert (then["status"], then["services"][0]["usage"]["delivered_kwh"]) == ("active", "720.000")
    assert "(Closed)" in office.command("account", "1")
    assert [look.what for look in Look.objects.all()] == ["Opened the account"] * 2
