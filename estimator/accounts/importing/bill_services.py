"""Which of an account's services a bill is for. One that could be for either of two is refused."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cached_property

from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.accounts.disagreement import kwh_between
from estimator.accounts.importing.bill_rows import BillRow
from estimator.accounts.importing.listings import place_key
from estimator.accounts.importing.reversals import Entry
from estimator.accounts.loading import services_of
from estimator.models import Account
from estimator.models.service import Enrollment, Service
from estimator.usage.usage import Usage
from tariffs.engine.refusal import Refusal

_NEAR_SHARE = 0.05
_NEAR_KWH = 5
_MOST_TOLD_BY_FIGURES = 5
"""Among more services than this, a match of dollars or kWh may be chance."""


class BillServices:
    def __init__(
        self, account: Account, rows: Sequence[BillRow], stored: Mapping[int, Sequence[Entry]], codes: Codes
    ) -> None:
        """`rows` are all of the account's in the file, and `stored` are its entries by service."""
        self._account, self._rows, self._stored, self._codes = account, rows, stored, codes
        self.services = account.services
        self._by_meter: dict[str | None, list[Service]] = {}
        for service in self.services:
            for meter in service.meters:
                self._by_meter.setdefault(meter.key, []).append(service)
        self._known_from = min((row.entry.first for row in rows if row.meter_key in self._by_meter), default=date.min)

    def service_of(self, row: BillRow) -> Service:
        fitting = self._with_its_meter(row)
        clues: list[Callable[[BillRow, Service], bool]] = [
            _is_at_its_location,
            _has_no_meter_either,
            _was_in_service,
            self._was_on_its_schedule,
        ]
        if len(self.services) <= _MOST_TOLD_BY_FIGURES:
            clues += [self._has_its_like, self._has_its_kwh, self._is_left_for_it]
        for clue in clues:
            if len(fitting) > 1:
                fitting = [service for service in fitting if clue(row, service)] or fitting
        if len(fitting) > 1:
            raise Refusal(
                _("The account has more than one service, and the row does not say which. Add a column of meters.")
            )
        return fitting[0]

    def has_unknown_meter(self, row: BillRow) -> bool:
        return bool(row.meter_key and self._by_meter) and row.meter_key not in self._by_meter

    def _with_its_meter(self, row: BillRow) -> list[Service]:
        """A meter that we never saw can only be from before the service's known ones."""
        if not row.meter_key:
            return self.services
        if fitting := self._by_meter.get(row.meter_key):
            return fitting
        if self._by_meter and row.entry.last >= self._known_from:
            raise Refusal(_("The account has no meter with this number. Import the accounts first."))
        return self.services

    def _was_on_its_schedule(self, row: BillRow, service: Service) -> bool:
        billed_as = self._codes.request(Enrollment(schedule=row.entry.schedule)).current_schedule
        held = self._codes.request(service.billed_on(row.entry.last)).current_schedule
        return bool(billed_as) and billed_as == held

    def _has_its_like(self, row: BillRow, service: Service) -> bool:
        return any(entry.family == row.entry.family for entry in self._stored.get(service.number, ()))

    def _has_its_kwh(self, row: BillRow, service: Service) -> bool:
        usage, entry = self._readings[service.number], row.entry
        if usage is None or not entry.kwh:
            return False
        billed_kwh = abs(float(entry.kwh))
        return abs(kwh_between(usage, entry.first, entry.last) - billed_kwh) <= _NEAR_SHARE * billed_kwh + _NEAR_KWH

    def _is_left_for_it(self, row: BillRow, service: Service) -> bool:
        """Beside lights, the meter has the bill with kWh, or the only one. Of two meters, the other's is known."""
        others = [other for other in self.services if other is not service and _was_in_service(row, other)]
        rivals = [
            other for other in self._rows if other.entry.overlaps(row.entry) and other.entry.family != row.entry.family
        ]
        if not service.meters:
            return not row.entry.kwh and any(other.entry.kwh for other in rivals)
        if not any(other.meters for other in others):
            return not rivals or (bool(row.entry.kwh) and not any(other.entry.kwh for other in rivals))
        is_unread = self._readings[service.number] is None
        return is_unread and all(any(self._has_its_kwh(rival, other) for rival in rivals) for other in others)

    @cached_property
    def _readings(self) -> dict[int, Usage | None]:
        return {loaded.service.number: loaded.metered for loaded in services_of(self._account)}


def _is_at_its_location(row: BillRow, service: Service) -> bool:
    return bool(row.location) and place_key(row.location) == place_key(service.location)


def _has_no_meter_either(row: BillRow, service: Service) -> bool:
    return row.meter_key == "" and not service.meters


def _was_in_service(row: BillRow, service: Service) -> bool:
    entry = row.entry
    return any(
        (spell.first or date.min) < entry.last and entry.first < (spell.last or date.max) for spell in service.spells
    )
