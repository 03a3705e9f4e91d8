"""Bills as a member types or pastes them."""

from __future__ import annotations

import re
import unicodedata
from calendar import monthrange
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from statistics import median_low
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from estimator.usage.readers.clock import place_times
from estimator.usage.usage import Usage
from tariffs.engine.answers import read_number
from tariffs.engine.days import month_number
from tariffs.engine.language import gettext as _
from tariffs.engine.load import UKWH_PER_KWH, Integers, midnight
from tariffs.engine.refusal import Refusal

MAX_BILLS = 24
SHORTEST_BILL_DAYS, LONGEST_BILL_DAYS = 10, 70
LIKELY_METER_READING = 10_000
TIMES_USUAL = 6
"""A bill this many times above or below the usual one is queried. Dollars are about a seventh of kWh."""

Box = Literal["kwh", "first", "last", "kw", "exported_kwh"]
Solar = Literal["no", "in_and_out", "net"]
Value = TypeVar("Value")
_NEGATIVE = re.compile(r"[-−–—] ?(.+)|\$[-−](.+)|\((.+)\)|(.+?) ?(?:[-−]|cr)", re.IGNORECASE)
_DAY = timedelta(days=1)
_DATE_SPELLINGS = ("%Y/%m/%d", "%m/%d/%y", "%m/%d/%Y", "%b/%d/%Y", "%B/%d/%Y", "%d/%b/%Y", "%d/%B/%Y", "%d/%b/%y")
_MONTH_SPELLINGS = ("%Y/%m", "%m/%Y", "%b/%Y", "%B/%Y", "%b/%y", "%B/%y")


@dataclass(frozen=True)
class TypedBill:
    """One row of the form. A row with nothing in it is a missing month."""

    month: date
    """The first day of the month that the row stands for, unless it is given dates."""
    kwh: str = ""
    first: str = ""
    last: str = ""
    kw: str = ""
    exported_kwh: str = ""


class Remark(NamedTuple):
    month: date
    box: Box
    message: str


class BadBills(Refusal):
    """Every fault in the rows, each with the box that it belongs beside."""

    def __init__(self, faults: Sequence[Remark]) -> None:
        super().__init__(" ".join(f"{fault.month:%Y-%m}: {fault.message}" for fault in faults))
        self.faults = list(faults)


class TypedUsage(NamedTuple):
    usage: Usage
    queries: list[Remark]
    """Figures that may not be kWh. Use `usage` only once the member has confirmed them."""


@dataclass
class _Bill:
    typed: TypedBill
    kwh: Decimal
    first: date | None
    last: date | None
    kw: Decimal | None
    exported_kwh: Decimal | None


class _Span(NamedTuple):
    begin: date
    end: date
    """The day after the last day of service."""
    bill: _Bill


def add_months(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def read_bills(rows: Sequence[TypedBill], time_zone: str, today: date, solar: Solar | None = None) -> TypedUsage:
    """Raises `BadBills` for faults in boxes, and a plain `Refusal` for too few bills or too many.

    `solar` is None where the member did not say. Any exports are then taken as they are given.
    """
    faults: list[Remark] = []
    bills = [bill for row in sorted(rows, key=lambda row: row.month) if (bill := _read_row(row, today, faults))]
    faults += [fault for bill in bills if (fault := _at_odds(bill, solar))]
    if faults:
        raise BadBills(faults)
    if not bills:
        raise Refusal(_("Type the kWh from at least one bill."))
    if len(bills) > MAX_BILLS:
        raise Refusal(_("We can take up to %(limit)s bills. Give the latest ones.") % {"limit": MAX_BILLS})
    spans = _spans(bills)
    if faults := list(_impossible(spans)):
        raise BadBills(faults)
    usage = replace(_usage(spans, time_zone), net_only=solar == "net")
    has_solar = solar in ("in_and_out", "net") or any(bill.exported_kwh for bill in bills)
    return TypedUsage(usage, list(_solar_queries(bills) if has_solar else _queries(bills)))


def one_bill_usage(
    first: date, last: date, kwh: Decimal, kw: Decimal | None, exported_kwh: Decimal | None, time_zone: str
) -> Usage:
    bill = _Bill(TypedBill(first), kwh, first, last, kw, exported_kwh)
    return _usage([_Span(first, last + _DAY, bill)], time_zone)


def query_of_one_bill(kwh: Decimal, *, may_be_large: bool) -> str | None:
    """Why a figure with no other bills beside it may not be the kWh used."""
    return _query(_Bill(TypedBill(date.min), kwh, None, None, None, None), kwh if may_be_large else None)


def read_signed(text: str, unit: str = "") -> Decimal:
    """A figure that may be below zero, as bills print that: -140, (140), 140- or 140 CR."""
    text = _tidy(text).strip()
    if negative := _NEGATIVE.fullmatch(text.lower().removesuffix(unit.lower()).strip()):
        with suppress(Refusal):
            return -read_number(next(filter(None, negative.groups())), unit)
    return read_number(text, unit)


def read_date(text: str, today: date) -> date:
    day = _spelled(_tidy(text).strip(), _DATE_SPELLINGS)
    if not day or day.year < today.year - 20:
        raise Refusal(_("Write the date with its month first, like 3/14/%(year)s.") % {"year": today.year})
    return day


def read_column(text: str, months: Sequence[date], newest_first: bool = False) -> dict[date, str]:
    """The figure on each pasted line, by month. The newest is the last of `months`, unless lines name their own.

    An empty line between figures is a missing month, and a heading is skipped.
    """
    lines = _tidy(text).strip().splitlines()
    if len(lines) == 1 and not _named_month(lines[0], months):
        lines = lines[0].split("\t")
    while lines and not re.search(r"\d", lines[0]):
        del lines[0]
    if not lines:
        raise Refusal(_("We found no figures. Paste one bill's kWh to a line."))
    if len(lines) > len(months):
        message = _("That is %(count)s lines, and there is room for %(limit)s bills. Paste the latest ones.")
        raise Refusal(message % {"count": f"{len(lines):,}", "limit": len(months)})
    if not any(_named_month(line, months) for line in lines):
        oldest_first = reversed(lines) if newest_first else lines
        return dict(zip(months[-len(lines) :], (line.strip(' \t"') for line in oldest_first), strict=True))
    figures: dict[date, str] = {}
    for line in filter(str.strip, lines):
        named = _named_month(line, months)
        if not named or named[0] not in months or named[0] in figures:
            message = _('We could not place "%(line)s". Give each line its own month in the last two years.')
            raise Refusal(message % {"line": " ".join(line.split())[:40]})
        figures[named[0]] = named[1]
    return figures


def _tidy(text: str) -> str:
    """Sheets and phones add no-break spaces, wide digits and marks that cannot be seen."""
    return "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")


def _named_month(line: str, months: Sequence[date]) -> tuple[date, str] | None:
    """A line's own month and its figure. A month with no year is the latest of that name."""
    line = line.replace('"', "").strip()[:200]
    dated = re.fullmatch(r"([a-z]+[-/ .]+\d+|\d+[-/]\d+(?:[-/]\d+)?)(?:[\t;,: ]+(.*))?", line, re.IGNORECASE)
    day = _spelled(dated[1], _MONTH_SPELLINGS + _DATE_SPELLINGS) if dated else None
    is_a_net = re.fullmatch(r"[a-z]+ +-\d+", line, re.IGNORECASE)  # "March -25" is not March 2025.
    if dated and day and not is_a_net and (dated[2] or day.replace(day=1) in months):
        return day.replace(day=1), dated[2] or ""
    named = re.fullmatch(r"([a-z]+)(?:[\t;,:. ]+([-−(]?[\d,.]*[-)]?(?: ?kwh| ?cr)?))?", line, re.IGNORECASE)
    alike = [month for month in months if named and month.month == month_number(named[1])]
    return (alike[-1], named[2] or "") if named and alike else None


def _spelled(text: str, spellings: Sequence[str]) -> date | None:
    for spelling in spellings:
        with suppress(ValueError):
            return datetime.strptime(re.sub(r"[-/., ]+", "/", text), spelling).date()
    return None


def _read_day(text: str, today: date) -> date:
    day = read_date(text, today)
    if day > today:
        raise Refusal(_("That date has not come yet."))
    return day


def _read_row(row: TypedBill, today: date, faults: list[Remark]) -> _Bill | None:
    def read(box: Box, reader: Callable[[str], Value]) -> Value | None:
        text = _tidy(getattr(row, box)).strip()
        try:
            return reader(text) if text else None
        except Refusal as refusal:
            faults.append(Remark(row.month, box, str(refusal)))
            return None

    kwh = read("kwh", lambda text: read_signed(text, "kWh"))
    first = read("first", lambda text: _read_day(text, today))
    last = read("last", lambda text: _read_day(text, today))
    kw = read("kw", lambda text: read_number(text, "kW"))
    exported_kwh = read("exported_kwh", lambda text: abs(read_signed(text, "kWh")))
    if not _tidy(row.kwh).strip() and any(value is not None for value in (first, last, kw, exported_kwh)):
        faults.append(Remark(row.month, "kwh", _("Add this bill's kWh, or clear the rest of its row.")))
    return None if kwh is None else _Bill(row, kwh, first, last, kw, exported_kwh)


def _at_odds(bill: _Bill, solar: Solar | None) -> Remark | None:
    """With what the member said of solar."""
    month = bill.typed.month
    if bill.kwh < 0 and solar != "net":
        return Remark(
            month, "kwh", _("Only a net figure can be below zero. If you have solar, say that these are net.")
        )
    if solar == "in_and_out" and not _tidy(bill.typed.exported_kwh).strip():
        return Remark(month, "exported_kwh", _("Add the kWh sent out on this bill. Type 0 if there were none."))
    if solar in ("no", "net") and bill.exported_kwh:
        return Remark(month, "exported_kwh", _("Clear this box, or say above that your bills show kWh in and out."))
    return None


def _spans(bills: Sequence[_Bill]) -> list[_Span]:
    """A date that is not given follows the nearest one that is. With none, bills are calendar months."""
    firsts = {bill.typed.month: bill.first for bill in bills if bill.first}
    # Many bills print the day of the reading twice: as the end of one bill and as the start of the next.
    reads_shared = any(bill.last in firsts.values() for bill in bills)
    ends = {}
    for bill in bills:
        if bill.last:
            following = add_months(bill.typed.month, 1)
            shared = bill.last in firsts.values() or (reads_shared and following not in firsts)
            ends[following] = bill.last if shared else bill.last + _DAY
    edges = ends | firsts

    def edge(month: date) -> date:
        if not edges:
            return month
        near = min(edges, key=lambda known: abs(known - month))
        return add_months(edges[near], (month.year - near.year) * 12 + month.month - near.month)

    spans = []
    for bill in bills:
        following = add_months(bill.typed.month, 1)
        spans.append(_Span(edge(bill.typed.month), ends.get(following) or edge(following), bill))
    return sorted(spans, key=lambda span: span.begin)


def _impossible(spans: Sequence[_Span]) -> Iterator[Remark]:
    for begin, end, bill in spans:
        days = (end - begin).days
        if not SHORTEST_BILL_DAYS <= days <= LONGEST_BILL_DAYS:
            message = _("Check the dates: a bill ends %(least)s to %(most)s days after it starts.")
            yield Remark(bill.typed.month, "last", message % {"least": SHORTEST_BILL_DAYS, "most": LONGEST_BILL_DAYS})
        elif bill.kw is not None and (bill.kw + 1) * days * 24 < bill.kwh:
            yield Remark(bill.typed.month, "kw", _("That is too few kW for this many kWh. Check both figures."))
    for earlier, later in pairwise(spans):
        if later.begin < earlier.end:
            yield Remark(later.bill.typed.month, "first", _("This bill starts before the one before it ends."))


def _usage(spans: Sequence[_Span], time_zone: str) -> Usage:
    def placed(days: Sequence[date]) -> tuple[Integers, Integers]:
        return place_times(np.array([midnight(day) for day in days], dtype=np.int64), time_zone)

    def ukwh(figures: Sequence[Decimal | None]) -> Integers:
        return np.array([round((kwh or 0) * UKWH_PER_KWH) for kwh in figures], dtype=np.int64)

    begins, ends, bills = zip(*spans, strict=True)
    start, offset = placed(begins)
    kw = np.array([np.nan if bill.kw is None else float(bill.kw) for bill in bills])
    dated = [bool(bill.first or bill.last) for bill in bills]
    assumed = _("Some bills had no dates, so we gave them the same day of the month as the nearest bill that did.")
    return Usage(
        start=start,
        minutes=placed(ends)[0] - start,
        offset=offset,
        delivered_ukwh=ukwh([max(bill.kwh, Decimal(0)) for bill in bills]),
        received_ukwh=ukwh([-bill.kwh if bill.kwh < 0 else bill.exported_kwh for bill in bills]),
        stated_kw=None if np.isnan(kw).all() else kw,
        warnings=(assumed,) if any(dated) and not all(dated) else (),
    )


def _queries(bills: Sequence[_Bill]) -> Iterator[Remark]:
    figures = [bill.kwh for bill in bills]
    if _climbs_like_a_meter(figures) and not any("$" in bill.typed.kwh for bill in bills):
        message = _("These figures only go up, like meter readings. We need the kWh used on each bill.")
        yield Remark(bills[0].typed.month, "kwh", message)
        return
    usual = median_low(figures) if len(figures) > 1 else None
    for bill in bills:
        if query := _query(bill, usual):
            yield Remark(bill.typed.month, "kwh", query)


def _solar_queries(bills: Sequence[_Bill]) -> Iterator[Remark]:
    """Panels can take a month to nothing, and make the figures climb from spring to winter, so only size is suspect."""
    figures = [bill.kwh for bill in bills]
    if min(figures) >= LIKELY_METER_READING:
        yield from _queries(bills)
        return
    for bill in bills:
        others = [abs(other.kwh) for other in bills if other is not bill]
        is_far_above = bill.kwh > TIMES_USUAL * max(others, default=0)
        if (bill.kwh < LIKELY_METER_READING or is_far_above) and (query := _query(bill, None)):
            yield Remark(bill.typed.month, "kwh", query)


def _climbs_like_a_meter(figures: Sequence[Decimal]) -> bool:
    """Real use rises for a season at most, so a long climb is suspect at any size."""
    rising = len(figures) > 1 and all(earlier < later for earlier, later in pairwise(figures))
    return rising and (figures[-1] >= LIKELY_METER_READING or len(figures) >= 7)


def _query(bill: _Bill, usual: Decimal | None) -> str | None:
    places = bill.kwh.as_tuple().exponent
    if "$" in bill.typed.kwh or (places == -2 and bill.kwh % 1):
        return _("This looks like dollars. We need the kWh used, which is usually a whole number.")
    if places == -3 and abs(bill.kwh) < 100:
        return _("This is very little for a month. If you meant thousands, use a comma in place of the point.")
    if bill.kwh >= LIKELY_METER_READING and (usual is None or bill.kwh > TIMES_USUAL * usual):
        return _("This looks like a meter reading. We need the kWh used: this reading less the one before.")
    if usual and bill.kwh > TIMES_USUAL * usual:
        return _("This is far above your other bills. Check that it is the kWh used, and not a meter reading.")
    if usual and 0 < bill.kwh * TIMES_USUAL < usual:
        return _("This is far below your other bills. Check that it is kWh, and not dollars.")
    return None
