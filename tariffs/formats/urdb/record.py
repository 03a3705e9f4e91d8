"""One URDB record, under the field names of version 8 of OpenEI's API. Prices are in dollars."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

Figure = Annotated[Decimal, Field(gt=-(10**7), lt=10**7)]
# Some tools write "no limit" as 1e38.
Limit = Annotated[Decimal, Field(ge=0, lt=10**100)]
Index = Annotated[int, Field(ge=0)]
Twelve = Field(min_length=12, max_length=12)
Grid = Annotated[list[Annotated[list[Index], Field(min_length=24, max_length=24)]], Twelve]
_TIMESTAMP = re.compile(r"-?\d+(\.\d*)?")
_LATEST_SECONDS = 10**10
_SPREADSHEET_DATE = re.compile(r"\d\d?/\d\d?/\d{4}\b")
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_SPREADSHEET_DAYS = range(20_000, 80_000)
"""A spreadsheet's counts of days from 1954 to 2119. As seconds, they would all fall on January 1, 1970."""
_PHASES = {"singlephase": "single", "1phase": "single", "3phase": "three", "threephase": "three"}
_PHASE_IN_A_NAME = {
    "single": re.compile(r"\b(single|(one|1)[- ]?ph)", re.IGNORECASE),
    "three": re.compile(r"\b(three|3|multi|poly)[- ]?ph", re.IGNORECASE),
}


def bare(text: str) -> str:
    """Records spell the same word with and without capitals, spaces and hyphens."""
    return re.sub(r"[\s_-]", "", text.lower())


def _day(given: Any) -> date:
    text = str(given).strip()
    try:
        if written := _SPREADSHEET_DATE.match(text):
            month, day, year = map(int, written[0].split("/"))
            return date(year, month, day)
        if not _TIMESTAMP.fullmatch(text):
            return date.fromisoformat(text[:10])
        seconds = float(text)
        if int(seconds) in _SPREADSHEET_DAYS:
            return _SPREADSHEET_DAY_ZERO + timedelta(days=int(seconds))
        return datetime.fromtimestamp(seconds if abs(seconds) < _LATEST_SECONDS else seconds / 1000, UTC).date()
    except (ValueError, OverflowError, OSError):
        raise ValueError("give a date as seconds since 1970, or like 2026-03-31") from None


Day = Annotated[date, BeforeValidator(_day)]


class Fields(BaseModel):
    """Fields that we do not know are kept, so that they can be named."""

    model_config = ConfigDict(extra="allow", str_strip_whitespace=True, coerce_numbers_to_str=True)


class Tier(Fields):
    rate: Figure | None = None
    adj: Figure | None = None
    sell: Figure | None = None
    max: Limit | None = None
    unit: str = ""

    @property
    def dollars(self) -> Decimal | None:
        if self.rate is None and self.adj is None:
            return None
        return (self.rate or Decimal(0)) + (self.adj or Decimal(0))


Structure = Annotated[list[Annotated[list[Tier], Field(max_length=30)]], Field(max_length=300)]


class Record(Fields):
    label: str = ""
    name: str = ""
    utility: str = ""
    description: str = ""
    approved: bool = True
    is_default: bool = False
    startdate: Day | None = None
    enddate: Day | None = None
    supersedes: Any = ""

    sector: str = ""
    servicetype: str = ""
    phasewiring: str = ""
    peakkwcapacitymin: Limit | None = None
    peakkwcapacitymax: Limit | None = None
    peakkwcapacityhistory: Figure | None = None
    peakkwhusagemin: Limit | None = None
    peakkwhusagemax: Limit | None = None
    peakkwhusagehistory: Figure | None = None
    demandunits: str = ""
    dgrules: str = ""

    fixedchargefirstmeter: Figure | None = None
    fixedchargeunits: str = ""
    mincharge: Figure | None = None
    minchargeunits: str = ""
    fixedmonthlycharge: Figure | None = None
    minmonthlycharge: Figure | None = None
    annualmincharge: Figure | None = None

    energyratestructure: Structure = []
    energyweekdayschedule: Grid | None = None
    energyweekendschedule: Grid | None = None
    fueladjustmentsmonthly: Annotated[list[Figure | None], Twelve] | None = None

    demandratestructure: Structure = []
    demandweekdayschedule: Grid | None = None
    demandweekendschedule: Grid | None = None
    demandrateunit: str = ""
    flatdemandstructure: Structure = []
    flatdemandmonths: Annotated[list[Index], Twelve] | None = None
    flatdemandunit: str = ""
    demandreactivepowercharge: Figure | None = None
    demandwindow: Figure | None = None
    coincidentratestructure: Structure = []
    coincidentrateunit: str = ""

    lookbackpercent: Annotated[Decimal, Field(ge=0, le=100)] | None = None
    lookbackrange: Annotated[int, Field(ge=0, le=60)] = 0
    lookbackmonths: Annotated[list[bool], Twelve] | None = None
    demandratchetpercentage: Annotated[list[Annotated[Decimal, Field(ge=0, le=100)]], Twelve] | None = None

    @property
    def phase(self) -> str:
        """Single or three, as its field says or else its name. It is blank for a rate that takes either."""
        if self.phasewiring:
            return _PHASES.get(bare(self.phasewiring), "")
        named = [phase for phase, words in _PHASE_IN_A_NAME.items() if words.search(self.name)]
        return "three" if named == ["three"] and not re.search(r"\b(1|one) ?(and|or|&|/)", self.name) else ""

    @property
    def last_update(self) -> date | None:
        extra = self.model_extra or {}
        revisions = extra.get("revisions")
        days = []
        for stamp in [extra.get("latest_update"), *(revisions if isinstance(revisions, list) else [revisions])]:
            # These fields are bookkeeping, so one that cannot be read is no reason to lose the record.
            with suppress(ValueError):
                days.append(_day(stamp.get("date") if isinstance(stamp, dict) else stamp))
        return max(days, default=None)

    def first_day(self, today: date) -> date:
        return self.startdate or min(today, self.enddate or today, self.last_update or today)

    @model_validator(mode="after")
    def _schedules_name_its_periods(self) -> Self:
        for kind in ("energy", "demand"):
            for days in ("weekday", "weekend"):
                grid = getattr(self, f"{kind}{days}schedule")
                self._check(f"{kind}{days}schedule", grid and max(map(max, grid)), f"{kind}ratestructure")
        self._check("flatdemandmonths", max(self.flatdemandmonths or [], default=None), "flatdemandstructure")
        return self

    def _check(self, schedule: str, highest: int | None, structure: str) -> None:
        count = len(getattr(self, structure))
        if highest is None and count > 1:
            raise ValueError(f"{structure} has {count} periods, and there is no {schedule} to say when they apply")
        if highest and highest >= count:
            raise ValueError(f"{schedule} uses period {highest}, counting from 0, and {structure} has only {count}")
