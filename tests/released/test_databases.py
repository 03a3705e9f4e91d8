"""Each release's SQLite database opens whole. Only commands, routes and released names are used."""

import csv
import io
import zipfile
from decimal import Decimal

import pytest
from PIL import Image

from tests.released import made_up
from tests.released.made_up import ON_DRAFT, ON_HOME, ON_TOU, TYPED_ON_HOME
from tests.released.released_site import ReleasedSite, Visitor
from tests.released.releases import RELEASES
from tests.waiting import wait_for

pytestmark = pytest.mark.xdist_group("released")

ADVISED = {  # The verdict, the schedule recommended, the bills on the current one, and the headline's figure.
    "switch": ("switch", "TOU", ON_HOME, "save about $153 a year"),  # 1,432.39 - 1,279.08
    "stay": ("stay", "TOU", ON_TOU, "about $153 more a year"),
    # A seventh of 6,000 kWh at 30¢ and the rest at 5¢ is 85.71 less than at 10¢: with tax 90, and the meter costs 120.
    "too_close": ("too_close", "HOME", TYPED_ON_HOME, "saves about $90 a year"),
}


@pytest.fixture(scope="module", params=RELEASES)
def site(request, tmp_path_factory):
    with ReleasedSite(tmp_path_factory.mktemp("released"), request.param) as released:
        released.copy_database()
        released.upgrade()
        yield released


def yearly(bills):
    return f"${sum(bills):,.0f}"


def totals(option):
    return [Decimal(bill["total"]) for bill in option["bills"]]


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def quantity(bill, label):
    (line,) = (line for line in bill["lines"] if line["label"] == label)
    return float(line["quantity"])


def test_every_row_keeps_its_values(site):
    site.assert_rows_kept()


def test_staff_log_in_to_their_own_roles(site):
    rep = Visitor(site.url).log_in("rep")
    draft = f"/admin/tariffs/version/{site.stored['ids']['draft']}/change/"
    assert "Made-up Member 1" in rep.text(f"/desk/accounts/{site.stored['accounts']['1001']}/")
    assert rep.request("GET", draft, allow_redirects=False).status_code in (302, 403, 404)
    assert "Made-up Home" in site.administrator.text(draft)


def test_uploads_hold_their_kwh(site):
    def summary(name):
        return site.api(f"usage/{site.stored['uploads'][name]}")["summary"]

    def months(name):
        return [(Decimal(each["delivered_kwh"]), Decimal(each["received_kwh"])) for each in summary(name)["months"]]

    assert months("home") == [(kwh, 0) for kwh in made_up.HOME_KWH]
    assert (months("solar"), months("shop")) == ([(620, 248)], [(7470, 0)])
    assert months("typed") == [(made_up.TYPED_KWH, 0)] * 12
    assert quantity(site.january("typed", schedule="GS"), "Demand") == made_up.TYPED_KW


def test_accounts_hold_every_reading_and_bill(site):
    def sheet(number, name):
        reply = site.administrator.post(f"/desk/privacy/{site.stored['accounts'][number]}/export/")
        return csv_rows(zipfile.ZipFile(io.BytesIO(reply.content)).read(f"{name}.csv"))

    for number, readings in (("1001", made_up.home()), ("1002", made_up.solar())):
        held = [(row["start"], float(row["kwh"]), float(row["received_kwh"])) for row in sheet(number, "readings")]
        assert held == [(at.isoformat(), delivered, received) for at, delivered, received in readings]
    assert [Decimal(row["Dollars"]) for row in sheet("1001", "bills")] == ON_HOME
    assert [float(row["kwh"]) for row in sheet("1003", "typed-bills")] == [800, 600] * 6


def test_stored_rates_bill_stored_usage_to_the_cent(site):
    assert site.january_totals() == made_up.JANUARY_TOTALS


def test_results_open_as_they_were_given(site):
    site.assert_results_as_given()
    for estimate in site.stored["estimates"].values():
        assert estimate["headline"] in site.member.get(f"/result/{estimate['token']}/download/").text
        assert "Made-up Time of Use" in site.member.text(f"/result/{estimate['token']}/option/0/")


def test_results_have_the_worked_figures(site):
    for name, (verdict, schedule, bills, figure) in ADVISED.items():
        estimate = site.stored["estimates"][name]
        advice = site.api(f"estimates/{estimate['token']}")["advice"]
        assert (advice["verdict"], advice["recommended"]["schedule"]) == (verdict, schedule)
        assert totals(advice["current"]) == bills
        page = site.member.text(f"/result/{estimate['token']}/")
        assert figure in page and yearly(bills) in page
        # The desk prices the stored request anew, so its words are today's.
        assert yearly(bills) in site.administrator.text(f"/desk/estimates/{estimate['reference']}/")


def test_what_ifs_are_kept(site):
    estimate = site.stored["estimates"]["what_if"]
    outcome = site.api(f"estimates/{estimate['token']}")["advice"]["what_if"]
    assert Decimal(outcome["before_total"]) == sum(ON_TOU)
    tried = {finding["what_if"] for finding in outcome["findings"]}
    assert tried == {"vehicle", "solar", "battery", "shift", "change_percent"}
    assert "9,000 miles" in site.member.text(f"/result/{estimate['token']}/")
    assert "9,000 miles" in site.administrator.text(f"/desk/estimates/{estimate['reference']}/")


def test_a_members_link_opens(site):
    link = site.stored["link"]
    page = site.member.text(f"/link/{link['token']}/")
    assert link["headline"] in page and yearly(ON_HOME) in page and yearly(ON_TOU) in page
    assert f"${ON_TOU[0]}" in site.member.text(f"/link/{link['token']}/option/0/")


def test_staff_pages_show_what_was_recorded(site):
    ids, account = site.stored["ids"], site.stored["accounts"]["1001"]
    expected = {
        f"/desk/accounts/{account}/": ["A made-up note about a call.", yearly(ON_HOME), yearly(ON_TOU)],
        # (12 x (20 - 4) + 8,400 x 0.11) x 1.05 = 1,171.80
        f"/desk/typed/{ids['typed']}/": ["Made-up Mémber 3", "$1,172"],
        f"/desk/requests/{ids['confirmed']}/": ["Made-up Time of Use", "Called the made-up number."],
        f"/desk/requests/{ids['waiting']}/": ["member1@example.org", site.stored["link"]["reference"]],
        "/desk/log/?who=made-up-rep": ["Wrote a note", "Typed in bills"],
        "/desk/imports/": ["3 of 3", "9,504 of 9,504", "12 of 12"],  # 8,760 + 744 hours
        "/admin/tariffs/realbill/": ["A made-up January", "$110.25", "Matches"],
        "/admin/tariffs/change/": ["made-up-operator", "555-0199"],
    }
    for path, phrases in expected.items():
        page = site.administrator.text(path)
        assert [phrase for phrase in phrases if phrase not in page] == [], path
    assert Image.open(io.BytesIO(site.member.get(f"/logo/{site.stored['logo']}.png").content)).size == (8, 8)


def test_a_change_in_the_history_can_be_put_back(site):
    def phone():
        return next(coop["phone"] for coop in site.api("coops") if coop["slug"] == made_up.SLUG)

    assert phone() == "555-0199"
    site.administrator.post(f"/admin/tariffs/change/{site.stored['ids']['change']}/put-back/")
    assert phone() == "555-0100"


def test_an_api_key_works_unless_it_was_revoked(site):
    def look_up(key):
        headers = {"Authorization": f"Bearer {key}"}
        return site.member.request("POST", "/api/v1/accounts/lookup", json={"number": "1001"}, headers=headers)

    assert totals(look_up(made_up.API_KEY).json()["advice"]["current"]) == ON_HOME
    assert look_up(made_up.REVOKED_API_KEY).status_code == 401


def study_rows(site, name):
    rows = csv_rows(site.administrator.get(f"/desk/studies/{site.stored['studies'][name]}/csv/").content)
    return [row for row in rows if row["Account"] == "1001"]


def test_studies_keep_their_results(site):
    (wrong_rate,), (rate_change,) = study_rows(site, "wrong-rate"), study_rows(site, "rate-change")
    assert (wrong_rate["Best rate"], Decimal(wrong_rate["Yearly saving"])) == ("TOU", sum(ON_HOME) - sum(ON_TOU))
    assert Decimal(rate_change["Yearly cost after"]) == sum(ON_DRAFT)
    assert [Decimal(row["Our figure"]) for row in study_rows(site, "bill-match")] == ON_HOME
    rise = f"+${sum(ON_DRAFT) - sum(ON_HOME)}"
    for name, phrase in {"wrong-rate": "$153", "rate-change": rise, "bill-match": "12 of 12"}.items():
        assert phrase in site.administrator.text(f"/desk/studies/{site.stored['studies'][name]}/")


def test_a_cancelled_study_resumes_on_the_rates_that_it_stored(site):
    study = f"/desk/studies/{site.stored['studies']['cancelled']}/"
    site.administrator.post(f"{study}resume/")
    wait_for(lambda: f"{study}csv/" in site.administrator.get(study).text, "the study")
    assert [Decimal(row["Yearly cost after"]) for row in study_rows(site, "cancelled")] == [sum(ON_DRAFT)]


def test_the_load_fit_and_peak_factor_are_still_used(site):
    fit = site.administrator.text(f"/admin/estimator/loadfit/{site.stored['ids']['fit']}/change/")
    assert "In use" in fit and "Meters fitted: 10." in fit
    # The fitted homes use a seventh of their kWh in the peak hours.
    peak_kwh = quantity(site.january("typed", schedule="TOU"), "Peak energy")
    assert peak_kwh == pytest.approx(made_up.TYPED_KWH / 7, rel=0.05)
    # The highest hour is 3 kW, and staff set 1.5 for businesses.
    assert quantity(site.january("home", schedule="GS", answers={"class": "commercial"}), "Demand") == 4.5
