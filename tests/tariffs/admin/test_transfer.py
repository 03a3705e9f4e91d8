import gzip
import json

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tariffs.models import Change, Coop, Question, StaffMember, Version
from tariffs.store import book_of, publish, tariff_of
from tests.urdb_records import FLAT

POSTED_TO = ("preview", "apply", "add_records", "utilities", "held_back")


def address(name, coop):
    return reverse(f"transfer:{name}", args=[coop.pk])


def sign_in(client, coop, role):
    user = User.objects.create_user("clerk", is_staff=True)
    StaffMember.objects.create(user=user, coop=coop, **{role: True})
    client.force_login(user)
    return client


@pytest.fixture
def publisher(client, coop):
    return sign_in(client, coop, "is_publisher")


def previewed(client, coop, old, new):
    text = client.get(address("book", coop)).text.replace(old, new)
    return client.post(address("preview", coop), {"file": SimpleUploadedFile("book.yaml", text.encode("utf-16"))})


def first_block_cents(coop):
    return next(str(c.blocks[0].price) for c in book_of(coop).tariffs[0].charges if c.per == "kwh")


def test_a_change_is_shown_before_it_is_applied(publisher, coop):
    page = previewed(publisher, coop, "12.75", "13.25")
    assert ("13.25" in page.text, first_block_cents(coop)) == (True, "12.75")
    publisher.post(address("apply", coop), {"previewed": page.context["previewed"]})
    assert (first_block_cents(coop), Change.objects.latest("pk").author) == ("13.25", "clerk")


def test_a_preview_that_has_gone_stale_is_shown_again(publisher, coop):
    page = previewed(publisher, coop, "12.75", "13.25")
    Coop.objects.update(name="Renamed")
    again = publisher.post(address("apply", coop), {"previewed": page.context["previewed"]})
    assert ("changed while you were looking" in again.text, first_block_cents(coop)) == (True, "12.75")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("slug: piedmont", "slug: other", "is the rate book of"), ("12.75", "lots", "blocks &gt; 1 &gt; price")],
)
def test_a_bad_or_foreign_file_is_refused(publisher, coop, old, new, message):
    assert message in previewed(publisher, coop, old, new).text
    assert Coop.objects.count() == 1


def test_records_become_drafts_with_their_notes_as_text(publisher, coop):
    file = SimpleUploadedFile("rate.json", json.dumps({**FLAT, "energycomments": "<b>Fuel</b>"}).encode())
    assert "&lt;b&gt;Fuel" in publisher.post(address("add_records", coop), {"urdb-file": file}).text
    assert coop.tariffs.get(code="MUS").versions.get().is_draft


def test_an_editor_can_export_but_not_import(client, coop):
    sign_in(client, coop, "is_editor")
    assert reverse("transfer:choose") in client.get(reverse("admin:tariffs_tariff_changelist")).text
    assert "Only a publisher" in client.get(reverse("transfer:choose"), follow=True).text
    assert "Sales tax" in client.get(address("record", coop), {"schedule": "RS"}).text
    assert client.get(address("record", coop), {"schedule": "RS", "download": 1}).json()["items"]
    assert [client.post(address(name, coop)).status_code for name in POSTED_TO] == [403] * len(POSTED_TO)


def test_another_coops_publisher_reaches_nothing(client, coop):
    sign_in(client, Coop.objects.create(name="Other", slug="other"), "is_publisher")
    assert {client.get(address(name, coop)).status_code for name in ("start", "book", "record")} == {404}
    assert {client.post(address(name, coop)).status_code for name in POSTED_TO} == {404}


def uploaded(client, coop, *records):
    file = SimpleUploadedFile("usurdb.json.gz", gzip.compress(json.dumps(records).encode()))
    return client.post(address("add_records", coop), {"urdb-file": file}, follow=True)


def test_a_utility_is_searched_for_and_picked(publisher, coop, settings, tmp_path):
    settings.UPLOADS_DIR = tmp_path
    other = {**FLAT, "name": "Home", "utility": "Oak <City>", "eiaid": 2}
    search = uploaded(publisher, coop, FLAT, other, {**other, "startdate": "soon"}).redirect_chain[0][0]
    found = publisher.get(f"{search}&q=oak").text
    assert ("Oak &lt;City&gt; (EIA id 2)" in found, "Made-up Cooperative" in found) == (True, False)
    assert "Record 3 (Home) &gt; startdate" in publisher.post(search, {"name": "Oak <City>", "eiaid": "2"}).text
    assert [draft.name for draft in Version.objects.filter(status="draft")] == ["Home"]
    uploaded(publisher, coop, FLAT, other)
    assert "this one is gone" in publisher.get(search, follow=True).text


@pytest.mark.parametrize("is_published", [False, True])
def test_staff_say_who_may_take_a_rate_that_is_held_back(publisher, coop, is_published):
    Question.objects.create(coop=coop, key="heat_pump", text="A heat pump?", noun="a heat pump")
    record = {**FLAT, "name": "Heat Pump"}
    assert address("held_back", coop) in uploaded(publisher, coop, record).text
    version = Version.objects.get(status="draft")
    if is_published:
        publish(version)
    assert "not for everyone: “Heat”" in publisher.get(address("held_back", coop)).text
    publisher.post(address("held_back", coop), {f"version-{version.pk}": "if:heat_pump"})
    draft = tariff_of(Version.objects.get(status="draft"))
    assert (draft.offer, [str(rule.any_of[0]) for rule in draft.rules]) == ("optional", ["heat_pump is yes"])
    assert not [note for note in draft.notes if "never advised" in note.text]
    assert "No imported rate is waiting" in publisher.get(address("held_back", coop)).text
    assert "there already" in uploaded(publisher, coop, record).text
