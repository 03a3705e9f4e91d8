"""Starting, feeding, cancelling, resuming and finishing a study, and taking an account out of one.

Only a few chunks wait in the broker at once. Each calls up the next as it starts, so while any chunk is held, another
is waiting or running, and the sweep rescues that one like any other job.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from django.conf import settings
from django.db import transaction
from django.db.models import F, QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.jobs.sending import enqueue
from estimator.models import Account, Status, Study, StudyChunk
from estimator.models.job import OVERDUE_AFTER
from estimator.models.service import has_closed
from estimator.models.study import HELD
from estimator.studies.basis import basis_of
from estimator.studies.kinds import METHODS
from estimator.studies.tally import LeftOut, Tally, tally_of
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop, Version
from tariffs.store.drafts import today_at

MOST_WAITING = 4
CHUNKS_AN_INSERT = 20
PENDING = (Status.WAITING, Status.RUNNING)


@transaction.atomic
def start(coop: Coop, kind: str, drafts: Sequence[Version] = (), started_by: str = "") -> Study:
    if kind == Study.Kind.RATE_CHANGE and not drafts:
        raise Refusal(_("Choose at least one draft."))
    if kind != Study.Kind.RATE_CHANGE and drafts:
        raise Refusal(_("Only the study of a rate change takes drafts."))
    basis = basis_of(coop, drafts)
    study = Study.objects.create(
        coop=coop,
        kind=kind,
        started_by=started_by,
        day=basis.day,
        draft_names=[str(draft) for draft in drafts],
        basis=basis.model_dump_json(),
    )
    chunks = _chunks_for(study)
    while batch := list(islice(chunks, CHUNKS_AN_INSERT)):
        StudyChunk.objects.bulk_create(batch)
        study.size += sum(chunk.size for chunk in batch)
    if not study.size:
        raise Refusal(_("There are no accounts to study yet. Import them first."))
    study.save(update_fields=["size"])
    call_up(study)
    return study


def _chunks_for(study: Study) -> Iterator[StudyChunk]:
    today = today_at(study.coop)
    accounts = Account.objects.filter(coop=study.coop).order_by("number")
    rows = accounts.values_list("pk", "is_marked_closed", "last_day").iterator()
    ids = (pk for pk, is_marked_closed, last_day in rows if not has_closed(is_marked_closed, last_day, today))
    while account_ids := list(islice(ids, settings.STUDY_CHUNK_ACCOUNTS)):
        yield StudyChunk(study=study, account_ids=account_ids, size=len(account_ids), language=study.language)


def call_up(study: Study) -> None:
    with _locked(study):
        if study.state == Study.State.RUNNING:
            room = max(MOST_WAITING - study.chunks.filter(status=Status.WAITING).count(), 0)
            for chunk in study.chunks.filter(status=HELD).order_by("pk").only("study")[:room]:
                study.chunks.filter(pk=chunk.pk).update(status=Status.WAITING, touched_at=timezone.now())
                enqueue(chunk)


def cancel(study: Study) -> None:
    """Finished chunks are kept. A worker in the middle of one finds its claim gone, and stores nothing."""
    with _locked(study):
        if study.state == Study.State.RUNNING:
            _hold(study.chunks.filter(status__in=PENDING))
            _move(study, Study.State.CANCELLED)


def resume(study: Study) -> None:
    """Carries on a cancelled study, and tries again any chunks that failed."""
    with _locked(study):
        if _hold(study.chunks.filter(status=Status.FAILED)) or study.state == Study.State.CANCELLED:
            _move(study, Study.State.RUNNING)
            call_up(study)


def settle(study: Study) -> None:
    """Adds up a study whose chunks have all ended. Pages call it too, in case the last worker died just before."""
    unfinished = study.chunks.filter(status__in=[HELD, *PENDING])
    if study.state == Study.State.RUNNING and not unfinished.exists():
        with _locked(study):
            if study.state == Study.State.RUNNING and not unfinished.exists():
                _move(study, Study.State.DONE, _added_up(study))


def forget(study: Study, account: Account) -> None:
    """As if the account had never been in it. A chunk that a worker has begun with it is done anew."""
    with _locked(study):
        if not (chunk := chunk_holding(study, account)):
            return
        _hold(study.chunks.filter(pk=chunk.pk, status=Status.RUNNING))
        chunk.refresh_from_db()
        _take_out(account, chunk, study.kind)
        Study._base_manager.filter(pk=study.pk).update(size=F("size") - 1)
        if study.state == Study.State.DONE:
            study.tally = _added_up(study).model_dump(mode="json")
            study.save(update_fields=["tally"])
        call_up(study)


def _take_out(account: Account, chunk: StudyChunk, kind: str) -> None:
    chunk.account_ids.remove(account.pk)
    chunk.size -= 1
    chunk.findings = [each for each in chunk.findings if each["number"] != account.number]
    chunk.left_out = [each for each in chunk.left_out if each["number"] != account.number]
    if chunk.tally:
        findings = map(METHODS[kind].finding.model_validate, chunk.findings)
        chunk.tally = tally_of([*findings, *map(LeftOut.model_validate, chunk.left_out)]).model_dump(mode="json")
    chunk.save(update_fields=["account_ids", "size", "findings", "left_out", "tally"])


def chunk_holding(study: Study, account: Account) -> StudyChunk | None:
    members = study.chunks.values_list("pk", "account_ids")
    return next((study.chunks.get(pk=pk) for pk, account_ids in members if account.pk in account_ids), None)


def accounts_done(study: Study) -> int:
    ended = study.chunks.filter(status__in=[Status.DONE, Status.FAILED])
    return ended.aggregate(accounts=Sum("size"))["accounts"] or 0


def is_stalled(study: Study) -> bool:
    """No worker has taken one of its chunks lately, as when none listens to their queue."""
    since = timezone.now() - OVERDUE_AFTER
    return study.created_at < since and not study.chunks.filter(started_at__gt=since).exists()


def has_failures(study: Study) -> bool:
    return study.chunks.filter(status=Status.FAILED).exists()


def chunks_in_order(study: Study, *fields: str) -> Iterator[StudyChunk]:
    """One at a time, with no cursor left open between them."""
    chunks, after = study.chunks.order_by("pk").only("study", "status", *fields), 0
    while chunk := chunks.filter(pk__gt=after).first():
        yield chunk
        after = chunk.pk


def lost_with(chunk: StudyChunk) -> list[LeftOut]:
    """The accounts of a chunk that failed as a whole."""
    numbers = Account.objects.filter(pk__in=chunk.account_ids).order_by("number").values_list("number", flat=True)
    reason = _("The worker failed on its group of accounts. Resume the study to try again.")
    return [LeftOut(number=number, reason=reason) for number in numbers]


def _added_up(study: Study) -> Tally:
    tally = Tally()
    for chunk in chunks_in_order(study, "tally"):
        if chunk.status == Status.DONE:
            tally.merge(Tally.model_validate(chunk.tally))
        else:
            tally.leave_out(lost_with(chunk))
    return tally


def _hold(chunks: QuerySet[StudyChunk]) -> int:
    return chunks.update(status=HELD, attempts=0, progress=0, error="", finished_at=None)


def _move(study: Study, state: Study.State, tally: Tally | None = None) -> None:
    study.state = state
    study.tally = tally.model_dump(mode="json") if tally else None
    study.finished_at = timezone.now() if tally else None
    study.save(update_fields=["state", "tally", "finished_at"])


@contextmanager
def _locked(study: Study) -> Iterator[None]:
    """With its state read afresh, and nobody else able to change it."""
    with transaction.atomic():
        locking = Study._base_manager.select_for_update()
        study.refresh_from_db(fields=["state", "tally", "finished_at"], from_queryset=locking)
        yield
