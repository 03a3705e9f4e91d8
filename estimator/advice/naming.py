"""What an option is called in a sentence."""

from __future__ import annotations

from collections.abc import Sequence

from estimator.advice.account import Costed
from tariffs.engine.language import gettext as _
from tariffs.engine.tariff import Tariff


def title(costed: Costed) -> str:
    option = costed.option
    if not option.riders:
        return option.schedule.name
    return _("%(schedule)s with %(riders)s") % {"schedule": option.schedule.name, "riders": named(option.riders)}


def named(riders: Sequence[Tariff]) -> str:
    """A headline has room for one name. The option's own row lists them all."""
    return riders[0].name if len(riders) == 1 else _("%(count)d programs") % {"count": len(riders)}
