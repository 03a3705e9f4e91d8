"""What a meter recorded, as it was read from a file or typed, before any gap is filled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimator.usage.ledger import LedgerEntry
from tariffs.engine.load import Floats, Intervals


@dataclass(frozen=True, eq=False)
class Usage(Intervals):
    """At least one reading. A reading that is missing has no row; it is never a zero.

    A row may be a whole bill. Bills and days run from local midnight to local midnight.
    """

    stated_kw: Floats | None = None
    """The demand given beside each bill, NaN where there is none."""
    warnings: tuple[str, ...] = ()
    """What was skipped or assumed, in the member's words. Never holds a name, address or account number."""
    estimated: NDArray[np.bool_] | None = None
    """The rows that the utility flagged as its own estimates. None where there are none."""
    net_only: bool = False
    """The file gave only delivered less received, so whatever went both ways within a reading is unseen."""
    ledger: tuple[LedgerEntry, ...] = ()
