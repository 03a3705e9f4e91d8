"""What has changed on a service, and when, in words."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise

from django.utils.translation import gettext as _

from estimator.accounts.codes import Codes
from estimator.models.service import Service, Spell


def history_of(service: Service, codes: Codes) -> list[tuple[date, str]]:
    """Oldest first."""
    return sorted(((day, what) for day, what in _changes(service, codes) if day), key=lambda change: change[0])


def _changes(service: Service, codes: Codes) -> Iterator[tuple[date | None, str]]:
    # Some systems end one spell and start the next at each change of meter or rate.
    seams = [pair for pair in pairwise(service.spells) if _runs_into(*pair)]
    for spell in service.spells:
        if not any(spell is later for _earlier, later in seams):
            yield spell.first, _("Connected")
    for meter in service.meters:
        yield meter.last, _("Meter %(meter)s was removed") % {"meter": meter.number}
        if not meter.last:
            yield meter.found_gone, _("An import showed that meter %(meter)s had gone") % {"meter": meter.number}
        yield meter.first, _("Meter %(meter)s was set") % {"meter": meter.number}
    for earlier, later in pairwise(service.enrollments):
        before, after = (codes.rate_text(enrollment) for enrollment in (earlier, later))
        if before == after:
            yield later.starts, _("Its answers changed")
        elif before:
            yield later.starts, _("From %(before)s to %(after)s") % {"before": before, "after": after or _("no rate")}
        else:
            yield later.starts, _("On %(rate)s") % {"rate": after}
    for spell in service.spells:
        if not any(spell is earlier for earlier, _later in seams):
            yield spell.last, _("Disconnected")


def _runs_into(earlier: Spell, later: Spell) -> bool:
    return earlier.last is None or (later.first or date.min) <= earlier.last + timedelta(days=1)
