"""Accounts. A file adds them, or changes what it has columns for. No account or service is ever removed."""

from __future__ import annotations

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.accounts.erased import ErasedNumbers, delete_erased_readings
from estimator.accounts.holders import meter_keys
from estimator.accounts.importing.account_rows import CLOSED, AccountRow, Fields, RowReader
from estimator.accounts.importing.cells import Cells, plain
from estimator.accounts.importing.enrolling import Enroller
from estimator.accounts.importing.listings import Rows, listings_of
from estimator.accounts.importing.report import Report, erased_cause
from estimator.accounts.importing.service_changes import ServiceChanges
from estimator.accounts.importing.storing import AccountFinder, Progress, by_account, one_writer
from estimator.accounts.links import withdraw_unsound_links
from estimator.accounts.services import PERSONAL, WRITTEN, save_accounts, set_services
from estimator.accounts.switching import OpenRequests, held_by
from estimator.accounts.tenancy import Claim
from estimator.models import Account, AccountMeter, ErasedAccount, MeterUsage
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.store import book_of

MOST_ROWS, MOST_METERS = 2_000, 500
"""Of one account."""


def import_accounts(coop: Coop, cells: Cells, report: Report, progress: Progress) -> None:
    importer, size = _Importer(coop, cells, report), cells.table.size_bytes
    for share, batch in by_account(importer.rows(progress)):
        with one_writer(coop):
            importer.store(batch)
        progress(int(size * (1 + share) / 2), size)
    with one_writer(coop):
        delete_erased_readings(coop, importer.erased_meters_dated)
    withdraw_unsound_links(coop)


class _Importer:
    def __init__(self, coop: Coop, cells: Cells, report: Report) -> None:
        self._coop, self._cells, self._report = coop, cells, report
        self._now = timezone.localtime(timezone=ZoneInfo(coop.time_zone))
        self._today, self._codes, book = self._now.date(), Codes.of(coop), book_of(coop)
        self._reader = RowReader(book, self._codes, cells.layout, self._today, report)
        enroller = Enroller(self._reader, self._today, report)
        self._changes = ServiceChanges(book, self._codes, enroller, self._today, report)
        self._finder, self._requests = AccountFinder(coop), OpenRequests(coop)
        self.erased_meters_dated: set[str] = set()

    def rows(self, progress: Progress) -> Iterator[AccountRow]:
        cells, keys = self._cells, list(self._cells.layout.columns)
        for block in cells.table.blocks(self._report):
            for row, *texts in zip(block.rows.tolist(), *(cells.texts(block, key) for key in keys), strict=True):
                try:
                    yield self._reader.read(row, dict(zip(keys, map(plain, texts), strict=True)))
                except Refusal as refusal:
                    self._report.skip(str(refusal), [row])
            progress(block.bytes_read // 2, cells.table.size_bytes)
        self._reader.days.check_order()

    def store(self, batch: list[AccountRow]) -> None:
        groups = self._finder.sort(batch)
        erased = ErasedNumbers(self._coop, [number for number, stored, _rows in groups if not stored])
        accounts, changed, had, in_use = [], [], {}, {}
        for number, stored, rows in groups:
            if gone := erased.find(number):
                self._follow(gone, erased, rows)
                continue
            if len(rows) > MOST_ROWS or len({row.meter_key for row in rows}) > MOST_METERS:
                message = _("The account has over %(rows)s rows, or over %(meters)s meters.")
                cause = message % {"rows": f"{MOST_ROWS:,}", "meters": MOST_METERS}
                self._report.skip(cause, [row.row for row in rows])
                continue
            account = stored or Account(coop=self._coop, number=number)
            before, services = _written(account), account.services if stored else []
            had[account.number] = {meter.key for service in services for meter in service.meters}
            held = held_by(services, self._codes)
            self._set_personal(account, Rows(rows))
            in_use[account.number] = self._changes.apply(services, listings_of(rows))
            set_services(account, services, self._codes, self._today)
            differs = _written(account) != before
            self._report.count(is_new=not stored, differs=differs)
            accounts.append(account)
            if differs:
                changed.append(account)
            if stored and differs:
                self._requests.close_fulfilled(account, held, held_by(services, self._codes))
        save_accounts(changed)
        self._note_meters(accounts, had, in_use)

    def _set_personal(self, account: Account, rows: Rows) -> None:
        for name in filter(rows.has, PERSONAL):
            setattr(account, name, rows.latest(name))
        if len({name.casefold() for name in rows.given("name")}) > 1:
            message = _("Rows with one account number have different names. We used the later row.")
            self._report.doubt(message, rows.row_numbers)

    def _follow(self, gone: ErasedAccount, erased: ErasedNumbers, rows: list[AccountRow]) -> None:
        self._report.skip(erased_cause(), [row.row for row in rows])
        for meter in (meter for listing in listings_of(rows) for meter in listing.meters if meter.key):
            is_open = meter.status != CLOSED and not meter.last
            listed_at = self._now if is_open else None
            claim = Claim(first=meter.first, last=meter.last, is_open=is_open, listed_at=listed_at)
            if erased.follow(gone, meter.key, claim):
                self.erased_meters_dated.add(meter.key)

    def _note_meters(self, accounts: list[Account], had: dict[str, set[str]], in_use: dict[str, set[str]]) -> None:
        """When each account was first and last listed with each meter. The last two are by account number."""
        noted = {(row.account_id, row.key): row.pk for row in AccountMeter.objects.filter(account__in=accounts)}
        listed, added = [], []
        for account in accounts:
            for key in meter_keys(account):
                is_in_use, is_newcomer = key in in_use[account.number], key not in had[account.number]
                if (account.pk, key) not in noted:
                    row = AccountMeter(coop=self._coop, account=account, key=key, is_newcomer=is_newcomer)
                    row.first_seen = self._now if is_newcomer else None
                    row.listed_at = self._now if is_in_use else None
                    added.append(row)
                elif is_in_use:
                    listed.append(noted[account.pk, key])
        readings = MeterUsage.objects.filter(coop=self._coop, meter__in=[row.key for row in added])
        read_to = dict(readings.values_list("meter", "last"))
        for row in added:
            row.read_to = read_to.get(row.key)
        AccountMeter.objects.bulk_create(added)
        AccountMeter.objects.filter(pk__in=listed).update(listed_at=self._now)


def _written(account: Account) -> Fields:
    return {name: getattr(account, name) for name in WRITTEN}
