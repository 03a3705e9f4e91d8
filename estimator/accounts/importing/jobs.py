"""Uploaded files. Each is held beside members' files until it is imported, or the sweep finds it an hour idle."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from celery import shared_task
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.accounts.importing.files import ImportFile
from estimator.accounts.importing.layout import Layout, WrongLayout
from estimator.jobs import held_files
from estimator.jobs.running import Fields, failure, report_progress, run
from estimator.jobs.sending import restart
from estimator.models import AccountImport, Status
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop

MOST_UPLOAD_MEGABYTES = 1_000


def accept_file(job: AccountImport, upload: UploadedFile, *, review: bool) -> None:
    """Saves the job. It starts at once if the file is like the last one, unless staff ask to `review` its columns."""
    if (upload.size or 0) > MOST_UPLOAD_MEGABYTES * 1_000_000:
        message = _("The file is over the limit of %(most)s MB. Split it, or import it by command.")
        raise Refusal(message % {"most": f"{MOST_UPLOAD_MEGABYTES:,}"})
    with held_files.holding(job.token, [upload]):
        file = held_file(job)
        job.status, job.layout = Status.ASKING, file.proposed_layout().model_dump()
        job.save()
    if file.is_familiar and not review:
        start(job, file.proposed_layout())


def held_file(job: AccountImport) -> ImportFile:
    try:
        return ImportFile(job.coop, job.kind, held_files.path_of(job.token))
    except FileNotFoundError:
        raise Refusal(_("A file that waits is held only for an hour, and this one is gone. Upload it again.")) from None


def start(job: AccountImport, layout: Layout) -> None:
    restart(job, when=Status.ASKING, layout=layout.model_dump())


def abandon(job: AccountImport, reason: str) -> None:
    """Ends one that waits for its columns."""
    if AccountImport.objects.filter(pk=job.pk, status=Status.ASKING).update(**failure(reason)):
        held_files.delete(job.token)
    job.refresh_from_db()


@contextmanager
def listed_import(coop: Coop, kind: str) -> Iterator[AccountImport]:
    """Lists at the desk an import that this process runs, however it ends. Set its `layout` and `report`.

    It has no attempts left, so if the process dies the sweep fails it, and gives it to no worker.
    """
    job = AccountImport.objects.create(
        coop=coop, kind=kind, status=Status.RUNNING, attempts=AccountImport.max_attempts, started_at=timezone.now()
    )
    row = AccountImport.objects.filter(pk=job.pk)
    try:
        yield job
    except BaseException as error:
        stopped = _("It was stopped before its end. Run it again.")
        row.update(**failure(str(error) if isinstance(error, Refusal) else stopped))
        raise
    row.update(
        status=Status.DONE, progress=100, finished_at=timezone.now(), error="", layout=job.layout, report=job.report
    )


@shared_task
def import_upload(*, job_id: int) -> None:
    run(AccountImport, job_id, _import)
    job = AccountImport.objects.filter(pk=job_id).first()
    if job and job.finished:
        held_files.delete(job.token)


def _import(job: AccountImport) -> Fields:
    def progress(done: int, total: int) -> None:
        os.utime(held_files.folder_of(job.token))  # Holds off the sweep.
        report_progress(job, done, total)

    layout = Layout.model_validate(job.layout)
    try:
        return {"report": held_file(job).run(layout, progress).model_dump()}
    except WrongLayout as wrong:
        # The layout now lists any channels that the file left open, for the page to ask about.
        return {"status": Status.ASKING, "error": str(wrong), "layout": layout.model_dump()}
