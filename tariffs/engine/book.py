"""A co-op's whole rate book, and the part of it that is in force on one date."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from tariffs.engine.language import gettext as _
from tariffs.engine.parts import Code, Name, Number, Part, Text, Words
from tariffs.engine.question import CONTRACT_KW, CONTRACT_MINIMUM, POWER_FACTOR, TAX_EXEMPT, Question
from tariffs.engine.references import broken_references
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Kind, Note, Tariff


def check_time_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'"{name}" is not a time zone. Write it like "America/New_York"') from None
    return name


class Factor(Part):
    starts: date
    cents: Number


class Adjustment(Part):
    """A price on every kWh billed that staff enter by date, such as the wholesale power cost adjustment."""

    code: Code
    name: Name
    source: Name
    only_schedules: tuple[Code, ...] = ()
    except_schedules: tuple[Code, ...] = ()
    formula: Literal["none", "cost_recovery"] = "none"
    """cost_recovery is (power cost - base cost x kWh bought + balance carried) / kWh sold."""
    base_cents: Number | None = None
    cents_places: int = Field(default=4, ge=0, le=8)
    factors: tuple[Factor, ...] = ()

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
    tariffs: tuple[Tariff, ...] = ()
    """Every published version. Codes keep the order in which they first appear."""

    @model_validator(mode="after")
    def _refers_only_to_what_it_has(self) -> Self:
        if faults := list(broken_references(self.tariffs, self.questions, self.notes)):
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


@dataclass(frozen=True, eq=False)
class Rates:
    """The versions in force on one day, by code."""

    book: Book
    day: date
    tariffs: dict[str, Tariff]
    questions: dict[str, Question]

    def of_kind(self, kind: Kind) -> list[Tariff]:
        return [tariff for tariff in self.tariffs.values() if tariff.kind == kind]

    @cached_property
    def pricing_keys(self) -> set[str]:
        """The questions that can change a bill. Any other only opens or closes a schedule or rider."""
        keys = {TAX_EXEMPT, CONTRACT_MINIMUM, CONTRACT_KW, POWER_FACTOR}
        for tariff in self.tariffs.values():
            conditions = [condition for note in tariff.notes for condition in note.when]
            if tariff.offer == "always":
                conditions += [condition for rule in tariff.rules for condition in rule.any_of]
            keys.update(*(charge.question_keys for charge in tariff.charges))
            keys.update(*(condition.question_keys for condition in conditions))
        return keys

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
