"""What became of each column or series in a member's files."""

from __future__ import annotations

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, ConfigDict

Role = Literal[
    "delivered",
    "received",
    "net",  # delivered less received
    "demand",
    "part",  # of another
    "copy",  # of another, in other units, at another resolution or as a running total
    "not_energy",
    "none",  # it may be energy, and has no role. A warning gives its total
]


class LedgerEntry(BaseModel):
    model_config = ConfigDict(frozen=True)

    label: str
    """Its place in the file, with any words about energy. Never a name, an address or a meter's number."""
    role: Role
    used: bool
    kwh: Decimal | None = None
    """Its total, where it is or may be energy."""
    note: str = ""
    """Why, in the member's words."""
