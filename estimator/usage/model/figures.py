"""The summary figures that make up a load model. They hold no readings, and no single home's shape."""

from __future__ import annotations

from functools import cache
from importlib.resources import files
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from tariffs.engine.load import Floats, Integers

Kind = Literal[
    "home",
    "business",
    "office",
    "shop",
    "restaurant",
    "grocery",
    "school",
    "warehouse",
    "church",
    "farm",
    "factory",
    "sports_field",
]
Term = Literal["constant", "heating", "cooling", "winter", "size", "swing"]
TERMS: tuple[Term, ...] = get_args(Term)
Basis = Literal["measured", "simulated", "assumed"]

HOURS = 24
SLOTS = 2 * HOURS
"""The hours of a weekday, then those of a weekend day."""
BySlot = Annotated[tuple[Annotated[float, Field(ge=-50, le=50)], ...], Field(min_length=SLOTS, max_length=SLOTS)]
LogChange = Annotated[float, Field(ge=-3, le=3)]
LogSpread = Annotated[float, Field(gt=0, le=3)]
Kw = Annotated[float, Field(gt=0)]
_LEAST_MEAN_KW = 0.1


class Figures(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Step(Figures):
    """What a shorter run adds to the highest hour: a share of the hour's kW, and about one appliance."""

    share: float = Field(ge=0, le=11)
    kw: float = Field(ge=0)
    doubt: float = Field(ge=0)
    """The edges of a range add this share more, and this share less, but never less than nothing."""
    least_share: float = Field(default=0, ge=0, le=11)
    """Of the hour's kW, for an account far larger than those that were fitted."""


class Factor(Figures):
    """How many times its highest hour a month's highest shorter run is: 10th, 50th and 90th percentiles."""

    low: float = Field(ge=1)
    best: float
    high: float = Field(le=12)
    step: Step | None = None
    """Used in place of the percentiles, which hold only for an account of the usual size."""

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.low <= self.best <= self.high:
            raise ValueError("a factor's low, best and high must be in that order")
        return self


class Factors(Figures):
    five: Factor
    fifteen: Factor
    thirty: Factor

    def at(self, minutes: Integers | int, edge: int = 0) -> Floats:
        """The plain factor for runs of any length. `edge` is -1 for the low one and 1 for the high one."""
        figures = [(each.low, each.best, each.high)[edge + 1] for each in (self.five, self.fifteen, self.thirty)]
        return np.asarray(np.interp(minutes, [5, 15, 30, 60], [*figures, 1]))


class Seasons(Figures):
    """How far midwinter and midsummer use stand above spring's, and how meters differ. All are logs of ratios."""

    winter: LogChange = 0.1
    summer: LogChange = 0.2
    winter_deviation: LogSpread = 0.25
    summer_deviation: LogSpread = 0.25
    month_deviation: LogSpread = 0.12


class Spread(Figures):
    """How far the edges of a range lie from the best estimate, as logs of ratios."""

    share: LogSpread = 0.3
    """Of the year's kWh that fall in a few hours of the day."""
    demand: LogSpread = 0.45
    demand_skew: float = Field(default=1, ge=1, le=3)
    """How many times further off the high edge of demand is than the low one, where no bill states the demand."""
    share_by: dict[Term, LogChange] = {}
    """The log of how much wider `share` is for one account, from each term's mean over its year."""
    demand_by: dict[Term, LogChange] = {}


class PeakHeight(Figures):
    """A month's highest hour over its mean kW, which falls as a power of that mean."""

    at_one_kw: float = Field(ge=1)
    power: float = Field(ge=-1, le=1)
    size_kw: tuple[Kw, Kw]
    """The least and the greatest mean kW of a meter that was fitted."""

    def at(self, mean_kw: Floats) -> Floats:
        """It goes on rising below the sizes that were fitted, and stops falling above them."""
        return np.maximum(self.at_one_kw * np.clip(mean_kw, _LEAST_MEAN_KW, self.size_kw[1]) ** self.power, 1)


class Profile(Figures):
    """One kind of account. Each term's coefficients are multiplied by its value for the month, and added up."""

    basis: Basis
    credit: str = ""
    use: dict[Term, BySlot]
    """Each slot's mean kW over the month's mean kW."""
    peak: dict[Term, BySlot]
    """The log of the month's highest hourly kW, in a window that holds the slot, over the month's mean kW."""
    size_kw: tuple[Kw, Kw] = (1, 1)
    """The range of monthly mean kW that was fitted. The size term stops at its ends."""
    seasons: Seasons = Seasons()
    spread: Spread = Spread()
    height: PeakHeight | None = None
    """From real meters, where `peak` is simulated and so tells only when the peaks come."""


class LoadModel(Figures):
    profiles: dict[Kind, Profile]
    home_factors: Factors
    business_factors: Factors
    latitude: float = Field(ge=-60, le=60)
    """For the hours of daylight in which exports are placed."""

    def factors(self, kind: Kind) -> Factors:
        return self.home_factors if kind == "home" else self.business_factors

    def with_factors(self, kind: Kind, by_run: dict[str, Factor]) -> Self:
        name = "home_factors" if kind == "home" else "business_factors"
        return self.model_copy(update={name: self.factors(kind).model_copy(update=by_run)})


@cache
def bundled_model() -> LoadModel:
    return LoadModel.model_validate_json(files(__package__).joinpath("bundled.json").read_bytes())
