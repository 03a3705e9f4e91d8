"""A bill and its lines, and the one place where money is rounded."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from operator import attrgetter
from typing import Literal, NamedTuple

from tariffs.engine.load import Period

LineKind = Literal[
    "fixed", "energy", "demand", "other", "credit", "minimum", "adjustment", "payment", "lighting", "carried", "tax"
]
ZERO, ONE, CENT = Decimal(0), Decimal(1), Decimal("0.01")
NO_DOLLARS = Decimal("0.00")
# A quotient is cut at 28 digits, which can leave an exact half cent just short. Dropping the last few restores it.
_TRUSTED_DIGITS = Context(prec=24)


def to_cents(dollars: Decimal) -> Decimal:
    """Half away from zero. Adding zero turns -0.00 into 0.00."""
    return _TRUSTED_DIGITS.plus(dollars).quantize(CENT, ROUND_HALF_UP) + ZERO


class Line(NamedTuple):
    label: str
    quantity: Decimal
    unit: str
    price: Decimal
    """Dollars for each unit."""
    amount: Decimal
    source: str
    kind: LineKind
    taxed: bool = True
    period: str = ""


_amount = attrgetter("amount")


def total_of(lines: Iterable[Line]) -> Decimal:
    return sum(map(_amount, lines), NO_DOLLARS)


class Bill(NamedTuple):
    period: Period
    lines: list[Line]
    total: Decimal
    estimated: bool

    @property
    def markup(self) -> Decimal:
        """What one more dollar of charges adds to the total, with the percentages of the bill and the tax."""
        percentages = [line for line in self.lines if line.kind == "adjustment" and line.unit == "$"]
        tax_rate = next((line.price for line in self.lines if line.kind == "tax"), ZERO)
        markup = ONE + tax_rate
        for line in percentages:
            compounded = line.price * line.quantity / percentages[0].quantity
            markup += compounded * (ONE + tax_rate if line.taxed else ONE)
        return markup
