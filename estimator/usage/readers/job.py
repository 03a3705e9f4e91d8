"""What every reader is given, and where it leaves its remarks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from estimator.usage.ledger import LedgerEntry
from estimator.usage.readers.limits import Allowance
from estimator.usage.readers.questions import Ambiguity
from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal

_Before = TypeVar("_Before")
_After = TypeVar("_After")


@dataclass
class Job:
    """The reading of one upload."""

    time_zone: str
    choices: Mapping[str, str]
    allowance: Allowance = field(default_factory=Allowance)
    warnings: dict[str, None] = field(default_factory=dict)
    ledger: list[LedgerEntry] = field(default_factory=list)
    undated_rows: int = 0
    proven_date_orders: set[str] = field(default_factory=set)

    def for_each_file(self, step: Callable[[_Before, Job], _After], files: Iterable[_Before]) -> list[_After]:
        """A file that the step cannot use is skipped with a warning, unless there are no more."""
        done, refusals = [], []
        for file in files:
            try:
                done.append(step(file, self))
            except Unusable as refusal:
                refusals.append(refusal)
        if not done:
            raise next((refusal for refusal in refusals if refusal.args != no_readings().args), no_readings())
        for skipped in refusals:
            self.warn(_("We skipped one file. %(reason)s") % {"reason": skipped.reason})
        return done

    def warn(self, warning: str) -> None:
        self.warnings[warning] = None

    def ask(self, key: str, question: str, choices: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]]) -> str:
        """The member's answer if there is one; otherwise the reading stops with the question."""
        answer = self.choices.get(key, "").strip().lower()
        if answer not in dict(choices):
            raise Ambiguity(key, question, choices, rows)
        return answer


class Unusable(Refusal):
    """A refusal of one file, which goes on to say what to bring."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        bring = _(
            "Bring the electricity usage download from your utility's website (Green Button XML, CSV or Excel), "
            "or type the kWh from your bills."
        )
        return f"{self.reason} {bring}"


def no_readings() -> Refusal:
    return Unusable(_("We found no readings in this file: no rows with both a full date and an amount of energy."))


def missing_amounts() -> str:
    return _("Some rows had no amount or no time that we could read. We treated them as missing, not as zero.")


def not_electricity(commodity: str) -> Refusal:
    return Unusable(_("This file holds %(commodity)s usage, and no electricity.") % {"commodity": commodity})


def skipped_commodity(commodity: str) -> str:
    return _("We skipped the %(commodity)s usage and read only the electricity.") % {"commodity": commodity}
