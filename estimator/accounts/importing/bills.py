"""Bills that the co-op sent. A reversal cancels its bill, and a later bill replaces any other for the same days."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.accounts.erased import ErasedNumbers
from estimator.accounts.importing.bill_rows import BillRow, check_days, read_bills
from estimator.accounts.importing.bill_services import BillServices
from estimator.accounts.importing.cells import Cells, code_fault
from estimator.accounts.importing.rate_cells import RateCells
from estimator.accounts.importing.report import Report, erased_cause
from estimator.accounts.importing.reversals import Entry, merged, standing, uncancelled
from estimator.accounts.importing.storing import AccountFinder, Progress, by_account, one_writer
from estimator.accounts.links import withdraw_unsound_links
from estimator.models import Account, BilledPeriod, BillEntry
from estimator.models.service import Service
from tariffs.engine.question import GENERATOR_KW
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop
from tariffs.store import book_of

MOST_ROWS_OF_A_SERVICE = 600
_LEAST_RETAIL_DOLLARS_PER_KWH = Decimal("0.07")
"""A reversal gives back the fixed charge and the retail price. A credit for exports is less than either."""
_FIGURES = ("first", "last", "amount", "kwh", "kw", "schedule")


def import_bills(coop: Coop, cells: Cells, report: Report, progress: Progress) -> None:
    importer, size = _Importer(coop, report), cells.table.size_bytes
    for share, batch in by_account(_rows(cells, RateCells(book_of(coop)), report, progress)):
        with one_writer(coop):
            importer.store(batch)
        progress(int(size * (1 + 3 * share) / 4), size)
    withdraw_unsound_links(coop)


def _rows(cells: Cells, rates: RateCells, report: Report, progress: Progress) -> Iterator[BillRow]:
    for block in cells.table.blocks(report):
        check_days(cells, block)
        yield from read_bills(cells, block, rates, report)
        progress(block.bytes_read // 4, cells.table.size_bytes)
    cells.check_date_order()


class _Ledger:
    """One service's stored entries, and the rows that hold them."""

    def __init__(self) -> None:
        self.periods: list[BilledPeriod] = []
        self.contested: list[BillEntry] = []

    @property
    def entries(self) -> list[Entry]:
        contested = [Entry(**_figures(row), is_cancelled=row.is_cancelled, copies=row.copies) for row in self.contested]
        bills = (Entry(**_figures(row)) for row in self.periods)
        return [*(bill for bill in bills if not any(map(bill.is_same, contested))), *contested]


class _Importer:
    def __init__(self, coop: Coop, report: Report) -> None:
        self._coop, self._report = coop, report
        self._finder, self._codes = AccountFinder(coop), Codes.of(coop)
        self._generating = {tariff.code for tariff in book_of(coop).tariffs if tariff.generation != "none"}
        self._stale: list[BilledPeriod | BillEntry] = []
        self._fresh: list[BilledPeriod | BillEntry] = []

    def store(self, batch: list[BillRow]) -> None:
        groups = self._finder.sort(batch)
        erased = ErasedNumbers(self._coop, [number for number, account, _rows in groups if not account])
        ledgers = _ledgers([account for _number, account, _rows in groups if account], batch)
        self._stale, self._fresh = [], []
        for number, account, rows in groups:
            if account:
                self._store_account(account, rows, ledgers[account.pk])
            elif erased.find(number):
                self._report.skip(erased_cause(), [row.row for row in rows])
            else:
                cause = code_fault(number) or _("No account has this number. Import the accounts first.")
                self._report.skip(cause, [row.row for row in rows])
        for model in (BilledPeriod, BillEntry):
            model.objects.filter(pk__in=[row.pk for row in self._stale if isinstance(row, model)]).delete()
        BilledPeriod.objects.bulk_create(row for row in self._fresh if isinstance(row, BilledPeriod))
        BillEntry.objects.bulk_create(row for row in self._fresh if isinstance(row, BillEntry))

    def _store_account(self, account: Account, rows: list[BillRow], ledgers: dict[int, _Ledger]) -> None:
        if len(rows) > MOST_ROWS_OF_A_SERVICE * max(len(account.stored_services), 1):
            message = _("The account has over %(most)s rows for each of its services.")
            self._report.skip(message % {"most": MOST_ROWS_OF_A_SERVICE}, [row.row for row in rows])
            return
        stored = {number: ledger.entries for number, ledger in ledgers.items()}
        picker = BillServices(account, rows, stored, self._codes)
        by_service = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.is_a_correction):
            try:
                by_service[picker.service_of(row).number].append(row)
            except Refusal as refusal:
                self._report.skip(str(refusal), [row.row])
                continue
            if picker.has_unknown_meter(row):
                message = _("The account has no meter with this number. We took it as one that has been replaced.")
                self._report.doubt(message, [row.row])
        for service in picker.services:
            if listed := by_service.get(service.number):
                ledger = ledgers.get(service.number) or _Ledger()
                entries, bills = self._settle(service, listed, stored.get(service.number, []), ledger)
                self._write(ledger, entries, bills, account=account, service=service.number)

    def _settle(
        self, service: Service, rows: list[BillRow], stored: list[Entry], ledger: _Ledger
    ) -> tuple[list[Entry], list[Entry]]:
        """Every entry that the service now has, and the bills among them that stand."""
        entries = merged(stored, [row.entry for row in rows])
        left = uncancelled(entries)
        rows = self._without_shared_days(rows, stored, entries, left)
        bills = standing([entry for entry in left if not self._is_stray_reversal(service, entry)])
        stood, seen = [_figures(period) for period in ledger.periods], list(stored)
        newly_standing = [bill for bill in bills if _figures(bill) not in stood]
        for row in rows:
            entry = row.entry
            differs = not any(map(entry.is_same, stored)) or any(map(entry.overlaps, newly_standing))
            self._report.count(is_new=not any(map(entry.overlaps, seen)), differs=differs)
            seen.append(entry)
            doubt = _doubt_about(entry, bills, rows) if entry in left else _doubt_about_cancelled(entry, entries, bills)
            if entry in newly_standing and any(old in left and old.overlaps(entry) for old in stored):
                doubt = doubt or _("The row replaces a bill that we held for those days, though nothing cancels it.")
            if doubt:
                self._report.doubt(doubt, [row.row])
        return entries, bills

    def _without_shared_days(
        self, rows: list[BillRow], stored: list[Entry], entries: list[Entry], left: list[Entry]
    ) -> list[BillRow]:
        """Such a bill would replace its neighbour. It is taken out of `entries` and `left` too."""
        accepted, kept = [entry for entry in left if any(map(entry.is_same, stored))], []
        for row in rows:
            entry = row.entry
            is_new_bill = entry in left and entry not in accepted
            if is_new_bill and any(_shares_one_day(entry, other) for other in accepted):
                self._report.skip(
                    _("The bill shares a day with the one before or after it. Check its dates."), [row.row]
                )
                entries.remove(entry)
                left.remove(entry)
                continue
            kept.append(row)
            if is_new_bill:
                accepted.append(entry)
        return kept

    def _is_stray_reversal(self, service: Service, entry: Entry) -> bool:
        """Negative in both dollars and kWh, with no bill to cancel: either that is yet to come, or this is a credit."""
        if entry.amount >= 0 or entry.kwh is None or entry.kwh >= 0:
            return False
        held = self._codes.request(service.billed_on(entry.last))
        generates = GENERATOR_KW in held.answers or self._generating & {held.current_schedule, *held.current_riders}
        return not generates and entry.amount / entry.kwh >= _LEAST_RETAIL_DOLLARS_PER_KWH

    def _write(self, ledger: _Ledger, entries: list[Entry], bills: list[Entry], **owner: Any) -> None:
        wanted, stood = [_figures(bill) for bill in bills], [_figures(period) for period in ledger.periods]
        self._stale += [period for period, figures in zip(ledger.periods, stood, strict=True) if figures not in wanted]
        self._fresh += [BilledPeriod(**figures, **owner) for figures in wanted if figures not in stood]
        fallen = [entry for entry in entries if entry not in bills]
        self._stale += ledger.contested
        self._fresh += [
            BillEntry(**_figures(entry), is_cancelled=entry.is_cancelled, copies=entry.copies, **owner)
            for entry in entries
            if any(map(entry.overlaps, fallen))
        ]


def _ledgers(accounts: Sequence[Account], batch: Sequence[BillRow]) -> dict[int, dict[int, _Ledger]]:
    """By account and service, with only the standing bills that the batch can bear on."""
    ledgers: dict[int, dict[int, _Ledger]] = defaultdict(lambda: defaultdict(_Ledger))
    contested = list(BillEntry.objects.filter(account__in=accounts))
    for entry in contested:
        ledgers[entry.account_id][entry.service].contested.append(entry)
    spans: list[Entry | BillEntry] = [*contested, *(row.entry for row in batch)]
    days = {"last__gte": min(span.first for span in spans), "first__lte": max(span.last for span in spans)}
    for period in BilledPeriod.objects.filter(account__in=accounts, **days):
        ledgers[period.account_id][period.service].periods.append(period)
    return ledgers


def _doubt_about(entry: Entry, bills: Sequence[Entry], rows: Sequence[BillRow]) -> str:
    """For a row that nothing has cancelled."""
    if entry.amount < 0 and entry in bills:
        return _("The amount is negative and reverses no bill that we hold. We took it as a bill with a credit.")
    if entry.amount < 0:
        return _("The row seems to reverse a bill that we do not hold. It will cancel that bill, if it comes.")
    if entry not in bills and any(row.entry in bills and row.entry.overlaps(entry) for row in rows):
        return _("A later row bills the same days, and nothing cancels this one. We used the later row.")
    return ""


def _doubt_about_cancelled(entry: Entry, entries: Sequence[Entry], bills: Sequence[Entry]) -> str:
    """A bill that is reissued unchanged, in a file of its own, looks just like the cancelled one sent again."""
    if entry not in entries or entry.is_negative or entry.is_cancelled or any(map(entry.overlaps, bills)):
        return ""
    return _(
        "The bill is cancelled, and we hold none in its place. If it was reissued unchanged, import the bill, "
        "its reversal and the reissue in one file."
    )


def _shares_one_day(bill: Entry, other: Entry) -> bool:
    return bill.first < bill.last == other.first < other.last or other.first < other.last == bill.first < bill.last


def _figures(bill: Entry | BilledPeriod | BillEntry) -> dict[str, Any]:
    return {name: getattr(bill, name) for name in _FIGURES}
