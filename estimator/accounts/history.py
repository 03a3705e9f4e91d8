"""What has changed on a service, and when, in words."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.models.service import Service


def history_of(service: Service, codes: Codes) -> list[tuple[date, str]]:
    """Oldest first."""
    return sorted(((day, what) for day, what in _changes(service, codes) if day), key=lambda change: change[0])


def _changes(service: Service, codes: Codes) -> Iterator[tuple[date | None, str]]:
    for spell in service.spells:
        yield spell.first, _("Connected")
    for meter in service.meters:
        yield meter.last, _("Meter %(meter)s was removed") % {"meter": meter.number}
        if not meter.last:
            yield meter.found_gone, _("An import showed that meter %(meter)s had gone") % {"meter": meter.number}
        yield meter.first, _("Meter %(meter)s was set") % {"meter": meter.number}
    for earlier, later in zip(service.enrollments, service.enrollments[1:], strict=False):
        before, after = (codes.rate_text(enrollment) for enrollment in (earlier, later))
        if before == after:
            yield later.starts, _("Its answers changed")
        elif before:
            yield later.starts, _("From %(before)s to %(after)s") % {"before": before, "after": after or _("no rate")}
        else:
            yield later.starts, _("On %(rate)s") % {"rate": after}
    for spell in service.spells:
        yield spell.last, _("Disconnected")
