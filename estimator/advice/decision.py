"""Whether a switch is safe to advise when the usage does not settle what it saves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from estimator.advice.account import Account
from tariffs.engine.facts import Facts
from tariffs.engine.line import ZERO
from tariffs.engine.load import HOUR
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option

SHARE_OF_DOWNSIDE = Decimal("0.4")
"""Set so that about nine in ten switches advised from monthly totals paid, on homes held out of the fit."""
MOST_AT_RISK = Decimal("0.15")
SMALL_SAVING = Decimal("0.02")
SHARE_OF_RANGE = Decimal("0.2")
"""A small saving must also be this much of its whole range: one that moves so far can dip between the edges."""
LEAST_BILLS = 6
"""With fewer, most of the year is the model's, so a switch must save at every edge."""
_NO_LIMIT_KW = Decimal(10**9)


def very_likely_pays(saving: Decimal, variant_savings: Sequence[Decimal], current_total: Decimal) -> bool:
    """The yearly saving is large beside how far it could fall, and even the worst case is not a heavy loss."""
    worst, best = min([saving, *variant_savings]), max([saving, *variant_savings])
    lost_in_the_range = min(SHARE_OF_RANGE * (best - worst), SMALL_SAVING * abs(current_total))
    least = max(SHARE_OF_DOWNSIDE * (saving - worst), lost_in_the_range)
    return saving > least and -worst <= MOST_AT_RISK * abs(current_total)


def facts_at_the_bounds(account: Account) -> Iterator[Facts]:
    """With demand as low and as high as it could be, for a claim that must be proved.

    Interval readings hold it within its range. A day's or a bill's kWh prove only that it reached their average.
    """
    for meter in account.span.meters:
        lowest, highest = list(meter.periods), list(meter.periods)
        for bill, (period, kwh) in enumerate(zip(meter.periods, meter.total_kwh(), strict=True)):
            if period.resolution_minutes > HOUR and (period.stated_kw is None or period.utility_estimated):
                is_unproven = period.filled or period.utility_estimated
                lowest[bill] = replace(period, stated_kw=ZERO if is_unproven else kwh / (24 * period.days))
                highest[bill] = replace(period, stated_kw=_NO_LIMIT_KW)
        yield from (Facts(account.answers, Meter(meter.load, periods)) for periods in (lowest, highest))


def surely_open(account: Account, option: Option, current: Option | None) -> bool:
    """What is new in the option stays open at every edge of the range, so it does not hang on an estimated demand."""
    new = [tariff for tariff in option.tariffs if not current or tariff.code not in current.codes]
    if not any(condition.is_about_usage for tariff in new for rule in tariff.rules for condition in rule.any_of):
        return True
    edges = account.facts_at_the_edges
    return not any(facts.on(option.schedule).unmet_rules(tariff) for facts in edges for tariff in new)
