"""Adding the schedules, riders, answers and lights that a file lists to those that a service has held."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from estimator.accounts.importing.account_rows import AccountRow, Fields, RowReader
from estimator.accounts.importing.listings import Listing, Rows
from estimator.accounts.importing.report import Report
from estimator.models.service import Enrollment, Service


class _DatedRow(NamedTuple):
    starts: date
    """`date.min` where the file does not say."""
    row: AccountRow


class Enroller:
    def __init__(self, reader: RowReader, today: date, report: Report) -> None:
        self._reader, self._today, self._report = reader, today, report

    def enroll(self, service: Service, listing: Listing, known_days: set[date]) -> None:
        """`known_days` are those on which earlier files had the service's spells and meters start or end."""
        dated = list(_dated_rows(listing))
        extra_ends = {ends + timedelta(days=1) for _starts, row in dated if (ends := _extra_ends(row))}
        days = sorted({starts for starts, _row in dated} | {day for day in extra_ends if _runs_on(listing, day)})
        if days == [date.min]:
            _hold_now(service, self._today, self._fields(listing))
            return
        has_rider_rows = any(row.is_an_extra and row.fields.get("riders") for row in listing.rows)
        no_riders: Fields = {"riders": []} if has_rider_rows else {}
        listed = {day: no_riders | self._fields(Rows(self._in_force(dated, day))) for day in days}
        held = service.billed_on(days[-1])
        is_old_news = {*days} <= {date.min, *known_days} and days[-1] <= self._today
        if held.schedule and is_old_news and not listing.given("effective"):
            # An exchange or a reconnection that we knew of cannot be the date of a change that is new to us.
            _hold_now(service, self._today, listed[days[-1]])
            return
        if held.starts == days[-1] < self._today and _rate(_changed(held, listed[days[-1]])) != _rate(held):
            message = _("The rate has changed but its date has not. We took it as a correction, back to that date.")
            self._report.doubt(message, listing.row_numbers)
        is_a_past_change = any(earlier.schedule for earlier in service.enrollments[: service.enrollments.index(held)])
        is_redated = listing.given("effective") and is_a_past_change and held.starts not in days
        if is_redated and _rate(_changed(held, listed[days[-1]])) == _rate(held):
            message = _("We hold an earlier date for this change of rate, and kept it.")
            self._report.doubt(message, listing.row_numbers)
        for day, fields in listed.items():
            _hold_from(service, day, fields)
        # A change that came with no date is overruled by a file that gives the dates.
        service.enrollments = [held for held in service.enrollments if held.is_dated or not _is_after(held, days[-1])]
        if _content(service.enrollments[-1]) != _content(service.billed_on(days[-1])):
            message = _("We hold a change of rate that is dated after this row's, and kept it.")
            self._report.doubt(message, listing.row_numbers)

    def _in_force(self, dated: list[_DatedRow], day: date) -> list[AccountRow]:
        begun = [entry for entry in dated if entry.starts <= day]
        extras = [row for _starts, row in begun if row.is_an_extra and (_extra_ends(row) or day) >= day]
        rates = [entry for entry in begun if not entry.row.is_an_extra]
        newest = max((starts for starts, _row in rates), default=None)
        rows = [row for starts, row in rates if starts == newest]
        if self._reader.has_one_rider_a_row and Rows(rows).given("riders"):
            schedule = Rows(rows).latest("schedule")
            earlier = (row for starts, row in rates if starts != newest and row.fields.get("schedule") == schedule)
            rows = [*(row for row in earlier if (row.fields.get("disconnected") or day) >= day), *rows]
        return [*rows, *extras]

    def _fields(self, rows: Rows) -> Fields:
        fields: Fields = {"answers": {key: text for given in rows.given("answers") for key, text in given.items()}}
        riders = [code for codes in rows.given("riders") for code in codes]
        if rows.has("schedule"):
            fields["schedule"], others = self._schedule(rows)
            riders += others
        if riders or rows.has("riders") or self._reader.has_riders_as_rates:
            fields["riders"] = list(dict.fromkeys(riders))
        if rows.has("lights"):
            fields["lights"] = _lights(rows)
        return fields

    def _schedule(self, rows: Rows) -> tuple[str, list[str]]:
        """And the other codes given in its place, which may prove to be riders once they are mapped."""
        codes = list(dict.fromkeys(rows.given("schedule")))
        metered = [code for code in codes if not self._reader.is_lighting(code)]
        if len(metered) < len(codes) and not rows.given("lights") and (metered or rows.given("meter")):
            message = _("The row has a lighting schedule but does not say which lights, so we price none.")
            self._report.doubt(message, rows.row_numbers)
        known = [code for code in metered if self._reader.is_schedule(code)]
        if len(known) > 1:
            message = _("Rows give one service two schedules, and no dates. We used the later row.")
            self._report.doubt(message, rows.row_numbers)
        schedule = [*known[-1:], *metered, *codes, ""][0]
        return schedule, [code for code in metered if code != schedule and code not in known]


def _dated_rows(listing: Listing) -> Iterator[_DatedRow]:
    """A later spell, or a later meter, dates its row's rate where nothing else does."""
    first_connected = listing.spells[0].first
    for before, meter in zip([None, *listing.meters], listing.meters, strict=False):
        exchanged = _latest(meter.first, before.last) if before else None
        for row in meter.rows:
            connected = row.fields.get("connected")
            reconnected = connected if connected != first_connected else None
            yield _DatedRow(row.fields.get("effective") or _latest(reconnected, exchanged) or date.min, row)


def _latest(*days: date | None) -> date | None:
    return max(filter(None, days), default=None)


def _extra_ends(row: AccountRow) -> date | None:
    return row.fields.get("disconnected") if row.is_an_extra else None


def _runs_on(listing: Listing, day: date) -> bool:
    return (listing.spells[-1].last or day) >= day


def _lights(rows: Rows) -> dict[str, str]:
    """The rows of a meter repeat its lights. Rows with no meter are a light each."""
    counts: Counter[str] = Counter()
    for row in rows.rows:
        listed = Counter({light: int(count) for light, count in row.fields.get("lights", {}).items()})
        if row.fields.get("meter") == "":
            counts += listed
        else:
            counts |= listed
    return {light: str(count) for light, count in counts.items()}


def _hold_now(service: Service, today: date, fields: Fields) -> None:
    """A change with no date starts today. But what was never known before is taken to have always held."""
    for enrollment in service.enrollments:
        enrollment.answers = fields["answers"] | enrollment.answers
    current = service.enrollment_on(today)
    changed = _changed(current, fields)
    if _content(changed) == _content(current):
        return
    if not current.schedule or current.starts == today:
        service.enrollments[service.enrollments.index(current)] = changed
    else:
        _insert(service, changed.model_copy(update={"starts": today, "is_dated": False}))


def _hold_from(service: Service, day: date, fields: Fields) -> None:
    before = service.billed_on(day)
    changed = _changed(before, fields)
    if day == date.min:
        service.enrollments[0] = changed
    elif _content(changed) != _content(before):
        if not before.schedule:
            before.answers = changed.answers
        _insert(service, changed.model_copy(update={"starts": day, "is_dated": True}))


def _insert(service: Service, enrollment: Enrollment) -> None:
    others = [held for held in service.enrollments if held.starts != enrollment.starts]
    service.enrollments = sorted([*others, enrollment], key=lambda held: held.starts or date.min)


def _changed(enrollment: Enrollment, fields: Fields) -> Enrollment:
    return enrollment.model_copy(update=fields | {"answers": enrollment.answers | fields["answers"]})


def _content(enrollment: Enrollment) -> tuple[object, ...]:
    return *_rate(enrollment), enrollment.answers


def _rate(enrollment: Enrollment) -> tuple[object, ...]:
    return enrollment.schedule, set(enrollment.riders), enrollment.lights


def _is_after(enrollment: Enrollment, day: date) -> bool:
    return (enrollment.starts or date.min) > day
