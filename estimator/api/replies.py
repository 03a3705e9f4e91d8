"""What a program gets back, around the commands' own JSON. Docstrings here are published in the schema."""

from __future__ import annotations

from datetime import date, datetime
from typing import Literal

from django.http import HttpResponse
from pydantic import BaseModel, ConfigDict, Field

from estimator.accounts.loading import Status
from estimator.advice.result import Advice, Figure
from estimator.usage.summary import UsageSummary
from tariffs.engine.question import Audience, QuestionKind
from tariffs.engine.tariff import Kind, Offer

JobStatus = Literal["pending", "done", "failed"]


class Reply(BaseModel):
    """Each key is listed by hand, so that no change to a model or the engine can change the API."""

    model_config = ConfigDict(from_attributes=True)


class Error(Reply):
    code: str = Field(description="For programs, such as `invalid` or `not_found`.")
    message: str = Field(description="For people.")


class Coop(Reply):
    slug: str
    name: str
    phone: str
    time_zone: str


class Light(Reply):
    code: str
    label: str


class Schedule(Reply):
    """A schedule or a rider, in the version in force."""

    code: str
    name: str
    kind: Kind
    offer: Offer
    summary: str
    starts: date
    ends: date | None
    items: list[Light] = Field(description="The lights, poles and wiring of a lighting schedule.")


class Choice(Reply):
    value: str
    label: str


class Question(Reply):
    key: str
    text: str
    help: str
    kind: QuestionKind
    choices: list[Choice] = Field(description="The first is the default. Empty unless `kind` is `choice`.")
    unit: str
    lowest: Figure | None
    highest: Figure | None
    asked_of: Audience


class FileQuestion(Reply):
    """Asked when a file can be read in more than one way."""

    key: str
    text: str
    choices: list[Choice]
    rows: list[list[str]] = Field(description="A few readings to show beside it, under a row of headings.")


class Usage(Reply):
    id: str = Field(description="A secret: whoever has it can read the usage.")
    status: Literal[JobStatus, "asking"]
    expires_at: datetime = Field(description="When it is deleted, with its estimates.")
    question: FileQuestion | None = Field(description="While the status is `asking`.")
    error: Error | None = Field(description="When the status is `failed`.")
    summary: UsageSummary | None = Field(description="When the status is `done`.")


class Estimate(Reply):
    id: str = Field(description="A secret: whoever has it can read the advice.")
    reference: str = Field(description="For a member to read to a rep.")
    status: JobStatus
    expires_at: datetime = Field(description="When it is deleted.")
    error: Error | None = Field(description="When the status is `failed`.")
    advice: Advice | None = Field(description="When the status is `done`.")


class AccountService(Reply):
    number: int
    status: Status
    schedule: str | None


class AccountAdvice(Reply):
    is_demo: bool = Field(description="The account is made up.")
    advice: Advice
    status: Status = Field(default="active", description="Of the account.")
    service: int = Field(default=1, description="The number of the service that the advice is for.")
    services: list[AccountService] = Field(default=[], description="All of the account's, the main one first.")
    warnings: list[str] = Field(default=[], description="Doubts about that service's readings, for staff.")


def reply(body: BaseModel, status: int = 200) -> HttpResponse:
    """Written by pydantic, as the commands write it. Django's encoder spells decimals and times differently."""
    return HttpResponse(body.model_dump_json(), content_type="application/json", status=status)
