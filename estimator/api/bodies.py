"""What a program sends. Docstrings and descriptions here are published in the schema."""

from __future__ import annotations

from datetime import date
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from estimator.advice.request import Request
from estimator.usage.typed import MAX_BILLS, TypedBill
from estimator.usage.what_ifs.plans import WhatIfs

MOST_CHARACTERS, MOST_ENTRIES = 200, 100

Text = Annotated[str, Field(max_length=MOST_CHARACTERS)]
Codes = Annotated[list[Text], Field(max_length=MOST_ENTRIES)]
Pairs = Annotated[dict[Text, Text], Field(max_length=MOST_ENTRIES)]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class Month(Body):
    """One bill. Without `start` and `end`, its first and last day of service, it covers the calendar month."""

    month: str = Field(pattern=r"^20[0-9]{2}-(0[1-9]|1[0-2])$", examples=["2026-03"])
    kwh: Text = Field(min_length=1, examples=["1040"])
    kw: Text | None = None
    received_kwh: Text | None = None
    start: date | None = None
    end: date | None = None

    def typed(self) -> TypedBill:
        first, last = (day.isoformat() if day else "" for day in (self.start, self.end))
        month = date.fromisoformat(f"{self.month}-01")
        return TypedBill(month, self.kwh, first, last, self.kw or "", self.received_kwh or "")


class Months(Body):
    months: list[Month] = Field(min_length=1, max_length=MAX_BILLS)
    confirmed: bool = Field(default=False, description="Take figures that look like dollars or meter readings.")
    net: bool = Field(default=False, description="Each `kwh` is delivered less received, and may be below zero.")


class FileAnswer(Body):
    value: Text = Field(description="The value of one of the question's choices.")


class Pricing(Body):
    answers: Pairs = Field(default={}, description="By the key of a question.")
    read_day: int | None = Field(default=None, ge=1, le=31, description="The day on which the meter is read.")
    lights: Pairs = Field(default={}, description='How many of each unmetered item, by "schedule:item".')
    what_ifs: WhatIfs = WhatIfs()
    as_of: date | None = Field(default=None, description="Use the rates in force on this day, not today's.")

    def request(self) -> Request:
        return Request(**{name: value for name, value in self if name in Request.model_fields})


class BillRequest(Pricing):
    schedule: Text
    riders: Codes = []


class OneBillRequest(Body):
    """One bill's figures. Without `month`, or `start` and `end`, it is for this month."""

    kwh: Text = Field(min_length=1, examples=["1200"])
    month: str | None = Field(default=None, pattern=r"^20[0-9]{2}-(0[1-9]|1[0-2])$", examples=["2026-03"])
    start: date | None = None
    end: date | None = Field(default=None, description="The last day of service, whose rates are used.")
    schedule: Text | None = Field(default=None, description="The standard schedule, if it is not given.")
    riders: Codes = []
    figures: Pairs = Field(default={}, description="On-peak kWh, kW and so on, by the keys that a reply lists.")
    answers: Pairs = Field(default={}, description="By the key of a question.")
    lights: Pairs = Field(default={}, description='How many of each unmetered item, by "schedule:item".')
    billed: Text | None = Field(default=None, description="What the member was billed, in dollars.")


class EstimateRequest(Pricing):
    current_schedule: Text | None = Field(default=None, description="The standard schedule, if it is not given.")
    current_riders: Codes = []


class AccountRequest(Body):
    number: Text = Field(min_length=1, description="The account number.")
    service: int | None = Field(default=None, description="One of the reply's `services`. The default is the main one.")
    meter: Text | None = Field(default=None, description="Picks the service by its meter instead.")
    what_ifs: WhatIfs = WhatIfs()
