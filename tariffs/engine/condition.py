"""A test on an account, written as a short sentence: "phase is three", "demand over 50 in 3 months"."""

from __future__ import annotations

import operator
import re
from decimal import Decimal
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_serializer, model_validator

Test = Literal["is", "is not", "over", "at least", "under", "at most"]

SCHEDULE, DEMAND, AVERAGE_DEMAND = "schedule", "demand", "average_demand"
# No question's key has a capital, so these cannot be mistaken for one.
KWH, AVERAGE_KWH = "kWh", "average_kWh"
COMPARISONS = {"over": operator.gt, "at least": operator.ge, "under": operator.lt, "at most": operator.le}

_SENTENCE = re.compile(
    r"(?P<subject>\w+) (?P<test>is not|is|over|at least|under|at most) (?P<values>.+?)(?: in (?P<months>\d+) months?)?"
)
_NUMBER = re.compile(r"\d{1,12}(\.\d{1,8})?")


class Condition(BaseModel):
    """`subject` is a question's key, or `schedule`, `demand`, `average_demand`, `kWh` or `average_kWh`.

    `is` and `is not` take one value or several. The other tests take a number, or the key of a number question.
    `demand` with `months` = 3 is the third highest monthly demand: "over 50" then means over 50 kW in three months
    or more, and "at most 50" means that it was over 50 kW in fewer than three. `kWh` is counted alike.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    subject: str
    test: Test
    values: tuple[str, ...] = Field(min_length=1)
    months: int = Field(default=1, ge=1, le=12)

    @model_validator(mode="before")
    @classmethod
    def _from_sentence(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        found = _SENTENCE.fullmatch(" ".join(given.split()))
        if not found:
            raise ValueError(f'"{given}" is not a condition. Write it like "phase is three" or "demand over 50"')
        return {**found.groupdict(), "values": found["values"].split(" or "), "months": found["months"] or 1}

    @model_validator(mode="after")
    def _suits_its_subject(self) -> Self:
        compares = self.test in COMPARISONS
        if compares and len(self.values) > 1:
            raise ValueError(f'"{self.test}" takes one number')
        if self.subject == SCHEDULE and compares:
            raise ValueError('a schedule is tested with "is" or "is not"')
        if self.is_about_usage and not compares:
            measure = "demand" if self.is_about_demand else KWH
            raise ValueError(f'{measure} is tested with "over", "at least", "under" or "at most"')
        if self.months > 1 and self.subject not in (DEMAND, KWH):
            raise ValueError("only demand is counted in months, and kWh")
        return self

    @model_serializer
    def _as_sentence(self) -> str:
        return str(self)

    def __str__(self) -> str:
        months = f" in {self.months} months" if self.months > 1 else ""
        return f"{self.subject} {self.test} {' or '.join(self.values)}{months}"

    @property
    def is_about_demand(self) -> bool:
        return self.subject in (DEMAND, AVERAGE_DEMAND)

    @property
    def is_about_kwh(self) -> bool:
        return self.subject in (KWH, AVERAGE_KWH)

    @property
    def is_about_usage(self) -> bool:
        """The meter settles it, and no answer."""
        return self.subject in (DEMAND, AVERAGE_DEMAND, KWH, AVERAGE_KWH)

    @property
    def limit(self) -> Decimal | None:
        """The number compared with, or None where it is another answer."""
        return Decimal(self.values[0]) if _NUMBER.fullmatch(self.values[0]) else None

    @property
    def question_keys(self) -> set[str]:
        keys = set() if self.subject == SCHEDULE or self.is_about_usage else {self.subject}
        return keys | ({self.values[0]} if self.test in COMPARISONS and self.limit is None else set())
