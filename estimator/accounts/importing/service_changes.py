"""Matching the services that a file lists to those that an account has, and bringing them up to date."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from itertools import pairwise

from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.accounts.importing.account_rows import ACTIVE, CLOSED, PENDING
from estimator.accounts.importing.enrolling import Enroller
from estimator.accounts.importing.listings import Listing, MeterRows, addresses_differ, differ, place_key
from estimator.accounts.importing.report import Report
from estimator.models.service import Enrollment, InstalledMeter, Service, Spell
from tariffs.engine.book import Book

_OF_A_SERVICE = ("address", "schedule", "riders", "lights", "answers", "read_day", "multiplier", "connected")


class ServiceChanges:
    def __init__(self, book: Book, codes: Codes, enroller: Enroller, today: date, report: Report) -> None:
        self._codes, self._enroller, self._today, self._report = codes, enroller, today, report
        self._by_the_hour = {tariff.code for tariff in book.tariffs if tariff.hours.windows}

    def apply(self, services: list[Service], listings: list[Listing]) -> set[str]:
        """Changes `services` in place. Returns the keys of the meters that the file gives as in use."""
        if len(services) > 1 and len(listings) == 1 and not _names_a_service(listings[0], services):
            self._apply_to_the_account(services, listings[0])
            return set()
        in_use = set()
        has_meters = any(service.meters for service in services)
        listings = [listing for listing in listings if not self._is_of_an_old_meter(services, listing)]
        _undo_false_exchanges(services, listings)
        for listing, service in self._matched(services, listings):
            if service is None and has_meters and not (listing.has("meter") or listing.place):
                self._report.doubt(_which_service(), listing.row_numbers)
                continue
            if service is None:
                service = Service(number=max((other.number for other in services), default=0) + 1)
                services.append(service)
            self._update(service, listing)
            if listing.meter_keys and service.meter and not (service.is_closed_on(self._today) or service.is_pending):
                in_use |= listing.meter_keys & {service.meter.key}
        return in_use

    def _apply_to_the_account(self, services: list[Service], listing: Listing) -> None:
        """The row does not say which of several services it means. Closing an account closes them all."""
        running = [service for service in services if not service.is_closed_on(self._today)]
        metered = [service for service in running if service.meter]
        if listing.status == CLOSED or listing.given("disconnected"):
            for service in running:
                service.is_marked_closed = listing.status == CLOSED
                service.spells[-1].last = listing.spells[-1].last
        elif len(metered) == 1:
            self._update(metered[0], listing)
        elif any(map(listing.given, _OF_A_SERVICE)) or (listing.status and not running):
            self._report.doubt(_which_service(), listing.row_numbers)

    def _is_of_an_old_meter(self, services: list[Service], listing: Listing) -> bool:
        """Its row says that it has ended, which must not close the service that runs on with another."""
        listed = listing.meters[-1]
        if not (listed.last or listed.status == CLOSED) or any(_has_now(service, listing) for service in services):
            return False
        old = [meter for service in services for meter in service.meters[:-1] if meter.key == listed.key]
        for meter in old:
            meter.last = listed.last or meter.last
        return bool(old)

    def _matched(self, services: list[Service], listings: list[Listing]) -> list[tuple[Listing, Service | None]]:
        found: dict[int, Service] = {}
        free = sorted(services, key=lambda service: service.is_closed_on(self._today))

        def match_by(fits: Callable[[Listing, Service], bool], *, if_alone: bool = False) -> list[Listing]:
            matched = []
            for place, listing in enumerate(listings):
                fitting = [] if place in found else [service for service in free if fits(listing, service)]
                if not fitting:
                    continue
                rivals = (other for at, other in enumerate(listings) if at not in found and other is not listing)
                if not if_alone or (len(fitting) == 1 and not any(fits(other, fitting[0]) for other in rivals)):
                    found[place] = fitting[0]
                    free.remove(fitting[0])
                    matched.append(listing)
            return matched

        match_by(lambda listing, service: _has_now(service, listing))
        match_by(lambda listing, service: any(meter.key in listing.meter_keys for meter in service.meters))
        match_by(lambda listing, service: _is_at(listing, service) and self._is_on_its_rate(listing, service))
        match_by(lambda listing, service: _is_at(listing, service) and _is_alike(listing, service), if_alone=True)
        match_by(self._is_unmetered_twin)
        match_by(_is_at_its_address, if_alone=True)
        match_by(lambda listing, service: _needs_no_exchange(listing, service, len(services)), if_alone=True)
        guessed = match_by(lambda *pair: self._may_be_exchange(*pair) and self._is_on_its_rate(*pair), if_alone=True)
        guessed += match_by(self._may_be_exchange, if_alone=True)
        self._report_guesses(guessed, [listing for place, listing in enumerate(listings) if place not in found], free)
        return [(listing, found.get(place)) for place, listing in enumerate(listings)]

    def _report_guesses(self, exchanged: list[Listing], added: list[Listing], unlisted: list[Service]) -> None:
        as_exchange = _("The meter is new, and the account's old one is not listed. We took it as a meter exchange.")
        as_added = _("The meter is new, and another of the account's is not listed. We took it as one more service.")
        for listing in exchanged:
            self._report.doubt(as_exchange, listing.row_numbers)
        if any(service.meter and not service.is_closed_on(self._today) for service in unlisted):
            for listing in added:
                self._report.doubt(as_added, listing.row_numbers if listing.meter_keys and not listing.place else [])

    def _schedules(self, listing: Listing, service: Service) -> tuple[str, str]:
        listed = self._codes.request(Enrollment(schedule=listing.latest("schedule")))
        held = self._codes.request(service.enrollment_on(self._today))
        return listed.current_schedule or "", held.current_schedule or ""

    def _is_on_its_rate(self, listing: Listing, service: Service) -> bool:
        return not differ(*self._schedules(listing, service))

    def _is_unmetered_twin(self, listing: Listing, service: Service) -> bool:
        is_unmetered = listing.has("meter") and not (listing.meter_keys or service.meter)
        return is_unmetered and not _is_elsewhere(listing, service) and self._is_on_its_rate(listing, service)

    def _may_be_exchange(self, listing: Listing, service: Service) -> bool:
        """Another schedule speaks for another service, but a move to or from time of day often takes a new meter."""
        if not (listing.meter_keys and service.meters) or _is_elsewhere(listing, service):
            return False
        if service.is_closed_on(self._today) or (listing.status == CLOSED and not service.last_day):
            return False
        connected, was_connected = listing.spells[0].first, service.spells[-1].first
        if connected and was_connected and connected > was_connected and not listing.given("address"):
            return False
        return self._is_on_its_rate(listing, service) or bool(self._by_the_hour & {*self._schedules(listing, service)})

    def _update(self, service: Service, listing: Listing) -> None:
        is_starting = not service.meters or service.is_pending or service.is_closed_on(self._today)
        known_days = {day for span in (*service.spells, *service.meters) for day in (span.first, span.last) if day}
        service.location = listing.latest("location", service.location)
        if listing.has("address"):
            service.address = listing.latest("address")
        if listing.has("read_day"):
            service.read_day = listing.latest("read_day", None)
        self._update_spells(service, listing)
        status = listing.meters[-1].status
        if status:
            service.is_marked_closed = status == CLOSED
            service.is_pending = status == PENDING and is_starting
        if status == ACTIVE and service.is_closed_on(self._today):
            message = _("The status is active, but the disconnect date has passed. We took it as closed.")
            self._report.doubt(message, listing.row_numbers)
        for place, meter in enumerate(listing.meters):
            self._update_meter(service, meter, follows=listing.meters[place - 1] if place else None)
        if len(listing.meter_keys) == 1:
            _put_in_order(service)
        if listing.meter_keys:
            service.meters[-1].found_gone = None
        for earlier in service.meters[:-1]:
            earlier.found_gone = earlier.found_gone or self._today
        self._enroller.enroll(service, listing, known_days)

    def _update_spells(self, service: Service, listing: Listing) -> None:
        has_ends = listing.has("disconnected")
        if listing.status == ACTIVE and service.is_marked_closed and not (has_ends or listing.given("connected")):
            service.spells[-1].last = None
        if not (has_ends or listing.has("connected")):
            return
        spells = [spell.model_copy() for spell in listing.spells]
        if len(listing.meters) > 1:
            spells[-1].last = listing.meters[-1].spells[-1].last
        for listed in spells:
            latest = service.spells[-1]
            same = next((spell for spell in service.spells if spell.first == listed.first), None)
            if same and same is not latest and not (listed.last and _are_apart(listed, latest)):
                # The file dates the service from an earlier spell, and gives the end of the latest.
                if has_ends and listed is spells[-1]:
                    latest.last = listed.last
            elif same or not listed.first:
                spell = same or latest
                spell.last = listed.last if has_ends else spell.last
            elif _are_apart(listed, latest) or _are_apart(latest, listed) or listed is not spells[0]:
                service.spells = sorted([*service.spells, listed], key=lambda spell: spell.first or date.min)
                service.is_marked_closed &= service.spells[-1] is not listed
            elif _is_exchange_day(listed.first, service, listing):
                latest.last = listed.last if has_ends else latest.last
            else:
                service.spells[-1] = Spell(first=listed.first, last=listed.last if has_ends else latest.last)
        for earlier, later in pairwise(service.spells):
            earlier.last = earlier.last or later.first

    def _update_meter(self, service: Service, listed: MeterRows, follows: MeterRows | None) -> None:
        if not listed.key:
            if service.meter and listed.has("meter"):
                service.meter.found_gone = self._today
            elif service.meter and listed.has("multiplier"):
                self._set_multiplier(service.meter, listed)
            return
        meter = next((meter for meter in service.meters if meter.key == listed.key), None)
        is_new = meter is None
        meter = meter or InstalledMeter(number="")
        meter.number = max(listed.latest("meter"), meter.number, key=len)
        if listed.has("multiplier"):
            self._set_multiplier(meter, listed)
        if follows:
            meter.first = max(filter(None, [listed.first, follows.last]), default=meter.first)
        elif listed.given("meter_set") or (is_new and service.meters):
            meter.first = listed.first if listed.given("meter_set") or _is_recent(listed.first, service) else None
        if listed.has("meter_removed") or (listed.has("disconnected") and meter.last):
            meter.last = listed.removed
        service.meters = [*(other for other in service.meters if other is not meter), meter]
        if follows and not follows.removed:
            service.meters[-2].last = follows.last

    def _set_multiplier(self, meter: InstalledMeter, listed: MeterRows) -> None:
        multiplier = listed.latest("multiplier", None)
        if meter.multiplier and meter.multiplier != (multiplier or 1):
            message = _("The meter's multiplier is not the one that we held. We now use the row's, for the past too.")
            self._report.doubt(message, listed.row_numbers)
        meter.multiplier = multiplier


def _which_service() -> str:
    return _("The row does not say which of the account's services it means, so we changed none. Add its meter.")


def _has_now(service: Service, listing: Listing) -> bool:
    return bool(service.meters) and service.meters[-1].key in listing.meter_keys


def _undo_false_exchanges(services: list[Service], listings: list[Listing]) -> None:
    """Two meters that a file lists side by side were two services, though an earlier file gave only the second."""
    for service in [service for service in services if len(service.meters) > 1 and not service.meters[-2].last]:
        old = next((listing for listing in listings if service.meters[-2].key in listing.meter_keys), None)
        is_free = old is not None and not any(_has_now(other, old) for other in services)
        if is_free and any(_has_now(service, listing) for listing in listings):
            service.meters.pop()


def _put_in_order(service: Service) -> None:
    """The meter last listed is the latest, unless it was removed before the one that is there was set."""
    *others, listed = service.meters
    if others and listed.last and others[-1].first and listed.last <= others[-1].first:
        service.meters.sort(key=lambda meter: meter.last or date.max)


def _names_a_service(listing: Listing, services: list[Service]) -> bool:
    at_address = [service for service in services if _is_at_its_address(listing, service)]
    return listing.has("meter") or bool(listing.place) or len(at_address) == 1


def _is_at(listing: Listing, service: Service) -> bool:
    return bool(listing.place) and listing.place == place_key(service.location)


def _is_at_its_address(listing: Listing, service: Service) -> bool:
    """For a file with no column of meters."""
    has_addresses = bool(listing.given("address") and service.address)
    return has_addresses and not listing.has("meter") and not _is_elsewhere(listing, service)


def _is_elsewhere(listing: Listing, service: Service) -> bool:
    at_another_location = differ(listing.place, place_key(service.location))
    return at_another_location or addresses_differ(listing.latest("address"), service.address)


def _is_alike(listing: Listing, service: Service) -> bool:
    """Both have a meter, or neither has, as far as the file shows."""
    return not listing.has("meter") or bool(listing.meter_keys) == bool(service.meter)


def _needs_no_exchange(listing: Listing, service: Service, count: int) -> bool:
    """An account's first meter, a row with no column for one, or a blank that clears it."""
    held = service.enrollments[-1]
    if differ(listing.place, place_key(service.location)):
        return False
    if listing.meter_keys:
        return not service.meters and not held.lights and count == 1
    if not listing.has("meter"):
        return count == 1
    return not service.meter or (count == 1 and not differ(listing.latest("schedule"), held.schedule))


def _are_apart(earlier: Spell, later: Spell) -> bool:
    return bool(earlier.last and later.first and earlier.last <= later.first)


def _is_recent(day: date | None, service: Service) -> bool:
    return day is not None and day > (service.spells[0].first or day)


def _is_exchange_day(day: date, service: Service, listing: Listing) -> bool:
    """Some systems date a service from its present meter, which must not cut off the meters before."""
    has_had_another = any(meter.key not in listing.meter_keys for meter in service.meters)
    return has_had_another and bool(listing.meter_keys) and _is_recent(day, service)
