"""Hours that the co-op calls at short notice or names afterwards, such as critical peaks, and what its book allows."""

from __future__ import annotations

from datetime import date, time, timedelta
from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, model_validator

from tariffs.engine.hours import WEEKDAYS_OF, Days
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, midnight
from tariffs.engine.parts import Code, Month, Name, Part

EventCase = Literal["likely", "low", "high"]
EVENT_CASES: tuple[EventCase, ...] = ("likely", "low", "high")


def minutes_of_day(start: time, end: time) -> tuple[int, int]:
    """An end of 00:00 is the midnight that ends the day."""
    return start.hour * HOUR + start.minute, (end.hour * HOUR + end.minute) or MINUTES_PER_DAY


def check_hours(start: time, end: time) -> None:
    first, after = minutes_of_day(start, end)
    if after <= first:
        raise ValueError("the hours must end after they start, on the same day. Write midnight as 00:00")


class Event(Part):
    day: date
    start: time
    end: time

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        check_hours(self.start, self.end)
        return self

    @property
    def begins(self) -> tuple[date, time]:
        return self.day, self.start

    @property
    def clock_minutes(self) -> tuple[int, int]:
        """Its start and end on the local clock, since 1970."""
        first, after = minutes_of_day(self.start, self.end)
        return midnight(self.day) + first, midnight(self.day) + after


class EventProgram(Part):
    """The limits are used only to estimate. An event that is entered is billed wherever it falls."""

    code: Code
    name: Name
    most_a_year: int = Field(ge=1, le=366)
    least_a_year: int = Field(default=1, ge=1, le=366)
    months: tuple[Month, ...] = ()
    """Calendar months in which an event can fall. With none, any."""
    days: Days = "weekdays"
    start: time
    end: time
    longest_hours: int | None = Field(default=None, ge=1, le=24)
    """Where one event cannot last from `start` to `end`."""
    like_days: int = Field(default=5, ge=1, le=30)
    """How many earlier days make the baseline of a rebate."""
    entered_from: date | None = None
    entered_through: date | None = None
    """Staff vouch that no event between these days is missing."""
    events: tuple[Event, ...] = ()

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        check_hours(self.start, self.end)
        if self.least_a_year > self.most_a_year:
            raise ValueError("the fewest events a year cannot be more than the most")
        if bool(self.entered_from) != bool(self.entered_through):
            raise ValueError("give both the first and the last day for which every event is entered, or neither")
        if self.entered_from and self.entered_through and self.entered_through < self.entered_from:
            raise ValueError("the days for which every event is entered end before they start")
        for earlier, later in pairwise(sorted(self.events, key=lambda event: event.begins)):
            if later.clock_minutes[0] < earlier.clock_minutes[1]:
                raise ValueError(f"two events of {self.name} overlap on {later.day}")
        return self

    @property
    def event_minutes(self) -> int:
        """The length of an event that we have to suppose."""
        first, after = minutes_of_day(self.start, self.end)
        return min(after - first, (self.longest_hours or 24) * HOUR)

    def may_fall_on(self, day: date) -> bool:
        return day.weekday() in WEEKDAYS_OF[self.days] and (not self.months or day.month in self.months)

    def entered_spans(self) -> list[tuple[date, date]]:
        """The days whose events are known. Unless staff say, these are the months that have one."""
        firsts = {event.day.replace(day=1) for event in self.events}
        spans = [(first, (first + timedelta(31)).replace(day=1) - timedelta(1)) for first in firsts]
        if self.entered_from and self.entered_through:
            spans.append((self.entered_from, self.entered_through))
        return spans
