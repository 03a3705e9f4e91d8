"""One co-op's administrator against another co-op's rows, on every address that the admin has."""

import re
from datetime import date
from urllib.parse import urlencode

import lxml.html
import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.db import models, transaction
from django.db.models.functions import Concat
from django.urls import URLResolver, get_resolver

from tariffs.admin_site.scoped import ScopedAdmin
from tariffs.models import Change, Coop, Item, StaffMember, Status, Term, Version
from tariffs.models.row import coop_path_of
from tariffs.roles import Role, within
from tariffs.store import book_of, copy_to_draft, save_book
from tariffs.store.history import recording
from tariffs.store.snapshot import Snapshot, changed_rows

MARK = "zqrival"
WORDING = {"name", "label", "text", "title", "reason"}
PARAMETER = re.compile(r"<(?:(\w+):)?(\w+)>")
REGISTERED = list(admin.site._registry)
# These name no row, or end the session.
ELSEWHERE = {"login", "logout", "app_list", None}
SAMPLES = {models.CharField: "1", models.TextField: "1", models.DateField: date(2026, 1, 31), models.BinaryField: b"1"}
SAMPLES[models.TimeField] = "00:00"


def routes(patterns=None, prefix="/", model=None):
    """Each address of the admin: its name, its route, and the model whose pages it is among."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            owner = next((m for m in REGISTERED if route == f"/admin/{m._meta.app_label}/{m._meta.model_name}/"), None)
            yield from routes(each.url_patterns, route, owner)
        elif route.startswith("/admin/") and each.name not in ELSEWHERE:
            yield each.name, route, model


def rows_of(model, coop):
    return within(model._default_manager.order_by("pk"), Coop.objects.filter(pk=coop.pk))


def make_row(model, coop):
    """For a model that a rate book gives no rows."""
    values = {}
    for field in model._meta.fields:
        if field.is_relation and coop_path_of(field.related_model):
            values[field.name] = rows_of(field.related_model, coop).last()
        elif not (field.primary_key or field.null or field.blank or field.has_default()):
            sample = next((value for kind, value in SAMPLES.items() if isinstance(field, kind)), 1)
            values[field.name] = field.flatchoices[0][0] if field.choices else sample
    model._default_manager.create(**values)


@pytest.fixture
def rival(coop, staff):
    """Another co-op, with a row of every model in the admin, and a mark in all its wording."""
    rival = save_book(book_of(coop).model_copy(update={"slug": f"{MARK}-emc", "name": MARK}))
    draft = copy_to_draft(Version.objects.get(tariff__coop=rival, tariff__code="RS"), date(2030, 1, 1))
    Item.objects.create(version=draft, code="LED", label="Light", source="Lights")
    Term.objects.create(version=draft, kind="other", text="A term")
    staff(rival, Role.EDITOR)
    with recording(rival, summary=MARK):
        Coop.objects.filter(pk=rival.pk).update(phone=MARK)
    for model in REGISTERED:
        if not rows_of(model, rival).exists():
            make_row(model, rival)
        for name in WORDING & {field.name for field in model._meta.fields}:
            rows_of(model, rival).update(**{name: Concat(name, models.Value(MARK), output_field=models.TextField())})
    return rival


def addresses(route, model, coop):
    """A route that is among no model's pages is given a co-op and versions, published and draft."""
    if not PARAMETER.search(route):
        return {route}
    kinds = [model] if model else [Coop, Version]
    rows = [row for kind in kinds for row in (rows_of(kind, coop).first(), rows_of(kind, coop).last()) if row]
    return {PARAMETER.sub(lambda at, row=row: coop.slug if at[1] == "slug" else str(row.pk), route) for row in rows}


def forms_on(client, address):
    """What the operator could send from that page, who can reach every co-op."""
    response = client.get(address)
    if response.status_code != 200 or "html" not in response["Content-Type"]:
        return []
    return [dict(form.form_values()) for form in lxml.html.fromstring(response.text).xpath("//*[@id='content']//form")]


@pytest.fixture
def visit(client, coop, rival, staff, monkeypatch):
    """A request by the first co-op's administrator, held to show nothing of the other co-op and change nothing."""
    monkeypatch.setattr("django.test.client.store_rendered_templates", lambda *args, **options: None)
    client.force_login(staff(coop, Role.ADMINISTRATOR))
    before, changes = Snapshot(rival.pk), rival.changes.count()

    def request(method, address, data=None):
        with transaction.atomic():
            response = getattr(client, method)(address, data, follow=True)
            # A form may say back what was sent to it.
            assert MARK.encode() not in response.getvalue() or MARK in str(data), (method, address)
            assert response.status_code < 500
            if method == "post":
                assert not list(changed_rows(before, Snapshot(rival.pk))), address
                assert rival.changes.count() == changes
            transaction.set_rollback(True)
        return response

    return request


def test_every_model_in_the_admin_belongs_to_a_coop_and_is_scoped():
    assert {Coop, Version, StaffMember, Change} <= set(REGISTERED)
    for model in REGISTERED:
        assert coop_path_of(model), model
        assert isinstance(admin.site.get_model_admin(model), ScopedAdmin)


def test_no_address_that_names_another_coops_row_opens_or_changes_it(visit, rival, admin_client):
    opened_by_the_operator = set()
    for name, route, model in routes():
        for address in addresses(route, model, rival) if PARAMETER.search(route) and name != "view_on_site" else ():
            forms = forms_on(admin_client, address)
            opened_by_the_operator |= {model} if forms or model is Change else set()
            for method, data in [("get", None), ("post", {"post": "yes", **(forms[-1] if forms else {})})]:
                response = visit(method, address, data)
                if model:
                    assert response.status_code in (403, 404, 405) or response.redirect_chain, (method, address)

    assert opened_by_the_operator >= set(REGISTERED)


def test_no_list_filter_form_or_action_shows_or_changes_another_coops_rows(visit, rival, admin_client):
    version = Version.objects.filter(tariff__coop=rival, status=Status.DRAFT).get()
    naming = {"coop": rival.pk, "version": version.pk, "tariff": version.tariff_id, "copy_of": version.pk}
    naming |= {"on": version.tariff_id, "draft": version.pk}
    for name, route, model in routes():
        if PARAMETER.search(route):
            continue
        visit("get", route)
        for query in ({"coop__id__exact": rival.pk}, naming):
            visit("get", route, query)
        if name.endswith("_changelist"):
            chosen = list(rows_of(model, rival).values_list("pk", flat=True))
            request = admin_client.get("/admin/").wsgi_request
            for action in admin.site.get_model_admin(model).get_actions(request):
                visit("post", route, {"action": action, "_selected_action": chosen, "post": "yes"})
        else:
            for values in forms_on(admin_client, f"{route}?{urlencode(naming)}"):
                typed = {key: value or "1" for key, value in values.items()}
                visit("post", f"{route}?{urlencode(naming)}", typed | naming)


def test_a_complete_form_cannot_add_a_row_to_another_coop(visit, coop, rival):
    password = dict.fromkeys(["password", "password_again"], "made-up but long enough")
    rows = {
        "entry": {"title": "Added"},
        "tariff": {"code": "NEW", "kind": "schedule", "name": "New", "starts": "2030-01-01"},
        "staffmember": {"username": "newcomer", "is_active": "on", "is_administrator": "on", **password},
    }
    for name, values in rows.items():
        address = f"/admin/tariffs/{name}/add/"
        assert visit("post", address, {**values, "coop": coop.pk}).redirect_chain
        assert "Select a valid choice" in visit("post", address, {**values, "coop": rival.pk}).text


def test_autocomplete_offers_only_the_own_coops_rows(visit, coop):
    link = {"app_label": "tariffs", "model_name": "version", "field_name": "tariff"}
    offered = visit("get", "/admin/autocomplete/", link).json()["results"]

    assert {int(each["id"]) for each in offered} == set(coop.tariffs.values_list("pk", flat=True))


@pytest.mark.parametrize("roles", [[Role.REP], []])
def test_those_who_do_not_keep_rates_open_no_page_of_their_own_coop(client, staff, coop, draft, roles):
    client.force_login(staff(coop, *roles))
    for name, route, model in routes():
        if name not in ("index", "jsi18n", "password_change", "password_change_done"):
            for address in addresses(route, model, coop):
                assert {client.get(address).status_code, client.post(address).status_code} == {403}, address


def test_a_stranger_is_sent_to_sign_in_from_every_address(client, coop, draft):
    for _name, route, model in routes():
        for address in addresses(route, model, coop):
            assert client.get(address).url.startswith("/admin/login/"), address


def test_an_administrator_cannot_reach_an_operator_who_is_on_their_staff(visit, coop, staff):
    operator = staff(coop, Role.REP, username=f"{MARK}-operator")
    User.objects.filter(pk=operator.pk).update(is_superuser=True)

    visit("get", "/admin/tariffs/staffmember/")
    assert visit("get", f"/admin/tariffs/staffmember/{operator.staff_member.pk}/change/").redirect_chain
