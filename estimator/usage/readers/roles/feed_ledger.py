"""Names the series of a Green Button feed, and tells the member of those that are not used."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from estimator.usage.ledger import LedgerEntry, Role
from estimator.usage.readers.job import Job, missing_amounts
from estimator.usage.readers.roles.reading_types import Meaning, Measure
from estimator.usage.readers.series import Flow
from estimator.usage.readers.times.interval_blocks import Quality, Readings
from tariffs.engine.language import gettext as _
from tariffs.engine.load import Floats


def label_of(number: int, words: Iterable[str]) -> str:
    described = ", ".join(word for word in words if word)
    if not described:
        return _("Series %(number)s") % {"number": number}
    return _("Series %(number)s (%(words)s)") % {"number": number, "words": described}


def flow_word(flow: Flow) -> str:
    return {Flow.DELIVERED: _("delivered"), Flow.RECEIVED: _("received"), Flow.NET: _("net")}.get(flow, "")


def words_for(measure: Measure) -> list[str]:
    if measure.meaning is Meaning.BOTH_WAYS:
        words = [_("delivered plus received")]
    else:
        words = [measure.commodity, flow_word(measure.channel.flow)]
    if measure.meaning is Meaning.PEAK:
        words.append(_("highest demand"))
    elif measure.channel.power:
        words.append(_("kW"))
    return words


def total_of(amounts: Floats) -> Decimal:
    return Decimal(f"{np.clip(amounts[np.isfinite(amounts)], -1e15, 1e15).sum():.3f}")


def kwh_of(readings: Readings, measure: Measure) -> Decimal | None:
    """What the readings come to, if they are energy or its mean rate."""
    if not measure.scale or (measure.channel.power and measure.meaning in (Meaning.PEAK, Meaning.STATISTIC)):
        return None
    amounts = readings.value * measure.scale
    if measure.channel.register:
        finite = amounts[np.isfinite(amounts)]
        return total_of(finite[-1:] - finite[:1])
    return total_of(amounts * readings.minutes / 60 if measure.channel.power else amounts)


def note_unused(label: str, role: Role, kwh: Decimal | None, note: str, job: Job) -> None:
    job.ledger.append(LedgerEntry(label=label, role=role, used=False, kwh=kwh, note=note))


def warn_unused(label: str, kwh: Decimal | None, note: str, job: Job) -> None:
    """For what is or may be energy, and has no role."""
    note_unused(label, "none", kwh, note, job)
    if kwh is None:
        job.warn(_("We left out %(label)s. %(reason)s") % {"label": label, "reason": note})
    else:
        warning = _("We left out %(kwh)s kWh in %(label)s. %(reason)s")
        job.warn(warning % {"kwh": show_total(kwh), "label": label, "reason": note})


def show_total(total: Decimal) -> str:
    return f"{total:,.3f}".rstrip("0").rstrip(".")


def warn_of_other_readings(label: str, others: Readings, measure: Measure, job: Job) -> None:
    """Accounts for the readings of a series that are not usage, or that cannot be placed."""
    has_amount = np.isfinite(others.value)
    if not has_amount.all():
        job.warn(missing_amounts())
    untimed = others.quality <= Quality.ESTIMATED
    for rows, name, reason in (
        (others.quality == Quality.FORECAST, _("forecasts"), _("They are forecasts, not readings.")),
        (
            others.quality == Quality.WEATHER_ADJUSTED,
            _("adjusted amounts"),
            _("They were adjusted for the weather, so they are not what the meter read."),
        ),
        (
            others.quality == Quality.INVALID,
            _("invalid readings"),
            _("The utility marked them as failing its checks. We treated them as missing, not as zero."),
        ),
        (untimed, _("readings with no time"), _("The file does not say when they were taken.")),
    ):
        if (rows & has_amount).any():
            warn_unused(f"{label}, {name}", kwh_of(others.take(rows & has_amount), measure), reason, job)
