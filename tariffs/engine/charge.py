"""A charge: a quantity cut into blocks with prices, under conditions."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from tariffs.engine.condition import Condition
from tariffs.engine.parts import Key, Name, Number, Part, Positive, Words
from tariffs.engine.question import POWER_FACTOR

Per = Literal[
    "month",
    "day",
    "kwh",  # billed: delivered, less whatever net metering takes off
    "received_kwh",  # under net metering, the surplus
    "generated_kwh",  # the generator's whole output where it is known, else the kWh received
    "kw",
    "excess_kw",  # by how much the demand in `period` passes the demand in `above_period`
    "kva",
    "kvar",
    "event_kwh",  # delivered in an event program's events
    "event_saved_kwh",  # by how much those fall short of the same hours on like days
    "event_kw",  # the mean demand in the bill's own events
    "yearly_event_kw",  # the mean demand in the year's events, on every bill
    "answer",
    "fixed_charges",
    "energy_charges",
    "demand_charges",
    "energy_and_demand_charges",
]
Effect = Literal[
    "charge",
    "credit",  # lowers the bill, but not below the minimum
    "payment",  # a purchase by the co-op: outside both the minimum and the tax
    "minimum",  # not billed; the schedule's or rider's own lines are topped up to the highest of these
]
SecondMeter = Literal[
    "none",
    "inside",  # the usage counts its kWh too
    "beside",  # its kWh are on top of the usage
]
StandIn = Literal["nothing", "peak_demand", "average_demand"]

# The kinds of line that each percentage charge is taken on.
COVERS: dict[Per, tuple[str, ...]] = {
    "fixed_charges": ("fixed",),
    "energy_charges": ("energy",),
    "demand_charges": ("demand",),
    "energy_and_demand_charges": ("energy", "demand"),
}
PER_KWH = ("kwh", "received_kwh", "generated_kwh")
BY_POWER_FACTOR: dict[str, Literal["kVA", "kVAR"]] = {"kva": "kVA", "kvar": "kVAR"}
"""Each with its unit."""
PER_KW = ("kw", "excess_kw", *BY_POWER_FACTOR)
PER_EVENT = {"event_kwh": "kWh", "event_saved_kwh": "kWh", "event_kw": "kW", "yearly_event_kw": "kW"}
"""Each with its unit."""


class Block(Part):
    """It starts where the block before it ends, and ends at the lowest of its limits.

    The price is in the book's own unit: cents for kWh, percent for dollars, and dollars for all else.
    None is a price that the book does not give.
    """

    price: Number | None
    up_to: Positive | None = None
    up_to_per_kw: Positive | None = None
    up_to_per_day: Positive | None = None

    @property
    def has_limit(self) -> bool:
        return bool(self.up_to or self.up_to_per_kw or self.up_to_per_day)


class Charge(Part):
    label: Name
    source: Name
    """Its heading in the book, under the schedule or rider."""
    per: Per
    blocks: tuple[Block, ...] = Field(min_length=1)
    effect: Effect = "charge"
    taxed: bool = True
    when: tuple[Condition, ...] = ()
    season: Words = ""
    """With dates, kWh follow their own day, and all else the bill's last day."""
    period: Words = ""
    above_period: Words = ""
    shares_blocks: bool = False
    """The blocks' limits are on the kWh of the whole bill, and this period has its share of each."""
    alternative: Words = ""
    """Of the alternatives, each made up of the charges that share a name here, a bill takes the lowest."""

    event_program: Words = ""
    """The code of the program whose events it is on."""

    answer: Key | None = None
    second_meter: SecondMeter = "none"
    """The answer is the kWh of a second meter, which take this price in place of the schedule's."""
    stand_in: StandIn = "nothing"
    """What is priced, as an estimate, when the answer is not given."""
    stand_in_season: Words = ""
    at_least: Positive | None = None
    at_most_answer: Key | None = None
    at_most_demand: bool = False
    step: Positive | None = None
    """The quantity is counted in whole steps of this size, rounded up."""
    times_answer: Key | None = None
    """An index, such as a fuel price, that multiplies the price."""
    hours_use: Positive | None = None
    """Below this many kWh per metered kW, the charge shrinks in proportion."""
    least_amount: Positive | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if (self.per == "answer") != bool(self.answer):
            raise ValueError("a charge on an answer names its question, and no other charge does")
        if (self.per == "excess_kw") != bool(self.above_period):
            raise ValueError("a charge on excess demand names the period that it is above, and no other charge does")
        if self.period and self.per not in PER_KWH + PER_KW:
            raise ValueError("only a charge on kWh or kW has a time-of-day period")
        if self.shares_blocks and self.per not in PER_KWH:
            raise ValueError("only a charge on kWh shares its blocks with other hours")
        if (self.per in PER_EVENT) != bool(self.event_program):
            raise ValueError("a charge on events names their program, and no other charge does")
        if self.per == "event_kwh" and self.effect == "charge" and (self.season or self.alternative):
            raise ValueError("a price for the kWh of events has no season or alternative. Its program has the months")
        if self.second_meter != "none" and not self._is_plainly_on_an_answer:
            raise ValueError(
                "a second meter is a plain charge on an answer in kWh, with no alternative, stand-in, step or limit"
            )
        return self

    @property
    def _is_plainly_on_an_answer(self) -> bool:
        terms = (self.alternative, self.step, self.at_most_answer, self.at_most_demand)
        return self.per == "answer" and self.effect == "charge" and self.stand_in == "nothing" and not any(terms)

    @property
    def is_missing_a_price(self) -> bool:
        return any(block.price is None for block in self.blocks)

    @property
    def has_unknown_hours(self) -> bool:
        return bool(self.event_program) or self.second_meter == "inside"

    @property
    def lowers_the_bill(self) -> bool:
        return self.effect in ("credit", "payment") or any((block.price or 0) < 0 for block in self.blocks)

    @property
    def question_keys(self) -> set[str]:
        named = {key for key in (self.answer, self.at_most_answer, self.times_answer) if key}
        if self.per in BY_POWER_FACTOR:
            named.add(POWER_FACTOR)
        return named.union(*(condition.question_keys for condition in self.when))
