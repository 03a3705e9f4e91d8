"""Tells whether a column holds each reading's own energy, or what the meter's dials showed."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from django.utils.translation import gettext as _

from estimator.accounts.importing.layout import Layout, wrong_setting
from estimator.accounts.importing.report import Report
from estimator.usage.readers import vocabulary as words
from tariffs.engine.load import Floats

_ROWS_LOOKED_AT = 400
_PROOF_STEPS = 8
_LEVEL_OF_A_DIAL = 30
"""In steps."""
_MOST_KWH_OF_A_USUAL_DAY = 600


def are_running_totals(
    meters: Iterable[np.ndarray], heading: str, layout: Layout, report: Report, *, have_reads: bool
) -> bool:
    """Goes by the heading and some meters' readings, and refuses where they leave it open.

    `have_reads` is whether earlier files gave running totals for most of these meters.
    """
    if (chosen := layout.setting("values")) != "auto":
        return chosen == "totals"
    columns = [values for readings in meters if len(values := _in_order(readings))]
    if not columns:
        return False
    is_named = words.says(heading, rf"{words.REGISTER}|reg|cum|dial")
    may_be = is_named or words.says(heading, "reads?|readings?|rdg")
    verdict = _by_steps(columns, may_be=may_be)
    if verdict is None and is_named:
        verdict = True
    elif verdict is None and max(map(len, columns)) <= 2:
        is_large = np.median([values[-1] for values in columns]) > _MOST_KWH_OF_A_USUAL_DAY
        if (may_be and is_large) or (have_reads and (may_be or is_large)):
            verdict = True
        elif not (may_be or is_large):
            verdict = False
    if verdict is None:
        raise wrong_setting(_("The amounts may be each reading's own energy, or the meter's running total."), "values")
    if verdict and not may_be:
        report.notes.append(_("The amounts are running totals, so we took their rise between reads (--values)."))
    return verdict


def _by_steps(columns: list[Floats], *, may_be: bool) -> bool | None:
    """None where the steps between readings do not show it."""
    steps = np.concatenate([np.diff(values) for values in columns])
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    is_large = np.median([np.median(values) for values in columns]) > _MOST_KWH_OF_A_USUAL_DAY
    if not rises + falls:
        is_idle_dial = not may_be and np.median([values[0] for values in columns]) > 10 * _MOST_KWH_OF_A_USUAL_DAY
        return None if is_idle_dial or max(map(len, columns)) <= 2 else bool(may_be and is_large)
    level = np.median([_level(values) for values in columns if np.ptp(values)])
    is_high = level > _LEVEL_OF_A_DIAL
    mostly_rises = falls <= (rises + falls) / (3 if may_be else 10)
    if may_be and (is_high or is_large):
        return True if mostly_rises or (is_high and is_large) else None
    if rises + falls < 3 and max(map(len, columns)) <= 2:
        return None
    if not mostly_rises:
        return False
    if may_be:
        return True if rises >= _PROOF_STEPS and falls <= rises / 10 else None
    is_a_sure_climb = is_large and level > 10 * _LEVEL_OF_A_DIAL and not falls and rises >= _PROOF_STEPS / 2
    if is_a_sure_climb or (is_high and rises >= _PROOF_STEPS):
        return True
    # A load can ramp up evenly from nothing. Any other long climb is suspect.
    is_a_ramp = level <= 2 and np.allclose(steps[steps > 0], steps.max())
    is_suspect = (is_high and is_large) or (rises >= _PROOF_STEPS and falls <= rises / 20 and not is_a_ramp)
    return None if is_suspect else False


def looks_like_a_dial(readings: np.ndarray) -> bool:
    """For one meter, in a file whose other meters give their own energy."""
    for column in ("delivered_kwh", "received_kwh"):
        if np.fmax.reduce(readings[column]) > _MOST_KWH_OF_A_USUAL_DAY:
            given = readings[~np.isnan(readings[column])]
            values = given[column][np.argsort(given["clock"], kind="stable")]
            steps = np.diff(values)
            if np.count_nonzero(steps) >= 4 and steps.min() >= 0 and _level(values) > 3 * _LEVEL_OF_A_DIAL:
                return True
    return False


def _in_order(readings: np.ndarray) -> Floats:
    given = readings[~readings["is_total"] & ~np.isnan(readings["delivered_kwh"])]
    given = given[np.argsort(given["clock"], kind="stable")[:_ROWS_LOOKED_AT]]
    return np.where(given["is_net"], given["delivered_kwh"] - given["received_kwh"], given["delivered_kwh"])


def _level(values: Floats) -> float:
    """How many of its usual steps it stands at, near its start."""
    steps = np.abs(np.diff(values))
    return float(np.abs(values[:2]).max() / np.median(steps[steps > 0]))
