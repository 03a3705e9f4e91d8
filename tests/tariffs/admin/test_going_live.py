from datetime import date, timedelta

import lxml.html
import pytest

from estimator.advice.advise import advise
from estimator.advice.request import Request
from estimator.usage.typed import TypedBill, read_bills
from tariffs.admin.scope import page_of
from tariffs.formats.yaml_book import read_book, write_book
from tariffs.models import Block, Coop, RealBill, Version
from tariffs.roles import Role
from tariffs.store import book_of, copy_to_draft, load_bundled_books, publish
from tariffs.store.drafts import today_at
from tariffs.store.importing import import_book
from tests.tariffs.admin.conftest import text_of


@pytest.fixture
def to_do(admin_client):
    """The lines of the start page's checklist that are not done, each with its address."""

    def listed():
        page = lxml.html.fromstring(admin_client.get("/admin/").text)
        return {text_of(link): link.get("href") for link in page.xpath("//ol[@class='checklist']/li[not(@class)]//a")}

    return listed


def hide(coop):
    Coop.objects.filter(pk=coop.pk).update(is_open=False)


def test_a_coop_added_in_the_admin_is_hidden_and_cannot_be_opened_empty(form, admin_client, to_do):
    assert not form("/admin/tariffs/coop/add/").send(name="Made-up Valley", slug="made-up")
    coop = Coop.objects.get()

    assert "No schedule is published" in form(coop, "launch").send(_open="yes")
    assert not Coop.objects.get().is_open
    lines = to_do()
    assert len(lines) == 7
    assert {admin_client.get(address).status_code for address in lines.values()} == {200}


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda: Block.objects.update(price=None), "Look for a missing price"),
        (lambda: Version.objects.update(offer="on_request"), "No schedule is offered to an ordinary home"),
        (lambda: None, ""),
    ],
)
def test_it_opens_only_if_a_home_can_be_priced(form, coop, spoil, reason):
    hide(coop)
    spoil()

    assert reason in form(coop, "launch").send(_open="yes")
    assert Coop.objects.get().is_open == (not reason)


def test_the_operator_hides_bundled_coops_and_setup_leaves_them_so(admin_client, client, books):
    others = [coop.pk for slug, coop in books.items() if slug != "piedmont"]
    admin_client.post("/admin/tariffs/coop/", {"action": "hide", "_selected_action": others})
    load_bundled_books()

    assert client.get("/").url == "/coop/piedmont/"
    assert [coop["slug"] for coop in client.get("/api/v1/coops").json()] == ["piedmont"]


def test_a_coop_with_no_standard_rate_needs_attention_until_one_is_published(form, admin_client, coop, to_do):
    Version.objects.update(offer="optional")
    page = form(to_do()["A standard rate for each class"])
    assert not page.send(residential="RS")
    preview = form(page.response.url)
    assert "Study what this would do" in text_of(preview.page)
    assert not preview.send()

    assert book_of(coop).on(today_at(coop)).tariffs["RS"].offer == "standard"
    assert "A home: RS. A business, farm, church or school: no standard rate." in admin_client.get("/admin/").text


def test_no_adjustment_a_matched_bill_and_an_administrator_are_ticked_off(form, coop, published, staff, to_do):
    # $36.00 + 250 kWh at 12.75 cents, $31.88 + 250 at 11.07, $27.68 = $95.56, and $6.69 of tax.
    figures = {"first": "2025-01-01", "last": "2025-01-31", "kwh": 500, "total": "102.25"}
    coop.adjustments.all().delete()
    before = to_do()
    assert not form(before["The power cost adjustment"]).send()
    RealBill.objects.create(schedule=published.tariff, name="January", **figures)
    staff(coop, Role.ADMINISTRATOR)

    assert before.keys() - to_do().keys() == {"The power cost adjustment", "A real bill matched", "Staff"}


def old_rate_doubts(coop):
    book, today = book_of(coop), today_at(coop)
    bills = [TypedBill(date(today.year - 1, month, 1), "1000") for month in range(1, 13)]
    advice = advise(book.on(today), read_bills(bills, book.time_zone, today).usage, Request())
    return [doubt.text for doubt in advice.doubts if "date from" in doubt.text], " ".join(advice.notes)


def test_old_rates_are_doubted_until_staff_confirm_them(form, client, coop, published, to_do):
    coop.tariffs.exclude(code="RS").delete()
    Version.objects.exclude(pk=published.pk).delete()
    Version.objects.update(starts="2015-03-01")
    Coop.objects.update(phone="919-555-0100")
    doubts, notes = old_rate_doubts(coop)
    assert "date from 2015" in doubts[0] and "still stand. Call 919-555-0100." in notes

    assert not form(to_do()["Rates that still stand"]).send()
    today = today_at(coop)
    said = f"On {today:%B} {today.day}, {today.year}, the co-op confirmed"
    doubts, notes = old_rate_doubts(coop)
    assert not doubts and said in notes
    assert said in client.get("/coop/piedmont/rates/RS/").text
    assert "Rates that still stand" not in to_do()
    assert read_book(write_book(book_of(coop)).encode()).rates_confirmed_on == today

    Coop.objects.update(rates_confirmed_on=today - timedelta(days=732))
    assert "Rates that still stand" in to_do()


def test_a_confirmation_does_not_cover_an_old_schedule_that_is_added_later(coop, published, to_do):
    Coop.objects.update(rates_confirmed_on=today_at(coop))
    publish(copy_to_draft(published, date(2015, 1, 1), coop.tariffs.create(code="OLD")))

    assert "Rates that still stand" in to_do()


@pytest.mark.parametrize(("code", "stands"), [("OLD", False), ("RS", True)])
def test_nor_one_that_is_imported_later(coop, published, code, stands):
    book = book_of(coop)
    old = book.tariffs[0].model_copy(update={"code": code, "starts": date(2015, 1, 1), "offer": "optional"})
    file = write_book(book.with_version(old)).encode()
    Coop.objects.update(rates_confirmed_on=today_at(coop))
    import_book(read_book(file))

    coop.refresh_from_db()
    assert bool(coop.rates_confirmed_on) == stands


def test_only_the_coops_own_rates_are_offered_to_copy(form, coop, published):
    other = Coop.objects.create(slug="made-up", name="Made-up Valley")

    def offered(query):
        return form(f"/admin/tariffs/tariff/add/{query}").page.xpath("//select[@name='copy_of']/option/@value")[1:]

    assert str(published.pk) in offered(f"?coop={coop.pk}")
    assert offered(f"?coop={other.pk}") == offered("") == []


def test_the_preview_leads_to_the_study_with_its_draft_ticked(form, admin_client, draft):
    [address] = form(draft, "publish").page.xpath("//a[starts-with(., 'Study')]/@href")

    assert lxml.html.fromstring(admin_client.get(address).text).xpath("//input[@checked]/@value") == [str(draft.pk)]


def test_rare_tables_are_one_click_from_the_start_page(admin_client, coop):
    for table in ("/admin/tariffs/entry/", "/admin/estimator/peakfactor/"):
        assert table not in admin_client.get("/admin/").text
        assert table in admin_client.get("/admin/?all").text


def test_an_editor_sees_the_checklist_but_cannot_open_the_coop(client, coop, staff):
    hide(coop)
    client.force_login(staff(coop, Role.EDITOR))

    assert "An administrator can open it" in client.get("/admin/").text
    assert client.post(page_of(coop, "launch"), {"_open": "yes"}).status_code == 403
