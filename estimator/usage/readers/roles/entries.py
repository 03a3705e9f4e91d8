"""Writes what became of each series in the ledger, so that none is dropped without a word."""

from __future__ import annotations

from decimal import Decimal

from estimator.usage.ledger import LedgerEntry, Role
from estimator.usage.readers.job import Job
from estimator.usage.readers.questions import show_kwh
from estimator.usage.readers.series import Kind, Series
from tariffs.engine.language import gettext as _
from tariffs.engine.load import UKWH_PER_KWH


def list_unused(job: Job, label: str, kind: Kind, kwh: float | None) -> None:
    """A column that its words rule out, before it is ever a series."""
    if kind is Kind.ASIDE:
        note = _("One circuit, a battery or a comparison, and not what the meter recorded.")
        total = None if kwh is None else round(Decimal(kwh), 3)
        job.ledger.append(LedgerEntry(label=label, role="part", used=False, kwh=total, note=note))
    else:
        job.ledger.append(LedgerEntry(label=label, role="not_energy", used=False))


def list_as(job: Job, series: Series, role: Role, note: str = "", *, used: bool = False) -> None:
    """A series that was made from others stands for each of them."""
    for source in series.sources:
        list_as(job, source, "part" if used and len(series.sources) > 1 else role, note, used=used)
    if not series.sources:
        is_energy = role not in ("not_energy", "demand") and not series.channel.power
        kwh = round(Decimal(total_ukwh(series, role)) / UKWH_PER_KWH, 3) if is_energy else None
        note = " ".join(filter(None, [series.channel.note, note]))
        job.ledger.append(LedgerEntry(label=name_of(series), role=role, used=used, kwh=kwh, note=note))


def leave_with_no_role(job: Job, series: Series) -> None:
    list_as(job, series, "none", _("It may be energy, but we could not tell what kind."))
    if series.channel.unit_scale is None:
        message = _(
            "We did not use %(name)s, which comes to %(total)s. If it is energy, your usage here is incomplete."
        )
    else:
        message = _("We did not use %(name)s, which comes to %(total)s kWh. Check that it is not part of your bill.")
    job.warn(message % {"name": name_of(series), "total": show_kwh(int(series.amount.sum()))})


def total_ukwh(series: Series, role: Role) -> int:
    total = int(series.amount.sum())
    return abs(total) if role == "received" else total


def name_of(series: Series) -> str:
    return " + ".join(map(name_of, series.sources)) or series.channel.label or _("The readings")
