"""Which of a version's alternatives a bill can take, and whether every kWh then has a price."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from tariffs.engine.calendar import Cell
from tariffs.engine.charge import COVERS, PER_KW, PER_KWH, Charge
from tariffs.engine.language import gettext as _
from tariffs.engine.tariff import Tariff


def is_energy_charge(charge: Charge) -> bool:
    return charge.per == "kwh" and charge.effect == "charge"


def unpriced_cut_out(rider: Tariff, applying: Sequence[Charge], cells: Collection[Cell]) -> str:
    """A period that the rider takes out of the schedule's hours, and has no charge for."""
    energy = [charge for charge in applying if is_energy_charge(charge) and charge in rider.charges]
    cut_out = [cell for cell in cells if cell.period in {window.period for window in rider.hours.windows}]
    return min((cell.period for cell in cut_out if not any(cell.is_in(c.season, c.period) for c in energy)), default="")


@dataclass(frozen=True)
class BillCharges:
    """A version's charges against the hours of one bill."""

    written: Sequence[Charge]
    applying: Sequence[Charge]
    """Those whose conditions hold for the account, and whose blocks reach as far as the bill's quantity."""
    cells: Collection[Cell]
    last_seasons: frozenset[str]
    """Those of the bill's last day, which settle every charge that is not on kWh."""
    must_price_kwh: bool

    def choices(self) -> list[str]:
        """The alternatives that the bill can take, or just "" where none is in season. Empty if it has no price."""
        names = dict.fromkeys(charge.alternative for charge in self.written if charge.alternative)
        in_season = {name: self._cells_in_season(name) for name in names}
        at_stake = set().union(*in_season.values())
        candidates = [name for name in names if in_season[name] == at_stake] if at_stake else [""]
        return [name for name in candidates if not self._unpriced_cells(name)]

    def gap(self) -> str:
        """What has no price, where there is no choice."""
        energy = [charge for charge in self.applying if is_energy_charge(charge)]
        cells = self._unpriced_cells("", energy)
        if not cells:
            return _("the whole bill under any one alternative")
        periods = {cell.period for cell in cells if cell.period}
        if periods and len(cells) < len(self.cells):
            return _("the kWh of %(hours)s") % {"hours": min(periods)}
        return _("all of the kWh")

    def _cells_in_season(self, name: str) -> set[Cell]:
        leading = _leading([charge for charge in self.written if charge.alternative == name])
        charges = [charge for charge in leading if charge in self.applying]
        return {cell for cell in self.cells if any(self._is_in_season(charge, cell) for charge in charges)}

    def _is_in_season(self, charge: Charge, cell: Cell) -> bool:
        seasons = cell.seasons if charge.per in PER_KWH else self.last_seasons
        return not charge.season or charge.season in seasons

    def _unpriced_cells(self, name: str, energy: Sequence[Charge] | None = None) -> list[Cell]:
        """A rate or an alternative that is written with no charge on kWh, such as one on demand alone, needs none."""
        written = [charge for charge in self.written if not name or charge.alternative in ("", name)]
        if not (self.must_price_kwh and any(map(is_energy_charge, written))):
            return []
        if energy is None:
            energy = [c for c in self.applying if is_energy_charge(c) and c.alternative in ("", name)]
        return [cell for cell in self.cells if not any(cell.is_in(c.season, c.period) for c in energy)]


def _leading(charges: Sequence[Charge]) -> list[Charge]:
    """Those that put an alternative in season. A monthly fee or a discount does not, beside a charge on use."""
    billed = [charge for charge in charges if charge.effect != "minimum"]
    plain = [charge for charge in billed if charge.effect == "charge" and charge.per not in COVERS]
    on_use = [charge for charge in plain if charge.per in PER_KWH + PER_KW]
    return on_use or plain or billed
