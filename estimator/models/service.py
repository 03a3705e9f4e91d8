"""A place that an account takes power at, and what it has held over time. An account stores its services as JSON."""

from __future__ import annotations

import re
from datetime import date, timedelta
from decimal import Decimal

from pydantic import BaseModel, Field

_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.0+)?")


def without_leading_zeros(number: str) -> str:
    """Spreadsheets drop them from a number that is all digits, so they cannot tell two such numbers apart."""
    return (number.lstrip("0") or "0") if number.isdecimal() else number


def ungrouped(number: str) -> str:
    """An account or meter number without the commas that a spreadsheet puts in 1,001."""
    return number.partition(".")[0].replace(",", "") if _GROUPED.fullmatch(number) else number


class Enrollment(BaseModel):
    """What a service is billed on, from `starts` until the next one. Codes are as the billing system gave them."""

    starts: date | None = None
    is_dated: bool = False
    """The billing system gave `starts`. Otherwise it is the day on which an import first showed the change."""
    schedule: str = ""
    riders: list[str] = Field(default_factory=list)
    answers: dict[str, str] = Field(default_factory=dict)
    lights: dict[str, str] = Field(default_factory=dict)
    """How many of each, by "schedule:item"."""


class Spell(BaseModel):
    """From a connection to a disconnection. Both are days of service, and either may be unknown."""

    first: date | None = None
    last: date | None = None


class InstalledMeter(Spell):
    number: str
    multiplier: Decimal | None = None
    found_gone: date | None = None
    """The day on which an import first showed the service without it."""

    @property
    def key(self) -> str:
        return without_leading_zeros(self.number)


class Service(BaseModel):
    """Each list has the oldest first."""

    number: int = 1
    """Its place among the account's services, which never changes."""
    location: str = ""
    """The billing system's own number for it."""
    address: str = ""
    read_day: int | None = None
    is_marked_closed: bool = False
    is_pending: bool = False
    """Applied for, and not yet connected."""
    spells: list[Spell] = Field(default_factory=lambda: [Spell()])
    meters: list[InstalledMeter] = Field(default_factory=list)
    enrollments: list[Enrollment] = Field(default_factory=lambda: [Enrollment()])

    @property
    def meter(self) -> InstalledMeter | None:
        return self.meters[-1] if self.meters and not self.meters[-1].found_gone else None

    @property
    def meter_number(self) -> str:
        return self.meter.number if self.meter else ""

    @property
    def earlier_meters(self) -> list[InstalledMeter]:
        return self.meters[:-1] if self.meter else self.meters

    @property
    def last_day(self) -> date | None:
        return self.spells[-1].last

    def is_closed_on(self, day: date) -> bool:
        return has_closed(self.is_marked_closed, self.last_day, day)

    def starts_or_ends_in(self, first: date, last: date) -> bool:
        """Whether a bill of these days is a first or a last. The day of a read may count with either bill."""
        day = timedelta(1)
        connected = any(spell.first and first - day <= spell.first <= last for spell in self.spells)
        return connected or any(spell.last and first <= spell.last <= last + day for spell in self.spells)

    def billed_on(self, day: date) -> Enrollment:
        """What held on a past day. A change that came with no date does not reach back."""
        return [held for held in self.enrollments if not held.starts or held.starts <= day][-1]

    def enrollment_on(self, day: date) -> Enrollment:
        """What advice starts from: the newest that is known, but for changes that are dated after `day`."""
        known = [held for held in self.enrollments if held.schedule] or self.enrollments
        begun = [held for held in known if not (held.is_dated and held.starts and held.starts > day)]
        return begun[-1] if begun else known[0]


def has_closed(is_marked_closed: bool, last_day: date | None, day: date) -> bool:
    if last_day is None:
        return is_marked_closed
    return day > last_day or (is_marked_closed and day == last_day)
