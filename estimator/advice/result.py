"""What the commands print, an estimate stores and the pages show. Money and quantities are decimal strings in JSON.

Stored results are read back through these types, so a new field needs a default.
"""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, PlainSerializer

from estimator.usage.summary import UsageSummary
from tariffs.engine.line import LineKind
from tariffs.engine.tariff import Generation, NoteKind, TermKind

Figure = Annotated[Decimal, PlainSerializer("{:f}".format, return_type=str, when_used="json")]
Verdict = Literal["stay", "switch", "too_close"]
Outlook = Literal[
    "pays",
    "costs_more",
    "too_close",
    "fees",  # it saves less than a switch costs
    "ends",  # it does not last the coming year
    "new_rates",  # a published change undoes the saving
    "missing_price",  # what the member pays now is only a ceiling
    "unanswered",  # a question left blank could undo the saving
    "may_be_closed",  # it is open only on the best estimate of demand
    "not_judged",  # the member has no rate that we can price and they can stay on
]
DoubtKind = Literal[
    "usage",
    "readings",
    "old_rates",
    "new_rates",
    "missing_price",
    "blank_answer",
    "current_rate",
    "eligibility",
    "generation",
    "rate_book",
]


class PricedLine(BaseModel):
    label: str
    quantity: Figure
    unit: str
    price: Figure
    """Dollars for each unit; negative for a credit."""
    amount: Figure
    source: str
    kind: LineKind


class PricedBill(BaseModel):
    start: date
    end: date
    """The last day of service."""
    kwh: Figure
    total: Figure
    estimated: bool
    lines: list[PricedLine]


class ShownTerm(BaseModel):
    code: str
    kind: TermKind
    text: str
    amount: Figure | None = None
    payback_months: int | None = None
    """For a one-time charge that the saving pays back."""


class Flag(BaseModel):
    """A reading, an unconfirmed price or a missing one that a result rests on."""

    code: str
    kind: NoteKind
    text: str


class Pick(BaseModel):
    schedule: str
    riders: list[str]


class Why(BaseModel):
    """Why an option wins or loses for this member."""

    text: str
    """A sentence or two, with the figures below in it."""
    on_peak_percent: float | None = None
    break_even_percent: float | None = None
    """The on-peak share at which it costs the same as the rate with no peak hours that it is held against."""
    demand_kw: Figure | None = None
    demand_set_at: datetime | None = None
    """The local time of the year's highest billed demand, where real readings show it."""


class TimedPrice(BaseModel):
    model_config = ConfigDict(frozen=True)

    label: str
    hours: str = ""
    season: str = ""
    """Empty for the whole year."""
    price: str
    """As the book gives it, before tax and adjustments; a range where it has blocks, and empty where it is missing."""
    unit: Literal["kWh", "kW", "kVA", "kVAR"]
    is_peak: bool = False


class Catch(BaseModel):
    """What a rate asks in return. It has no prices where neither the hour nor demand matters."""

    prices: list[TimedPrice] = []
    text: str
    """What sets the demand, and what to move out of the costly hours."""


class PricedOption(Pick):
    name: str
    summary: str
    rider_names: list[str]
    total: Figure
    low: Figure
    high: Figure
    estimated: bool
    at_most: bool = False
    """A cheaper alternative has no price, so this is a ceiling on the real bill."""
    saving: Figure | None = None
    """Dollars a year below what the member has now; negative where it costs more."""
    saving_low: Figure | None = None
    saving_high: Figure | None = None
    coming_year_saving: Figure | None = None
    """The same over the next twelve bills, where rates that are already published make it differ."""
    coming_year_total: Figure | None = None
    """Its cost over those bills, where any rates are published for them."""
    outlook: Outlook | None = None
    """Whether it pays to switch to it and, if not, why not."""
    current: bool = False
    leads: bool = False
    """It stands for its schedule where options are shown one to a schedule."""
    why: Why | None = None
    catch: Catch | None = None
    terms: list[ShownTerm] = []
    flags: list[Flag] = []
    notes: list[str] = []
    bills: list[PricedBill]


class LeftOut(BaseModel):
    schedule: str
    """The code of a schedule or a rider."""
    name: str
    reason: str


class Extra(BaseModel):
    """A rider that costs more by choice, on top of the recommended option."""

    rider: str
    name: str
    added: Figure


class PossibleSaving(Pick):
    """What would be advised with these answers to skipped questions, and what that adds to the yearly saving."""

    answers: dict[str, str]
    saving: Figure
    text: str


class Doubt(BaseModel):
    """Something that was assumed or left out, and that could make the advice wrong."""

    kind: DoubtKind
    text: str


class VersionUsed(BaseModel):
    code: str
    starts: date


class TypicalDay(BaseModel):
    """The mean weekday of one season."""

    season: str
    kw: list[float]
    """Delivered, for each hour from midnight."""
    peak_minutes: list[tuple[int, int]]
    """The peak hours of `Patterns.schedule`, as minutes from midnight; ends are exclusive."""


class HeatRow(BaseModel):
    end: date
    kw: list[float]
    """The bill's mean kW delivered, for each hour from midnight."""


class Patterns(BaseModel):
    schedule: str | None
    """The time-of-day schedule whose hours are shown: the cheapest one open, if there is any."""
    modelled: bool
    """The usage has no hours of its own, so these are the model's."""
    days: list[TypicalDay]
    heat_map: list[HeatRow]


class Arrangement(Pick):
    """The cheapest option under one way of selling solar power."""

    generation: Generation
    name: str
    total: Figure
    saving: Figure
    payback_years: float | None = None


class Finding(BaseModel):
    """What one what-if does, with any others kept as they are and the best rate taken on both sides."""

    what_if: Literal["vehicle", "solar", "battery", "shift", "change_percent"]
    added: Figure
    """Dollars a year; negative for a saving."""
    text: str
    method: str
    """How it was worked out, and what was assumed."""
    kwh: int | None = None
    """Used by the vehicle, or made by the panels, in a year."""
    cents_per_mile: float | None = None
    best_charging: str | None = None
    arrangements: list[Arrangement] = []
    break_even_percent: int | None = None
    """The share of on-peak use to move before a time-of-day rate wins; 0 if one wins already."""


class WhatIfOutcome(BaseModel):
    headline: str = ""
    """What the changes add or save together."""
    before: Pick
    """What would be advised with no what-if."""
    before_name: str
    before_total: Figure
    current_before_total: Figure | None = None
    """What the member pays with no what-if, where they could keep their schedule with it."""
    findings: list[Finding]


class SavingPart(BaseModel):
    """What the advised rate saves by itself, or what one new program adds."""

    code: str
    name: str
    summary: str = ""
    saving: Figure
    """In whole dollars, so that the parts sum to the headline's figure."""
    is_program: bool = True


class WithoutPrograms(BaseModel):
    """The advice for a member who leaves some programs out. The fields that Advice has too take the place of those."""

    programs: list[str]
    verdict: Verdict
    headline: str
    certainty: str
    doubts: list[Doubt]
    saving: Figure
    saving_parts: list[SavingPart]
    recommended: Pick
    extras: list[Extra]
    leaders: list[Pick]


class Advice(BaseModel):
    """With what-ifs, every option and the current one too are priced on the changed load."""

    coop: str
    as_of: date
    usage: UsageSummary
    verdict: Verdict
    headline: str
    """One sentence: stay or switch, and the dollars a year."""
    certainty: str
    """How sure that is: the largest of `doubts` or, only where there are none, that it is right to the cent."""
    doubts: list[Doubt] = []
    """The largest first."""
    must_move: str = ""
    """Why the member cannot keep what they have. The verdict is then to switch, even if that costs more."""
    saving: Figure
    recommended: Pick
    current: PricedOption
    """What savings are measured against. It is among `options` too, unless it is no longer open to the account."""
    current_assumed: bool
    current_unpriced: bool = False
    """The member named a rate that has ended or cannot be priced, so no switch is promised to save."""
    current_unknown: bool = False
    """Nothing could stand in for the member's rate. No saving is claimed, and `current` repeats `recommended`."""
    options: list[PricedOption]
    extras: list[Extra] = []
    if_eligible: list[PossibleSaving] = []
    not_eligible: list[LeftOut]
    not_priced: list[LeftOut]
    riders_left_out: list[LeftOut] = []
    notes: list[str]
    """How old the rates are, and what was assumed or left out."""
    versions: list[VersionUsed]
    patterns: Patterns | None = None
    what_if: WhatIfOutcome | None = None
    saving_parts: list[SavingPart] = []
    without_programs: list[WithoutPrograms] = []
    programs_left_out: list[str] = []
    """On a rep's link, those that the member turned down on the call. Its boxes start without them."""

    @property
    def recommended_option(self) -> PricedOption:
        pick = self.recommended
        return next(o for o in (*self.options, self.current) if (o.schedule, o.riders) == (pick.schedule, pick.riders))

    @property
    def rows(self) -> list[PricedOption]:
        """One option for each schedule, with its best riders, cheapest first."""
        return [option for option in self.options if option.leads]
