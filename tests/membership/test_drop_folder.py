import os
import time
from datetime import timedelta

import pytest
from django.utils import timezone

from estimator.accounts.freshness import Freshness
from estimator.accounts.importing import drop_folder
from estimator.accounts.importing.jobs import import_upload
from estimator.models import Account, AccountImport, BilledPeriod, MeterUsage, Status
from estimator.tasks import sweep
from tariffs.roles import Role
from tests.waiting import wait_for

ACCOUNTS = "Account,Name,Meter,Rate\n1,Made-up One,M1,RS\n"
READINGS = "Meter,Start,kWh\n" + "".join(f"M1,2025-09-01 {hour:02}:00,1\n" for hour in range(24))
HOURS = ",".join(f"HE{hour}" for hour in range(1, 25))
BILLS = "Account,Name,Rate,From,To,kWh,Amount\n1,Made-up One,SGS,09/01/2025,09/30/2025,720,102.00\n"


@pytest.fixture
def coop(books):
    return books["piedmont"]


@pytest.fixture
def drop(coop, settings, tmp_path):
    settings.DROP_FOLDER, settings.DROP_QUIET_SECONDS = tmp_path / "drop", 0

    def drop(name, text):
        path = drop_folder.folder_of(coop) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    return drop


def work():
    sweep()
    while job := AccountImport.objects.filter(status=Status.WAITING).first():
        import_upload(job_id=job.pk)


def outcomes():
    return list(AccountImport.objects.order_by("pk").values_list("kind", "status"))


def files_left(settings):
    return [path for path in settings.DROP_FOLDER.rglob("*") if path.is_file()]


@pytest.mark.parametrize("names", [("bills/a.csv", "readings/b.csv", "accounts/c.csv"), ("a.csv", "b.csv", "c.csv")])
def test_a_worker_imports_accounts_then_readings_then_bills(worker, drop, settings, names):
    for name, text in zip(names, (BILLS, READINGS, ACCOUNTS), strict=True):
        drop(name, text)
    sweep()
    sweep()
    wait_for(lambda: not files_left(settings), "the three imports")
    assert outcomes() == [("accounts", "done"), ("intervals", "done"), ("bills", "done")]
    assert (Account.objects.get().schedule, MeterUsage.objects.count(), BilledPeriod.objects.count()) == ("RS", 1, 1)


def test_a_growing_file_waits_and_holds_up_the_kinds_after_it(drop, coop, settings):
    drop("accounts/a.csv", ACCOUNTS)
    drop("bills/a.csv", BILLS)
    drop("accounts/b.csv.part", ACCOUNTS)
    time.sleep(1)
    # As a copy that keeps its source's date does.
    os.utime(drop("readings/a.csv", READINGS[:40]), (0, 0))
    settings.DROP_QUIET_SECONDS = 0.9
    assert [file.kind for file in drop_folder.ready_files(coop)] == ["accounts"]
    drop("readings/a.csv", READINGS)
    settings.DROP_QUIET_SECONDS = 0
    work()
    assert [job.report["rows"] for job in AccountImport.objects.order_by("pk")] == [1, 24, 1]
    assert [path.name for path in files_left(settings)] == ["b.csv.part"]


def test_files_that_cannot_be_imported_are_listed_and_kept_for_a_week(drop, coop, settings, client, staff, monkeypatch):
    drop("a.csv", BILLS.replace("Amount", "Owed"))
    drop("bills/b.csv", BILLS)
    drop("accounts/c.csv", "Id,Who\n1,Made-up One\n")
    work()
    assert outcomes() == [("", "failed"), ("accounts", "asking"), ("bills", "done")]
    assert (Account.objects.count(), len(files_left(settings))) == (0, 3)
    client.force_login(staff(coop, Role.ADMINISTRATOR))
    start_page = client.get("/admin/").text
    assert "waits for an administrator" in start_page
    assert "many of its rows were left out" in start_page
    assert "Unknown file" in client.get("/desk/imports/").text
    _unknown, accounts, bills = AccountImport.objects.order_by("pk")
    client.post(f"/desk/imports/{accounts.pk}/", {"number": "Id", "name": "Who"})
    work()
    form = client.post(f"/desk/imports/{bills.pk}/again/", follow=True).context["form"]
    client.post(f"/desk/imports/{bills.pk}/", {field.name: field.value() or "" for field in form})
    work()
    assert (BilledPeriod.objects.count(), len(files_left(settings))) == (1, 1)
    monkeypatch.setattr(drop_folder, "TAKEN_FILES_KEPT", timedelta(0))
    sweep()
    assert not files_left(settings)


def test_new_headings_wait_for_staff_where_a_guess_would_undo_their_choice(drop, coop, client, staff):
    client.force_login(staff(coop, Role.ADMINISTRATOR))
    drop("accounts/a.csv", "Id,Who\n1,Made-up One\n")
    work()
    client.post(f"/desk/imports/{AccountImport.objects.latest('pk').pk}/", {"number": "Id", "name": "Who"})
    work()
    drop("accounts/a.csv", "Id,Who,Account\n1,Made-up One,77\n")
    work()
    assert outcomes()[-1] == ("accounts", "asking")
    assert not Account.objects.filter(number="77").exists()


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        (
            "a.csv",
            f"Account,Meter,Start Date,End Date,{HOURS},Total\n1,M1,9/1/2025,9/1/2025{',1' * 24},24",
            "intervals",
        ),
        ("a.csv", f"Account,Name,Rate,Meter,Date,{HOURS}\n1,Made-up One,RS,M1,9/1/2025{',1' * 24}", "intervals"),
        ("a.csv", "Account,Meter,Status,Connect Date,Multiplier\n1,M1,Active,1/1/2015,40\n", "accounts"),
        ("Readings/a.csv", READINGS, "intervals"),
    ],
    ids=["days with a total", "days with a name", "accounts with no name", "a folder in capitals"],
)
def test_a_file_is_known_for_its_kind(drop, name, text, kind):
    drop(name, text)
    work()
    assert outcomes() == [(kind, "done")]


def test_a_link_is_not_followed(drop, tmp_path):
    (tmp_path / "elsewhere.csv").write_text(ACCOUNTS)
    (drop("accounts/.keep", "").parent / "a.csv").symlink_to(tmp_path / "elsewhere.csv")
    work()
    assert outcomes() == []


@pytest.mark.parametrize(
    ("kind", "days_ago", "is_dropped", "has_stopped"),
    [
        ("accounts", [1.2, 2.2, 3.2], True, False),
        ("accounts", [2, 3, 4], True, True),
        ("accounts", [2, 3, 4], False, True),
        ("accounts", [2], False, False),
        ("accounts", [2], True, True),
        ("accounts", [40], True, False),
        ("accounts", [40, 41, 42], True, True),
        ("accounts", [2.5, 3.5, 4.5, 5.5, 6.5, 9.5, 10.5, 11.5, 12.5, 13.5, 16.5], True, False),
        ("accounts", [2, 3, 4, 20, 21], True, True),
        ("bills", [20, 50, 81], True, False),
        ("bills", [35, 65, 96], True, True),
    ],
)
def test_staff_are_told_when_a_file_stops_coming(coop, kind, days_ago, is_dropped, has_stopped):
    for days in reversed(days_ago):
        came = timezone.now() - timedelta(days=days)
        AccountImport.objects.create(
            coop=coop, kind=kind, is_dropped=is_dropped, created_at=came, status=Status.DONE, report={"rows": 1}
        )
    assert ["no file has come" in alarm for alarm in Freshness(coop).alarms] == [True] * has_stopped


def test_a_rep_sees_how_fresh_the_data_is(drop, coop, client, staff):
    drop("readings/a.csv", READINGS)
    work()
    client.force_login(staff(coop, Role.REP))
    assert "Readings up to Sep 1, 2025" in client.get("/desk/").text
