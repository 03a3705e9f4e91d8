"""Bills that the co-op sent. A bill replaces any earlier one for the same days."""

from __future__ import annotations

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import LONGEST_CODE, Cells, code_fault, code_of, plain
from estimator.accounts.importing.layout import wrong_setting
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.storing import BATCH_ROWS, AccountFinder, Progress, codes_of, one_writer
from estimator.accounts.importing.table import Block
from estimator.models import Account, BilledPeriod
from estimator.usage.readers.times.stamps import ABSENT
from tariffs.engine.load import MINUTES_PER_DAY, day_of
from tariffs.models import Coop
from tariffs.store import book_of

LONGEST_BILL_DAYS = 100
MOST_DOLLARS = MOST_KWH = 1e9
MOST_KW = 1e6


class _Row(NamedTuple):
    row: int
    number: str
    bill: BilledPeriod


def import_bills(coop: Coop, cells: Cells, report: Report, progress: Progress) -> None:
    size = cells.table.size_bytes
    for block in cells.table.blocks(Report()):
        _check_days(cells, block)
        progress(block.bytes_read // 10, size)
    cells.check_date_order()
    schedules, finder = codes_of(book_of(coop), "schedule"), AccountFinder(coop)
    for block in cells.table.blocks(report):
        rows = _read(cells, block, schedules, report)
        for first in range(0, len(rows), BATCH_ROWS):
            batch = rows[first : first + BATCH_ROWS]
            with one_writer(coop):
                _store(batch, finder.find({each.number for each in batch}), report)
            progress(size // 10 + block.bytes_read * 9 // 10, size)


def _check_days(cells: Cells, block: Block) -> None:
    """A wrong setting would misdate every bill, so the whole file is looked over before any is stored."""
    first, last = (cells.times(block, key).day for key in ("first", "last"))
    numbers, dated = cells.texts(block, "number"), (first != ABSENT) & (last > first)
    starts, ends = (set(zip(numbers[dated], days[dated].tolist(), strict=True)) for days in (first, last))
    if cells.layout.setting("shared_day") == "none" and len(starts & ends) > len(starts) / 4:
        raise wrong_setting(_("Bills end on the date that the next one starts."), "shared_day")


def _read(cells: Cells, block: Block, schedules: dict[str, str], report: Report) -> list[_Row]:
    first, last = (cells.times(block, key).day for key in ("first", "last"))
    undated = (first == ABSENT) | (last == ABSENT)
    shared_day = cells.layout.setting("shared_day")
    first, last = first + (shared_day == "earlier"), last - (shared_day == "later")
    amount, kwh, kw = (cells.numbers(block, key) for key in ("amount", "kwh", "kw"))
    codes = [plain(text) for text in cells.texts(block, "schedule")]
    wrong_length = _("The bill ends before it starts, or runs over %(most)s days.") % {"most": LONGEST_BILL_DAYS}
    faults = {
        _("The first or last day is not a date that we can read."): undated,
        wrong_length: (last < first) | (last - first >= LONGEST_BILL_DAYS),
        _("The amount is missing, or is not a sum of money."): ~(np.abs(amount) < MOST_DOLLARS),
        _("The kWh or kW is not a number that we can use."): (np.abs(kwh) > MOST_KWH) | (kw > MOST_KW) | (kw < 0),
        _("The schedule's code is too long."): np.array([len(code) > LONGEST_CODE for code in codes]),
    }
    numbers, rows = cells.texts(block, "number"), []
    for place in np.flatnonzero(report.sift(block.rows, faults)).tolist():
        bill = BilledPeriod(
            first=day_of(int(first[place]) * MINUTES_PER_DAY),
            last=day_of(int(last[place]) * MINUTES_PER_DAY),
            amount=Decimal(f"{amount[place]:.2f}"),
            kwh=_figure(kwh[place]),
            kw=_figure(kw[place]),
            schedule=schedules.get(codes[place].casefold(), codes[place]),
        )
        rows.append(_Row(int(block.rows[place]), code_of(numbers[place]), bill))
    return rows


def _figure(number: float) -> Decimal | None:
    return None if np.isnan(number) else Decimal(f"{number:.3f}")


def _store(batch: list[_Row], accounts: dict[str, Account], report: Report) -> None:
    held: dict[int, list[BilledPeriod]] = defaultdict(list)
    days = {"last__gte": min(each.bill.first for each in batch), "first__lte": max(each.bill.last for each in batch)}
    for old in BilledPeriod.objects.filter(account__in=accounts.values(), **days):
        held[old.account_id].append(old)
    replaced = []
    for row, number, bill in batch:
        if number not in accounts:
            report.skip(code_fault(number) or _("No account has this number. Import the accounts first."), [row])
            continue
        bill.account = accounts[number]
        bills = held[bill.account_id]
        overlapped = [old for old in bills if old.first <= bill.last and bill.first <= old.last]
        if any(_shares_one_day(old, bill) or _shares_one_day(bill, old) for old in overlapped):
            report.skip(_("The bill shares a day with the one before or after it. Check its dates."), [row])
            continue
        differs = [_contents(old) for old in overlapped] != [_contents(bill)]
        report.count(is_new=not overlapped, differs=differs)
        if differs:
            replaced += [old.pk for old in overlapped if old.pk]
            held[bill.account_id] = [*(old for old in bills if old not in overlapped), bill]
    BilledPeriod.objects.filter(pk__in=replaced).delete()
    BilledPeriod.objects.bulk_create(bill for bills in held.values() for bill in bills if not bill.pk)


def _shares_one_day(earlier: BilledPeriod, later: BilledPeriod) -> bool:
    return earlier.first < earlier.last == later.first < later.last


def _contents(bill: BilledPeriod) -> tuple[object, ...]:
    return bill.first, bill.last, bill.amount, bill.kwh, bill.kw, bill.schedule
