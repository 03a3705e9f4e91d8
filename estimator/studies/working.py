"""What a worker does with one chunk of a study."""

from __future__ import annotations

import logging
import threading
import time
import traceback
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import lru_cache

from celery import shared_task
from django.conf import settings
from django.db import Error as DatabaseFault
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.accounts.loading import LoadedService, load_services
from estimator.jobs.running import Fields, release, report_progress, run
from estimator.models import Account, Estimate, Status, Study, StudyChunk, Upload
from estimator.studies.basis import Basis
from estimator.studies.control import call_up, settle
from estimator.studies.kinds import METHODS
from estimator.studies.tally import Finding, LeftOut, tally_of
from tariffs.engine.refusal import Refusal

logger = logging.getLogger(__name__)

PAUSE_SECONDS, MOST_PAUSES = 0.05, 40
_one_chunk_at_a_time = threading.Lock()
"""Threads of one process share one interpreter, so a second chunk would only slow the pages beside it."""


@shared_task
def study_chunk(*, job_id: int) -> None:
    with _one_chunk_at_a_time:
        run(StudyChunk, job_id, _work)
    if study := Study.objects.defer("basis").filter(chunks=job_id).first():
        settle(study)


def work_here(study: Study) -> bool:
    """Does the next chunk in this process, for a command on a site with no broker. False if none is waiting."""
    for dropped in study.chunks.filter(status=Status.RUNNING, touched_at__lt=timezone.now() - StudyChunk.lease):
        release(dropped)
    job_id = study.chunks.filter(status=Status.WAITING).order_by("pk").values_list("pk", flat=True).first()
    if job_id:
        study_chunk(job_id=job_id)
    return bool(job_id)


def _work(chunk: StudyChunk) -> Fields:
    study = Study.objects.defer("basis").get(pk=chunk.study_id)
    call_up(study)
    outcomes = list(_outcomes(study, chunk))
    return {
        "findings": [each.model_dump(mode="json") for each in outcomes if isinstance(each, Finding)],
        "left_out": [each.model_dump() for each in outcomes if isinstance(each, LeftOut)],
        "tally": tally_of(outcomes).model_dump(mode="json"),
    }


def _outcomes(study: Study, chunk: StudyChunk) -> Iterator[Finding | LeftOut]:
    basis = _basis(study.pk, study.created_at)
    accounts = list(Account.objects.filter(pk__in=chunk.account_ids).order_by("number"))
    loading = load_services(accounts)
    for done, account in enumerate(accounts, 1):
        _give_way_to_members()
        try:
            services = next(loading)
        except (DatabaseFault, MemoryError):
            raise  # No fault of this account's, so the whole chunk is tried again.
        except Exception as error:
            yield LeftOut(number=account.number, reason=_reason(account, error))
            loading = load_services(accounts[done:])  # A generator that has raised is spent.
        else:
            for loaded in _to_study(services, study.kind):
                yield from _examined(study.kind, basis, loaded)
        report_progress(chunk, done, len(accounts))


def _to_study(services: list[LoadedService], kind: str) -> list[LoadedService]:
    """Lights beside a metered service have no rate to study, though their bills can be matched."""
    active = [loaded for loaded in services if loaded.status == "active"]
    if kind == Study.Kind.BILL_MATCH:
        return [loaded for loaded in active if loaded.periods] or active[:1]
    return [loaded for loaded in active if not loaded.has_only_lights] or active


def _examined(kind: str, basis: Basis, loaded: LoadedService) -> Sequence[Finding | LeftOut]:
    account, service = loaded.account, loaded.service.number
    try:
        findings = METHODS[kind].examine(basis, loaded)
    except (DatabaseFault, MemoryError):
        raise
    except Exception as error:
        return [LeftOut(number=account.number, service=service, reason=_reason(account, error))]
    for finding in findings:
        finding.service = service
    return findings


def _reason(account: Account, error: Exception) -> str:
    if isinstance(error, Refusal):
        return str(error)
    # An error's own message may quote the account, so only its type and place are logged.
    place = "".join(traceback.format_tb(error.__traceback__))
    logger.error("Studying %s raised %s\n%s", account, type(error).__name__, place)
    return _("Something went wrong on our side with this account. The server's log has the details.")


@lru_cache(maxsize=4)
def _basis(study_id: int, created_at: datetime) -> Basis:
    """The time is in the key because a restored database can use an id again."""
    return Basis.model_validate_json(Study.objects.values_list("basis", flat=True).get(pk=study_id))


def _give_way_to_members() -> None:
    """Without Redis, members' jobs run in this same process, where a queue of their own is not enough."""
    for _pause in range(0 if settings.REDIS_URL else MOST_PAUSES):
        if not any(kind.objects.filter(status=Status.RUNNING).exists() for kind in (Upload, Estimate)):
            return
        time.sleep(PAUSE_SECONDS)
