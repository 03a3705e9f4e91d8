"""How doubts are put in order: by the share of a year's bills that each might move.

Where that cannot be worked out it is one of the rough figures here, which are never shown.
"""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from estimator.advice.comparison import Comparison
from estimator.advice.result import DoubtKind

DECISIVE = 1.0
"""It could turn the verdict, whatever its size."""
LARGE, SOME, SLIGHT = 0.1, 0.02, 0.005


class Weighed(NamedTuple):
    share: float
    kind: DoubtKind
    text: str


def share_of_bills(dollars: Decimal, comparison: Comparison) -> float:
    return float(abs(dollars) / max(abs(comparison.current.total), Decimal(1)))
