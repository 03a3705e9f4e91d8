"""Files of rates into the database, all or nothing. An import adds and corrects; it never deletes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import chain, count
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from pydantic import BaseModel, TypeAdapter, ValidationError

from tariffs import models
from tariffs.engine import checks
from tariffs.engine.book import Adjustment, Book
from tariffs.engine.parts import Code
from tariffs.engine.readiness import old_schedules
from tariffs.engine.refusal import Refusal
from tariffs.engine.slips import factor_slip, tax_slip
from tariffs.engine.tariff import Tariff
from tariffs.formats import urdb
from tariffs.formats.urdb.converting import RIDER_SUFFIX, held_back_words, is_of_another_utility
from tariffs.models.row import OrderedRow
from tariffs.store.differences import Difference, differences
from tariffs.store.drafts import lock_book, today_at
from tariffs.store.faults import Inspection, book_faults, version_faults
from tariffs.store.history import recording
from tariffs.store.mirror import BOOK_LISTS, LISTS, book_rows, shared_columns
from tariffs.store.reading import parts_of, published_versions, questions_of, version_fields
from tariffs.store.snapshot import Snapshot
from tariffs.store.writing import Batch, save_book

_MOST_FAULTS_SHOWN = 10
# What makes a row of a file the same row as a stored one.
_IDENTITY: dict[type[models.Row], str] = {
    models.Question: "key",
    models.Choice: "value",
    models.Adjustment: "code",
    models.Factor: "starts",
    models.Entry: "title",
    models.Note: "text",
    models.EventProgram: "code",
    models.Event: "begins",
}


class BookImport(NamedTuple):
    changes: list[Difference]
    remarks: list[str]
    """What is kept though the file lacks it, and what the checks find unusual."""


class Drafted(NamedTuple):
    tariff: Tariff
    version: models.Version
    is_new: bool


class RecordsImport(NamedTuple):
    drafts: list[Drafted]
    left_out: list[str]
    """The fault of each record that is not among them."""


def import_book(book: Book, author: Any = None, *, dry_run: bool = False) -> BookImport:
    """Into the co-op with the book's slug, which is added if it is not there."""
    with transaction.atomic():
        coop = models.Coop.objects.filter(slug=book.slug).first()
        stored_tax_percent = coop.tax_percent if coop else None
        if coop is None:
            remarks = [*_checked(published_versions(save_book(book))), *_factor_slips(book.adjustments)]
            done = BookImport([Difference(book.name, _("Added"), "", book.slug)], remarks)
        else:
            with recording(coop, author, _("Imported a rate book")):
                before = Snapshot(coop.pk)
                remarks = _Merge(coop).of(book)
                done = BookImport(differences(before, Snapshot(coop.pk)), remarks)
        if book.tax_percent != stored_tax_percent and (slip := tax_slip(book.tax_percent)):
            done.remarks.append(slip)
        transaction.set_rollback(dry_run)
    return done


def _checked(versions: Iterable[models.Version], replaced: Sequence[Tariff] = ()) -> list[str]:
    """Refuses what could not be published in the admin, and returns what is only unusual."""
    found: dict[tuple[str, bool], None] = {}
    for inspection in map(Inspection, versions):
        part = inspection.tariff
        # A correction's prices are also held against those that it corrects.
        corrected = [each for each in replaced if (each.code, each.starts) == (part.code, part.starts)]
        more = [fault for each in corrected for fault in checks.faults(part, inspection.book.with_version(each))]
        found |= {(f"{_named(part)}: {each.message}", each.blocking): None for each in inspection.faults + more}
    _refuse([message for message, blocking in found if blocking])
    return [message for message, _blocking in found]


def _factor_slips(adjustments: Sequence[Adjustment], entered: Collection[tuple[str, date]] = ()) -> Iterator[str]:
    """`entered` holds the code and start of each factor that was there before, and so is not queried again."""
    for adjustment in adjustments:
        last = Decimal(0)
        for factor in sorted(adjustment.factors, key=lambda factor: factor.starts):
            slip = factor_slip(factor.figure, last, "%" if adjustment.per == "bill" else "¢")
            if slip and (adjustment.code, factor.starts) not in entered:
                place = _("%(code)s from %(day)s") % {"code": adjustment.code, "day": factor.starts}
                yield f"{place}: {slip}"
            last = factor.figure or last


def _refuse_another_order(in_file: Sequence[Adjustment], stored: Sequence[Adjustment]) -> None:
    """Stored percentages keep their order, which would change what one that compounds is taken on."""
    wanted = [adjustment.code for adjustment in in_file if adjustment.per == "bill"]
    kept = [adjustment.code for adjustment in stored if adjustment.code in wanted]
    if kept != wanted and any(adjustment.compounds for adjustment in in_file):
        message = _(
            "Percentages of the bill are taken in the order in which they were added: %(codes)s. List them so, or "
            "first delete the later ones in the admin."
        )
        _refuse([message % {"codes": ", ".join(kept)}])


def _refuse(faults: Sequence[str]) -> None:
    if faults:
        raise Refusal("\n".join([_("Nothing was imported."), *faults[:_MOST_FAULTS_SHOWN]]))


def _named(version: Tariff) -> str:
    return _("%(code)s from %(day)s") % {"code": version.code, "day": version.starts}


class _Merge:
    """A file over a stored book. Only what differs is written, so the book's revision moves only with the book."""

    def __init__(self, coop: models.Coop) -> None:
        lock_book(coop)
        coop.refresh_from_db()
        self.coop, self.batch = coop, Batch(coop)
        self.remarks: list[str] = []
        self.replaced: list[Tariff] = []

    def of(self, book: Book) -> list[str]:
        known_faults = self._draft_faults()
        entered = set(models.Factor.objects.of_coop(self.coop).values_list("adjustment__code", "starts"))
        stated = {name: getattr(book, name) for name in book.model_fields_set}
        self._update(self.coop, {name: value for name, value in stated.items() if value != ""})
        for name, model in BOOK_LISTS.items():
            self._list(model, list(book_rows(model, self.coop)), getattr(book, name))
        self._withdraw_confirmation(book)
        added = self._versions(book.tariffs)
        if any(self.batch.rows.values()):
            self.batch.write()
        _refuse(book_faults(self.coop) or [fault for fault in self._draft_faults() if fault not in known_faults])
        adjustments = parts_of(models.Adjustment, self.coop)
        _refuse_another_order(book.adjustments, adjustments)
        return [*self.remarks, *_checked(added, self.replaced), *_factor_slips(adjustments, entered)]

    def _withdraw_confirmation(self, book: Book) -> None:
        """As publishing does: staff's word that the rates still stand does not cover an old schedule that is new."""
        if book.rates_confirmed_on or not self.coop.rates_confirmed_on:
            return
        known = set(published_versions(self.coop).values_list("tariff__code", flat=True))
        if any(schedule.code not in known for schedule in old_schedules(book.on(today_at(self.coop)))):
            self._update(self.coop, {"rates_confirmed_on": None})

    def _draft_faults(self) -> list[str]:
        drafts = models.Version.objects.filter(tariff__coop=self.coop, status=models.Status.DRAFT)
        message = _("It would break the draft of %(draft)s. %(fault)s")
        return [message % {"draft": draft, "fault": fault} for draft in drafts for fault in version_faults(draft)]

    def _update(self, row: models.Row, values: dict[str, Any]) -> None:
        names = [column.name for column in shared_columns(type(row)) if column.name in values]
        if changed := [name for name in names if getattr(row, name) != _as_stored(row, name, values[name])]:
            for name in changed:
                setattr(row, name, values[name])
            row.save(update_fields=changed)

    def _list(self, model: type[models.Row], rows: list[Any], parts: Sequence[BaseModel], **owner: Any) -> None:
        identity, unmatched, new = _IDENTITY[model], list(rows), []
        for part in parts:
            row = next((each for each in unmatched if getattr(each, identity) == getattr(part, identity)), None)
            if row:
                unmatched.remove(row)
                self._row(row, part)
            else:
                new.append(part)
        last_place = max((getattr(row, "position", 0) or 0 for row in rows), default=0)
        for place, row in enumerate(self.batch.add_list(model, new, **owner), last_place + 1):
            if isinstance(row, OrderedRow):
                row.position = place
        for row in unmatched:
            self._keep(f"{row._meta.verbose_name} “{row}”")

    def _row(self, row: Any, part: Any) -> None:
        if isinstance(row, models.Factor):
            if row.figure != part.figure:
                message = _("%(name)s: the factor from %(day)s stays %(ours)s, not the file's %(theirs)s.")
                sign = row.adjustment.sign
                figures = {"name": row.adjustment, "day": row.starts}
                figures |= {"ours": f"{row.figure:f}{sign}", "theirs": f"{part.figure:f}{sign}"}
                self.remarks.append(f"{message % figures} {_('To correct a factor, use the admin.')}")
        elif isinstance(row, models.Note):
            self._note(row, part)
        else:
            self._update(row, dict(part))
            for name, child, link in LISTS.get(type(row), []):
                if issubclass(child, models.Condition):
                    self._conditions(child, row, part)
                else:
                    self._list(child, list(child.objects.filter(**{link: row})), getattr(part, name), **{link: row})

    def _note(self, row: models.Note, part: Any) -> None:
        self._update(row, {**dict(part), "confirmed": row.confirmed or part.confirmed})
        self._conditions(models.NoteCondition, row, part)

    def _conditions(self, model: type[models.Row], row: Any, part: Any) -> None:
        stored = [(each.subject, each.test, each.values, each.months) for each in row.conditions.all()]
        if stored != [(each.subject, each.test, each.values, each.months) for each in part.when]:
            row.conditions.all().delete()
            self.batch.add_list(model, part.when, owner=row)

    def _keep(self, what: str) -> None:
        self.remarks.append(_("Kept, though it is not in the file: %(what)s.") % {"what": what})

    def _versions(self, parts: Sequence[Tariff]) -> list[models.Version]:
        stored = {(part.code, part.starts): (row, part) for row, part in _with_parts(published_versions(self.coop))}
        superseded = models.Version.objects.filter(tariff__coop=self.coop, status=models.Status.SUPERSEDED)
        corrected = [part for _row, part in _with_parts(superseded)]
        added = []
        for part in parts:
            row, current = stored.pop((part.code, part.starts), (None, None))
            wanted = _with_confirmations(part, current) if current else part
            if wanted == current:
                continue
            if row and current:
                self.replaced.append(current)
                row.status = models.Status.SUPERSEDED
                row.save(update_fields=["status"])
            if any(_with_confirmations(part, each) == each for each in corrected):
                message = _("%(version)s: the file is older than a correction made here, and undoes it.")
                self.remarks.append(message % {"version": _named(part)})
            added.append(self.batch.add_version(_listed_as(self.coop, part), wanted, models.Status.PUBLISHED))
        for _row, part in stored.values():
            self._keep(_named(part))
        return added


def _as_stored(row: models.Row, name: str, value: Any) -> Any:
    """A list of picks is stored as text, though the engine may hold it as numbers."""
    return tuple(map(str, value)) if isinstance(getattr(row, name), tuple) else value


def _with_parts(versions: QuerySet) -> list[tuple[models.Version, Tariff]]:
    return list(zip(versions, map(Tariff.model_validate, version_fields(versions)), strict=True))


def _with_confirmations(part: Tariff, stored: Tariff) -> Tariff:
    confirmed = {note.text for note in stored.notes if note.confirmed}
    notes = (note.model_copy(update={"confirmed": note.confirmed or note.text in confirmed}) for note in part.notes)
    return part.model_copy(update={"notes": tuple(notes)})


def _listed_as(coop: models.Coop, part: Tariff) -> models.Tariff:
    row = coop.tariffs.filter(code__iexact=part.code).first()
    if row and (row.code, row.kind) != (part.code, part.kind):
        message = _("%(version)s: the co-op already has a %(kind)s with the code %(code)s.")
        _refuse([message % {"version": _named(part), "kind": row.get_kind_display().lower(), "code": row.code}])
    return row or models.Tariff.objects.create(coop=coop, code=part.code, kind=part.kind)


def import_records(
    coop: models.Coop, records: Sequence[urdb.Record], code: str = "", author: Any = None
) -> list[Drafted]:
    """As `import_reading` does, but one faulty record stops them all."""
    with transaction.atomic():
        drafts, left_out = import_reading(coop, urdb.Reading(list(records), []), code, author)
        if left_out:
            raise Refusal(left_out[0])
    return drafts


def import_reading(coop: models.Coop, reading: urdb.Reading, code: str = "", author: Any = None) -> RecordsImport:
    """As drafts. Each takes a code that is free, unless one is given. A record that is there already is left alone."""
    records = reading.records
    if code:
        code = _given_code(coop, code, len(records) + len(reading.left_out))
    done = RecordsImport([], list(reading.left_out))
    with recording(coop, author, _("Imported URDB records as drafts")):
        lock_book(coop)
        for record, doubts in zip(records, urdb.doubts_among(records, today_at(coop)), strict=True):
            try:
                with transaction.atomic():
                    done.drafts.extend(_drafts_of(coop, record, code, doubts))
            except Refusal as refusal:
                done.left_out.append(str(refusal))
    if done.left_out and not done.drafts:
        raise Refusal("\n".join(done.left_out[:_MOST_FAULTS_SHOWN]))
    return done


def _given_code(coop: models.Coop, typed: str, record_count: int) -> str:
    if record_count > 1:
        raise Refusal(_("A code can be given only for a file with one record. This one has %d.") % record_count)
    try:
        TypeAdapter(Code).validate_python(typed.strip() + RIDER_SUFFIX)
    except ValidationError:
        raise Refusal(_("Write the code in letters and digits, with no spaces, and keep it short.")) from None
    return coop.tariffs.filter(code__iexact=typed.strip()).values_list("code", flat=True).first() or typed.strip()


def _drafts_of(coop: models.Coop, record: urdb.Record, given_code: str, doubts: Sequence[str]) -> list[Drafted]:
    questions, today = questions_of(coop), today_at(coop)
    suggested = urdb.convert(record, urdb.suggested_code(record), questions, today, doubts).schedule
    code = given_code or _code_for(coop, suggested, record)
    return [_draft(coop, part) for part in urdb.convert(record, code, questions, today, doubts).tariffs]


def _is_stored_as(part: Tariff, stored: Tariff) -> bool:
    """Staff may since have said who may take it, which changes its offer, adds a rule and drops a note."""
    theirs = {"code", "offer", "rules", "notes"}
    has_its_terms = part.model_dump(exclude=theirs) == stored.model_dump(exclude=theirs)
    return has_its_terms and set(part.rules) <= set(stored.rules) and _remarks_on(part) == _remarks_on(stored)


def _remarks_on(part: Tariff) -> list[str]:
    return [note.text for note in part.notes if not note.text.startswith(held_back_words())]


def _code_for(coop: models.Coop, schedule: Tariff, record: urdb.Record) -> str:
    """That of an earlier or later version of the same rate, or of this very one; or else the first that is free."""
    namesakes = _live_versions(coop).filter(name=schedule.name, tariff__kind="schedule")
    stored = [part for _row, part in _with_parts(namesakes) if not is_of_another_utility(part, record)]
    for part in stored:
        if _is_stored_as(schedule, part):
            return part.code
    alike = [part for part in stored if part.rules == schedule.rules]
    same_day = {part.code for part in alike if part.starts == schedule.starts}
    if others := [part.code for part in alike if part.code not in same_day]:
        return others[0]
    taken = {code.upper() for code in coop.tariffs.values_list("code", flat=True)}
    codes = chain([schedule.code], (f"{schedule.code}-{number}" for number in count(2)))
    return next(code for code in codes if not {code, code + RIDER_SUFFIX} & taken)


def _live_versions(coop: models.Coop) -> QuerySet:
    return models.Version.objects.filter(tariff__coop=coop).exclude(status=models.Status.SUPERSEDED)


def _draft(coop: models.Coop, part: Tariff) -> Drafted:
    for version, stored in _with_parts(_live_versions(coop).filter(tariff__code=part.code, starts=part.starts)):
        if _is_stored_as(part, stored):
            return Drafted(stored, version, is_new=False)
    batch = Batch(coop)
    version = batch.add_version(_listed_as(coop, part), part, models.Status.DRAFT)
    batch.write()
    return Drafted(part, version, is_new=True)
