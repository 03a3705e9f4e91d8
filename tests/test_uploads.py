import os
from datetime import timedelta

import pytest
from django.utils import timezone

from estimator.models import Upload
from estimator.tasks import sweep
from estimator.uploads import accept_files, accept_usage, answer_question, run_upload
from estimator.usage.readers import limits, read_usage
from estimator.usage.summary import summarise
from tariffs.engine.refusal import Refusal
from tests.plain_usage import monthly_csv, two_meters_csv, uploaded
from tests.waiting import settled


@pytest.fixture
def coop(books, held_files):
    return books["piedmont"]


def read(upload):
    run_upload(upload.pk)
    upload.refresh_from_db()
    return upload


def test_the_worker_reads_a_year_that_comes_in_pieces(coop, worker):
    halves = [uploaded(monthly_csv(500, range(1, 7))), uploaded(monthly_csv(700, range(7, 13)))]
    upload = settled(accept_files(coop, halves))
    assert summarise(upload.usage).delivered_kwh == 6 * 500 + 6 * 700


@pytest.mark.parametrize(("content", "status"), [(monthly_csv(), "done"), (b"Dear member, hello.", "failed")])
def test_a_file_is_held_under_our_own_name_until_read_or_refused(coop, held_files, caplog, content, status):
    upload = accept_files(coop, [uploaded(content, "account-55501234.csv")])
    assert [path.name for path in held_files()] == ["0000"]
    assert read(upload).status == status
    assert held_files() == []
    assert "55501234" not in f"{Upload.objects.values().get()}{caplog.text}"


def test_an_ambiguous_file_waits_for_an_answer(coop, held_files):
    upload = read(accept_files(coop, [uploaded(two_meters_csv())]))
    assert (upload.status, upload.question["key"], len(held_files())) == ("asking", "meter", 1)
    with pytest.raises(Refusal, match="Pick one"):
        answer_question(upload, "the barn")

    first, second, *_sums = (value for value, _label in upload.question["choices"])
    second_click = Upload.objects.get()
    answer_question(upload, second)
    answer_question(second_click, first)
    assert summarise(read(upload).usage).delivered_kwh == 96
    assert (upload.question, held_files()) == (None, [])


@pytest.mark.parametrize("status", ["waiting", "asking"])
def test_the_sweep_deletes_files_after_an_hour_and_says_so(coop, held_files, status):
    old, _young = (accept_files(coop, [uploaded(monthly_csv())]) for _ in range(2))
    Upload.objects.filter(pk=old.pk).update(status=status, created_at=timezone.now() - timedelta(minutes=61))
    sweep()
    old.refresh_from_db()
    assert (old.status, len(held_files())) == ("failed", 1)
    assert "upload it again" in old.error


def test_the_sweep_deletes_files_with_no_row_once_they_are_old(coop, held_files):
    accept_files(coop, [uploaded(monthly_csv())]).delete()
    sweep()
    (held,) = held_files()
    os.utime(held.parent, (0, 0))
    sweep()
    assert held_files() == []


def test_an_upload_whose_files_are_gone_asks_for_them_again(coop, settings, tmp_path):
    upload = accept_files(coop, [uploaded(monthly_csv())])
    settings.UPLOADS_DIR = tmp_path / "elsewhere"
    assert "upload it again" in read(upload).error


@pytest.mark.parametrize(
    ("count", "size", "cause"),
    [(0, 1, "Choose a"), (limits.MAX_FILES + 1, 1, "40 files"), (2, limits.MAX_UPLOAD_BYTES // 2 + 1, "100 MB")],
)
def test_too_few_too_many_or_too_large_files_are_refused_before_any_is_held(coop, held_files, count, size, cause):
    file = uploaded(monthly_csv())
    file.size = size
    with pytest.raises(Refusal, match=cause):
        accept_files(coop, [file] * count)
    assert (Upload.objects.count(), held_files()) == (0, [])


def test_usage_that_needs_no_reading_is_done_at_once(coop):
    accept_usage(coop, read_usage([monthly_csv(800)], coop.time_zone))
    upload = Upload.objects.get()
    assert (upload.status, summarise(upload.usage).delivered_kwh) == ("done", 9600)
