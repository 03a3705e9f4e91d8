"""All that we hold on an account, as a ZIP of spreadsheets for its member."""

from __future__ import annotations

import io
import math
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.accounts.history import history_of
from estimator.accounts.loading import STATUSES, LoadedService
from estimator.models import Account, Estimate, Look, MemberLink, Status, SwitchRequest
from estimator.models.account import BillFigures
from estimator.models.switch_request import Outcome
from estimator.pages.download import result_rows
from estimator.privacy.holdings import Holdings
from estimator.spreadsheet import Cell, csv_text
from estimator.studies.results import rows_about
from estimator.usage.usage import Usage
from tariffs.engine.load import UKWH_PER_KWH

Rows = Iterable[Iterable[Cell]]
DETAILS = ("number", "name", "address", "phone", "email", "meter", "schedule", "read_day")


def export(account: Account, who: str) -> bytes:
    """No name in the archive comes from anything typed."""
    archive = io.BytesIO()
    with (
        timezone.override(ZoneInfo(account.coop.time_zone)),
        zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files,
    ):
        files.writestr("read-me.txt", render_to_string("desk/privacy/read_me.txt", {"account": account}))
        for name, rows in _sheets(Holdings(account)):
            files.writestr(f"{name}.csv", csv_text(rows))
    Look.record(who, account, _("Exported the account"))
    return archive.getvalue()


def _sheets(held: Holdings) -> Iterator[tuple[str, Rows]]:
    account = held.account
    yield "account", _details(account)
    yield "services", _services(held.services)
    yield "bills", _bills(account.billed_periods.all())
    if replaced := list(account.bill_entries.all()):
        yield "billed-again", _bills(replaced)
    yield "notes", [[_("When"), _("Note")], *([_when(note.written_at), note.text] for note in account.notes.all())]
    yield "requests", _requests(held.requests)
    looks = Look.objects.filter(account=account)
    yield "access-log", [[_("When"), _("What")], *([_when(look.at), look.what] for look in looks)]
    for loaded in held.services:
        if loaded.metered:
            yield _of_service("readings", loaded.service.number), _readings(loaded.metered)
    for typed in held.typed:
        yield _of_service("typed-bills", typed.service), _readings(typed.usage)
    # Anyone can type an account number, so the usage behind an unconfirmed request may be a stranger's.
    confirmed = held.requests.filter(outcome=Outcome.CONFIRMED)
    for number, upload in enumerate(held.uploads(confirmed).filter(status=Status.DONE), 1):
        usage = upload.usage
        yield f"your-usage-{number}", _readings(usage)
        if usage.ledger:
            yield f"what-we-read-{number}", _ledger(usage)
    results: list[Estimate | MemberLink] = [
        *held.links(confirmed),
        *held.estimates(confirmed).filter(status=Status.DONE),
    ]
    for number, result in enumerate(results, 1):
        yield f"advice-{number}", [*result_rows(result), [], *_answers(result.request.answers)]
    for study in held.studies:
        yield f"study-{study.pk}", [[study.get_kind_display(), study.day], *rows_about(study, account)]


def _of_service(name: str, number: int) -> str:
    return name if number == 1 else f"{name}-{number}"


def _services(services: Iterable[LoadedService]) -> Rows:
    yield [_("Service"), _("Day"), _("What"), _("Detail")]
    for loaded in services:
        service = loaded.service
        facts: list[Iterable[Cell]] = [
            [_("Status"), str(STATUSES[loaded.status])],
            [_("Location"), service.location],
            [_("Address"), service.address],
            [_("Rate"), loaded.rate_text],
        ]
        for meter in service.meters:
            facts += [[_("Meter"), meter.number], [_("Multiplier"), meter.multiplier]]
        yield from ([service.number, None, *fact] for fact in facts)
        for enrollment in service.enrollments:
            yield from ([service.number, enrollment.starts, *answer] for answer in _answers(enrollment.answers))
        yield from ([service.number, day, what, None] for day, what in history_of(service, loaded.codes))


def _details(account: Account) -> Rows:
    fields = [field for field in Account._meta.fields if field.name in DETAILS]
    yield from ([str(field.verbose_name), getattr(account, field.name)] for field in fields)
    yield [_("riders"), "; ".join(account.riders)]
    yield from _answers(account.answers)


def _answers(answers: dict[str, str]) -> Rows:
    return ([_("answer: %(question)s") % {"question": key}, answer] for key, answer in answers.items())


def _bills(bills: Iterable[BillFigures]) -> Rows:
    yield [_("First day"), _("Last day"), _("Dollars"), _("kWh"), _("kW"), _("Schedule"), _("Service")]
    yield from ([bill.first, bill.last, bill.amount, bill.kwh, bill.kw, bill.schedule, bill.service] for bill in bills)


def _requests(requests: QuerySet[SwitchRequest]) -> Rows:
    yield [_("Asked"), _("For"), _("Contact given"), _("Outcome"), _("Decided"), _("Remark")]
    for each in requests:
        is_theirs = each.outcome == Outcome.CONFIRMED or each.taken_by
        contact = each.contact if is_theirs else _("Withheld: we did not confirm who asked")
        decision = [each.get_outcome_display(), _when(each.decided_at), each.remark]
        yield [_when(each.asked_at), each.wanted, contact, *decision]


def _readings(usage: Usage) -> Rows:
    """Under the headings of the plainest usage file, so that the member can upload it again."""
    flows = {"kwh": usage.delivered_ukwh, "received_kwh": usage.received_ukwh}
    if usage.net_only and not usage.received_ukwh[usage.delivered_ukwh > 0].any():
        flows = {"net_kwh": usage.delivered_ukwh - usage.received_ukwh}
    stated_kw = [] if usage.stated_kw is None else usage.stated_kw.tolist()
    estimated = [] if usage.estimated is None else usage.estimated.tolist()
    yield ["start", "end", *flows, *(["kw"] if stated_kw else []), *(["quality"] if estimated else [])]
    columns = (usage.start, usage.minutes, *flows.values())
    zone = timezone.get_current_timezone()
    for row, (start, minutes, *ukwh) in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        times = [datetime.fromtimestamp(60 * minute, zone).isoformat() for minute in (start, start + minutes)]
        kw = [None if math.isnan(each) else each for each in stated_kw[row : row + 1]]
        quality = ["estimated" if flagged else "actual" for flagged in estimated[row : row + 1]]
        yield [*times, *(Decimal(each) / UKWH_PER_KWH for each in ukwh), *kw, *quality]


def _ledger(usage: Usage) -> Rows:
    yield [_("In your file"), _("Read as"), _("Used"), _("kWh"), _("Note")]
    for entry in usage.ledger:
        yield [entry.label, entry.role_in_words, _("yes") if entry.used else _("no"), entry.kwh, entry.note]


def _when(moment: datetime | None) -> str | None:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}" if moment else None
