"""A schedule with the riders that a member has chosen."""

from __future__ import annotations

from dataclasses import dataclass

from tariffs.engine.hours import Hours
from tariffs.engine.tariff import Tariff


@dataclass(frozen=True, eq=False)
class Option:
    schedule: Tariff
    riders: tuple[Tariff, ...] = ()

    @property
    def tariffs(self) -> tuple[Tariff, ...]:
        return (self.schedule, *self.riders)

    @property
    def codes(self) -> tuple[str, ...]:
        return tuple(tariff.code for tariff in self.tariffs)

    @property
    def buyer(self) -> Tariff | None:
        """The schedule or rider under which the co-op takes the member's generation."""
        return next((tariff for tariff in self.tariffs if tariff.generation != "none"), None)

    @property
    def own(self) -> tuple[Tariff, ...]:
        """The schedule, and the riders whose charges count as its own."""
        return (self.schedule, *(rider for rider in self.riders if rider.changes_hours))

    @property
    def second_meter_codes(self) -> list[str]:
        """Of the riders with a second meter, which changes what the schedule has to bill."""
        return [rider.code for rider in self.riders if any(c.second_meter != "none" for c in rider.charges)]

    @property
    def has_events(self) -> bool:
        return any(charge.event_program for tariff in self.tariffs for charge in tariff.charges)

    @property
    def hours(self) -> Hours:
        hours = self.schedule.hours
        for rider in self.own[1:]:
            hours = hours.overlaid_with(rider.hours)
        return hours

    def clash(self) -> tuple[Tariff, Tariff] | None:
        """Two that cannot be held together: they share a group, or both take the generation."""
        for index, second in enumerate(self.tariffs):
            for first in self.tariffs[:index]:
                both_buy = "none" not in (first.generation, second.generation)
                if both_buy or (first.group and first.group == second.group):
                    return first, second
        return None
