"""What is known of an account, and whether a condition holds for it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from tariffs.engine.answers import Answers
from tariffs.engine.condition import AVERAGE_DEMAND, AVERAGE_KWH, COMPARISONS, DEMAND, KWH, SCHEDULE, Condition
from tariffs.engine.line import ZERO
from tariffs.engine.meter import Meter
from tariffs.engine.tariff import Rule, Tariff

BILLS_A_YEAR = 12


@dataclass(frozen=True)
class Facts:
    answers: Answers
    meter: Meter
    schedule: str = ""

    def on(self, schedule: Tariff) -> Facts:
        return Facts(self.answers, self.meter, schedule.code)

    def holds(self, condition: Condition) -> bool:
        if condition.test in COMPARISONS:
            return bool(COMPARISONS[condition.test](self.figure(condition), self.limit(condition)))
        value = self.schedule if condition.subject == SCHEDULE else self.answers.choice(condition.subject)
        return (value in condition.values) == (condition.test == "is")

    def all_hold(self, conditions: Iterable[Condition]) -> bool:
        return all(map(self.holds, conditions))

    def unmet_rules(self, tariff: Tariff) -> list[Rule]:
        return [rule for rule in tariff.rules if not any(self.holds(condition) for condition in rule.any_of)]

    @property
    def monthly_kw(self) -> list[Decimal]:
        """Of the whole load where a generator's output is known, since that is what the account's meter has shown."""
        return self.meter.selling_all.demand_kw()

    @property
    def monthly_kwh(self) -> list[Decimal]:
        """Of the latest year's bills, and likewise of the whole load."""
        return self.meter.selling_all.total_kwh()[-BILLS_A_YEAR:]

    @property
    def kwh_is_measured(self) -> bool:
        """There is a whole year of bills, and the kWh of each are known."""
        year = self.meter.periods[-BILLS_A_YEAR:]
        return len(year) == BILLS_A_YEAR and not any(period.filled or period.net_only for period in year)

    def figure(self, condition: Condition) -> Decimal:
        """The account's side of a comparison. Demand is each bill's 15-minute maximum; no answer counts as zero."""
        if condition.subject == AVERAGE_DEMAND:
            monthly = self.monthly_kw
            return sum(monthly, ZERO) / len(monthly)
        if condition.subject == DEMAND:
            highest_first = sorted(self.monthly_kw, reverse=True)
            return highest_first[condition.months - 1] if condition.months <= len(highest_first) else ZERO
        if condition.subject == AVERAGE_KWH:
            return sum(self.monthly_kwh, ZERO) / len(self.monthly_kwh)
        if condition.subject == KWH:
            # With fewer bills than the rule counts, all that there are must pass.
            return sorted(self.monthly_kwh, reverse=True)[: condition.months][-1]
        return self.answers.number(condition.subject) or ZERO

    def limit(self, condition: Condition) -> Decimal:
        return condition.limit or self.answers.number(condition.values[0]) or ZERO
