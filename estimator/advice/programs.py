"""A saving split into the rate's own and each new program's, and the advice for a member who leaves some out."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from estimator.advice.account import Costed
from estimator.advice.comparison import Comparison
from estimator.advice.menu import MOST_MIXES, slot_of
from estimator.advice.result import SavingPart
from estimator.advice.rounding import whole_gap
from tariffs.engine.language import gettext as _
from tariffs.engine.tariff import Tariff


def saving_parts(comparison: Comparison) -> list[SavingPart]:
    """The rate, then each program on top of those before it, so that they sum to the headline's figure."""
    current, step = comparison.current, comparison.recommended
    parts: list[SavingPart] = []
    for rider in reversed(step.option.riders):
        if before := _without(comparison, step, rider):
            saving = whole_gap(comparison.promised_total(before), comparison.promised_total(step))
            parts.insert(0, SavingPart(code=rider.code, name=rider.name, summary=rider.summary, saving=saving))
            step = before
    is_comparable = comparison.has_baseline and comparison.basis != "unpriced"
    if is_comparable and set(step.option.codes) != set(current.option.codes):
        schedule = step.option.schedule
        name = _("The change of riders") if schedule is current.option.schedule else schedule.name
        saving = whole_gap(comparison.promised_total(current), comparison.promised_total(step))
        parts.insert(0, SavingPart(code=schedule.code, name=name, saving=saving, is_program=False))
    return parts


def with_programs_left_out(comparison: Comparison) -> Iterator[tuple[list[str], Comparison]]:
    """For each set that a member could leave out. Another rate may then lead, with programs of its own to leave out."""
    tariffs = comparison.account.rates.tariffs
    seen: set[frozenset[str]] = set()
    waiting = [(frozenset[str](), comparison)]
    while waiting:
        already, advised = waiting.pop(0)
        codes = [part.code for part in saving_parts(advised) if part.is_program]
        for more in (mix for size in range(len(codes)) for mix in combinations(codes, size + 1)):
            left_out = already.union(more)
            if left_out not in seen and len(seen) < MOST_MIXES:
                seen.add(left_out)
                narrowed = comparison.without([tariffs[code] for code in left_out])
                waiting.append((left_out, narrowed))
                yield sorted(left_out), narrowed


def _without(comparison: Comparison, costed: Costed, rider: Tariff) -> Costed | None:
    """The same option less a new rider, with any that it replaces put back. None if it is held, or must be taken."""
    if comparison.holds(rider):
        return None
    tariffs = comparison.account.rates.of_kind("rider")
    replaced = {other.code for other in tariffs if comparison.holds(other) and slot_of(other) == slot_of(rider)}
    rest = frozenset(costed.option.codes) - {rider.code}
    return comparison.by_codes.get(rest | replaced) or comparison.by_codes.get(rest)
