import io
import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from estimator.advice.request import Request
from estimator.estimates import model_of, run_estimate, submit_estimate
from estimator.load_fits import fit_load_model
from estimator.models import LoadFit, PeakFactor, Status
from estimator.uploads import accept_usage
from estimator.usage.model.bundling import make_bundle
from estimator.usage.model.figures import bundled_model
from tariffs.engine.refusal import Refusal
from tariffs.models import StaffMember
from tests.loads import year
from tests.usage.histories import demand, months, share, year_of

HOURS = pd.date_range("2025-01-01", "2026-01-01", freq="h", tz="America/New_York", inclusive="left")
NEW_FIT, NEW_FACTOR = "admin:estimator_loadfit_add", "admin:estimator_peakfactor_add"
READINGS = list(zip(HOURS.map(pd.Timestamp.isoformat), [3 if 1 <= hour < 5 else 1 for hour in HOURS.hour], strict=True))


def night_owl(size):
    """12 of each day's 32 parts are used from 1 to 5 a.m."""
    return ("start,kwh\n" + "".join(f"{start},{size * kwh}\n" for start, kwh in READINGS)).encode()


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


@pytest.fixture
def coop(books):
    return books["piedmont"]


@pytest.fixture
def folder(tmp_path):
    for size in range(1, 6):
        (tmp_path / f"{size}.csv").write_bytes(night_owl(size))
    return tmp_path


def command(*words, name="fit_load_model"):
    call_command(name, "--coop", "piedmont", *map(str, words), stdout=(out := io.StringIO()))
    return out.getvalue()


def night_share(coop):
    return share(year_of(months([900] * 12), model=model_of(coop)), 1, 5).mean()


def upload(client, coop, *files):
    files = [SimpleUploadedFile("meters", data) for data in files]
    assert client.post(reverse(NEW_FIT), {"coop": coop.pk, "kind": "home", "meters": files}).status_code == 302
    job = LoadFit.objects.get()
    fit_load_model(job_id=job.pk)
    return client.get(reverse("admin:estimator_loadfit_change", args=[job.pk])).text


def test_a_fit_is_used_for_its_coop_until_it_is_set_aside(books, coop, folder):
    usage, request = accept_usage(coop, months([900] * 12)), Request()
    before = submit_estimate(usage, request)
    run_estimate(before.pk)
    assert "held out of the fit" in command(folder)
    assert night_share(coop) == pytest.approx(12 / 32, abs=0.01)
    assert model_of(books["albemarle"]) is None
    after = submit_estimate(usage, request)
    run_estimate(after.pk)
    for estimate in (before, after):
        estimate.refresh_from_db()
    assert after.advice.options[0].total < before.advice.options[0].total
    command("--set-aside")
    assert model_of(coop) is None
    assert submit_estimate(usage, request) == before


def test_the_pricing_commands_use_the_coops_model(coop, tmp_path):
    (tmp_path / "year.csv").write_bytes(night_owl(1))
    usage = ("--usage", tmp_path / "year.csv")

    def printed():
        return command(*usage, name="estimate"), command(*usage, "--schedule", "R/SGS-TOD-D/E", name="bill")

    before = printed()
    PeakFactor.objects.create(coop=coop, low=3, best=4, high=5)
    assert all(old != new for old, new in zip(before, printed(), strict=True))


def test_a_dry_run_reports_what_it_left_out_and_stores_nothing(coop, folder):
    (folder / "copy.csv").write_bytes(night_owl(1))
    (folder / "bill.pdf").write_bytes(b"%PDF-1.4")
    printed = command(folder, "--dry-run")
    assert all(words in printed for words in ("Meters fitted: 5.", "repeats another meter", "This is a PDF"))
    assert not LoadFit.objects.exists()


def test_one_file_may_hold_many_meters(coop, tmp_path):
    rows = (f"M{size},{start},{size * kwh}\n" for size in range(1, 6) for start, kwh in READINGS)
    (tmp_path / "all.csv").write_text("meter,start,kwh\n" + "".join(rows))
    assert "Meters fitted: 5." in command(tmp_path / "all.csv")


def test_missing_files_are_named(coop, tmp_path):
    with pytest.raises(CommandError, match=r"Cannot use .*gone\.csv"):
        command(tmp_path / "gone.csv")
    with pytest.raises(Refusal, match="no files named"):
        make_bundle(tmp_path)


def test_staff_upload_files_and_a_zip_which_are_then_deleted(admin_client, coop, held_files):
    archive = zipped({f"meters/{size}.csv": night_owl(size) for size in range(1, 5)} | {"__MACOSX/._1.csv": b"\0"})
    page = upload(admin_client, coop, archive, night_owl(5))
    assert all(words in page for words in ("In use", "Meters fitted: 5."))
    assert "Not used" not in page
    assert night_share(coop) == pytest.approx(12 / 32, abs=0.01)
    assert not held_files()
    chosen = {"action": "set_aside", "_selected_action": LoadFit.objects.get().pk}
    admin_client.post(reverse("admin:estimator_loadfit_changelist"), chosen)
    assert model_of(coop) is None


def test_a_fit_that_fails_says_why_and_changes_nothing(admin_client, coop, held_files):
    page = upload(admin_client, coop, night_owl(1), b"")
    assert all(words in page for words in ("at least 5 meters", "This file is empty."))
    assert model_of(coop) is None
    assert not held_files()


def test_staff_set_a_factor_and_one_out_of_order_is_refused(admin_client, coop):
    factor = {"coop": coop.pk, "accounts": "home", "run": "fifteen", "low": "1.1", "best": "1.3", "high": "1.6"}
    assert "must lie between" in admin_client.post(reverse(NEW_FACTOR), factor | {"best": "2"}).text
    assert admin_client.post(reverse(NEW_FACTOR), factor).status_code == 302
    assert "already exists" in admin_client.post(reverse(NEW_FACTOR), factor).text
    assert model_of(coop).home_factors.fifteen.best == 1.3
    assert model_of(coop).business_factors == bundled_model().business_factors


@pytest.fixture
def released_fit(coop):
    """As release 9e20fbe stored it, for ten made-up meters.

    They use three times as much from 1 to 5 a.m., and each hour's first quarter takes half of its kWh.
    """
    fields = json.loads(Path(__file__).with_name("released_load_fit.json").read_text())
    return LoadFit.objects.create(coop=coop, status=Status.DONE, **fields)


def test_a_fit_stored_by_the_release_is_used_with_its_own_factor(admin_client, coop, released_fit):
    # A mean of 4/3 kW is 3 kW at night and 1 kW by day, and a quarter hour is twice its hour.
    from_bills = year_of(months([24 * 31 * 4 / 3] * 12), model=model_of(coop))
    assert night_share(coop) == pytest.approx(12 / 32, abs=0.01)
    assert demand(from_bills, between=(1, 5))[0] == pytest.approx(6, rel=0.03)
    assert demand(from_bills, between=(14, 19))[0] == pytest.approx(2, rel=0.03)
    assert demand(year_of(year(10, minutes=60), model=model_of(coop)))[0] == 20
    page = admin_client.get(reverse("admin:estimator_loadfit_change", args=[released_fit.pk])).text
    assert all(words in page for words in ("In use", "Meters fitted: 10.", "The 15-minute factor is 2.0"))


def test_staffs_factor_comes_before_a_fit_and_the_bundled_step(coop, released_fit):
    PeakFactor.objects.create(coop=coop, low="1.1", best="1.3", high="1.6")
    PeakFactor.objects.create(coop=coop, accounts="business", low="1.2", best="1.5", high=2)
    home = year_of(year(10, minutes=60), model=model_of(coop))
    farm = year_of(year(10, minutes=60), model=model_of(coop), class_="commercial", business_type="farm")
    assert [demand(home, load)[0] for load in (home.load, *home.variants)] == [13, 16, 11]
    assert [demand(farm, load)[0] for load in (farm.load, *farm.variants)] == [15, 20, 12]


def test_staff_reach_only_their_own_coop(client, django_user_model, books, coop):
    user = django_user_model.objects.create(username="publisher", is_staff=True)
    StaffMember.objects.create(user=user, coop=books["albemarle"], is_publisher=True)
    client.force_login(user)
    own, other = (LoadFit.objects.create(coop=each) for each in (books["albemarle"], coop))
    assert client.get(reverse("admin:estimator_loadfit_change", args=[own.pk])).status_code == 200
    assert client.get(reverse("admin:estimator_loadfit_change", args=[other.pk])).status_code in (302, 404)
    sent = {"coop": coop.pk, "kind": "home", "meters": SimpleUploadedFile("meter", b"1")}
    assert "Select a valid choice" in client.post(reverse(NEW_FIT), sent).text
