"""What a record says that its draft does not price, or that we had to interpret. Each becomes a note."""

from __future__ import annotations

from textwrap import wrap
from typing import Any

from tariffs.engine.language import gettext as _
from tariffs.engine.tariff import Note, NoteKind
from tariffs.formats.urdb.record import Record, bare

_LONGEST_NOTE = 4000
# These say where a record came from, or belong to a field that is named elsewhere.
_BOOKKEEPING = {
    *("uri", "eiaid", "country", "revisions", "source", "sourceparent", "latest_update"),
    *("sourcereference", "coincidentschedule", "energytoulabels", "demandtoulabels", "demandlabels"),
}


class Remarks:
    def __init__(self) -> None:
        self._notes: dict[Note, None] = {}

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(self._notes)

    @property
    def bills_are_incomplete(self) -> bool:
        return any(note.kind == "missing" for note in self._notes)

    def add(self, kind: NoteKind, text: str) -> None:
        """A `missing` note makes each bill an estimate, until staff confirm it."""
        for piece in wrap(" ".join(text.split()), _LONGEST_NOTE):
            self._notes[Note(kind=kind, text=piece)] = None


def name_what_is_not_priced(record: Record, remarks: Remarks) -> None:
    coincident = [(tier.rate or 0) + (tier.adj or 0) for period in record.coincidentratestructure for tier in period]
    if any(coincident):
        message = _(
            "Not priced: a coincident demand charge of %(prices)s per %(unit)s. It is on demand at the hour of the "
            "utility's own peak, which the record does not give."
        )
        prices = ", ".join(dict.fromkeys(f"${price}" for price in coincident if price))
        remarks.add("missing", message % {"prices": prices, "unit": record.coincidentrateunit or "kW"})
    _name_idle_periods(record, remarks)
    if bare(record.servicetype) in ("delivery", "energy"):
        message = _('Not priced: the rest of the service. The record is for "%(service)s" only.')
        remarks.add("missing", message % {"service": record.servicetype})
    structures = (record.energyratestructure, record.demandratestructure, record.flatdemandstructure)
    tiers = [tier for structure in structures for period in structure for tier in period]
    for fields in (record, *tiers):
        for name, value in (fields.model_extra or {}).items():
            if value and name not in _BOOKKEEPING:
                remarks.add("unconfirmed", _wording(name) % {"name": name, "value": in_words(value)})


def _name_idle_periods(record: Record, remarks: Remarks) -> None:
    """A period that no hour has is often a price for events, or a sign that the hours were never entered."""
    for periods, grids, unit in (
        (record.energyratestructure, (record.energyweekdayschedule, record.energyweekendschedule), "kWh"),
        (record.demandratestructure, (record.demandweekdayschedule, record.demandweekendschedule), "kW"),
        (record.flatdemandstructure, ([record.flatdemandmonths or [0]],), "kW"),
    ):
        used = {index for grid in grids for day in grid or [[0]] for index in day}
        billed = {tier.dollars for index, tiers in enumerate(periods) if index in used for tier in tiers}
        if idle := [tier.dollars for tiers in periods for tier in tiers if tier.dollars and tier.dollars not in billed]:
            message = _("Not priced: %(prices)s per %(unit)s. The record gives no hours or months for it.")
            prices = ", ".join(dict.fromkeys(f"${dollars}" for dollars in idle))
            remarks.add("missing", message % {"prices": prices, "unit": unit})


def _wording(name: str) -> str:
    unchecked = {
        "voltageminimum": _("Not checked: it is for service at %(value)s volts or more."),
        "voltagemaximum": _("Not checked: it is for service at %(value)s volts or less."),
        "voltagecategory": _("Not checked: it is for service at this voltage: %(value)s."),
        "fixedchargeeaaddl": _("Not priced: a fixed charge of $%(value)s for each meter after the first."),
    }
    if name in unchecked:
        return unchecked[name]
    if name.endswith(("attrs", "keyvals")):
        return _("Not priced, because the record gives these only as text: %(value)s")
    if name.endswith("comments"):
        return _("The record comments: %(value)s")
    return _('Not used: the record\'s "%(name)s", which is %(value)s.')


def in_words(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}: {in_words(each)}" for name, each in value.items())
    return "; ".join(map(in_words, value)) if isinstance(value, list) else str(value)
