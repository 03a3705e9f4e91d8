"""The quantity that each charge of an option is priced on, bill by bill, and whether it was measured."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal
from functools import cached_property, lru_cache
from math import gcd

from tariffs.engine.book import Rates
from tariffs.engine.charge import BY_POWER_FACTOR, PER_EVENT, PER_KW, PER_KWH, Charge
from tariffs.engine.energy import BilledEnergy
from tariffs.engine.facts import Facts
from tariffs.engine.hours import Hours
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, ZERO
from tariffs.engine.load import HOUR, MINUTES_PER_DAY
from tariffs.engine.option import Option
from tariffs.engine.power_factor import USUAL_PERCENT, kva, kvar
from tariffs.engine.question import CONTRACT_KW, POWER_FACTOR
from tariffs.engine.set_apart import Events
from tariffs.engine.tariff import Note, Tariff

_YEAR = 12
_ROUNDED_TO = {"whole": ONE, "tenth": Decimal("0.1")}


@lru_cache(maxsize=1024)
def _in_season(hours: Hours, name: str, last_days: tuple[date, ...]) -> tuple[bool, ...]:
    return tuple(hours.season(name).holds(day, day.month) for day in last_days)


class Quantities:
    """Shared by every option with the same schedule, hours and treatment of generation."""

    def __init__(self, option: Option, facts: Facts, settled: bool = False, rates: Rates | None = None) -> None:
        """`rates` has the events, for any charge on them."""
        sells_all = option.buyer is not None and option.buyer.generation == "sell_all"
        self.facts = facts
        self.meter = facts.meter.selling_all if sells_all else facts.meter
        self.periods = self.meter.periods
        self._events = Events(option, self.meter, facts, rates)
        self.energy = BilledEnergy(option, self.meter, facts, settled, self._events)
        self._settled = settled
        self._hours = option.hours
        self._schedule = option.schedule
        self._last_days = tuple(period.last for period in self.periods)
        self._net_only_bills = [bill for bill, period in enumerate(self.periods) if period.net_only]
        self._inexact: dict[str, list[int]] = {}

    def of(self, tariff: Tariff, charge: Charge) -> Sequence[Decimal | None]:
        """None on a bill that is outside the charge's season."""
        quantities = self._bounded(charge, self._raw(tariff, charge))
        if not charge.season or (charge.per in PER_KWH and not tariff.hours.season(charge.season).months):
            return quantities
        in_season = self.in_season(tariff, charge.season)
        return [quantity if applies else None for quantity, applies in zip(quantities, in_season, strict=True)]

    def in_season(self, tariff: Tariff, name: str) -> Sequence[bool]:
        return _in_season(tariff.hours, name, self._last_days) if name else [True] * len(self.periods)

    def metered_kw(self, tariff: Tariff | None = None, period: str = "") -> list[Decimal]:
        rule = self._schedule.demand
        return self.meter.demand_kw((tariff or self._schedule).hours, period, rule.minutes, rule.on_the_clock)

    def billing_kw(self, tariff: Tariff | None = None, period: str = "", *, repeating: bool = False) -> list[Decimal]:
        """With `repeating`, a ratchet takes the months before the first bill to be like those that we have."""
        return self._billing_kw(tariff, period, repeating=repeating or self._settled)

    def _billing_kw(self, tariff: Tariff | None, period: str, *, repeating: bool) -> list[Decimal]:
        rule, demands = self._schedule.demand, self.metered_kw(tariff, period)
        if rule.power_factor:
            demands = [
                kw * rule.power_factor / factor if factor and factor < rule.power_factor else kw
                for kw, factor in zip(demands, self._answered(POWER_FACTOR), strict=True)
            ]
        return self._as_billed(demands, period, repeating=repeating)

    def _as_billed(self, demands: list[Decimal], period: str, *, repeating: bool) -> list[Decimal]:
        """In kW or kVA: after the ratchet, the contract and rounding."""
        rule = self._schedule.demand
        if rule.ratchet_percent and period == rule.ratchet_period:
            demands = self._ratcheted(demands, rule.ratchet_percent, repeating=repeating)
        if rule.contract and not period and (contract_kw := self.facts.answers.number(CONTRACT_KW)):
            demands = [max(kw, contract_kw) for kw in demands]
        return self._rounded(demands)

    def _rounded(self, demands: list[Decimal]) -> list[Decimal]:
        step = _ROUNDED_TO.get(self._schedule.demand.rounding)
        return [kw.quantize(step, ROUND_HALF_UP) for kw in demands] if step else demands

    def notes(self, tariffs: Sequence[Tariff]) -> list[Note]:
        """What was assumed in order to measure these tariffs' charges."""
        texts = list(dict.fromkeys(self._events.assumptions(tariffs)))
        if self.energy.second_meters:
            texts.append(_("The kWh of the second meter are your own figures. A month that you left out has none."))
        by_factor = (charge for tariff in tariffs for charge in tariff.charges if charge.per in BY_POWER_FACTOR)
        if any(self.facts.all_hold(charge.when) for charge in by_factor) and not all(self._answered(POWER_FACTOR)):
            message = _("Where you gave no power factor, we took it to be %(percent)s%% to work out kVA and kVAR.")
            texts.append(message % {"percent": USUAL_PERCENT})
        if self._lacking_history:
            message = _(
                "%(period)s demand from before your first bill can still be billed, and we do not have it. "
                "Your bills may be higher than we show."
            )
            texts.append(message % {"period": self._schedule.demand.ratchet_period})
        return [Note(kind="reading", text=text) for text in texts]

    @property
    def _lacking_history(self) -> range:
        """The bills whose ratchet on a period looks back past the first, where no like year stands in."""
        rule = self._schedule.demand
        return range(min(rule.ratchet_months, len(self.periods)) if rule.ratchet_period and not self._settled else 0)

    @cached_property
    def unseen_ratchet_kw(self) -> list[Decimal]:
        """What the months before the first bill would add to each bill's demand, had they been like these."""
        if not self._schedule.demand.ratchet_percent:
            return [ZERO] * len(self.periods)
        period = self._schedule.demand.ratchet_period
        with_history = self._billing_kw(None, period, repeating=True)
        without = self._billing_kw(None, period, repeating=False)
        return [high - low for high, low in zip(with_history, without, strict=True)]

    def estimated_bills(self, tariff: Tariff, charge: Charge) -> Iterable[int]:
        """Those whose readings are too coarse, give only the net, or begin too late, to settle this charge."""
        bills = range(len(self.periods))
        if charge.answer and charge.stand_in != "nothing" and self.facts.answers.number(charge.answer) is None:
            return bills
        if charge.when and any(test.is_about_kwh for test in charge.when) and not self.facts.kwh_is_measured:
            return bills
        if charge.event_program:
            is_netted = charge.per == "event_kwh" and not self.energy.needs_each_flow(charge)
            return bills if is_netted else self._events.measured(charge).estimated
        if self.energy.second_meters and self._longest_reading(tariff, charge):
            # The answer does not say at what hours, or on what days, the second meter ran.
            return bills
        coarse = []
        if (longest := self._longest_reading(tariff, charge)) is not None:
            coarse = [
                bill
                for bill, period in enumerate(self.periods)
                if period.resolution_minutes > longest or period.caught_up
            ]
        if (charge.per in PER_KWH or charge.hours_use) and self.energy.needs_each_flow(charge):
            coarse += self._net_only_bills
        if charge.per in BY_POWER_FACTOR:
            coarse += [bill for bill, percent in enumerate(self._answered(POWER_FACTOR)) if not percent]
        if charge.above_period:
            coarse += self._inexact_demands(charge.above_period)
        if charge.per in PER_KW:
            return coarse + self._inexact_demands(charge.period)
        if charge.at_most_demand or any(block.up_to_per_kw for block in charge.blocks):
            return coarse + self._inexact_demands("")
        return coarse

    def _inexact_demands(self, period: str) -> list[int]:
        if period not in self._inexact:
            rule, bills = self._schedule.demand, range(len(self.periods))
            inexact = {bill for bill in bills if not self.meter.demand_is_exact(bill, bool(period), rule.minutes)}
            if period and period == rule.ratchet_period:
                inexact.update(*(bills[bill : bill + rule.ratchet_months + 1] for bill in inexact))
                inexact.update(self._lacking_history)
            if period == rule.ratchet_period:
                inexact.update(bill for bill in bills if self.unseen_ratchet_kw[bill])
            self._inexact[period] = sorted(inexact)
        return self._inexact[period]

    def _longest_reading(self, tariff: Tariff, charge: Charge) -> int | None:
        if charge.per not in PER_KWH:
            return None
        if charge.period or self.energy.nets_by_the_hour:
            # A reading across a window's edge is split pro rata, which is only an estimate of each side.
            windows = (window for hours in (self._hours, tariff.hours) for window in hours.windows)
            return gcd(HOUR, *(edge.minute for window in windows for edge in (window.start, window.end)))
        by_date = charge.season and not tariff.hours.season(charge.season).months
        return MINUTES_PER_DAY + HOUR if by_date else None

    def _raw(self, tariff: Tariff, charge: Charge) -> list[Decimal]:
        if charge.per in PER_KWH:
            return self.energy.kwh_of(tariff, charge)
        if charge.event_program:
            return self._in_events(charge)
        if charge.second_meter != "none" and self.energy.second_meters:
            return self.energy.rounded(self.energy.second_meters.kwh[str(charge.answer)])
        if charge.per == "kw":
            return self.billing_kw(tariff, charge.period)
        if charge.per in BY_POWER_FACTOR:
            metered = (self.metered_kw(tariff, charge.period), self._answered(POWER_FACTOR))
            if charge.per == "kvar":
                return self._rounded(list(map(kvar, *metered)))
            return self._as_billed(list(map(kva, *metered)), charge.period, repeating=self._settled)
        if charge.per == "excess_kw":
            pairs = zip(
                self.billing_kw(tariff, charge.period), self.billing_kw(tariff, charge.above_period), strict=True
            )
            return [kw - other if kw > other else ZERO for kw, other in pairs]
        if charge.answer:
            if charge.stand_in != "nothing" and self.facts.answers.number(charge.answer) is None:
                return [self._stand_in(tariff, charge)] * len(self.periods)
            return self._answered(charge.answer)
        if charge.per == "month":
            return [period.month_share for period in self.periods]
        return [Decimal(period.days) for period in self.periods] if charge.per == "day" else [ONE] * len(self.periods)

    def _in_events(self, charge: Charge) -> list[Decimal]:
        quantities = self._events.measured(charge).quantities
        if PER_EVENT[charge.per] == "kW":
            return self._rounded(quantities)
        if charge.per == "event_kwh":
            quantities = list(map(min, quantities, self.energy.total_kwh()))
        return self.energy.rounded(quantities)

    def _bounded(self, charge: Charge, quantities: list[Decimal]) -> list[Decimal]:
        if charge.at_most_answer:
            quantities = list(map(min, quantities, self._answered(charge.at_most_answer)))
        if charge.at_most_demand:
            quantities = list(map(min, quantities, self.metered_kw()))
        if charge.at_least:
            quantities = [max(quantity, charge.at_least) for quantity in quantities]
        if charge.step:
            quantities = [(quantity / charge.step).to_integral_value(ROUND_CEILING) for quantity in quantities]
        return quantities

    def _answered(self, key: str) -> list[Decimal]:
        return [self.facts.answers.number(key, period.last.month) or ZERO for period in self.periods]

    def _stand_in(self, tariff: Tariff, charge: Charge) -> Decimal:
        every = self.billing_kw()
        counted = zip(every, self.in_season(tariff, charge.stand_in_season), strict=True)
        demands = [kw for kw, counts in counted if counts] or every
        return max(demands) if charge.stand_in == "peak_demand" else sum(demands, ZERO) / len(demands)

    def _ratcheted(self, demands: list[Decimal], percent: Decimal, *, repeating: bool) -> list[Decimal]:
        rule = self._schedule.demand
        counted = zip(demands, self.in_season(self._schedule, rule.ratchet_season), strict=True)
        floors = [kw * percent / 100 if counts else ZERO for kw, counts in counted]
        first_year = [*floors, *[ZERO] * _YEAR][:_YEAR] if repeating else [ZERO] * _YEAR
        history = [first_year[bill % _YEAR] for bill in range(-rule.ratchet_months, 0)] + floors
        return [max([kw, *history[bill : bill + rule.ratchet_months]]) for bill, kw in enumerate(demands)]
