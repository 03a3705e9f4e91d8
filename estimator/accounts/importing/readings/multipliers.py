"""Applies a meter's multiplier exactly once, whichever of its files carry it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.layout import Layout, wrong_setting
from estimator.accounts.importing.readings.stored import StoredMeter
from estimator.accounts.importing.report import Report
from estimator.usage.readers.vocabulary import says
from tariffs.engine.load import Floats, Integers

_MULTIPLIED = r"multiplied|billed|billable|billing|scaled|adjusted|adj|primary|(with|after|incl\w*|x|times) mult\w*"
_RAW = r"raw|un ?(multiplied|scaled|adjusted)|secondary|(not|non|before|without|pre|no) mult\w*"
_FACTOR = r"multipliers?|mult|ratio|factor|constant|scalar|scale"
_READ = r"register|reading|read|dial"
_ABOUT_A_READ = r"date|dt|time\w*|type|status|flag|code|quality|source|id|day|cycle|route|method"


class Multipliers:
    def __init__(self, layout: Layout, value_heading: str, unused: Sequence[str], report: Report) -> None:
        self._report = report
        self._setting = layout.setting("multiplier")
        is_raw = says(value_heading, _RAW)
        self._is_said_included = self._setting == "auto" and says(value_heading, _MULTIPLIED) and not is_raw
        self._is_included = self._setting == "included" or self._is_said_included
        has_raw_beside = any(says(other, f"{_RAW}|{_READ}") and not says(other, _ABOUT_A_READ) for other in unused)
        has_multiplied_beside = any(says(other, _MULTIPLIED) and says(other, "kwh|usage") for other in unused)
        is_plain = not (self._is_included or is_raw or has_multiplied_beside or says(value_heading, _READ))
        self._is_in_doubt = self._setting == "auto" and is_plain and has_raw_beside
        for heading in unused:
            if says(heading, _FACTOR) and not says(heading, "power|load|kw|demand"):
                note = _('The column "%(heading)s" may be a multiplier, and was not applied. Check the kWh.')
                report.notes.append(note % {"heading": heading})

    def check(self, stated: Floats) -> None:
        """Before anything is stored. Usage that stands beside the dials' reads has often been multiplied already."""
        if self._is_in_doubt and (stated[~np.isnan(stated)] != 1).any():
            cause = _("The file has raw reads beside its energy, so the energy may already include the multiplier.")
            raise wrong_setting(cause, "multiplier")

    def factors(self, meter: StoredMeter, stated: Floats, times: Integers, rows: Integers) -> Floats | float:
        """What to multiply these readings by. It brings the stored ones into line, and notes the meter's multiplier."""
        is_given = ~np.isnan(stated)
        stored = meter.row.multiplier
        if not is_given.any():
            if stored == 1 or self._is_included:
                return 1
            cause = _("The row has no multiplier, so we applied the one that earlier files gave (--multiplier).")
            self._doubt(cause, rows, self._setting == "auto")
            return stored
        given = stated[is_given]
        latest = float(given[times[is_given].argmax()])
        conflict = _("The meter's multiplier is not the same throughout. Each reading keeps the one that came with it.")
        is_mixed = bool(given.min() != given.max())
        is_changed = not meter.is_new and latest != stored
        if is_changed and stored == 1 and not meter.row.is_multiplier_stated:
            self._bring_into_line(meter, float(given[times[is_given].argmin()]), rows)
            is_changed = False
        self._doubt(conflict, rows, is_mixed or is_changed)
        # Once any reading is multiplied, the meter must never again look as if none were.
        applied = given[given != 1]
        meter.note_multiplier(latest if latest != 1 else float(applied[-1] if len(applied) else stored))
        cause = _("The heading says that the energy is already multiplied, so we did not multiply it (--multiplier).")
        self._doubt(cause, rows, self._is_said_included and len(applied) > 0)
        return 1 if self._is_included else np.where(is_given, stated, latest)

    def _bring_into_line(self, meter: StoredMeter, multiplier: float, rows: Integers) -> None:
        if self._is_included:
            cause = _("The meter's earlier readings came with no multiplier. We took them to include it, as these do.")
        else:
            meter.scale(multiplier)
            cause = _("The meter's earlier readings came with no multiplier. We have now applied this one to them.")
        self._doubt(cause, rows, multiplier != 1)

    def _doubt(self, cause: str, rows: Integers, holds: bool) -> None:
        if holds:
            self._report.doubt(cause, np.unique(rows))
