"""The desk, links, studies, the API and privacy, on accounts with a past. TIMED saves a steady load a quarter."""

import pytest

from estimator.accounts.erased import ErasedReadings
from estimator.models import Account, ApiKey, BilledPeriod, MemberLink, MeterUsage, RateCode, SwitchRequest
from estimator.privacy.erasure import erase
from estimator.privacy.export import export
from tariffs.roles import Role
from tests.desk.calls import screen, signed_in
from tests.loads import metered
from tests.membership.office import problems
from tests.privacy.test_erasure import tables_by_trace
from tests.privacy.test_export import files_in
from tests.studies.membership import rows_of, studied

HEAD = "Account,Meter,Rate,Connect Date,Disconnect Date"
MOVE = (HEAD, "70017,MTR-Q,HOME,1/1/2015,9/30/2025", "2,MTR-Q,HOME,10/1/2025,")
CONTRADICTION = ("Account,Meter,From,To,kWh,Amount", "1,H,10/1/2025,10/31/2025,29760,2996")


@pytest.fixture
def desk(office, client, staff):
    return signed_in(client, staff(office.coop, Role.ADMINISTRATOR))


@pytest.fixture
def farm(office):
    office.accounts("Account,Meter,Rate,Address", "1,H,HOME,The house", "1,B,HOME,The barn")
    office.read("H", "2025-01-01", "2026-01-01")
    office.read("B", "2025-01-01", "2026-01-01", kw=2)
    return office.account()


@pytest.fixture
def look_up(office, client):
    key = ApiKey(coop=office.coop, name="Portal")
    headers = {"Authorization": f"Bearer {key.draw_secret()}"}
    key.save()
    return lambda **body: client.post("/api/v1/accounts/lookup", body, "application/json", headers=headers)


def test_a_switch_is_recorded_for_one_service_and_closed_by_the_import(office, farm, desk):
    page = desk.open(screen(farm)).follow("The barn")
    button = page.page.xpath("//button[@name='wanted']")[0]
    for wanted in (button.get("value"), button.get("value"), "Plan NOPE (NOPE)"):
        page.client.post(button.get("formaction"), {"wanted": wanted})
    asked = SwitchRequest.objects.get()
    assert (asked.service, asked.codes) == (2, ["TIMED", "HEATER"])
    assert "has waited" in desk.open(page.path).text() and "has waited" not in desk.open(screen(farm)).text()
    assert "The barn" in desk.open(f"/desk/requests/{asked.pk}/").text()

    office.accounts("Account,Meter,Rate,Riders", "1,H,TIMED,HEATER", "1,B,HOME,")
    assert SwitchRequest.objects.get().is_waiting
    office.accounts("Account,Meter,Rate", "1,B,T2")
    office.send("codes", "code,schedule,riders", "T2,TIMED,HEATER")
    assert SwitchRequest.objects.get().outcome == "done" and "now has the rate" in farm.notes.first().text
    assert desk.client.get(f"/desk/accounts/{farm.pk}-3/").status_code == 404


def test_contradicted_readings_give_no_switch_anywhere(office, farm, desk, look_up):
    desk.client.post(f"{screen(farm)}link/")
    office.bills(*CONTRADICTION)
    desk.client.post(f"{screen(farm)}link/")
    desk.client.post(f"{screen(farm)}switch/", {"wanted": "Plan TIMED (TIMED)"})

    assert not MemberLink.objects.exists() and not SwitchRequest.objects.exists()
    assert "40 times" in desk.open(screen(farm)).text() and "Read aloud" not in desk.text()
    assert "40 times" in look_up(number="1").json()["message"]
    barn, house = rows_of(studied(office.coop, "wrong-rate"))
    assert (barn["Service"], barn["Finding"]) == ("2", "Would save by switching")
    assert "40 times" in house["Why not studied"]


def test_the_api_advises_on_any_service(farm, look_up):
    replies = [look_up(number="1", **choice).json() for choice in ({}, {"service": 2}, {"meter": "B"})]
    assert [reply["advice"]["usage"]["delivered_kwh"] for reply in replies] == ["8760.000", "17520.000", "17520.000"]
    assert [service["number"] for service in replies[0]["services"]] == [1, 2]
    assert look_up(number="1", service=3).status_code == 404


def test_a_closed_account_is_found_marked_and_not_studied(office, desk):
    office.accounts(*MOVE)
    office.read("MTR-Q", "2025-01-01", "2026-01-01")
    assert "Closed" in desk.open("/desk/?q=mtr-q").text()
    assert "Its last day was Sep 30, 2025" in desk.open("/desk/?q=70017").text()
    assert "Record their switch" not in desk.text()
    assert [row["Account"] for row in rows_of(studied(office.coop, "wrong-rate"))] == ["2"]


def test_a_link_is_withdrawn_once_its_readings_prove_to_be_anothers(office, desk, settings):
    settings.PUBLIC_URL = "https://rates.example.coop/"
    office.accounts("Account,Meter,Rate", "2,MTR-Q,HOME")
    office.read("MTR-Q", "2025-09-25", "2026-01-01")
    desk.open(screen(office.account("2"))).press("Make the member's link")
    assert desk.page.get_element_by_id("link-address").value.startswith("https://rates.example.coop/link/")
    office.accounts(*MOVE)
    assert not MemberLink.objects.exists()
    desk.open(screen(office.account("2"))).press("Make the member's link")
    office.accounts(*MOVE)
    assert MemberLink.objects.get().advice.usage.start.month == 10


def test_export_and_erasure_take_only_the_accounts_own_days_for_good(office):
    office.accounts(*MOVE)
    office.read("MTR-Q", "2025-09-01", "2025-11-01")
    files = files_in(export(office.account("70017"), "someone"))
    assert files["readings.csv"].count("\n2025-09") == 720 and "\n2025-10" not in files["readings.csv"]
    assert "2025-09-30,Disconnected" in files["services.csv"]

    erase(office.account("70017"), "someone")
    assert "stays erased" in problems(office.accounts(HEAD, f"0{MOVE[1]}", MOVE[2]))
    bills = office.bills("Account,From,To,Amount", '"70,017",9/1/2025,9/30/2025,92', "2,10/1/2025,10/31/2025,94.40")

    assert "stays erased" in problems(bills) and (Account.objects.count(), BilledPeriod.objects.count()) == (1, 1)
    assert len(MeterUsage.objects.get().usage.start) == 744 and office.kwh("2") == [744]
    again = ErasedReadings(office.coop, ["MTR-Q"]).removed_from("MTR-Q", metered("2025-09-01", "2025-11-01", 1))
    assert again.delivered_ukwh.sum() == 744e6
    assert tables_by_trace([" 70017 "]) == {" 70017 ": []}


def test_an_erased_accounts_readings_stay_out_until_someone_else_has_the_meter(office):
    office.accounts(HEAD, "1,M,HOME,,")
    erase(office.account(), "someone")
    office.accounts(HEAD, "1,NEW,HOME,,", "3,OTHER,HOME,,")
    usage = metered("2025-09-01", "2025-11-01", 1)
    erased = ErasedReadings(office.coop, ["M", "NEW", "OTHER"])
    assert [erased.removed_from(meter, usage) for meter in ("M", "NEW", "OTHER")] == [None, None, usage]
    office.accounts(HEAD, "2,M,HOME,10/1/2025,")
    assert ErasedReadings(office.coop, ["M"]).removed_from("M", usage).delivered_ukwh.sum() == 744e6


def test_the_study_matches_a_bill_on_whole_kwh_and_billed_demand(office):
    office.accounts("Account,Meter,Rate", "1,B,FARM")
    office.read("B", "2025-10-01", "2025-11-01", kw=10.0006)
    office.bills("Account,From,To,kWh,kW,Amount", "1,10/1/2025,10/31/2025,7440,18,815.20")  # 40 + 595.20 + 180.
    assert [row["Likely cause"] for row in rows_of(studied(office.coop, "bill-match"))] == ["Matches to the cent"]


def test_codes_are_listed_and_mapped_at_the_desk(office, desk):
    office.accounts("Account,Meter,Rate,Riders", "1,A,01,", "2,B,01,PAPERLESS")
    page = desk.open("/desk/imports/").follow("Rate codes")
    assert "01 A schedule 2 PAPERLESS A rider 1" in page.text()
    page.press("Map this code", {"schedule": "HOME", "riders": ["GREEN"]}).press("Map this code", {"schedule": "-"})
    assert "Every code on an account or a bill is known" in page.text()
    assert (office.account("2").schedule, office.account("2").riders) == ("HOME", ["GREEN"])
    page.press("Remove")
    assert (office.account("2").schedule, RateCode.objects.count()) == ("01", 1)
