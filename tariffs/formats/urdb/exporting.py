"""A schedule as a URDB record, with a list of what that format cannot hold."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from tariffs.engine.book import Rates
from tariffs.engine.charge import PER_KW, Charge
from tariffs.engine.condition import DEMAND, KWH, SCHEDULE, Condition
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Tariff
from tariffs.engine.words import describe_rule, listed
from tariffs.formats.urdb.grids import YEAR
from tariffs.formats.urdb.structures import Layout, hours_losses

_PHASES = {"single": "Single Phase", "three": "3-Phase"}
_DG_RULES = {"net_metering": "Net Metering", "net_billing": "Net Billing Instantaneous", "sell_all": "Buy All Sell All"}
_LIMITS = {DEMAND: "peakkwcapacity", KWH: "peakkwhusage"}
_EXPRESSED = {
    "charge": ("month", "day", "kwh", "kw", "kva", "kvar"),
    "credit": ("month", "day", "kwh", "kw"),
    "minimum": ("month", "day"),
    "payment": ("received_kwh",),
}
_OTHER_TERMS = ("hours_use", "at_least", "at_most_answer", "at_most_demand", "step", "times_answer", "least_amount")


class Exported(NamedTuple):
    record: dict[str, Any]
    losses: list[str]

    def as_json(self) -> str:
        """In the API's envelope, a field to a line."""
        fields = (f"  {json.dumps(name)}: {json.dumps(value, default=float)}" for name, value in self.record.items())
        return '{"items": [{\n' + ",\n".join(fields) + "\n}]}\n"


def export_schedule(rates: Rates, code: str) -> Exported:
    """For an account that gives no answers, but for those that the schedule's rules call for."""
    schedule = rates.find(code, "schedule")
    record: dict[str, Any] = {"name": f"{schedule.code}, {schedule.name}", "utility": rates.book.name, "country": "USA"}
    for name, day in (("startdate", schedule.starts), ("enddate", schedule.ends or schedule.lapses)):
        if day:
            record[name] = _timestamp(day, rates)
    if schedule.summary:
        record["description"] = schedule.summary
    losses: list[str] = []
    answers = {key: question.values[0] for key, question in rates.questions.items() if question.values}
    answers[SCHEDULE] = schedule.code
    record |= _eligibility(schedule, rates, answers, losses)
    charges = list(_expressed(schedule, answers, losses))
    record |= _recurring(charges, losses) | _structures(schedule, charges, losses) | _demand(schedule, losses)
    if schedule.yearly_minimum and "mincharge" in record:
        record["annualmincharge"] = schedule.yearly_minimum
        losses.append(_("The yearly minimum, for programs that read only one minimum."))
    elif schedule.yearly_minimum:
        record |= {"mincharge": schedule.yearly_minimum, "minchargeunits": "$/year"}
    if schedule.generation != "none":
        record["dgrules"] = _DG_RULES[schedule.generation]
    losses = list(dict.fromkeys([*losses, *hours_losses(schedule.hours), *_other_losses(schedule, rates)]))
    if losses:
        record["basicinformationcomments"] = " ".join([_("Left out of this record:"), *losses])
    return Exported(record, losses)


def _timestamp(day: date, rates: Rates) -> int:
    """Noon, so that the date is the same in UTC."""
    return int(datetime.combine(day, time(12), ZoneInfo(rates.book.time_zone)).timestamp())


def _eligibility(schedule: Tariff, rates: Rates, answers: dict[str, str], losses: list[str]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for rule in schedule.rules:
        first, is_simple = rule.any_of[0], len(rule.any_of) == 1 and rule.any_of[0].months == 1
        if first.subject in rates.questions and first.subject in answers:
            allowed = [each for each in rates.questions[first.subject].values if _holds(first, {first.subject: each})]
            answers[first.subject] = allowed[0] if allowed else answers[first.subject]
            if is_simple and allowed and first.subject == "class":
                fields["sector"] = allowed[0].title()
            if is_simple and allowed and first.subject == "phase" and allowed[0] in _PHASES:
                fields["phasewiring"] = _PHASES[allowed[0]]
            if is_simple and len(allowed) == 1 and first.subject in ("class", "phase"):
                continue
        if is_simple and first.subject in _LIMITS and first.limit:
            fields[_LIMITS[first.subject] + ("min" if first.test in ("over", "at least") else "max")] = first.limit
        else:
            losses.append(_("The rule on who qualifies: %(rule)s.") % {"rule": describe_rule(rule, rates.questions)})
    return fields


def _holds(condition: Condition, answers: dict[str, str]) -> bool:
    return condition.subject in answers and (answers[condition.subject] in condition.values) == (condition.test == "is")


def _expressed(schedule: Tariff, answers: dict[str, str], losses: list[str]) -> Iterator[Charge]:
    first_alternative = next((charge.alternative for charge in schedule.charges if charge.alternative), "")
    for charge in schedule.charges:
        words = {"label": charge.label, "when": ", ".join(map(str, charge.when)), "name": charge.alternative}
        if not all(_holds(condition, answers) for condition in charge.when):
            losses.append(_('"%(label)s" where %(when)s.') % words)
        elif charge.alternative not in ("", first_alternative):
            losses.append(_('The alternative "%(name)s", which is billed when it is lower.') % words)
        elif charge.per not in _EXPRESSED[charge.effect] or (charge.per in ("month", "day") and charge.season):
            losses.append(_('"%(label)s", a kind of charge that URDB does not have.') % words)
        elif charge.is_missing_a_price:
            raise Refusal(_('"%(label)s" has no price, and other programs would take that as free.') % words)
        else:
            if any(getattr(charge, name) for name in _OTHER_TERMS):
                losses.append(_('The floor, ceiling or scaling on "%(label)s".') % words)
            yield charge


def _structures(schedule: Tariff, charges: Sequence[Charge], losses: list[str]) -> dict[str, Any]:
    """URDB has one unit for the maximum demand, one for demand at set hours, and one price for kVAR."""
    fields: dict[str, Any] = {}
    laid_out = []
    for charge in charges:
        is_one_price = len(charge.blocks) == 1 and not (charge.period or charge.season)
        in_kw = [other for other in charges if other.per == "kw" and bool(other.period) == bool(charge.period)]
        if charge.per == "kvar" and is_one_price:
            fields["demandreactivepowercharge"] = fields.get("demandreactivepowercharge", 0) + charge.blocks[0].price
        elif charge.per == "kva" and not in_kw:
            fields["demandrateunit" if charge.period else "flatdemandunit"] = "kVA"
            laid_out.append(charge.model_copy(update={"per": "kw"}))
        elif charge.per in ("kva", "kvar"):
            losses.append(_('"%(label)s", a kind of charge that URDB does not have.') % {"label": charge.label})
        else:
            laid_out.append(charge)
    return Layout(schedule.hours, laid_out, losses).fields() | fields


def _recurring(charges: Sequence[Charge], losses: list[str]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for amount, unit, is_minimum in (
        ("fixedchargefirstmeter", "fixedchargeunits", False),
        ("mincharge", "minchargeunits", True),
    ):
        own = [c for c in charges if c.per in ("month", "day") and (c.effect == "minimum") == is_minimum]
        if not own:
            continue
        daily = all(charge.per == "day" for charge in own)
        if not daily and any(charge.per == "day" for charge in own):
            losses.append(_("A daily charge beside a monthly one: it is counted for 30.42 days a month."))
        prices = [_recurring_dollars(charge, daily=daily) for charge in own]
        fields |= {amount: max(prices) if is_minimum else sum(prices), unit: "$/day" if daily else "$/month"}
    return fields


def _recurring_dollars(charge: Charge, *, daily: bool) -> Decimal:
    dollars = (charge.blocks[0].price or ZERO) * (-1 if charge.effect == "credit" else 1)
    return round(dollars * 365 / 12, 2) if charge.per == "day" and not daily else dollars


def _demand(schedule: Tariff, losses: list[str]) -> dict[str, Any]:
    rule = schedule.demand
    if not any(c.per in PER_KW or any(block.up_to_per_kw for block in c.blocks) for c in schedule.charges):
        return {}
    for applies, loss in (
        (rule.on_the_clock, _("That demand is measured on the clock.")),
        (rule.power_factor, _("The power factor correction.")),
        (rule.contract, _("Contract demand.")),
        (rule.rounding != "exact", _("The rounding of demand.")),
        (
            rule.ratchet_period,
            _("That the ratchet is on the demand of %(hours)s only.") % {"hours": rule.ratchet_period},
        ),
    ):
        if applies:
            losses.append(loss)
    fields: dict[str, Any] = {"demandwindow": rule.minutes}
    if rule.ratchet_percent:
        fields |= {"lookbackpercent": rule.ratchet_percent / 100, "lookbackrange": rule.ratchet_months}
    if rule.ratchet_percent and rule.ratchet_season:
        season = schedule.hours.season(rule.ratchet_season)
        fields["lookbackmonths"] = [season.holds(date(schedule.starts.year, month, 15), month) for month in YEAR]
    return fields


def _other_losses(schedule: Tariff, rates: Rates) -> Iterator[str]:
    if schedule.generation != "none":
        yield _("How and when a surplus of generation is settled.")
    if schedule.whole_kwh:
        yield _("Billing on whole kWh.")
    riders = [rider.code for rider in rates.of_kind("rider") if _may_join(rider, schedule)]
    if riders:
        yield _("Riders, which may add to or take off the bill: %(codes)s.") % {"codes": listed(riders)}
    yield from (f"{each.name}." for each in rates.book.adjustments if each.covers(schedule.code))
    if rates.book.prorate_days:
        yield _("The prorating of a first or last bill.")
    if rates.book.splits_bills:
        yield _("The splitting of a bill that spans a change of rates.")
    if rates.book.tax_percent:
        yield _("Sales tax of %(percent)s%%.") % {"percent": rates.book.tax_percent}
    if schedule.terms or schedule.notes:
        yield _("Its terms and notes.")


def _may_join(rider: Tariff, schedule: Tariff) -> bool:
    return all(
        any(each.subject != SCHEDULE or _holds(each, {SCHEDULE: schedule.code}) for each in rule.any_of)
        for rule in rider.rules
    )
