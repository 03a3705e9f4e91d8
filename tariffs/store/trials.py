"""Test bills, priced by a book and held against what was really billed."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from tariffs.engine.answers import read_answers
from tariffs.engine.book import Book
from tariffs.engine.line import ZERO, Bill
from tariffs.engine.refusal import Refusal
from tariffs.engine.sample_bills import Figures, bill_from_figures
from tariffs.engine.tariff import Tariff
from tariffs.models import Coop, RealBill


class Trial(NamedTuple):
    real: RealBill
    bill: Bill | None
    refusal: str
    """Why there is no bill."""
    should_match: bool
    """False where it is priced by rates that start after it."""

    @property
    def difference(self) -> Decimal | None:
        return self.bill.total - self.real.total if self.bill else None

    @property
    def fails(self) -> bool:
        return self.should_match and self.difference != 0


def real_bills(coop: Coop) -> list[RealBill]:
    return list(RealBill.objects.of_coop(coop).select_related("schedule").prefetch_related("periods", "answers"))


def try_bill(real: RealBill, book: Book, day: date | None = None) -> Trial:
    """By the rates of its own last day, unless another day is given."""
    rates = book.on(day) if day else book.for_bill(real.first, real.last)
    should_match = day is None
    try:
        answers = read_answers(rates.questions, {each.question: each.answer for each in real.answers.all()})
        bill = bill_from_figures(rates, real.schedule.code, real.riders, _figures(real), answers)
    except Refusal as refusal:
        return Trial(real, None, str(refusal), should_match)
    return Trial(real, bill, "", should_match)


def trials_of(draft: Tariff, book: Book, bills: list[RealBill]) -> Iterator[Trial]:
    """`book` holds the draft. A bill that a later version prices has nothing to say about it."""
    for real in bills:
        if draft.code in (real.schedule.code, *real.riders) or (draft.kind, draft.offer) == ("rider", "always"):
            if real.last < draft.starts:
                yield try_bill(real, book, draft.starts)
            elif not any(each.code == draft.code and draft.starts < each.starts <= real.last for each in book.tariffs):
                yield try_bill(real, book)


def _figures(real: RealBill) -> Figures:
    periods = real.periods.all()
    return Figures(
        real.first,
        real.last,
        real.kwh,
        period_kwh={each.period: each.kwh for each in periods if each.kwh is not None},
        kw=real.kw if real.kw is not None else max((each.kw for each in periods if each.kw is not None), default=None),
        period_kw={each.period: each.kw for each in periods if each.kw is not None},
        received_kwh=real.received_kwh or ZERO,
    )
