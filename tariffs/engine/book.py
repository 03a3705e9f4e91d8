"""A co-op's whole rate book, and the part of it that is in force on one date."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from tariffs.engine.condition import Condition
from tariffs.engine.events import EventCase, EventProgram
from tariffs.engine.language import gettext as _
from tariffs.engine.parts import Code, Name, Number, Part, Text, Words
from tariffs.engine.question import CONTRACT_KW, CONTRACT_MINIMUM, POWER_FACTOR, ROUND_UP, TAX_EXEMPT, Question
from tariffs.engine.references import broken_event_programs, broken_references, condition_faults
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Kind, Note, Tariff


def check_time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'"{name}" is not a time zone. Write it like "America/New_York"') from None
    return name


# Co-ops reset factors monthly or quarterly, so an older one is worth a word.
_STALE_FACTOR_DAYS = 120


class Factor(Part):
    starts: date
    cents: Number | None = None
    percent: Annotated[Number, Field(gt=-100, le=100)] | None = None

    @model_validator(mode="after")
    def _has_one_figure(self) -> Self:
        if (self.cents is None) == (self.percent is None):
            raise ValueError("give a factor either its cents or its percent")
        return self

    @property
    def figure(self) -> Decimal:
        return self.cents or self.percent or Decimal(0)


class Adjustment(Part):
    """What staff enter by date: a price on every kWh billed, or a percentage of the whole bill."""

    code: Code
    name: Name
    source: Name
    only_schedules: tuple[Code, ...] = ()
    except_schedules: tuple[Code, ...] = ()
    formula: Literal["none", "cost_recovery"] = "none"
    """cost_recovery is (power cost - base cost x kWh bought + balance carried) / kWh sold."""
    base_cents: Number | None = None
    cents_places: int = Field(default=4, ge=0, le=8)
    per: Literal["kwh", "bill"] = "kwh"
    when: tuple[Condition, ...] = ()
    compounds: bool = False
    """A percentage that is also taken on the percentages before it."""
    taxed: bool = True
    steady: bool = False
    """It changes seldom, as a franchise fee does, so an old factor is no cause for doubt."""
    seasonal: bool = False
    """A year of bills takes each month's own factor from the last twelve months, and not the latest for all."""
    factors: tuple[Factor, ...] = ()

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if any((factor.percent is not None) != (self.per == "bill") for factor in self.factors):
            raise ValueError("the factors of an adjustment on the whole bill are in percent, and all others in cents")
        if self.per == "bill" and self.formula != "none":
            raise ValueError("a percentage of the bill has no formula")
        if self.per == "kwh" and self.compounds:
            raise ValueError("only a percentage of the bill is taken on the ones before it")
        if any(condition.subject not in condition.question_keys for condition in self.when):
            raise ValueError("the conditions of an adjustment can only be about answers")
        return self

    @property
    def question_keys(self) -> set[str]:
        return {key for condition in self.when for key in condition.question_keys}

    def is_stale(self, factor: Factor, day: date) -> bool:
        return not self.steady and (day - factor.starts).days > _STALE_FACTOR_DAYS

    def factor_of_month(self, month: int, day: date) -> Factor | None:
        """The latest that started in that month of the year, between this month a year ago and `day`."""
        recent = (f for f in self.factors if (day.year - 1, day.month) <= (f.starts.year, f.starts.month))
        own = (factor for factor in recent if factor.starts.month == month and factor.starts <= day)
        return max(own, key=lambda factor: factor.starts, default=None)

    def covers(self, code: str) -> bool:
        return code not in self.except_schedules and (not self.only_schedules or code in self.only_schedules)

    def factor_on(self, day: date) -> Factor | None:
        return max((factor for factor in self.factors if factor.starts <= day), key=lambda f: f.starts, default=None)


class Entry(Part):
    """A line of the printed book's table of contents, and the codes that stand for it here."""

    title: Name
    codes: tuple[Code, ...] = ()
    remark: Text = ""


class Book(Part):
    slug: Annotated[str, StringConstraints(pattern=r"^[a-z0-9]+(-[a-z0-9]+)*$", max_length=50)]
    name: Name
    source: Text = ""
    """The published book that the figures come from."""
    time_zone: Annotated[Name, AfterValidator(check_time_zone)]
    tax_percent: Annotated[Number, Field(ge=0, le=100)] = Decimal(0)
    tax_source: Words = ""
    prorate_days: Annotated[int, Field(ge=28, le=31)] | None = None
    """A first or last bill with fewer days than this pays that share of each monthly amount."""
    splits_bills: bool = False
    """A bill that spans a change of rates or of a factor is shared between them by days."""
    phone: Words = ""
    colour: Annotated[str, StringConstraints(pattern=r"^(#[0-9a-fA-F]{6})?$")] = ""
    portal_url: Annotated[str, StringConstraints(pattern=r"^(https?://\S+)?$", max_length=200)] = ""
    download_steps: Text = ""
    """How a member gets their usage file, a step to a line."""
    how_to_switch: Text = ""
    rates_confirmed_on: date | None = None
    """When staff last said that the schedules in force still stand."""
    notes: tuple[Note, ...] = ()
    contents: tuple[Entry, ...] = ()
    questions: tuple[Question, ...] = ()
    adjustments: tuple[Adjustment, ...] = ()
    event_programs: tuple[EventProgram, ...] = ()
    tariffs: tuple[Tariff, ...] = ()
    """Every published version. Codes keep the order in which they first appear."""

    @model_validator(mode="after")
    def _refers_only_to_what_it_has(self) -> Self:
        faults = list(broken_references(self.tariffs, self.questions, self.notes))
        questions = {question.key: question for question in self.questions}
        faults += [fault for adjustment in self.adjustments for fault in condition_faults(adjustment.when, questions)]
        if faults:
            raise ValueError("; ".join(faults))
        return self

    @model_validator(mode="after")
    def _has_its_event_programs(self) -> Self:
        if faults := list(broken_event_programs(self.tariffs, self.event_programs)):
            raise ValueError("; ".join(faults))
        return self

    def with_version(self, version: Tariff) -> Book:
        """As it would be once this version is published, in place of any with the same code and start."""
        same = [each.code == version.code and each.starts == version.starts for each in self.tariffs]
        tariffs = tuple(version if replaced else each for each, replaced in zip(self.tariffs, same, strict=True))
        return self.model_copy(update={"tariffs": tariffs if any(same) else (*tariffs, version)})

    def on(self, day: date) -> Rates:
        latest: dict[str, Tariff | None] = dict.fromkeys(tariff.code for tariff in self.tariffs)
        for tariff in sorted(self.tariffs, key=lambda version: version.starts):
            if tariff.starts <= day:
                latest[tariff.code] = tariff if day <= (tariff.ends or day) else None
        in_force = {code: tariff for code, tariff in latest.items() if tariff}
        return Rates(self, day, in_force, {question.key: question for question in self.questions})

    def for_bill(self, first: date, last: date) -> Rates:
        """For one bill as it was sent, rather than for a year of them."""
        return replace(self.on(last), bill_starts=first)

    def month_share(self, days: int) -> Decimal:
        """What a first or last bill of this many days pays of each monthly amount."""
        return min(Decimal(days) / (self.prorate_days or days), Decimal(1))


@dataclass(frozen=True, eq=False)
class Rates:
    """The versions in force on one day, by code."""

    book: Book
    day: date
    tariffs: dict[str, Tariff]
    questions: dict[str, Question]
    bill_starts: date | None = None
    """Where these are the rates of one bill, which ends on `day`: its first day."""
    event_case: EventCase = "likely"
    """Where in their range to put the events that are not entered, and the hours of a second meter."""

    @cached_property
    def changes_in_bill(self) -> list[date]:
        """The days after its first on which a version or a factor changes, where the co-op splits such bills."""
        if not (self.bill_starts and self.book.splits_bills):
            return []
        days = {tariff.starts for tariff in self.book.tariffs}
        days.update(t.ends + timedelta(1) for t in self.book.tariffs if t.ends and t.ends < self.day)
        days.update(factor.starts for adjustment in self.book.adjustments for factor in adjustment.factors)
        return sorted(day for day in days if self.bill_starts < day <= self.day)

    def stages_of_bill(self) -> list[tuple[date, date]]:
        """The first and last day of each part of the bill that has one set of rates."""
        firsts = [self.bill_starts or self.day, *self.changes_in_bill]
        lasts = [*(day - timedelta(1) for day in self.changes_in_bill), self.day]
        return list(zip(firsts, lasts, strict=True))

    def of_kind(self, kind: Kind) -> list[Tariff]:
        return [tariff for tariff in self.tariffs.values() if tariff.kind == kind]

    @cached_property
    def pricing_keys(self) -> set[str]:
        """The questions that can change a bill. Any other only opens or closes a schedule or rider."""
        keys = {TAX_EXEMPT, CONTRACT_MINIMUM, CONTRACT_KW, POWER_FACTOR, ROUND_UP}
        keys.update(*(adjustment.question_keys for adjustment in self.book.adjustments))
        for tariff in self.tariffs.values():
            conditions = [condition for note in tariff.notes for condition in note.when]
            if tariff.offer == "always":
                conditions += [condition for rule in tariff.rules for condition in rule.any_of]
            keys.update(*(charge.question_keys for charge in tariff.charges))
            keys.update(*(condition.question_keys for condition in conditions))
        return keys

    @cached_property
    def has_unknown_hours(self) -> bool:
        """Some charge goes by hours that no usage shows: those of events, or of a meter inside the first."""
        charges = (charge for tariff in self.book.tariffs for charge in tariff.charges)
        return any(charge.has_unknown_hours for charge in charges)

    def later_versions(self) -> Iterator[Tariff]:
        return (tariff for tariff in self.book.tariffs if tariff.starts > self.day)

    def find(self, code: str, kind: Kind) -> Tariff:
        """By its code as people type it, or a refusal that says what there is."""
        versions = [t for t in self.book.tariffs if t.kind == kind and t.code.casefold() == code.strip().casefold()]
        if versions and versions[0].code in self.tariffs:
            return self.tariffs[versions[0].code]
        if versions:
            message = _("%(code)s has no rates in force on %(day)s.")
        else:
            message = _('%(coop)s has no "%(code)s" of that kind. It has: %(known)s.')
        known = ", ".join(tariff.code for tariff in self.of_kind(kind)) or _("none")
        raise Refusal(message % {"code": code, "day": self.day, "coop": self.book.name, "known": known})
