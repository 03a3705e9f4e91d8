"""The billing system's own rate codes, in the rate book's terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from estimator.advice.request import Request
from estimator.models import Account, BilledPeriod, RateCode
from estimator.models.service import Enrollment, without_leading_zeros
from tariffs.models import Coop
from tariffs.store import book_of


def code_key(code: str) -> str:
    return without_leading_zeros(code).casefold()


class Codes:
    """Services keep the codes as they came, so a mapping that is made or corrected later holds for the past too."""

    def __init__(self, mapped: Iterable[RateCode] = ()) -> None:
        self._mapped = {row.key: row for row in mapped}

    @classmethod
    def of(cls, coop: Coop) -> Codes:
        return cls(RateCode.objects.filter(coop=coop))

    def for_schedule(self, code: str) -> RateCode | None:
        row = self._mapped.get(code_key(code))
        return row if row and row.schedule else None

    def for_rider(self, code: str) -> RateCode | None:
        row = self._mapped.get(code_key(code))
        return row if row and not row.schedule else None

    def request(self, enrollment: Enrollment, read_day: int | None = None) -> Request:
        rate = self.for_schedule(enrollment.schedule)
        schedule = rate.schedule if rate else enrollment.schedule
        riders = list(rate.riders) if rate else []
        lights = Counter(_numbers(rate) if rate else {})
        rider_codes = enrollment.riders
        if self.for_rider(enrollment.schedule):  # Lights on their own have their code where a schedule's goes.
            rider_codes = [schedule, *rider_codes]
            schedule = ""
        for code in rider_codes:
            rider = self.for_rider(code)
            riders += rider.riders if rider else [code]
            lights.update(_numbers(rider) if rider else {})
        return Request(
            answers=enrollment.answers,
            current_schedule=schedule or None,
            current_riders=list(dict.fromkeys(riders)),
            read_day=read_day,
            lights={name: str(number) for name, number in lights.items()} | enrollment.lights,
        )

    def rate_text(self, enrollment: Enrollment) -> str:
        """Its schedule, riders and lights, by their codes."""
        held = self.request(enrollment)
        return RateCode(schedule=held.current_schedule or "", riders=held.current_riders, lights=held.lights).meaning


def _numbers(row: RateCode) -> dict[str, int]:
    return {name: int(number) for name, number in row.lights.items()}


class Unmapped(NamedTuple):
    code: str
    is_rider: bool
    services: int


def unmapped_codes(coop: Coop) -> list[Unmapped]:
    """Those on services or bills that are neither the rate book's nor mapped, the commonest first."""
    used: Counter[tuple[str, bool]] = Counter()
    for account in Account.objects.filter(coop=coop).defer("search_text").iterator():
        for service in account.services:
            schedules = {(held.schedule, False) for held in service.enrollments}
            used.update(schedules | {(code, True) for held in service.enrollments for code in held.riders})
    billed = BilledPeriod.objects.filter(account__coop=coop).order_by().values_list("schedule", flat=True).distinct()
    used.update({(code, False): 0 for code in billed})
    codes = Codes.of(coop)
    in_book = {(tariff.code.casefold(), tariff.kind == "rider") for tariff in book_of(coop).tariffs}
    return [
        Unmapped(code, is_rider, count)
        for (code, is_rider), count in sorted(used.items(), key=lambda counted: (-counted[1], counted[0]))
        if code and (code.casefold(), is_rider) not in in_book
        if not (codes.for_rider(code) or (codes.for_schedule(code) and not is_rider))
    ]
