"""A service's usage: its own readings, with billed kWh standing in where it has none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby, islice
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from estimator.accounts.codes import Codes
from estimator.accounts.disagreement import find_disagreement, is_borne_out
from estimator.accounts.holders import Holders, meter_keys
from estimator.accounts.metering import metered_for
from estimator.accounts.tenancy import days_of, on_days
from estimator.advice.request import Request
from estimator.advice.sent_bills import SentBill
from estimator.models import Account, BilledPeriod, MeterUsage, RateCode
from estimator.models.service import Service
from estimator.usage.readers.clock import clock_end, place_times
from estimator.usage.readers.merging import merge, take
from estimator.usage.usage import Usage
from tariffs.engine.load import MINUTES_PER_DAY, UKWH_PER_KWH, midnight
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop

CHUNK_ACCOUNTS = 250
Status = Literal["active", "pending", "closed"]
STATUSES = {"active": gettext_lazy("Active"), "pending": gettext_lazy("Pending"), "closed": gettext_lazy("Closed")}


class Loaded(NamedTuple):
    """An account's main service."""

    account: Account
    usage: Usage | None
    periods: list[BilledPeriod]
    """Oldest first."""


class ComingRate(NamedTuple):
    starts: date
    rate: str


@dataclass(frozen=True, eq=False)
class LoadedService:
    account: Account
    service: Service
    day: date
    usage: Usage | None
    periods: list[BilledPeriod]
    codes: Codes = field(default_factory=Codes)
    metered: Usage | None = None
    """Its readings alone."""
    withheld: Sequence[tuple[date, date]] = ()
    warnings: Sequence[str] = ()
    contradiction: str = ""
    """Why the readings cannot be advised on, as when the bills contradict them. It is among `warnings` too."""
    has_lost_meter: bool = False
    """To another account. An export of active accounts never says that a service has closed."""

    @property
    def request(self) -> Request:
        return self.codes.request(self.service.enrollment_on(self.day), self.service.read_day)

    @property
    def is_closed(self) -> bool:
        return self.has_lost_meter or self.service.is_closed_on(self.day)

    @property
    def status(self) -> Status:
        if self.is_closed:
            return "closed"
        return "pending" if self.service.is_pending else "active"

    @property
    def rate_text(self) -> str:
        return self.codes.rate_text(self.service.enrollment_on(self.day))

    @property
    def coming(self) -> ComingRate | None:
        """A change that the billing system has dated ahead."""
        latest = self.service.enrollments[-1]
        if latest.starts and latest.is_dated and latest.starts > self.day:
            return ComingRate(latest.starts, self.codes.rate_text(latest))
        return None

    @property
    def has_only_lights(self) -> bool:
        return not self.service.meters and bool(self.request.lights)

    def usage_to_advise_on(self) -> Usage:
        """All advice for an account starts here, so that none rests on readings that its bills contradict."""
        if self.contradiction:
            raise Refusal(self.contradiction)
        if self.has_only_lights:
            raise Refusal(_("This service has only lights, so there is no rate to choose."))
        if self.usage is None:
            raise Refusal(_("We hold no usage for this account."))
        return self.usage

    def held_on(self, day: date, billed_as: str = "") -> Request:
        """`billed_as` is the schedule or code that a bill gives for itself."""
        enrollment = self.service.billed_on(day)
        if billed_as and billed_as != self.codes.request(enrollment).current_schedule:
            enrollment = enrollment.model_copy(update={"schedule": billed_as})
        return self.codes.request(enrollment)

    def as_sent(self, bill: BilledPeriod) -> SentBill:
        held = self.held_on(bill.last, bill.schedule)
        is_first_or_last = self.service.starts_or_ends_in(bill.first, bill.last)
        return SentBill(bill.first, bill.last, held, bill.kwh, bill.kw, self.has_only_lights, is_first_or_last)


def as_service(loaded: Loaded | LoadedService) -> LoadedService:
    """A study also takes the `Loaded` of a program that knows nothing of services."""
    if isinstance(loaded, LoadedService):
        return loaded
    account, usage, periods = loaded
    return LoadedService(account, account.services[0], timezone.localdate(), usage, periods)


def status_of(services: Iterable[LoadedService]) -> Status:
    """Of the account that has them."""
    return min((loaded.status for loaded in services), key=list(STATUSES).index)


def usage_of(account: Account) -> Usage | None:
    return next(load_many([account])).usage


def load_many(accounts: Iterable[Account]) -> Iterator[Loaded]:
    for main, *_others in load_services(accounts):
        yield Loaded(main.account, main.usage, main.periods)


def services_of(account: Account, day: date | None = None) -> list[LoadedService]:
    return sorted(next(load_services([account], day)), key=lambda loaded: loaded.has_lost_meter)


def load_services(accounts: Iterable[Account], day: date | None = None) -> Iterator[list[LoadedService]]:
    """Each account's services, the main one first, as of today, or of `day` and without anything later.

    They come in the order given, with a few queries for each `CHUNK_ACCOUNTS`. One account is unpacked at a time.
    """
    for coop_id, of_one_coop in groupby(accounts, key=lambda account: account.coop_id):
        while chunk := list(islice(of_one_coop, CHUNK_ACCOUNTS)):
            yield from _load_chunk(coop_id, chunk, day)


def _load_chunk(coop_id: int, accounts: Sequence[Account], day: date | None) -> Iterator[list[LoadedService]]:
    zone = Coop.objects.values_list("time_zone", flat=True).get(pk=coop_id)
    as_of = day or timezone.localdate(timezone=ZoneInfo(zone))
    keys = {key for account in accounts for key in meter_keys(account)}
    rows = {row.meter: row for row in MeterUsage.objects.filter(coop=coop_id, meter__in=keys)}
    holders, codes = Holders(coop_id, zone, keys, accounts), Codes(RateCode.objects.filter(coop=coop_id))
    periods = defaultdict(list)
    for period in BilledPeriod.objects.filter(account__in=accounts, last__lte=day or date.max):
        periods[period.account_id, period.service].append(period)

    def load(account: Account, service: Service) -> LoadedService:
        metered, bills = metered_for(account.pk, service, rows, holders), periods[account.pk, service.number]
        if day and metered.usage:
            days = days_of(metered.usage)
            metered.usage = on_days(metered.usage, days, days <= day.toordinal())
        multiplier = float(max((meter.multiplier or 1 for meter in service.meters), default=1))
        disagreement = find_disagreement(metered.usage, bills, multiplier) if metered.usage else None
        warnings = [*metered.warnings, *(doubted.cause for doubted in metered.doubted)]
        warnings.append(disagreement.text if disagreement else "")
        unsettled = (cause for usage, cause in metered.doubted if not is_borne_out(usage, bills, multiplier))
        contradiction = disagreement.text if disagreement and disagreement.stops_advice else next(unsettled, "")
        running = None if service.is_closed_on(as_of) else service.meter
        has_lost_meter = running is not None and holders.has_lost(account.pk, running.key, as_of)
        if has_lost_meter:
            warnings.append(_("Another account has this meter now, so we take this service as closed."))
        usage = _joined(metered.usage, _billed_usage(bills, zone))
        return LoadedService(
            account,
            service,
            as_of,
            usage,
            bills,
            codes,
            metered.usage,
            metered.withheld,
            warnings=list(filter(None, warnings)),
            contradiction=contradiction,
            has_lost_meter=has_lost_meter,
        )

    for account in accounts:
        yield [load(account, service) for service in account.services]


def _billed_usage(periods: Sequence[BilledPeriod], time_zone: str) -> Usage | None:
    """A bill of negative kWh is a net figure or a correction, and says nothing of what was delivered."""
    known = [period for period in periods if period.kwh is not None and period.kwh >= 0]
    if not known:
        return None
    begins = np.array([midnight(period.first) for period in known], dtype=np.int64)
    ends = np.array([midnight(period.last) for period in known], dtype=np.int64) + MINUTES_PER_DAY
    ends[:-1] = np.minimum(ends[:-1], begins[1:])
    start, offset = place_times(begins, time_zone)
    kw = np.array([np.nan if period.kw is None else float(period.kw) for period in known])
    return Usage(
        start=start,
        minutes=place_times(ends, time_zone)[0] - start,
        offset=offset,
        delivered_ukwh=np.array([int((period.kwh or 0) * UKWH_PER_KWH) for period in known], dtype=np.int64),
        received_ukwh=np.zeros_like(start),
        stated_kw=None if np.isnan(kw).all() else kw,
    )


def _joined(metered: Usage | None, billed: Usage | None) -> Usage | None:
    if metered is None or billed is None:
        return metered or billed
    minutes_before = np.concatenate(([0], np.cumsum(metered.minutes)))
    first, past = (np.searchsorted(metered.clock, edge) for edge in (billed.clock, clock_end(billed)))
    wanted = minutes_before[past] - minutes_before[first] < billed.minutes
    if not wanted.any():
        return metered
    # That bills and readings overlap is no news here, as it is in a member's upload.
    return replace(merge(take(billed, wanted), metered), warnings=metered.warnings)
