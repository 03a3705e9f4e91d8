"""How rates change: a version is copied to a draft, and the draft is published."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from hashlib import sha256
from zoneinfo import ZoneInfo

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tariffs.engine.readiness import OLD_AFTER
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop, Status, Tariff, Version
from tariffs.store.faults import Inspection, book_faults
from tariffs.store.reading import tariff_of
from tariffs.store.writing import Batch


def today_at(coop: Coop) -> date:
    return timezone.localdate(timezone=ZoneInfo(coop.time_zone))


def current_version(versions: Iterable[Version], day: date) -> Version | None:
    """Of one schedule's versions, the last published one to start by that day, or else the first to come."""
    published = sorted((each for each in versions if each.status == Status.PUBLISHED), key=lambda each: each.starts)
    started = [each for each in published if each.starts <= day]
    return started[-1] if started else next(iter(published), None)


def lock_book(coop: Coop) -> None:
    """Others wait until this transaction ends, since two changes that each pass alone may not pass together."""
    Coop.objects.select_for_update().values_list("pk").get(pk=coop.pk)


def require_draft(version: Version) -> None:
    lock_book(version.owning_coop)
    if not Version.objects.filter(pk=version.pk, status=Status.DRAFT).exists():
        raise Refusal(_("%(version)s is no longer a draft.") % {"version": version})


def copy_to_draft(version: Version, starts: date, tariff: Tariff | None = None) -> Version:
    """`tariff` is given to start another schedule from this one. End dates before `starts` are dropped."""
    part = tariff_of(version)
    passed = {name: None for name in ("ends", "lapses") if (getattr(part, name) or starts) < starts}
    tariff = tariff or version.tariff
    batch = Batch(tariff.coop)
    draft = batch.add_version(tariff, part.model_copy(update={"starts": starts, **passed}), Status.DRAFT)
    batch.write()
    return draft


def stamp_of(contents: object) -> str:
    """A short mark of what a page showed, to tell later whether it has changed."""
    return sha256(repr(contents).encode()).hexdigest()[:20]


def publish(*drafts: Version) -> None:
    """All or none, of one co-op. A published version with the same start date is superseded."""
    with transaction.atomic():
        for draft in drafts:
            require_draft(draft)
            draft.refresh_from_db()
        if faults := [fault for draft in drafts for fault in Inspection(draft, drafts).blocking]:
            raise Refusal(" ".join(faults))
        for draft in drafts:
            _withdraw_confirmation(draft)
            versions = Version.objects.filter(tariff=draft.tariff)
            versions.filter(status=Status.PUBLISHED, starts=draft.starts).update(status=Status.SUPERSEDED)
            versions.filter(pk=draft.pk).update(status=Status.PUBLISHED)
        if faults := book_faults(drafts[0].owning_coop):
            raise Refusal(" ".join(faults))
    for draft in drafts:
        draft.status = Status.PUBLISHED


def _withdraw_confirmation(draft: Version) -> None:
    """Staff confirmed the schedules that they were shown, which says nothing of an old one that is added later."""
    is_new = not draft.tariff.versions.filter(status=Status.PUBLISHED).exists()
    if is_new and draft.tariff.kind == "schedule" and today_at(draft.owning_coop) - draft.starts > OLD_AFTER:
        Coop.objects.filter(pk=draft.tariff.coop_id).update(rates_confirmed_on=None)


@transaction.atomic
def discard(draft: Version) -> None:
    """A schedule that was never published goes with its last draft."""
    require_draft(draft)
    draft.delete()
    if not Version.objects.filter(tariff=draft.tariff).exists():
        draft.tariff.delete()
