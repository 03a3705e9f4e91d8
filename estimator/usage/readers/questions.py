"""What a member is asked when a file can be read in more than one way."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tariffs.engine.language import gettext as _
from tariffs.engine.load import UKWH_PER_KWH
from tariffs.engine.refusal import Refusal

CHOICE_KEYS = (
    "meter",
    "column",
    "date_order",
    "unit",
    "decimal_mark",
    "exports",
    "running_total",
    "true_unit",
    "whole_home",
)
SAMPLE_ROWS = 4


class Ambiguity(Refusal):
    """The answer, one of the values in `choices`, goes back to `read_usage` under `key`.

    Nothing in it is copied from the file but dates and quantities, so it is safe to store. The first of `rows` holds
    their headings.
    """

    def __init__(
        self, key: str, question: str, choices: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]] = ()
    ) -> None:
        super().__init__(key, question, choices, rows)
        self.key = key
        self.question = question
        self.choices = list(choices)
        self.rows = [list(row) for row in rows]

    def __str__(self) -> str:
        listed = "; ".join(f"{value} = {label}" for value, label in self.choices)
        return _("%(question)s The choices are: %(choices)s.") % {"question": self.question, "choices": listed}


def show_time(clock: int) -> str:
    return str(np.datetime64(int(clock), "m")).replace("T", " ")


def show_kwh(ukwh: int) -> str:
    return f"{ukwh / UKWH_PER_KWH:,.3f}".rstrip("0").rstrip(".")
