"""Use that an option prices apart from the rest: in events, and on a second meter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from tariffs.engine.book import Rates
from tariffs.engine.charge import Charge
from tariffs.engine.event_use import EventUse, Measured, supposed_events_text
from tariffs.engine.events import EventCase
from tariffs.engine.facts import Facts
from tariffs.engine.language import gettext as _
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.references import unknown_event_programs
from tariffs.engine.second_meter import why_kwh_are_unknown
from tariffs.engine.tariff import Tariff


def why_unmeasured(tariffs: Sequence[Tariff], facts: Facts, rates: Rates) -> str:
    """Empty unless a charge is on something that we cannot know."""
    unknown = (fault for tariff in tariffs for fault in unknown_event_programs(tariff, rates.book.event_programs))
    return next(unknown, "") or why_kwh_are_unknown(tariffs, facts)


class Events:
    """Each program is measured once, and only if a charge names it."""

    def __init__(self, option: Option, meter: Meter, facts: Facts, rates: Rates | None) -> None:
        self._meter, self._facts, self._rates = meter, facts, rates
        self.case: EventCase = rates.event_case if rates else "likely"
        self._uses: dict[str, EventUse] = {}
        self._measured: dict[tuple[str, str], Measured] = {}
        self.replacing = [
            charge
            for tariff in option.own
            for charge in tariff.charges
            if charge.per == "event_kwh" and charge.effect == "charge" and facts.all_hold(charge.when)
        ]
        """The prices that take the place of the schedule's own for the length of an event."""

    def measured(self, charge: Charge) -> Measured:
        key = (charge.event_program, charge.per)
        if key not in self._measured:
            self._measured[key] = self._use(charge.event_program).of(charge.per)
        return self._measured[key]

    @cached_property
    def replaced_meter(self) -> Meter:
        """Only what was delivered while such a price held."""
        codes = {charge.event_program for charge in self.replacing}
        events = [(event.start, event.end) for code in codes for event in self._use(code).stretches]
        return self._meter.only_between(*np.array(events, dtype=np.int64).reshape(-1, 2).T)

    def assumptions(self, tariffs: Iterable[Tariff]) -> Iterator[str]:
        for charge in (charge for tariff in tariffs for charge in tariff.charges if charge.event_program):
            if not self._facts.all_hold(charge.when):
                continue
            program = self._use(charge.event_program).program
            if self.measured(charge).is_supposed:
                yield supposed_events_text(program)
            if charge.per == "yearly_event_kw":
                message = _("%(name)s: we bill a year's peaks on that same year. The co-op may bill them on the next.")
                yield message % {"name": program.name}

    def _use(self, code: str) -> EventUse:
        if code not in self._uses:
            assert self._rates
            program = next(program for program in self._rates.book.event_programs if program.code == code)
            self._uses[code] = EventUse(program, self._meter, self._rates.event_case)
        return self._uses[code]
