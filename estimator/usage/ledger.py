"""What became of each column or series in a member's files."""

from __future__ import annotations

from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, ConfigDict

from tariffs.engine.language import gettext as _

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

    @property
    def role_in_words(self) -> str:
        words: dict[Role, str] = {
            "delivered": _("Energy from the grid"),
            "received": _("Energy sent to the grid"),
            "net": _("Energy from the grid, less energy sent"),
            "demand": _("Peak demand"),
            "part": _("Part of a total"),
            "copy": _("The same energy again"),
            "not_energy": _("Not energy"),
            "none": _("May be energy"),
        }
        return words[self.role]

    @property
    def may_be_missed(self) -> bool:
        """It may be energy, and nothing that was used accounts for it."""
        return not self.used and self.role in ("none", "delivered", "received", "net") and self.kwh != 0
