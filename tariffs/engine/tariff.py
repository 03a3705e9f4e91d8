"""One dated version of a schedule or rider."""

from __future__ import annotations

from datetime import date
from typing import Any, Literal

from pydantic import Field, model_validator

from tariffs.engine.charge import Charge
from tariffs.engine.condition import Condition
from tariffs.engine.hours import Hours
from tariffs.engine.parts import Code, Month, Name, Number, Part, Positive, Text, Words
from tariffs.engine.question import CLASS

Kind = Literal["schedule", "rider", "lighting", "charging"]
Offer = Literal[
    "standard",  # the schedule that an eligible account is on unless it chooses another
    "optional",  # compared for every eligible account
    "on_request",  # priced when asked for, and never recommended: special contracts, green power
    "always",  # a rider on every bill that meets its rules
]
Generation = Literal["none", "net_metering", "net_billing", "sell_all"]
CarryForward = Literal["nothing", "kwh", "dollars"]
Rounding = Literal["exact", "whole", "tenth"]
TermKind = Literal["minimum_term", "exit_fee", "one_time", "minimum", "enrolment", "give_up", "other"]
NoteKind = Literal["reading", "unconfirmed", "missing"]


class Rule(Part):
    """A rule of eligibility. It is met when any one of its conditions holds."""

    any_of: tuple[Condition, ...] = Field(min_length=1)
    reason: Text = ""
    """Said to a member who does not meet it, in place of the sentence that is made from the conditions."""

    @model_validator(mode="before")
    @classmethod
    def _from_conditions(cls, given: Any) -> Any:
        if isinstance(given, str):
            return {"any_of": [given]}
        return {"any_of": given} if isinstance(given, list) else given

    @property
    def is_about_class(self) -> bool:
        return all(condition.subject == CLASS for condition in self.any_of)


class Demand(Part):
    """How billing demand is worked out: the power factor first, then the ratchet, the contract and rounding."""

    minutes: Literal[5, 15, 30, 60] = 15
    on_the_clock: bool = False
    """Only runs that start on a multiple of `minutes` count, as with a clock-hour demand."""
    power_factor: Positive | None = None
    contract: bool = False
    """The maximum demand, though not the demand of a period, is at least the contract's."""
    ratchet_percent: Positive | None = None
    ratchet_months: int = Field(default=11, ge=1, le=60)
    ratchet_season: Words = ""
    ratchet_period: Words = ""
    """The ratchet is on this period's demand in place of the maximum, and holds in months that lack its hours."""
    rounding: Rounding = "exact"

    @model_validator(mode="before")
    @classmethod
    def _minutes_may_be_text(cls, given: Any) -> Any:
        if isinstance(given, dict) and str(given.get("minutes")).isdecimal():
            return {**given, "minutes": int(given["minutes"])}
        return given


class Term(Part):
    """Something other than the monthly bill that bears on the decision."""

    kind: TermKind
    text: Text
    amount: Positive | None = None
    """In dollars, for a fee or a one-time charge."""
    when: tuple[Condition, ...] = ()


class Note(Part):
    """Where the book is silent, garbled or missing a figure. Results show it until staff confirm it."""

    kind: NoteKind
    text: Text
    when: tuple[Condition, ...] = ()
    confirmed: bool = False


class Item(Part):
    """A light, or a pole, bracket or shorter burn that goes with one. The price is dollars a month for each."""

    code: Code
    label: Name
    source: Name
    price: Number | None
    kwh: Number | None = None
    one_time: bool = False
    closed: bool = False
    """No longer installed, but still billed."""
    goes_with: tuple[Code, ...] = ()
    """There can be no more of it than of these items together."""


class Tariff(Part):
    code: Code
    name: Name
    kind: Kind = "schedule"
    offer: Offer = "optional"
    summary: Text = ""
    source: Words = ""
    """Its title in the book, where that is not its kind and its code."""
    starts: date
    ends: date | None = None
    lapses: date | None = None
    """The end of its stated period. It carries on past this, and results say how old it is."""

    rules: tuple[Rule, ...] = ()
    group: Words = ""
    """An account takes at most one rider of a group."""
    generation: Generation = "none"
    carry_forward: CarryForward = "nothing"
    true_up_month: Month = 12
    changes_hours: bool = False
    """A rider whose periods are cut out of the schedule's, and whose charges count as the schedule's own."""
    whole_kwh: bool = False
    """Under this schedule, each charge's kWh are rounded to a whole number."""
    yearly_minimum: Positive | None = None
    """In dollars. The last of twelve bills tops a schedule's own lines up to it."""

    hours: Hours = Hours()
    demand: Demand = Demand()
    charges: tuple[Charge, ...] = ()
    items: tuple[Item, ...] = ()
    terms: tuple[Term, ...] = ()
    notes: tuple[Note, ...] = ()

    def cite(self, heading: str) -> str:
        title = self.source or f"{'Rider' if self.kind == 'rider' else 'Schedule'} {self.code}"
        return f"{title}, {heading}"
