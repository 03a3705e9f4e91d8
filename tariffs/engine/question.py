"""A fact about an account that its usage does not show, and that a rate book needs."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from tariffs.engine.condition import AVERAGE_DEMAND, DEMAND, SCHEDULE
from tariffs.engine.parts import Key, Name, Number, Part, Text, Words

QuestionKind = Literal["yes_no", "choice", "number", "count"]
Audience = Literal["everyone", "homes", "businesses", "staff"]

# The few answers that general rules read by name. Every other key means something only to its rate book.
CLASS, RESIDENTIAL = "class", "residential"
TAX_EXEMPT, POWER_FACTOR, CONTRACT_KW, CONTRACT_MINIMUM = (
    "tax_exempt",
    "power_factor",
    "contract_kw",
    "contract_minimum",
)
GENERATOR_KW, GENERATOR_METER = "generator_kw", "generator_meter"
HAS_EV, BATTERY = "has_ev", "battery"
ROUND_UP = "round_up"


class Choice(Part):
    value: Key
    label: Name


class Question(Part):
    """Unanswered, a yes or no is no, a choice is its first value, and a number is none."""

    key: Key
    text: Name
    noun: Name
    """What it is about, to fit in "needs …": "a plug-in vehicle", "generator size"."""
    kind: QuestionKind = "yes_no"
    help: Text = ""
    choices: tuple[Choice, ...] = ()
    unit: Words = ""
    lowest: Number | None = None
    highest: Number | None = None
    by_month: bool = False
    """The number may be given for single billing months: "July 1200; August 800"."""
    asked_of: Audience = "everyone"
    """Who sees it on the member's form. Commands take every answer from anyone."""
    rare: bool = False
    """Few accounts need it, so the form keeps it one click down."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.key in (SCHEDULE, DEMAND, AVERAGE_DEMAND):
            raise ValueError(f'"{self.key}" is a word that conditions use; pick another key')
        if (self.kind == "choice") != bool(self.choices):
            raise ValueError("a choice question lists its choices, and no other question does")
        return self

    @property
    def is_number(self) -> bool:
        return self.kind in ("number", "count")

    @property
    def values(self) -> list[str]:
        """What a yes or no, or a choice, can be. The default is first."""
        return ["no", "yes"] if self.kind == "yes_no" else [choice.value for choice in self.choices]
