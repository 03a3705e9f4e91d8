import re

import pytest
from django.test import Client

from estimator.desk.urls import call_patterns
from estimator.models import AccountNote, Look, MemberLink, SwitchRequest, TypedUsage
from tariffs.models.history import Permanent
from tariffs.roles import Role
from tests.desk.calls import PERSONAL, members_estimate, screen, signed_in

EVERYTHING = {"text": "Changed", "withdraw": "", "confirm": "", "remark": "Changed", "try": "battery"}


@pytest.fixture
def addresses(rep, billed, piedmont):
    """Every page that names one of this co-op's rows."""
    rep.open(screen(billed)).press("Save the note", {"text": "A private note"}).press("Make the member's link")
    typed = TypedUsage.objects.create(coop=piedmont, packed=b"")
    asked = SwitchRequest.objects.create(coop=piedmont, account_number=billed.number, contact="asker@example.com")
    callers = [screen(billed), f"/desk/estimates/{members_estimate(piedmont).reference}/", f"/desk/typed/{typed.pk}/"]
    pages = [str(each.pattern).replace("<int:number>", "0") for each in call_patterns]
    return [caller + page for caller in callers for page in pages] + [rep.path, f"/desk/requests/{asked.pk}/"]


def everything_kept():
    return [list(model.objects.values()) for model in (AccountNote, Look, MemberLink, SwitchRequest, TypedUsage)]


def test_a_stranger_is_sent_to_the_staff_login(addresses):
    stranger, before = Client(), everything_kept()
    for address in [*addresses, "/desk/", "/desk/type/", "/desk/requests/", "/desk/log/", "/desk/coops/"]:
        for response in (stranger.get(address), stranger.post(address, EVERYTHING)):
            assert response.url.startswith("/admin/login/?next=/desk/"), address
    assert everything_kept() == before


def test_another_coops_administrator_reaches_nothing(addresses, books, staff):
    other, before = signed_in(Client(), staff(books["randolph"], Role.ADMINISTRATOR)), everything_kept()
    for address in addresses:
        statuses = {other.client.get(address).status_code, other.client.post(address, EVERYTHING).status_code}
        assert statuses - {405} == {404}, address
    for wanted in ("40017", "dell", MemberLink.objects.get().reference, addresses[len(call_patterns)].split("/")[3]):
        assert "Nothing matches" in other.open(f"/desk/?q={wanted}").text()
    assert "Nobody is waiting" in other.open("/desk/requests/").text()
    assert "No looks to show" in other.open("/desk/log/").text()
    assert everything_kept() == before


def test_rate_staff_reach_no_account_and_reps_no_log(rep, billed, piedmont, staff):
    editor = signed_in(Client(), staff(piedmont, Role.EDITOR, Role.PUBLISHER))
    for address in ("/desk/", screen(billed), "/desk/requests/", "/desk/log/"):
        assert editor.client.get(address).status_code == 403
    assert rep.client.get("/desk/log/").status_code == 403


def test_a_rep_signs_in_at_the_admin_and_lands_on_the_desk(client, piedmont, staff):
    user = staff(piedmont, Role.REP)
    user.set_password("a long enough password")
    user.save()
    login = client.get("/desk/").url
    response = client.post(login, {"username": user.username, "password": "a long enough password"}, follow=True)
    assert response.request["PATH_INFO"] == "/desk/"


def test_a_lapsed_login_reloads_the_page_instead_of_filling_part_of_it(client, db):
    assert client.get("/desk/?q=a", headers={"HX-Request": "true"}).headers["HX-Refresh"] == "true"


def test_an_operator_picks_a_coop_and_sees_only_that(client, admin_user, billed):
    operator = signed_in(client, admin_user).open(screen(billed))
    assert operator.path == "/desk/coops/"
    assert PERSONAL["name"] in operator.press("Piedmont").open(screen(billed)).text()
    assert client.post("/desk/coops/?next=//example.com/", {"coop": "randolph"}).url == "/desk/"
    assert client.get(screen(billed)).status_code == 404


def test_desk_pages_are_never_cached(rep, billed):
    for address in ("/desk/", "/desk/?q=dell", screen(billed), f"{screen(billed)}bills/", "/desk/requests/"):
        assert "no-store" in rep.client.get(address).headers["Cache-Control"]


def test_every_page_of_an_account_is_logged(rep, billed):
    for each in call_patterns:
        address, before = screen(billed) + str(each.pattern).replace("<int:number>", "0"), Look.objects.count()
        if rep.client.get(address).status_code == 405:
            rep.client.post(address)
        assert Look.objects.filter(account=billed, who="first-rep").count() == before + 1, address


def test_the_log_outlasts_an_erased_account_and_keeps_nothing_personal(rep, billed, piedmont, staff):
    rep.open(screen(billed)).press("Save the note", {"text": "Private"}).press("Make the member's link")
    administrator = signed_in(Client(), staff(piedmont, Role.ADMINISTRATOR))
    assert "first-rep 40017 Opened the account" in administrator.open("/desk/log/?account=40017").text()
    assert "No looks" in administrator.open("/desk/log/?who=second").text()
    looks = Look.objects.count()
    billed.delete()
    assert administrator.open("/desk/log/").text().count("Erased account") == looks
    assert not any(detail in str(list(Look.objects.values())) for detail in [*PERSONAL.values(), "'40017'", "Private"])
    assert not AccountNote.objects.exists() and not MemberLink.objects.exists()


def test_nobody_edits_or_deletes_the_log(rep, billed, piedmont, staff):
    rep.open(screen(billed))
    look, looks = Look.objects.get(), Look.objects.all()
    for attempt in (look.save, look.delete, looks.delete, lambda: looks.update(who="someone else")):
        with pytest.raises(Permanent):
            attempt()
    assert signed_in(Client(), staff(piedmont, Role.ADMINISTRATOR)).client.post("/desk/log/").status_code == 405
    piedmont.delete()
    assert Look.objects.get().who == "first-rep"


@pytest.mark.parametrize(
    ("role", "sections"),
    [
        (Role.EDITOR, ["studies/"]),
        (Role.ADMINISTRATOR, ["", "requests/", "studies/", "imports/", "log/", "privacy/"]),
    ],
)
def test_the_admins_start_page_leads_to_the_sections_that_the_role_opens(client, piedmont, staff, role, sections):
    client.force_login(staff(piedmont, role))
    assert set(re.findall(r'href="/desk/([^"]*)"', client.get("/admin/").text)) == set(sections)
    assert {client.get(f"/desk/{section}").status_code for section in sections} == {200}


def test_the_admins_start_page_leads_the_operator_to_the_desk(admin_client, books):
    assert 'href="/desk/"' in admin_client.get("/admin/").text
