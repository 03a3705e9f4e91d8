"""Imports as jobs, whether a file was uploaded, dropped in the co-op's folder or named in a command.

An upload is held beside members' files until it is imported, or the sweep finds it an hour idle.
"""

from __future__ import annotations

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

from celery import shared_task
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.accounts.importing import drop_folder
from estimator.accounts.importing.files import ImportFile
from estimator.accounts.importing.layout import Layout, WrongLayout
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.storing import one_writer
from estimator.jobs import held_files
from estimator.jobs.running import Fields, failure, report_progress, run
from estimator.jobs.sending import enqueue, restart
from estimator.models import AccountImport, Status
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop

logger = logging.getLogger(__name__)

MOST_UPLOAD_MEGABYTES = 1_000
_WAIT_AFTER_NO_ACCESS = timedelta(hours=1)


def accept_file(job: AccountImport, upload: UploadedFile, *, review: bool) -> None:
    """Saves the job. It starts at once if the file is like the last one, unless staff ask to `review` its columns."""
    try:
        file = _hold(job, upload)
    except Refusal as refusal:
        job.status, job.error, job.finished_at = Status.FAILED, str(refusal), timezone.now()
        job.save()
        raise
    if file.is_familiar and not review:
        start(job, file.proposed_layout())


def _hold(job: AccountImport, upload: UploadedFile) -> ImportFile:
    if (upload.size or 0) > MOST_UPLOAD_MEGABYTES * 1_000_000:
        message = _("The file is over the limit of %(most)s MB. Split it, or import it by command.")
        raise Refusal(message % {"most": f"{MOST_UPLOAD_MEGABYTES:,}"})
    with held_files.holding(job.token, [upload]):
        file = held_file(job)
        job.status, job.layout = Status.ASKING, file.proposed_layout().model_dump()
        job.save()
    return file


def held_file(job: AccountImport) -> ImportFile:
    try:
        return ImportFile(job.coop, job.kind, _path_of(job))
    except FileNotFoundError:
        if job.is_dropped:
            raise Refusal(_("A dropped file is held only for a week, and this one is gone. Drop it again.")) from None
        raise Refusal(_("A file that waits is held only for an hour, and this one is gone. Upload it again.")) from None
    except PermissionError:
        raise Refusal(
            _("The site may not read the file. Ask its operator to check the folder's permissions.")
        ) from None


def can_be_tried_again(job: AccountImport) -> bool:
    return job.finished and job.is_dropped and bool(job.kind) and _path_of(job).exists()


def try_again(job: AccountImport) -> None:
    """From the page of columns."""
    if can_be_tried_again(job):
        AccountImport.objects.filter(pk=job.pk, status=job.status).update(status=Status.ASKING, error="", report=None)


def start(job: AccountImport, layout: Layout) -> None:
    restart(job, when=Status.ASKING, layout=layout.model_dump())


def abandon(job: AccountImport, reason: str) -> None:
    """Ends one that waits for its columns."""
    if AccountImport.objects.filter(pk=job.pk, status=Status.ASKING).update(**failure(reason)):
        _delete_file(job)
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


def watch_drop_folders() -> None:
    for coop in Coop.objects.all():
        try:
            drop_folder.delete_old_files(coop)
            _queue_dropped_file(coop)
        except OSError as error:
            logger.error("Cannot use the drop folder of %s: %s", coop.slug, error.strerror)


def _queue_dropped_file(coop: Coop) -> None:
    """One at a time, to keep their order. The job picks its file when it starts."""
    dropped = AccountImport.objects.filter(coop=coop, is_dropped=True)
    pending = dropped.filter(status__in=[Status.WAITING, Status.RUNNING])
    if not drop_folder.ready_files(coop) or pending.exists():
        return
    # A file that cannot be taken is still there, and would otherwise fail at every sweep.
    if dropped.filter(error=_cannot_take(), finished_at__gt=timezone.now() - _WAIT_AFTER_NO_ACCESS).exists():
        return
    with one_writer(coop):
        if not pending.exists():
            enqueue(AccountImport.objects.create(coop=coop, is_dropped=True))


@shared_task
def import_upload(*, job_id: int) -> None:
    run(AccountImport, job_id, _import)
    job = AccountImport.objects.filter(pk=job_id).first()
    if job is None or job.pending:
        return
    if job.finished and not (job.is_dropped and _needs_its_file(job)):
        _delete_file(job)
    if job.is_dropped:
        _queue_dropped_file(job.coop)


def _import(job: AccountImport) -> Fields:
    def progress(done: int, total: int) -> None:
        if not job.is_dropped:
            os.utime(held_files.folder_of(job.token))  # Holds off the sweep.
        report_progress(job, done, total)

    if job.is_dropped and not job.layout and not _take_dropped_file(job):
        AccountImport.objects.filter(pk=job.pk).delete()
        return {}
    try:
        file = held_file(job)
        if not job.layout:
            _settle_columns(job, file)
        return {"report": file.run(Layout.model_validate(job.layout), progress).model_dump()}
    except WrongLayout as wrong:
        return {"status": Status.ASKING, "error": str(wrong)}


def _take_dropped_file(job: AccountImport) -> bool:
    """False if none is ready after all. An earlier attempt may have taken one."""
    if not _path_of(job).exists():
        if not (file := drop_folder.next_file(job.coop)):
            return False
        job.kind = file.kind
        job.save(update_fields=["kind"])
        try:
            drop_folder.take(job.coop, file, job.token)
        except OSError:
            raise Refusal(_cannot_take()) from None
    if not job.kind:
        raise Refusal(
            _("We could not tell what the file holds. Drop it again, in the folder named accounts, readings or bills.")
        )
    return True


def _settle_columns(job: AccountImport, file: ImportFile) -> None:
    job.layout = file.proposed_layout().model_dump()
    job.save(update_fields=["layout"])
    if file.lost_corrections:
        raise WrongLayout(_("The headings have changed since these columns were chosen. Check them."))


def _needs_its_file(job: AccountImport) -> bool:
    return not job.report or Report.model_validate(job.report).left_out_many


def _cannot_take() -> str:
    return _("The site may not move files in the drop folder. Ask its operator to check the folder's permissions.")


def _path_of(job: AccountImport) -> Path:
    return drop_folder.taken_path(job.coop, job.token) if job.is_dropped else held_files.path_of(job.token)


def _delete_file(job: AccountImport) -> None:
    if job.is_dropped:
        _path_of(job).unlink(missing_ok=True)
    else:
        held_files.delete(job.token)
