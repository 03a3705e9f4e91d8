"""A second meter, for heat, hot water or a vehicle. Its kWh are the member's answer, since the usage has one meter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal

from tariffs.engine.charge import Charge
from tariffs.engine.facts import Facts
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ONE, ZERO
from tariffs.engine.load import Period
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import amount, long_date


class SecondMeters:
    """Each counts on the bills that have a charge for it. On the others its kWh are left where they were."""

    def __init__(self, tariffs: Iterable[Tariff], facts: Facts, usage_kwh: Sequence[Decimal]) -> None:
        """A meter inside the first can have no more than is left of `usage_kwh`."""
        self.inside_kwh = [ZERO] * len(usage_kwh)
        self.beside_kwh = [ZERO] * len(usage_kwh)
        self.kwh: dict[str, list[Decimal]] = {}
        """By the key of its question."""
        for tariff, charge in second_meter_charges(tariffs, facts):
            counted = self.kwh.setdefault(str(charge.answer), [ZERO] * len(usage_kwh))
            for bill, period in enumerate(facts.meter.periods):
                if counted[bill]:
                    continue
                counted[bill] = _answered_kwh(tariff, charge, facts, period)
                if charge.second_meter == "inside":
                    counted[bill] = min(counted[bill], usage_kwh[bill] - self.inside_kwh[bill])
                    self.inside_kwh[bill] += counted[bill]
                else:
                    self.beside_kwh[bill] += counted[bill]


def second_meter_charges(tariffs: Iterable[Tariff], facts: Facts) -> list[tuple[Tariff, Charge]]:
    return [
        (tariff, charge)
        for tariff in tariffs
        for charge in tariff.charges
        if charge.second_meter != "none" and facts.all_hold(charge.when)
    ]


def meters_beside(tariffs: Iterable[Tariff], facts: Facts) -> set[str]:
    """The keys of the meters whose kWh these tariffs bill on top of the usage."""
    charges = second_meter_charges(tariffs, facts)
    return {str(charge.answer) for _tariff, charge in charges if charge.second_meter == "beside"}


def why_kwh_are_unknown(tariffs: Iterable[Tariff], facts: Facts) -> str:
    """Empty where every second meter has an answer that can be true."""
    for tariff, charge in second_meter_charges(tariffs, facts):
        question = facts.answers.questions[str(charge.answer)]
        figures = {"code": tariff.code, "noun": question.noun, "question": question.text}
        if facts.answers.is_blank(question.key):
            return _("%(code)s needs a second meter, and we never guess its kWh. Answer “%(question)s”") % figures
        if charge.second_meter == "inside" and (excess := _more_than_the_bill(tariff, charge, facts)):
            return excess
    return ""


def _more_than_the_bill(tariff: Tariff, charge: Charge, facts: Facts) -> str:
    for period, used_kwh in zip(facts.meter.periods, facts.meter.total_kwh(), strict=True):
        answered_kwh = _answered_kwh(tariff, charge, facts, period)
        # A bill prints whole kWh, so a second meter that takes everything can read a little over.
        if answered_kwh > used_kwh + ONE and not (period.filled or period.supposed or period.net_only):
            message = _(
                "The %(answered)s that you gave for the second meter are more than all %(used)s of the bill that ends "
                'on %(day)s. Check the figure, or give it by month, like "January 2000; February 1800".'
            )
            kwh = {"answered": amount(answered_kwh, "kWh"), "used": amount(used_kwh, "kWh")}
            return message % {**kwh, "day": long_date(period.last)}
    return ""


def _answered_kwh(tariff: Tariff, charge: Charge, facts: Facts, period: Period) -> Decimal:
    if charge.season and not tariff.hours.season(charge.season).holds(period.last, period.last.month):
        return ZERO
    return facts.answers.number(str(charge.answer), period.last.month) or ZERO
