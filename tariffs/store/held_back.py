"""Imported schedules that are on request until staff say who may take them."""

from __future__ import annotations

from django.db import transaction
from django.db.models import QuerySet

from tariffs.engine.tariff import Offer, Rule
from tariffs.formats.urdb.converting import held_back_words
from tariffs.models import Coop, Note, Status, Version
from tariffs.models import Rule as RuleRow
from tariffs.store.drafts import copy_to_draft, require_draft
from tariffs.store.writing import Batch


def held_back_notes(coop: Coop) -> list[Note]:
    """The note that says why, of each such version. A published one is passed over once a draft would replace it."""
    notes = _reasons(coop).filter(version__offer="on_request").exclude(version__status=Status.SUPERSEDED)
    drafted = set(Version.objects.filter(tariff__coop=coop, status=Status.DRAFT).values_list("tariff", "starts"))
    return [
        note
        for note in notes.select_related("version__tariff").order_by("version__name", "version__starts")
        if note.version and (note.version.is_draft or (note.version.tariff_id, note.version.starts) not in drafted)
    ]


@transaction.atomic
def open_to_members(version: Version, offer: Offer, question_key: str = "") -> Version:
    """With a key, only to those who answer that question yes. A published version gets a draft, which is returned."""
    draft = version if version.is_draft else copy_to_draft(version, version.starts)
    require_draft(draft)
    draft.offer = offer
    draft.save(update_fields=["offer"])
    _reasons(draft.owning_coop).filter(version=draft).delete()
    if question_key:
        batch = Batch(draft.owning_coop)
        batch.add_list(RuleRow, [Rule.model_validate(f"{question_key} is yes")], version=draft)
        batch.write()
    return draft


def _reasons(coop: Coop) -> QuerySet[Note]:
    return Note.objects.filter(coop=coop, text__startswith=held_back_words())
