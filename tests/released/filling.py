"""Fills an empty site as its users would. Run as a module by write.py, it prints the names of what it stored."""

import json
import os
import tempfile
from datetime import date
from io import BytesIO, StringIO
from pathlib import Path

import django

from tests.released.clock import WRITTEN_AT, start_clock_at

os.environ["DJANGO_SETTINGS_MODULE"] = "estimator.site.settings"
start_clock_at(WRITTEN_AT)
django.setup()

# ruff: noqa: E402
from django.apps import apps
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.test import Client
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice
from PIL import Image

from estimator.advice.request import Request
from estimator.estimates import run_estimate, submit_estimate
from estimator.guards.devices import new_recovery_codes
from estimator.models import Account, ApiKey, LoadFit, MemberLink, PeakFactor, SwitchRequest, TypedUsage, Upload
from estimator.models.api_key import digest_of
from estimator.privacy.erasure import erase
from estimator.studies import control
from estimator.uploads import accept_files, run_upload
from tariffs.logos import as_png, set_logo
from tariffs.models import Block, Change, Coop, RealBill, StaffMember, Version
from tariffs.store import copy_to_draft, publish
from tariffs.store.history import recording
from tests.released import made_up
from tests.studies.membership import studied

ACCOUNTS = """number,name,address,phone,email,meter,schedule,riders,read_day,answers
1001,Made-up Member 1,1 Example Road,555-0101,member1@example.org,M1,HOME,,,
1002,Made-up Member 2,2 Example Road,555-0102,member2@example.org,M2,HOME,NB,,generator_kw=3
1003,Made-up Mémber 3,3 Example Road,555-0103,member3@example.org,,HOME,WH,15,electric_water_heater=yes
"""
WHAT_IFS = {
    "vehicle": {"miles": 9000, "charging": "evening"},
    "solar": {"kw": 4, "direction": "west", "price": 9000},
    "battery": {"kwh": 10},
    "shift": {"percent": 20, "appliances": ["laundry"]},
    "change_percent": 10,
}


def fill():
    command("setup")
    command("import_ratebook", Path(__file__).with_name("made_up_book.yaml"))
    coop = Coop.objects.get(slug=made_up.SLUG)
    operator, rep = add_staff(coop)
    add_events(coop, operator)
    draft, change = edit_rates(coop, operator)
    import_membership()
    fit, factor = set_load_model(coop)
    uploads = add_uploads(coop)
    estimates = add_estimates(uploads)
    desk = take_calls(rep, estimates["switch"])
    studies = add_studies(coop, draft)
    add_api_keys(coop)
    coop.refresh_from_db()
    return {
        "rows": count_rows(),
        "logo": coop.logo_digest,
        "ids": {"draft": draft.pk, "change": change.pk, "fit": fit.pk, "factor": factor.pk, **desk},
        "accounts": dict(Account.objects.values_list("number", "pk")),
        "uploads": {name: upload.token for name, upload in uploads.items()},
        "estimates": {name: names_of(estimate) for name, estimate in estimates.items()},
        "link": names_of(MemberLink.objects.get()),
        "studies": {name: study.pk for name, study in studies.items()},
    }


def command(*words):
    call_command(*map(str, words), stdout=StringIO())


def command_on_files(name, *texts):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.csv") for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        command(name, *paths, "--coop", made_up.SLUG)


def post(client, address, fields):
    reply = client.post(address, fields)
    assert reply.status_code == 302, reply.text


def add_staff(coop):
    operator = User.objects.create_superuser("made-up-operator", "operator@example.org", made_up.PASSWORD)
    users = {}
    for role in ("rep", "editor", "publisher", "administrator"):
        user = User.objects.create_user(f"made-up-{role}", f"{role}@example.org", made_up.PASSWORD, is_staff=True)
        with recording(coop, operator):
            StaffMember.objects.create(user=user, coop=coop, **{f"is_{role}": True})
        users[role] = user
    TOTPDevice.objects.create(user=users["administrator"], name="app", key=made_up.AUTHENTICATOR_KEY.hex())
    new_recovery_codes(users["administrator"])
    return operator, users["rep"]


def edit_rates(coop, author):
    current = Version.objects.get(tariff__coop=coop, tariff__code="HOME", starts=date(2025, 1, 1))
    with recording(coop, author):
        draft = copy_to_draft(current, date(2027, 1, 1))
        Block.objects.filter(charge__version=draft, charge__per="kwh").update(price=13)
    with recording(coop, author):
        publish(copy_to_draft(current, current.starts))  # Leaves a superseded version.
    with recording(coop, author):
        # 20 + 100 x 0.30 + 900 x 0.05 + 10 = 105, and 5.25 of tax.
        january = {"first": date(2025, 1, 1), "last": date(2025, 1, 31), "kwh": 1000, "total": "110.25"}
        bill = RealBill.objects.create(schedule=coop.tariffs.get(code="TOU"), name="A made-up January", **january)
        bill.periods.create(period="Peak", kwh=100)
        bill.periods.create(period="Off-peak", kwh=900)
        bill.answers.create(question="phase", answer="single")
    with recording(coop, author):
        fee = coop.adjustments.create(code="FEE", name="A made-up town fee", source="Made up", per="bill")
        fee.conditions.create(subject="church", values=("yes",))
    with recording(coop, author):
        Image.new("RGB", (8, 8)).save(picture := BytesIO(), "PNG")
        set_logo(coop, as_png(ContentFile(picture.getvalue())))
    with recording(coop, author):
        Coop.objects.filter(pk=coop.pk).update(phone="555-0199")
    return draft, Change.objects.latest("pk")


def add_events(coop, author):
    afternoon = {"start": "14:00", "end": "19:00"}
    with recording(coop, author):
        program = coop.event_programs.create(code="CPP", name="Made-up peak days", most_a_year=10, **afternoon)
        program.events.create(day=date(2025, 7, 15), **afternoon)


def import_membership():
    command_on_files("import_accounts", ACCOUNTS)
    meters = {"M1": made_up.home(), "M2": made_up.solar()}
    rows = (f"{meter},{at.isoformat()},{kwh},{sent}\n" for meter, each in meters.items() for at, kwh, sent in each)
    command_on_files("import_intervals", "meter,start,delivered,received\n" + "".join(rows))
    command_on_files("import_intervals", "meter,read date,register\nM1,2025-11-01,45210\n")
    months = zip(range(1, 13), made_up.DAYS, made_up.ON_HOME, made_up.HOME_KWH, strict=True)
    rows = (f"1001,2025-{month:02}-01,2025-{month:02}-{days},{total},{kwh}\n" for month, days, total, kwh in months)
    cancelled = "1001,2025-01-01,2025-01-31,999,9000\n1001,2025-01-01,2025-01-31,-999,-9000\n"
    command_on_files("import_bills", "number,first,last,amount,kwh\n" + "".join(rows) + cancelled)
    command_on_files("import_codes", "code,schedule\n01,HOME\n")
    command_on_files("import_accounts", "number,meter\n9009,M9\n")
    erase(Account.objects.get(number="9009"), "made-up-operator")


def set_load_model(coop):
    """Ten homes that differ only in size, with readings short enough for the fit to have factors of its own."""
    readings = made_up.home(minutes=15)
    homes = ([(at, kwh * size / 8, 0) for at, kwh, _sent in readings] for size in range(4, 14))
    command_on_files("fit_load_model", *map(made_up.usage_csv, homes))
    factor = PeakFactor.objects.create(coop=coop, accounts="business", low="1.25", best="1.50", high="1.75")
    return LoadFit.objects.get(), factor


def add_uploads(coop):
    uploads = {}
    for name, readings in made_up.READINGS.items():
        uploads[name] = accept_files(coop, [ContentFile(made_up.usage_csv(readings()).encode())])
        run_upload(uploads[name].pk)
        uploads[name].refresh_from_db()
    months = [{"month": f"2025-{month:02}", "kwh": made_up.TYPED_KWH, "kw": made_up.TYPED_KW} for month in range(1, 13)]
    address, body = f"/api/v1/coops/{coop.slug}/usage/months", {"months": months, "confirmed": True}
    typed = Client(SERVER_NAME="localhost").post(address, body, "application/json")
    return uploads | {"typed": Upload.objects.get(token=typed.json()["id"])}


def add_estimates(uploads):
    asked = {
        "switch": ("home", Request(current_schedule="HOME", answers={"phase": "single"})),
        "stay": ("home", Request(current_schedule="TOU")),
        "too_close": ("typed", Request(current_schedule="HOME")),
        "what_if": ("home", Request(current_schedule="HOME", what_ifs=WHAT_IFS)),
    }
    estimates = {name: submit_estimate(uploads[usage], request) for name, (usage, request) in asked.items()}
    for estimate in estimates.values():
        run_estimate(estimate.pk)
        estimate.refresh_from_db()
        assert estimate.status == "done", estimate.error
    return estimates


def take_calls(rep, estimate):
    member, desk = Client(SERVER_NAME="localhost"), Client(SERVER_NAME="localhost")
    desk.force_login(rep)
    first, _second, third = Account.objects.order_by("number")
    post(desk, f"/desk/accounts/{first.pk}/note/", {"text": "A made-up note about a call."})
    post(desk, f"/desk/accounts/{first.pk}/link/", {})
    typed = {f"kwh-2025-{month:02}": (800 if month % 2 else 600) for month in range(1, 13)}
    post(desk, f"/desk/accounts/{third.pk}/type/", typed)
    for address in (f"/result/{estimate.token}/", f"/link/{MemberLink.objects.get().token}/"):
        post(member, f"{address}option/0/switch/", {"account_number": "1001", "contact": first.email})
    confirmed, waiting = SwitchRequest.objects.all()
    post(desk, f"/desk/requests/{confirmed.pk}/", {"confirm": "", "remark": "Called the made-up number."})
    desk.logout()
    return {"typed": TypedUsage.objects.get().pk, "confirmed": confirmed.pk, "waiting": waiting.pk}


def add_studies(coop, draft):
    studies = {kind: studied(coop, kind) for kind in ("wrong-rate", "bill-match")}
    studies["rate-change"] = studied(coop, "rate-change", draft)
    studies["cancelled"] = control.start(coop, "rate-change", [draft])
    control.cancel(studies["cancelled"])
    return studies


def add_api_keys(coop):
    revoked = {"revoked_by": "made-up-operator", "revoked_at": timezone.now()}
    for secret, fields in ((made_up.API_KEY, {}), (made_up.REVOKED_API_KEY, revoked)):
        known = {"digest": digest_of(secret), "ending": secret[-4:]}
        ApiKey.objects.create(coop=coop, name="Made-up portal", made_by="made-up-operator", **known, **fields)


def names_of(advised):
    return {"token": advised.token, "reference": advised.reference, "headline": advised.result["headline"]}


def count_rows():
    labels = ("tariffs", "estimator", "otp_totp", "otp_static")
    models = [User, *(model for label in labels for model in apps.get_app_config(label).get_models())]
    counts = {model._meta.db_table: model._base_manager.count() for model in models}
    empty = [table for table, count in counts.items() if not count]
    assert not empty, f"Add a row to each of {empty}."
    return counts


if __name__ == "__main__":
    print(json.dumps(fill()))
