"""A bill that spans a change of rates or of a factor, shared between them by its days."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import ROUND_HALF_UP
from typing import NamedTuple

from tariffs.engine.language import gettext as _
from tariffs.engine.line import Line, to_cents
from tariffs.engine.words import long_date


class Stage(NamedTuple):
    """Some days of a bill, with the lines that the whole bill would have at their rates."""

    first: date
    last: date
    lines: list[Line]


def shared_by_days(stages: Sequence[Stage], *, whole_kwh: bool = False) -> list[Line]:
    """A line that is the same in stages that follow each other is one line for all of their days."""
    runs: list[tuple[Line, date, date]] = []
    open_runs: dict[tuple[Line, int], int] = {}
    for stage in stages:
        seen: Counter[Line] = Counter()
        carried_on = {}
        for line in stage.lines:
            seen[line] += 1
            place = open_runs.get((line, seen[line]), len(runs))
            if place == len(runs):
                runs.append((line, stage.first, stage.last))
            else:
                runs[place] = (line, runs[place][1], stage.last)
            carried_on[line, seen[line]] = place
        open_runs = carried_on
    labels = list(dict.fromkeys(line.label for stage in reversed(stages) for line in stage.lines))
    runs.sort(key=lambda run: labels.index(run[0].label))
    return [_part(line, first, last, stages, whole_kwh=whole_kwh) for line, first, last in runs]


def _part(line: Line, first: date, last: date, stages: Sequence[Stage], *, whole_kwh: bool) -> Line:
    bill_starts, bill_ends = stages[0].first, stages[-1].last
    if (first, last) == (bill_starts, bill_ends):
        return line
    bill_days = (bill_ends - bill_starts).days + 1
    days_before, days_so_far = (first - bill_starts).days, (last - bill_starts).days + 1
    if whole_kwh and line.unit == "kWh":
        # Running totals are rounded, so that the parts still add up to the bill's kWh.
        before, so_far = (line.quantity * days / bill_days for days in (days_before, days_so_far))
        quantity = so_far.to_integral_value(ROUND_HALF_UP) - before.to_integral_value(ROUND_HALF_UP)
    else:
        quantity = line.quantity * (days_so_far - days_before) / bill_days
    label = _("%(label)s, %(first)s to %(last)s")
    label %= {"label": line.label, "first": long_date(first), "last": long_date(last)}
    return line._replace(label=label, quantity=quantity, amount=to_cents(quantity * line.price))
