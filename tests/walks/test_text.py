"""Markup, formulas and line breaks in every text column, form field and file name stay text wherever they come out.

NUL characters and text too long for its column trouble only PostgreSQL, and are typed only there.
"""

import csv
import io
import re
import zipfile
from copy import deepcopy
from uuid import uuid4

import lxml.html
import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, models, transaction

from estimator.desk.caller import screen_of
from estimator.models import Account
from tariffs.models import Coop
from tests.walks.routes import all_routes
from tests.walks.rules import RULES
from tests.walks.world import World

NASTY = "=1\"'><zq>\r\nZq: "
ON_POSTGRESQL = connection.vendor == "postgresql"
TYPED = {"markup": NASTY} | ({"NUL": "1\0a", "long": "9" * 5000} if ON_POSTGRESQL else {})
FILE_NAMES = {"markup": "=1'><zq>%0D%0AZq: ../.csv", "NUL": "1\0a.csv", "long": "9" * 600 + ".csv"}
NOT_TYPED = {
    "Coop": "time_zone logo_digest",
    "Logo": "digest",
    "Permission": "name codename",
    "Tariff": "code",
    "Item": "code",
    "Adjustment": "code",
    "Holiday": "name",
    "EventProgram": "code",
    "Season": "first last",
    "Study": "basis",
    "Account": "search_text schedule",
    "User": "password",
    "Change": "subjects",
    "LoadFit": "source",
    "Question": "key",
    "Choice": "value",
    "Charge": "answer at_most_answer times_answer event_program",
    "Condition": "subject",
    "RealBillAnswer": "question answer",
    "": "token reference family fingerprint language",
}
"""By the end of a model's name: columns that we fill ourselves, or that hold only a code, a key or a choice."""
FORMULA = re.compile(r"\s*[=+@-](?![\d.]+$)")


def is_left_alone(field):
    return any(field.model.__name__.endswith(end) and field.name in names.split() for end, names in NOT_TYPED.items())


def text_columns():
    """All that would take the text, so a field that is added later is walked without being named here."""
    for model in (model for model in apps.get_models() if model._meta.app_label in ("tariffs", "estimator", "auth")):
        for field in model._meta.fields:
            if isinstance(field, models.CharField | models.TextField) and not field.choices:
                try:
                    field.run_validators(NASTY)
                except ValidationError:
                    continue
                if not is_left_alone(field):
                    yield field


def spoil_every_text_column():
    """The old text stays at the end, so that rows still differ and still name each other."""
    for field in text_columns():
        rows = models.QuerySet(field.model)
        for old in set(rows.values_list(field.name, flat=True)):
            if NASTY not in old and (old or field.name not in ("error", "group", "alternative")):
                rows.filter(**{field.name: old}).update(**{field.name: (NASTY + old)[: field.max_length]})
    Coop.objects.update(revision=uuid4())


def faults_in_sheet(text):
    for row in csv.reader(io.StringIO(text.removeprefix("\ufeff"), newline="")):
        yield from (f"a formula: {cell!r}" for cell in row if FORMULA.match(cell))
        yield from (f"a broken row: {cell!r}" for cell in row if cell.startswith("Zq:"))


def faults_in(response, body):
    kind = response.get("Content-Type", "")
    if response.status_code >= 500:
        yield f"an error: {response.exc_info and response.exc_info[1]!r:.150}"
    if "Zq" in response or any(re.search("[\r\n\0]", value) for value in response.headers.values()):
        yield "a broken header"
    if "html" in kind and (markup := re.search(rb"(?s).{0,60}(<zq|=1\"'|=1&quot;'&gt;)", body)):
        yield f"markup: {markup[0]}"
    if "csv" in kind:
        yield from faults_in_sheet(body.decode())
    if "zip" in kind:
        with zipfile.ZipFile(io.BytesIO(body)) as files:
            for name in files.namelist():
                assert re.fullmatch(r"[\w-]+\.(csv|txt)", name)
                yield from faults_in_sheet(files.read(name).decode()) if name.endswith(".csv") else ()


class Walker:
    """An administrator, who gets in everywhere. Nothing that they send lasts beyond the page that it leads to."""

    def __init__(self, world):
        self.world, self.client, self.faults = world, world.client("administrator"), []

    def send(self, method, address, data=None, why="", **options):
        cookies = deepcopy(self.client.cookies)
        with transaction.atomic():
            response = getattr(self.client, method)(address, data, follow=True, **options)
            body = response.getvalue()
            transaction.set_rollback(True)
        self.client.cookies = cookies
        self.faults += [f"{method} {address[:80]} {why}: {fault}" for fault in faults_in(response, body)]
        return body

    def pages(self):
        for route in all_routes():
            if route.name in RULES and RULES[route.name].get and not route.name.endswith("_history"):
                yield from ((address, self.send("get", address)) for address in self.world.addresses(route))


@pytest.fixture
def spoiled(db, staff):
    return World(staff, after_each_stage=spoil_every_text_column)


def test_stored_text_stays_text_in_pages_spreadsheets_headers_and_mail(spoiled, mailoutbox):
    walker = Walker(spoiled)
    showing = [address for address, body in walker.pages() if b"zq" in body]
    walker.send("get", "/desk/", {"q": "zq"}, headers={"HX-Request": "true"})
    walker.send("post", f"/desk/privacy/{spoiled.account.pk}/export/")
    walker.send("post", f"/desk/links/{spoiled.link.pk}/", {"to": "member@example.com"})
    # An import keeps codes that the rate book lacks. The account then has no advice, so this comes last.
    Account.objects.update(schedule=NASTY, riders=[NASTY], answers={NASTY: NASTY})
    for page in ("", "bills/", "check/"):
        walker.send("get", screen_of(spoiled.account) + page)
    walker.send("post", f"/desk/privacy/{spoiled.account.pk}/export/")

    assert not walker.faults, "\n".join(walker.faults)
    assert len(showing) > 80
    (mail,) = (each.message() for each in mailoutbox)
    assert "<zq>" in mail["Subject"] and "Zq" not in mail
    assert (mail.get_content_type(), mail["To"]) == ("text/plain", "member@example.com")


def forms_in(address, body):
    """Each form's method and address, what it would send as it stands, and its boxes for text and for files."""
    for form in lxml.html.fromstring(body).forms if body.lstrip()[:9].lower() == b"<!doctype" else ():
        boxes = form.xpath(".//textarea/@name | .//input[not(@type='file' or @type='submit' or @type='hidden')]/@name")
        boxes = [name for name in boxes if not form.xpath(".//*[@name=$n][@type='radio' or @type='checkbox']", n=name)]
        button = dict.fromkeys(form.xpath("(.//button)[1]/@name"), "")
        files = form.xpath(".//input[@type='file']/@name")
        yield form.method.lower(), form.action or address, dict(form.form_values()) | button, boxes, files


def test_typed_text_and_file_names_stay_text_and_break_nothing(db, staff):
    walker, tried = Walker(World(staff)), set()
    for page, body in walker.pages():
        for method, address, values, boxes, files in forms_in(page, body):
            if (shape := (method, *values, *boxes, *files)) in tried:
                continue
            tried.add(shape)
            for kind, text in TYPED.items() if boxes or files else ():
                content = f"number,name,{text}\n{text},{text},1\n1,{text},1\n".encode()
                uploads = {name: SimpleUploadedFile(FILE_NAMES[kind], content) for name in files}
                walker.send(method, address, values | dict.fromkeys(boxes, text) | uploads, why=kind)
            # A form is seldom saved with every box spoiled, and its lists and hidden fields can be forged too.
            walker.send(method, address, dict.fromkeys(values, TYPED.get("NUL", NASTY)), why="forged")

    assert not walker.faults, "\n".join(walker.faults)
    assert len(tried) > 30


def test_text_in_an_address_stays_text_and_breaks_nothing(db, staff):
    walker = Walker(World(staff))
    names = ["q", "number", "who", "account", "about", "schedule", "page", "next", "checks", "coop", "version", "on"]
    for route in (route for route in all_routes() if route.name in RULES and RULES[route.name].get):
        address = next(walker.world.addresses(route))
        if not route.name.endswith(("_history", "_delete", "_change")):
            for kind, text in TYPED.items():
                walker.send("get", address, dict.fromkeys(names, text), why=kind)
        if "<path:" in route.pattern:
            start = address[: address.rindex("/", 0, -1)] if "code" in route.parameters else route.pattern.split("<")[0]
            walker.send("get", f"{start.rstrip('/')}/%00%3Czq%3E%0D%0A{route.pattern.rpartition('>')[2]}")

    assert not walker.faults, "\n".join(walker.faults)
