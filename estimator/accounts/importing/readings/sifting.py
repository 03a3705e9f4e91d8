"""What every layout does with its readings: gives them a direction and a meter, and leaves out those at fault."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.cells import code_fault, code_of
from estimator.accounts.importing.readings.labels import Meaning
from estimator.accounts.importing.report import Report
from estimator.accounts.importing.spill import Spill
from estimator.models.account import without_leading_zeros
from estimator.usage.readers.roles.quality import Quality
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.stamps import ABSENT
from tariffs.engine.load import HOUR, MINUTES_PER_DAY, Floats, Integers, midnight

_OLDEST_YEARS = 11
Faults = dict[str, np.ndarray]


def meters_of(places: Integers, texts: Sequence[str], spill: Spill) -> tuple[Integers, Faults]:
    meters = [code_of(text) for text in texts]
    causes = [code_fault(meter) if meter else _("The meter is missing.") for meter in meters]
    ids = np.array([spill.id_of(without_leading_zeros(meter)) for meter in meters])
    return ids[places], faults_of(places, causes)


def faults_of(places: Integers, causes: Sequence[str]) -> Faults:
    """From a cause, or none, for each distinct text."""
    return {cause: (np.array(causes) == cause)[places] for cause in dict.fromkeys(causes) if cause}


def put_energy(readings: np.ndarray, amounts: Floats, meanings: Sequence[Meaning], places: Integers) -> None:
    """Each amount, in kWh, goes the way that its meaning says. Any that says nothing was delivered."""
    is_received = np.array([meaning.flow == Flow.RECEIVED for meaning in meanings])[places]
    is_net = np.array([meaning.flow == Flow.NET for meaning in meanings])[places]
    readings["delivered_kwh"] = amounts
    readings["received_kwh"] = np.nan
    readings["is_net"] = is_net
    readings["is_total"] = np.array([meaning.is_total for meaning in meanings])[places]
    if is_received.any():
        readings["delivered_kwh"][is_received] = np.nan
        readings["received_kwh"][is_received] = amounts[is_received]
    if is_net.any():
        readings["delivered_kwh"][is_net] = np.maximum(amounts[is_net], 0)
        readings["received_kwh"][is_net] = np.maximum(-amounts[is_net], 0)


def sifted(readings: np.ndarray, quality: Integers, faults: Faults, today: date, report: Report) -> np.ndarray:
    """Those that can be used. Each of the others is reported for its first fault."""
    clock, minutes, multiplier = readings["clock"], readings["minutes"], readings["multiplier"]
    delivered, received = readings["delivered_kwh"], readings["received_kwh"]
    is_too_old = clock < midnight(date(today.year - _OLDEST_YEARS, 12, 31))
    is_missing = quality == Quality.MISSING
    if (may_be_missing := quality == Quality.PERHAPS_MISSING).any():
        is_missing |= may_be_missing & ~((delivered > 0) | (received > 0))
    faults = faults | {
        _("The date or time is not one that we can read."): clock == ABSENT,
        _("The date is in the future, or over ten years ago."): is_too_old
        | (clock > midnight(today) + 2 * MINUTES_PER_DAY),
        _("The reading's length is not from a minute to a day."): (minutes < 0) | (minutes > MINUTES_PER_DAY + HOUR),
        _("The reading is flagged as missing, so it is a gap and not a zero."): is_missing,
        _("The reading is blank."): np.isnan(delivered) & np.isnan(received),
        _("The reading is not an amount of energy delivered or received."): np.isinf(delivered) | np.isinf(received),
        _("The reading is negative. If it is net of exports, map its column as net."): (delivered < 0) | (received < 0),
        _("The multiplier is not a number above zero."): np.isinf(multiplier) | (multiplier <= 0),
    }
    readings["is_estimated"] = quality == Quality.ESTIMATED
    is_kept = np.ones(len(readings), dtype=bool)
    for cause, marked in faults.items():
        if marked.any():
            leave_out(cause, readings["row"][is_kept], marked[is_kept], report)
            is_kept &= ~marked
    is_unknown = is_kept & ((quality == Quality.UNKNOWN) | may_be_missing)
    cause = _("We do not know the reading's flag, and took it as good. Say what the flag means (--flag).")
    report.doubt(cause, np.unique(readings["row"][is_unknown]))
    return readings if is_kept.all() else readings[is_kept]


def leave_out(cause: str, rows: Integers, marked: np.ndarray, report: Report) -> None:
    """A row may hold many readings. One that keeps some of them counts as imported."""
    if marked.any():
        at_fault = np.unique(rows[marked])
        keeps_some = np.isin(at_fault, rows[~marked])
        report.skip(cause, at_fault[~keeps_some])
        report.doubt(_("Part of the row was left out. %(cause)s") % {"cause": cause}, at_fault[keeps_some])
