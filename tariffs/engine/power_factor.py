"""Apparent and reactive demand, from kW and a power factor in percent."""

from __future__ import annotations

from decimal import Decimal

USUAL_PERCENT = Decimal(90)
"""Taken, as an estimate, for a month with no power factor."""


def kva(kw: Decimal, percent: Decimal) -> Decimal:
    return kw * 100 / _in_range(percent)


def kvar(kw: Decimal, percent: Decimal) -> Decimal:
    percent = _in_range(percent)
    return kw * (100**2 - percent**2).sqrt() / percent


def _in_range(percent: Decimal) -> Decimal:
    """A book can word the question itself, with no limits on the answer."""
    return min(percent, Decimal(100)) or USUAL_PERCENT
