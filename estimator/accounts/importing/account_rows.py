"""One row of an accounts file, read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.accounts.importing.cells import code_fault
from estimator.accounts.importing.layout import ANSWER, Layout
from estimator.accounts.importing.rate_cells import RateCells
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.service_days import ServiceDays
from estimator.accounts.importing.storing import meter_of, number_of
from estimator.models import Account
from estimator.models.service import without_leading_zeros
from estimator.usage.readers.vocabulary import says, words_of
from tariffs.engine.answers import read_answers
from tariffs.engine.book import Book
from tariffs.engine.refusal import Refusal

Fields = dict[str, Any]
ACTIVE, CLOSED, PENDING = "active", "closed", "pending"
_TEXTS = ("number", "name", "address", "phone", "email", "meter", "schedule", "location")
_LONGEST: dict[str, Any] = {field.name: field.max_length for field in Account._meta.fields if field.name in _TEXTS}
_STARTS, _ENDS = ("connected", "meter_set", "effective"), ("disconnected", "meter_removed")
_MOST_MULTIPLIER = 1_000_000
_STATUS_WORDS = (
    # A disconnection that is still to come leaves the power on.
    (ACTIVE, r".*\b(pend\w*|sched\w*)\b.*\b(final|disc\w*|clos\w*|off|out)\b.*|(final|disc\w*) pend\w*|pf|pd"),
    (PENDING, r"p|pc|(.* )?(pend\w*|applicant|applied|future|not yet)( .*)?"),
    (CLOSED, r"[ifd]|fb|in|wo|ina\w*|(in|not|non) ?(act\w*|connected|in service)|out of service|off|idle|vacant"),
    (ACTIVE, r"a|ac|o|on|act(v|ive)?( .*)?|open|(re)?connected|current|live|in service|new|delinquent|seasonal"),
    (CLOSED, r"(.* )?(inactive|fin|final\w*|fnl|clos\w*|clsd|disc|disco\w*|term|termin\w*|cancel\w*|former)( .*)?"),
    (CLOSED, r"(writ\w+|charged?|cut|shut|turned) ?off|bad debt|moved( out)?|retired|removed|deleted|stopped"),
)
_YES, _NO = ("y", "yes", "true", "1"), ("n", "no", "false", "0")


class AccountRow(NamedTuple):
    row: int
    number: str
    fields: Fields
    """By column key. One that the file lacks, or that could not be read, is not here."""
    is_an_extra: bool
    """It adds a rider or a light to what other rows say, for its own dates."""

    @property
    def meter_key(self) -> str:
        return without_leading_zeros(self.fields.get("meter", ""))


class RowReader:
    """A code or an answer that the rate book does not know is a doubt: the caller must still be found at the desk."""

    def __init__(self, book: Book, codes: Codes, layout: Layout, today: date, report: Report) -> None:
        self.rates, self.days = RateCells(book), ServiceDays(layout.setting("dates"), today)
        self._codes, self._report = codes, report
        self._questions = {question.key: question for question in book.questions}
        self.has_one_rider_a_row = says(layout.columns.get("riders", ""), "rider(?! codes)")
        """Otherwise each row lists all that are held from its date."""
        self.has_riders_as_rates = False
        self._yes_is_closed = says(layout.columns.get("status", ""), "inactive|closed|final|finaled|disconnected")

    def read(self, row: int, texts: dict[str, str]) -> AccountRow:
        """Raises a Refusal for a row that cannot be used at all."""
        fields = _text_fields(texts)
        readers = {
            "riders": self.rates.rider_list,
            "lights": lambda text: self.rates.lights(text, self.rates.schedule(fields.get("schedule", ""))),
            "read_day": _read_day,
            "multiplier": _multiplier,
            "status": self._status,
            **dict.fromkeys(_STARTS, lambda text: self._day(text, is_an_end=False)),
            **dict.fromkeys(_ENDS, lambda text: self._day(text, is_an_end=True)),
        }
        for key in readers.keys() & texts.keys():
            try:
                fields[key] = readers[key](texts[key])
            except Refusal as refusal:
                self._report.doubt(str(refusal), [row])
        if code := fields.get("schedule"):
            self._place_code(row, code, fields)
        if not all(map(self._is_rider, fields.get("riders", ()))):
            self._report.doubt(_("The rate book has no such rider, so the account cannot be priced."), [row])
        fields["answers"] = dict(self._read_answers(row, texts))
        return AccountRow(row, fields.pop("number"), fields, self._is_an_extra(fields, texts))

    def _is_an_extra(self, fields: Fields, texts: dict[str, str]) -> bool:
        if code := fields.get("schedule"):
            return bool(fields.get("meter")) and self.is_lighting(code)
        if "schedule" in texts:
            return bool(fields.get("riders") or fields.get("lights"))
        return bool(fields.get("riders")) and self.has_one_rider_a_row

    def is_schedule(self, code: str) -> bool:
        return code.casefold() in self.rates.schedules or bool(self._codes.for_schedule(code))

    def is_lighting(self, code: str) -> bool:
        mapped = self._codes.for_schedule(code)
        return (mapped.schedule if mapped else code).casefold() in self.rates.lighting

    def _is_rider(self, code: str) -> bool:
        return code.casefold() in self.rates.riders or bool(self._codes.for_rider(code))

    def _place_code(self, row: int, code: str, fields: Fields) -> None:
        """Some systems give each rider a row of its own, with its code where the schedule's goes."""
        if self.is_schedule(code) or self.is_lighting(code):
            fields["schedule"] = self.rates.schedule(code)
        elif self._is_rider(code):
            self.has_riders_as_rates = True
            del fields["schedule"]
            fields["riders"] = [self.rates.riders.get(code.casefold(), code), *fields.get("riders", ())]
        else:
            self._report.doubt(_("The rate book has no such schedule, so the account cannot be priced."), [row])

    def _day(self, text: str, *, is_an_end: bool) -> date | None:
        try:
            return self.days.read(text, is_an_end=is_an_end)
        except ValueError:
            raise Refusal(_("A date is not one that we can read, so we left it out.")) from None

    def _status(self, text: str) -> str | None:
        if not text:
            return ACTIVE if self._yes_is_closed else None
        if text.casefold() in (*_YES, *_NO):
            return CLOSED if (text.casefold() in _YES) == self._yes_is_closed else ACTIVE
        # As in "A - Active".
        words = re.sub(r"^\w\w? (?=\w{3})(?!service|active)|^a (?=active)", "", words_of(text))
        if status := next((status for status, pattern in _STATUS_WORDS if re.fullmatch(pattern, words)), None):
            return status
        raise Refusal(_("We cannot tell whether the status means active or closed, so we left it out."))

    def _read_answers(self, row: int, texts: dict[str, str]) -> Iterator[tuple[str, str]]:
        pairs = [pair.partition("=") for pair in re.split(r"[;,|] ?(?=[\w-]+ ?=)", texts.get("answers", "")) if pair]
        given = {key: text.strip(" ;") if equals else "?" for key, equals, text in pairs}
        given |= {key.removeprefix(ANSWER): text for key, text in texts.items() if key.startswith(ANSWER) and text}
        for spelling, text in given.items():
            try:
                read = read_answers(self._questions, {spelling: text}).given
            except Refusal:
                key = spelling.strip() if spelling.strip() in self._questions else _("unknown question")
                self._report.doubt(_("We could not use an answer (%(key)s), and left it out.") % {"key": key}, [row])
            else:
                yield from ((key, value if isinstance(value, str) else text) for key, value in read.items())


def _read_day(text: str) -> int | None:
    if day := re.fullmatch(r"0?([1-9]|[12]\d|3[01])([.,]0+)?", text):
        return int(day[1])
    if text:
        raise Refusal(_("The read day is not from 1 to 31, so we left it out."))
    return None


def _multiplier(text: str) -> Decimal | None:
    """Many systems write 0 for a meter that has none."""
    figure = number_of(text.strip("xX ")).replace(",", ".") or "0"
    if not re.fullmatch(r"\d{1,9}(\.\d{0,9})?|\.\d{1,9}", figure) or Decimal(figure) > _MOST_MULTIPLIER:
        raise Refusal(_("The multiplier is not a number that we can use, so we left it out."))
    return Decimal(f"{Decimal(figure).normalize():f}") or None


def _text_fields(texts: dict[str, str]) -> Fields:
    fields = {name: texts[name] for name in _TEXTS if name in texts}
    if "name" in fields:
        fields["name"] = f"{texts.get('first_name', '')} {texts['name']}".strip()
    if "address" in fields:
        fields["address"] = ", ".join(filter(None, [texts["address"], texts.get("town")]))
    for name in fields.keys() & {"number", "meter"}:
        fields[name] = number_of(fields[name])
        if fault := code_fault(fields[name]):
            raise Refusal(fault)
    if "meter" in fields:
        fields["meter"] = meter_of(texts["meter"])
    if "location" in fields:
        fields["location"] = number_of(fields["location"])
    if not re.search(r"\d", fields["number"]):
        raise Refusal(_("The account number is missing, or has no digit."))
    for name, text in fields.items():
        if len(text) > (most := _LONGEST.get(name, _LONGEST["address"])):
            raise Refusal(_("The %(name)s is over %(most)s characters.") % {"name": name, "most": most})
    return fields
