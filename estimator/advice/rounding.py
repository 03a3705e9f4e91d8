"""Yearly figures in whole dollars that add up: each total is rounded, and a difference is taken between those."""

from __future__ import annotations

from decimal import ROUND_HALF_UP, Decimal

from tariffs.engine.line import ONE, ZERO


def whole(dollars: Decimal) -> Decimal:
    """Half away from zero. Adding zero turns -0 into 0."""
    return Decimal(dollars).quantize(ONE, ROUND_HALF_UP) + ZERO


def whole_gap(total: Decimal, less: Decimal) -> Decimal:
    """What a reader gets by taking one shown total from the other. It is within a dollar of the exact difference."""
    return whole(total) - whole(less)


def whole_dollars(dollars: Decimal) -> str:
    rounded = whole(dollars)
    return f"{'−' if rounded < 0 else ''}${abs(rounded):,f}"
