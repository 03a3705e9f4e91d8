"""One account's usage and answers, made ready to be priced under any option."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from estimator.advice.tactics import Tactics
from estimator.usage.span import Span
from estimator.usage.what_ifs.plans import WhatIfs
from tariffs.engine.answers import Answers, read_answers
from tariffs.engine.book import Rates
from tariffs.engine.events import EVENT_CASES, EventCase
from tariffs.engine.facts import Facts
from tariffs.engine.lights import Light
from tariffs.engine.meter import Meter, restated
from tariffs.engine.option import Option
from tariffs.engine.pricing import Priced, Pricer


@dataclass(frozen=True, eq=False)
class Costed:
    """An option's bills on the best estimate of the load, and its total on each of the load's variants."""

    priced: Priced
    variant_totals: tuple[Decimal, ...]

    @property
    def option(self) -> Option:
        return self.priced.option

    @property
    def total(self) -> Decimal:
        return self.priced.total

    @property
    def is_estimated(self) -> bool:
        return any(bill.estimated for bill in self.priced.bills)

    def savings_over(self, other: Costed) -> list[Decimal]:
        """On each variant. Both bills move with the load, so this is narrower than the gap between their ranges."""
        return [theirs - ours for theirs, ours in zip(other.variant_totals, self.variant_totals, strict=True)]


@dataclass(frozen=True, eq=False)
class Account:
    rates: Rates
    span: Span
    answers: Answers
    lights: Sequence[Light] = ()
    generates: bool = False
    assumptions: tuple[str, ...] = ()
    what_ifs: WhatIfs = field(default_factory=WhatIfs)
    """Those that do not depend on the rate are in `span` already."""
    named_schedule: str = ""
    """The code that the member gave for their rate, which may have ended."""
    ended_riders: tuple[str, ...] = ()

    @property
    def pricer(self) -> Pricer:
        return self._pricers[None, 0]

    @cached_property
    def facts(self) -> Facts:
        return Facts(self.answers, self.span.meters[0])

    def with_answers(self, typed: Mapping[str, str]) -> Account:
        """On the same load. Answers that only open rates change no bill, so what has been priced is kept."""
        changes = read_answers(self.rates.questions, typed).given
        changed = replace(self, answers=self.answers.changed(changes))
        if self.rates.pricing_keys.isdisjoint(changes):
            changed._pricers.update(self._pricers)
        return changed

    def with_only(self, schedule_codes: Collection[str]) -> Account:
        """With no other schedule in force, for a comparison that has no need of them."""
        in_force = self.rates.tariffs
        kept = {code: each for code, each in in_force.items() if each.kind != "schedule" or code in schedule_codes}
        narrowed = replace(self, rates=replace(self.rates, tariffs=kept))
        narrowed._pricers.update(self._pricers)
        return narrowed

    @property
    def facts_at_the_edges(self) -> list[Facts]:
        return [Facts(self.answers, meter) for meter in self.span.meters[1:]]

    @property
    def longest_reading_minutes(self) -> int:
        periods = self.span.periods
        return max(period.resolution_minutes for period in [each for each in periods if not each.filled] or periods)

    @property
    def output_is_known(self) -> bool:
        """Whether we have the generator's whole output, which selling it all is priced on."""
        return self.span.load.generated_ukwh is not None

    def cost(self, option: Option) -> Costed:
        priced, *on_variants = self.price_each_load(option)
        return Costed(priced, tuple(each.total for each in on_variants))

    def price_each_load(self, option: Option) -> list[Priced]:
        """On the best estimate, then on each variant; and, in a book with unknown hours, again at each end of those."""
        priced = self._pricer_for(option, 0).price(option)
        variants = range(1, len(self.span.variants) + 1)
        cases = EVENT_CASES if self.rates.has_unknown_hours else EVENT_CASES[:1]
        if not any(bill.estimated for bill in priced.bills):
            return [priced] * (1 + len(variants)) * len(cases)
        loads = [priced, *(self._pricer_for(option, variant).price(option) for variant in variants)]
        charges = (charge for tariff in priced.tariffs for charge in tariff.charges)
        if len(cases) == 1 or not any(charge.has_unknown_hours for charge in charges):
            return loads * len(cases)
        return loads + [self._with_events(option, variant, case) for case in cases[1:] for variant in (0, *variants)]

    def _with_events(self, option: Option, variant: int, case: EventCase) -> Priced:
        meter = self._pricer_for(option, variant).facts.meter
        if (meter, case) not in self._event_pricers:
            self._event_pricers[meter, case] = self._pricer_on(meter, replace(self.rates, event_case=case))
        return self._event_pricers[meter, case].price(option)

    def _pricer_for(self, option: Option, variant: int) -> Pricer:
        """The pricer of the load that this option would have. Variant 0 is the best estimate."""
        tactics = Tactics.of(option, self.facts) if self.what_ifs.shift or self.what_ifs.battery else None
        if (tactics, variant) not in self._pricers:
            meter = self.span.meters[variant]
            if tactics:
                changed = tactics.applied(meter.load, meter.periods, self.what_ifs)
                meter = Meter(changed, restated(meter.periods, meter.load, changed))
            self._pricers[tactics, variant] = self._pricer_on(meter)
        return self._pricers[tactics, variant]

    def _pricer_on(self, meter: Meter, rates: Rates | None = None) -> Pricer:
        is_a_year = self.span.whole_bills_of_year is not None
        return Pricer(rates or self.rates, meter, self.answers, self.lights, settled=is_a_year)

    @cached_property
    def _event_pricers(self) -> dict[tuple[Meter, EventCase], Pricer]:
        return {}

    @cached_property
    def _pricers(self) -> dict[tuple[Tactics | None, int], Pricer]:
        return {(None, 0): self._pricer_on(self.span.meters[0])}
