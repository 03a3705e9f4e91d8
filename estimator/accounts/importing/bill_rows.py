"""The rows of a bills file, read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import LONGEST_CODE, Cells, plain
from estimator.accounts.importing.layout import wrong_setting
from estimator.accounts.importing.rate_cells import RateCells
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.reversals import Entry
from estimator.accounts.importing.storing import meter_of, number_of
from estimator.accounts.importing.table import Block
from estimator.models.service import without_leading_zeros
from estimator.usage.readers.times.stamps import ABSENT
from estimator.usage.readers.vocabulary import says
from tariffs.engine.load import MINUTES_PER_DAY, day_of

LONGEST_BILL_DAYS = 100
MOST_DOLLARS = MOST_KWH = 1e9
MOST_KW = 1e6
_CANCELLED = r"cancel\w*|cxl|cncl|can|void\w*|revers\w*|rev"
_REISSUED = r"not|re ?bill\w*|re ?issue\w*"
_NOT_A_BILL = r"payment|pmt|deposit|refund|penalty|fees?|late charge|capital credits?"
_ADJUSTMENT = r"adjustment|adj|misc\w*"
_CORRECTED = r"re ?bill\w*|re ?issue\w*|correct\w*|revised"
_YES = ("y", "yes", "true", "t", "1", "x", "c", "v", "r")
_UNCLEAR = ("c", "v", "x")


class BillRow(NamedTuple):
    row: int
    number: str
    meter_key: str | None
    """None where the file has no column for it."""
    location: str
    entry: Entry
    is_a_correction: bool
    """Its status says that it replaces another."""


def check_days(cells: Cells, block: Block) -> None:
    """A wrong setting would misdate every bill, so the whole file is looked over before any is stored."""
    first, last = (cells.times(block, key).day for key in ("first", "last"))
    numbers, dated = cells.texts(block, "number"), (first != ABSENT) & (last > first)
    starts, ends = (set(zip(numbers[dated], days[dated].tolist(), strict=True)) for days in (first, last))
    if cells.layout.setting("shared_day") == "none" and len(starts & ends) > len(starts) / 4:
        raise wrong_setting(_("Bills end on the date that the next one starts."), "shared_day")


def read_bills(cells: Cells, block: Block, rates: RateCells, report: Report) -> Iterator[BillRow]:
    first, last = (cells.times(block, key).day for key in ("first", "last"))
    undated = (first == ABSENT) | (last == ABSENT)
    shared_day = cells.layout.setting("shared_day")
    first, last = first + (shared_day == "earlier"), last - (shared_day == "later")
    amount, kwh, kw = (cells.numbers(block, key) for key in ("amount", "kwh", "kw"))
    codes = [plain(text) for text in cells.texts(block, "schedule")]
    is_cancelled, is_a_correction = _cancelled(cells, block, report), _status_says(cells, block, _CORRECTED)
    # A negative adjustment may be a reversal, and one with kWh may be the new bill.
    is_a_surcharge = _status_says(cells, block, _ADJUSTMENT) & (amount > 0) & ~(np.abs(kwh) > 0)
    is_no_bill = _status_says(cells, block, _NOT_A_BILL) | is_a_surcharge
    kw = np.where((amount <= 0) | is_cancelled, np.abs(kw), kw)
    wrong_length = _("The bill ends before it starts, or runs over %(most)s days.") % {"most": LONGEST_BILL_DAYS}
    faults = {
        _("The row is a payment, a deposit or a fee, and not a bill."): is_no_bill,
        _("The first or last day is not a date that we can read."): undated,
        wrong_length: (last < first) | (last - first >= LONGEST_BILL_DAYS),
        _("The amount is missing, or is not a sum of money."): ~(np.abs(amount) < MOST_DOLLARS),
        _("The kWh or kW is not a number that we can use."): (np.abs(kwh) > MOST_KWH) | (kw > MOST_KW) | (kw < 0),
        _("The schedule's code is too long."): np.array([len(code) > LONGEST_CODE for code in codes]),
    }
    numbers, meters, locations = (cells.texts(block, key) for key in ("number", "meter", "location"))
    has_meters, has_locations = "meter" in cells.layout.columns, "location" in cells.layout.columns
    for place in np.flatnonzero(report.sift(block.rows, faults)).tolist():
        entry = Entry(
            first=day_of(int(first[place]) * MINUTES_PER_DAY),
            last=day_of(int(last[place]) * MINUTES_PER_DAY),
            amount=Decimal(f"{amount[place]:.2f}") + 0,
            kwh=_figure(kwh[place]),
            kw=_figure(kw[place]),
            schedule=rates.schedule(codes[place]),
            is_cancelled=bool(is_cancelled[place]),
        )
        meter_key = without_leading_zeros(meter_of(meters[place])) if has_meters else None
        location = number_of(locations[place]) if has_locations else ""
        number = number_of(numbers[place])
        yield BillRow(int(block.rows[place]), number, meter_key, location, entry, bool(is_a_correction[place]))


def _status_says(cells: Cells, block: Block, pattern: str) -> np.ndarray:
    places, texts = cells.distinct(block, "status")
    return np.array([says(plain(text).casefold(), pattern) for text in texts])[places]


def _cancelled(cells: Cells, block: Block, report: Report) -> np.ndarray:
    places, texts = cells.distinct(block, "status")
    texts = [re.sub(r"\.0$", "", plain(text).casefold()) for text in texts]
    is_a_flag = says(cells.layout.columns.get("status", ""), _CANCELLED)
    cancelled = [
        (says(text, _CANCELLED) and not says(text, _REISSUED)) or (is_a_flag and text in _YES) for text in texts
    ]
    unclear = np.array([text in _UNCLEAR and not is_a_flag for text in texts])
    message = _("We cannot tell whether the status means cancelled, so we went by the amount's sign.")
    report.doubt(message, block.rows[unclear[places]])
    return np.array(cancelled)[places]


def _figure(number: float) -> Decimal | None:
    return None if np.isnan(number) else Decimal(f"{number:.3f}") + 0
