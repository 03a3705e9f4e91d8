"""A URDB record as a schedule, and a rider for members' generation where the record has rules for it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from textwrap import shorten
from typing import Any, NamedTuple

from pydantic import ValidationError

from tariffs.engine.charge import PER_KW, Charge
from tariffs.engine.condition import KWH, Condition
from tariffs.engine.language import gettext as _
from tariffs.engine.parts import plain
from tariffs.engine.question import POWER_FACTOR, Question
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Generation, Offer, Rule, Tariff
from tariffs.engine.words import long_date
from tariffs.formats.urdb.charges import (
    export_payments,
    hours_of,
    schedule_charges,
    unpriced_energy,
    unpriced_exports,
    yearly_minimum,
)
from tariffs.formats.urdb.grids import YEAR, Seasons
from tariffs.formats.urdb.record import Record, bare
from tariffs.formats.urdb.remarks import Remarks, name_what_is_not_priced
from tariffs.formats.urdb.special_use import signs_of_special_use
from tariffs.formats.urdb.tiers import NO_LIMIT, PLACES, demand_scale, is_free
from tariffs.formats.yaml_book import placed_faults

RIDER_SUFFIX = "-DG"
_CLASSES = ("residential", "commercial", "industrial")
_GENERATION: dict[str, Generation] = {
    "netmetering": "net_metering",
    "netbillinginstantaneous": "net_billing",
    "netbillinghourly": "net_billing",
    "buyallsellall": "sell_all",
}
_DEMAND_MINUTES = (5, 15, 30, 60)
_PRINTED_CODE = re.compile(r"\b[A-Z][A-Z0-9]*(?:-[A-Z0-9]+)+\b|\b[A-Z][A-Z0-9]{1,7}\b")
_LONGEST_NAME, _LONGEST_SUMMARY, _LONGEST_CODE = 160, 600, 20


class Converted(NamedTuple):
    schedule: Tariff
    rider: Tariff | None

    @property
    def tariffs(self) -> list[Tariff]:
        return [self.schedule, self.rider] if self.rider else [self.schedule]


def suggested_code(record: Record) -> str:
    """Records have no code. This is one that the name holds, or else its initials."""
    printed = _PRINTED_CODE.search(record.name)
    if printed and (not record.name.isupper() or not printed[0].isalpha() or printed[0] == record.name):
        return printed[0][:_LONGEST_CODE]
    return "".join(re.findall(r"\b(?:\d+|[A-Z])", record.name.upper(), re.ASCII))[:6] or "URDB"


def convert(
    record: Record, code: str, questions: Mapping[str, Question], today: date, doubts: Sequence[str] = ()
) -> Converted:
    """Whatever is not carried over is in the notes.

    `questions` are those that the co-op's book asks, and `doubts` are what `doubts_among` finds of this record.
    """
    place = record.name[:_LONGEST_NAME] or code
    try:
        remarks = Remarks()
        fields = _schedule_fields(record, code, questions, today, remarks)
        rider = _generation_rider(record, fields, remarks)
        offer = _offer(record, [*_doubts(record, fields["charges"], remarks), *doubts], remarks)
        return Converted(Tariff(**fields, offer=offer, notes=remarks.notes), rider)
    except ValidationError as error:
        raise Refusal("\n".join(placed_faults({}, error, place))) from None
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from None


def _schedule_fields(
    record: Record, code: str, questions: Mapping[str, Question], today: date, remarks: Remarks
) -> dict[str, Any]:
    _credit(record, remarks)
    charges, windows, seasons = schedule_charges(record, remarks, asks_power_factor=POWER_FACTOR in questions)
    if not charges:
        remarks.add("missing", _("The record gives no prices."))
        # A draft with no charge could not be published, and would hold up the utility's others.
        charges = [unpriced_energy()]
    elif not record.energyratestructure:
        remarks.add("missing", _("The record gives no price for energy, so its bills have none."))
    demand = _demand_window(record, charges, remarks) | _ratchet(record, charges, seasons, remarks)
    if windows:
        remarks.add("reading", _("The record cannot list holidays, so they are priced like other days."))
    rules = list(_rules(record, questions, remarks))
    name_what_is_not_priced(record, remarks)
    summary = shorten(record.description, _LONGEST_SUMMARY, placeholder="…")
    if summary != " ".join(record.description.split()):
        remarks.add("unconfirmed", _("The record's full description: %(text)s") % {"text": record.description})
    return {
        "code": code,
        "name": " ".join(record.name.split())[:_LONGEST_NAME] or record.label[:_LONGEST_NAME] or _("Unnamed rate"),
        "summary": summary,
        **_dates(record, today, remarks),
        "rules": rules,
        "hours": hours_of(windows, seasons),
        "demand": demand,
        "charges": charges,
        "yearly_minimum": yearly_minimum(record),
    }


def is_of_another_utility(schedule: Tariff, record: Record) -> bool:
    """Whether its notes say that it was imported, and not from this record's utility."""
    opening = _origin_words().partition("%")[0]
    origins = [note.text.removeprefix(opening) for note in schedule.notes if note.text.startswith(opening)]
    utility = " ".join(record.utility.split()).lower()
    return bool(utility) and any(not origin.lower().startswith((f"{utility},", f"{utility})")) for origin in origins)


def held_back_words() -> str:
    """How the note opens that says why a record is on request."""
    return _("It is priced only when asked for, and is never advised until staff say who may take it.")


def _origin_words() -> str:
    return _("These prices are from the OpenEI Utility Rate Database (%(origin)s), not from the co-op's own book.")


def _credit(record: Record, remarks: Remarks) -> None:
    origin = ", ".join(filter(None, [record.utility, record.label])) or _("no utility named")
    remarks.add("unconfirmed", _origin_words() % {"origin": origin})
    if not record.approved:
        remarks.add("unconfirmed", _("OpenEI has not approved this record."))


def _doubts(record: Record, charges: Sequence[Charge], remarks: Remarks) -> Iterator[str]:
    yield from signs_of_special_use(record)
    if remarks.bills_are_incomplete:
        yield _("A part of it is not priced, so it may look cheaper than it is.")
    energy = [charge for charge in charges if charge.per == "kwh" and charge.label != _("Fuel adjustment")]
    if any(charge.lowers_the_bill or is_free(charge.blocks[-1:]) for charge in energy):
        yield _("Some of its energy is free, or is a credit.")
    elif any(charge.lowers_the_bill for charge in charges if charge.per != "kwh"):
        yield _("One of its prices is a credit.")


def _offer(record: Record, doubts: Sequence[str], remarks: Remarks) -> Offer:
    if doubts:
        remarks.add("unconfirmed", " ".join([held_back_words(), *doubts]))
        return "on_request"
    return "standard" if record.is_default else "optional"


def _dates(record: Record, today: date, remarks: Remarks) -> dict[str, date | None]:
    starts = record.first_day(today)
    if not record.startdate and starts == record.last_update:
        remarks.add("reading", _("The record has no start date, so we take that of its last update."))
    elif not record.startdate:
        remarks.add("reading", _("The record has no start date, so we chose one."))
    if record.enddate:
        message = _("The record's last day is %(day)s. Its prices carry on after that until they are replaced.")
        remarks.add("unconfirmed", message % {"day": long_date(record.enddate)})
    return {"starts": starts, "lapses": record.enddate and max(record.enddate, starts)}


def _rules(record: Record, questions: Mapping[str, Question], remarks: Remarks) -> Iterator[Rule]:
    sector, wiring = bare(record.sector), bare(record.phasewiring)
    either_phase = wiring.startswith("singleand")
    for key, value, printed in (
        ("class", sector if sector in _CLASSES else "", record.sector),
        ("phase", record.phase, "" if either_phase else record.phasewiring),
    ):
        if key in questions and value in questions[key].values:
            yield _rule(f"{key} is {value}")
        elif printed:
            remarks.add("unconfirmed", _('Not checked: it is for "%(accounts)s" accounts.') % {"accounts": printed})
    for test, limit in (("at least", record.peakkwcapacitymin), ("at most", record.peakkwcapacitymax)):
        if limit and limit < NO_LIMIT:
            kw, _days = demand_scale(record.demandunits.lower().removesuffix("daily"), remarks)
            yield _rule(f"demand {test} {plain(round(limit * kw, PLACES)):f}")
    for test, limit in (("at least", record.peakkwhusagemin), ("at most", record.peakkwhusagemax)):
        if limit and limit < NO_LIMIT:
            yield _rule(f"{KWH} {test} {plain(round(limit, PLACES)):f}")
    for measure, months in ((_("demand"), record.peakkwcapacityhistory), (KWH, record.peakkwhusagehistory)):
        if months not in (None, 0, 12):
            message = _("Its limits on %(measure)s look back over %(months)s months. We go by the highest in a year.")
            remarks.add("reading", message % {"measure": measure, "months": months})
    if record.phase and not wiring:
        remarks.add("reading", _("We take it from its name to be for three-phase service only."))


def _rule(sentence: str) -> Rule:
    return Rule(any_of=(Condition.model_validate(sentence),))


def _demand_window(record: Record, charges: Sequence[Charge], remarks: Remarks) -> dict[str, Any]:
    given = record.demandwindow
    minutes = min(_DEMAND_MINUTES, key=lambda each: abs(each - (given or Decimal(15))))
    if given and given != minutes:
        message = _("Demand is measured over %(given)s minutes. The nearest that we can measure is %(minutes)d.")
        remarks.add("missing", message % {"given": given, "minutes": minutes})
    elif not given and any(charge.per in PER_KW or _goes_by_maximum_demand(charge) for charge in charges):
        remarks.add("reading", _("The record does not say how demand is measured. We take the highest 15 minutes."))
    return {"minutes": minutes}


def _goes_by_maximum_demand(charge: Charge) -> bool:
    return (charge.per in ("kw", "kva") and not charge.period) or any(block.up_to_per_kw for block in charge.blocks)


def _ratchet(record: Record, charges: Sequence[Charge], seasons: Seasons, remarks: Remarks) -> dict[str, Any]:
    shares = record.demandratchetpercentage or [Decimal(0)] * 12
    if record.lookbackpercent:
        counted = record.lookbackmonths if any(record.lookbackmonths or []) else None
        shares = [record.lookbackpercent * counts for counts in counted or [True] * 12]
    if not any(shares):
        return {}
    # Records give it as a fraction, though a few have a percentage.
    percent = plain(round(max(shares) * 100 if max(shares) <= 1 else max(shares), PLACES))
    if len(set(shares) - {Decimal(0)}) > 1:
        message = _("Not priced: a demand ratchet that differs by month (%(shares)s).")
        remarks.add("missing", message % {"shares": ", ".join(map(str, shares))})
        return {}
    periods = {charge.period for charge in charges if charge.per in PER_KW and charge.period}
    period = ""
    if any(map(_goes_by_maximum_demand, charges)):
        if periods:
            remarks.add("reading", _("We apply its ratchet to the maximum demand, and not to demand at set hours."))
    elif len(periods) == 1:
        (period,) = periods
        remarks.add("reading", _("We apply its ratchet to demand at set hours, the only demand that it bills."))
    else:
        message = _("Not priced: a demand ratchet of %(percent)s%%, since no charge here is on the maximum demand.")
        remarks.add("missing", message % {"percent": percent})
        return {}
    if not record.lookbackrange:
        remarks.add("reading", _("The record does not say how far back its ratchet looks. We take 11 months."))
    season = seasons.name(tuple(month for month in YEAR if shares[month - 1]))
    return {
        "ratchet_percent": percent,
        "ratchet_months": record.lookbackrange or 11,
        "ratchet_season": season,
        "ratchet_period": period,
    }


def _generation_rider(record: Record, schedule: Mapping[str, Any], remarks: Remarks) -> Tariff | None:
    """A rider, because a schedule that takes generation itself is offered only to those who generate."""
    own = Remarks()
    sells = any(tier.sell for tiers in record.energyratestructure for tier in tiers)
    generation = _GENERATION.get(bare(record.dgrules))
    if not generation and record.dgrules:
        remarks.add("unconfirmed", _('Not used: its rule for generation, "%(rule)s".') % {"rule": record.dgrules})
    if not generation and not sells:
        return None
    if not generation:
        own.add("reading", _("The record has a price for exports, and no rule. We pay it on every kWh received."))
    fields: dict[str, Any] = {"generation": generation or "net_billing"}
    if generation == "net_metering":
        fields["carry_forward"] = "kwh"
        own.add("reading", _("The record has no true-up rule. We carry surplus kWh to December, and then they lapse."))
        if sells:
            prices = {f"${tier.sell}": None for tiers in record.energyratestructure for tier in tiers if tier.sell}
            message = _("Not priced: %(prices)s per kWh exported. The record does not say when net metering pays it.")
            own.add("unconfirmed", message % {"prices": ", ".join(prices)})
    elif sells:
        fields["charges"], fields["hours"] = export_payments(record, own)
    else:
        own.add("missing", _("The record gives no price for exports."))
        fields["charges"] = [unpriced_exports()]
    if bare(record.dgrules) == "netbillinghourly":
        own.add("reading", _("The record nets use and exports within each hour. We go by each reading of the meter."))
    return Tariff(
        code=schedule["code"] + RIDER_SUFFIX,
        name=_("%(name)s, with your own generation") % {"name": schedule["name"]},
        kind="rider",
        starts=schedule["starts"],
        rules=(_rule(f"schedule is {schedule['code']}"),),
        notes=own.notes,
        **fields,
    )
