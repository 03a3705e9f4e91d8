import shutil

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from estimator.accounts.importing.jobs import import_upload
from estimator.models import Account, AccountImport, LoadFit, Status
from tariffs.roles import Role
from tests.waiting import wait_for

FILE = "Account,Who\n1,<b>Made-up One</b>\n,Made-up Two\n"


@pytest.fixture
def administrator(client, books, staff, held_files):
    client.force_login(staff(books["piedmont"], Role.ADMINISTRATOR))
    return client


def upload(client, text=FILE, kind="accounts", **fields):
    file = SimpleUploadedFile("members.csv", text.encode())
    return client.post("/desk/imports/", {"kind": kind, "file": file, **fields}, follow=True)


def latest():
    return AccountImport.objects.latest("pk")


def test_columns_are_corrected_once_and_the_file_is_deleted(worker, administrator, held_files):
    page = upload(administrator)
    assert "Who: &lt;b&gt;Made-up One" in page.text
    address = page.request["PATH_INFO"]
    assert "chosen twice" in administrator.post(address, {"number": "Who", "name": "Who"}).text
    administrator.post(address, {"number": "Account", "name": "Who"})
    wait_for(lambda: latest().finished and not held_files(), "the import")
    assert "Row 3" in administrator.get(address).text
    upload(administrator, "Account,Who\n2,Made-up Two\n")
    wait_for(lambda: latest().finished, "the second import")
    assert Account.objects.get(number="2").name == "Made-up Two"
    assert "1 of 2 rows imported" in administrator.get("/desk/imports/").text
    assert "Made-up" not in str(list(AccountImport.objects.values()))
    upload(administrator, review="on")
    assert latest().status == Status.ASKING


def test_a_wrong_setting_is_asked_about_without_a_new_upload(administrator, held_files):
    page = upload(administrator, "meter,start,kwh\nM1,20/06/2025 00:00,1\nM1,20/06/2025 01:00,1\n", "intervals")
    address, form = page.request["PATH_INFO"], page.context["form"]
    answers = {field.name: field.value() or "" for field in form}
    assert "Waiting for a worker" in administrator.post(address, answers, follow=True).text
    import_upload(job_id=latest().pk)
    assert "other way round" in administrator.get(address).text
    administrator.post(address, answers | {"setting.dates": "dmy"})
    import_upload(job_id=latest().pk)
    assert "Rows imported: 2 of 2" in administrator.get(address).text
    assert not held_files()


def test_a_refused_or_cancelled_file_is_deleted(administrator, held_files):
    assert "no row of headings" in upload(administrator, "nothing here").text
    assert (latest().status, "no row of headings" in latest().error) == (Status.FAILED, True)
    upload(administrator)
    assert "cancelled" in administrator.post(f"/desk/imports/{latest().pk}/cancel/", follow=True).text
    assert not held_files()


def test_a_file_that_the_sweep_took_is_asked_for_again(administrator, held_files):
    upload(administrator)
    shutil.rmtree(held_files()[0].parent)
    assert "Upload it again" in administrator.get(f"/desk/imports/{latest().pk}/").text


def test_a_fit_to_imported_meters_is_queued(administrator):
    assert administrator.post("/desk/imports/fit/", {"kind": "shop"}, follow=True).status_code == 200
    assert list(LoadFit.objects.values_list("kind", "source")) == [("shop", "accounts")]


def test_only_the_coops_administrators_reach_an_import(administrator, client, books, staff):
    upload(administrator)
    address = f"/desk/imports/{latest().pk}/"
    client.force_login(staff(books["randolph"], Role.ADMINISTRATOR))
    assert [client.get(address).status_code, client.post(f"{address}cancel/").status_code] == [404, 404]
    assert address not in client.get("/desk/imports/").text
    client.force_login(staff(books["piedmont"], Role.REP, Role.PUBLISHER))
    assert [client.get(address).status_code, upload(client).status_code] == [403, 403]
    client.logout()
    assert client.get(address).status_code == 302
