"""Which column holds what, and the settings that a file cannot show by itself."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel

from estimator.accounts.importing.readings.day_columns import runs_in
from estimator.usage.readers.vocabulary import PART, words_of
from tariffs.engine.question import Question
from tariffs.engine.refusal import Refusal

ANSWER = "answer."
"""With a question's key after it, the column of that question's answers."""


class WrongLayout(Refusal):
    """The file can be imported once a column or a setting is changed."""

    layout: Layout | None = None
    """The layout to ask about, where reading the file has added to it."""


class Layout(BaseModel):
    columns: dict[str, str] = {}
    """Headings, by the key of their `Target`."""
    settings: dict[str, str] = {}
    channels: dict[str, str] = {}
    """One of `CHANNEL_CHOICES` by each channel's `label_key`. Blank for one that staff have been asked about."""
    flags: dict[str, str] = {}
    """Likewise, one of `FLAG_CHOICES`."""

    def setting(self, key: str) -> str:
        return self.settings.get(key) or next(iter(SETTINGS[key].choices))


class Target(NamedTuple):
    label: Any
    patterns: tuple[str, ...]
    """Each must match all the words of a heading. The likeliest comes first."""


class Setting(NamedTuple):
    label: Any
    kinds: tuple[str, ...]
    choices: dict[str, Any]
    """The default comes first."""


_ID = r"( ?(number|num|nbr|no|id|code|cd))?"
_WHO = r"((member|mbr|customer|cust|account|acct|billing|primary|full) ?)?"
_WHEN = r"( ?(date|dt|time|datetime|timestamp|stamp|ts|dttm|local|utc|gmt))*"
_SPAN = r"((interval|intvl|int|usage|local|utc|gmt|service|svc|bill|billing|period|read|reading|hour|date|time) ?)*"
_ENERGY = r"(k ?wh|wh|mwh|usage|use|used|energy|consumption)"
_NO_AMOUNT = (
    r"(?!.*\b(per|cost|price|status|flag|quality|mult(iplier)?$|kvarh?|kvah?|kw(?! h)|demand"
    rf"|prev|previous|prior|begin|beginning|start|date|time|{PART}|solar|pv|produc\w+|del\w* (or )?rec\w*)\b)"
)
_NO_READ = r"(?!.*\b(register|reg|read|reading|rdg|cumulative|index)\b)"
_RECEIVED = (
    r"(?!.*\b(class|code|type|id|no|num|nbr|number|count|batch)\b)"
    r".*\b(received|rec|recv|rcvd?|export\w*|reverse|to grid|k?wh (rev|out)|(rev|out) (k?wh|read\w*))\b.*"
)
_DELIVERED = r".*\b(delivered|del|dlvd?|import\w*|forward|fwd|from grid|kwh in)\b.*"
_READ = rf"((meter|register|current|curr|present|end|ending|cumulative|dial|midnight|daily|raw|{_ENERGY}) )*"
_NUMBER = Target(
    _("Account number"), (rf"(account|acct|acc){_ID}", r"(member|mbr|customer|cust) ?(number|num|nbr|no|id)|number")
)
_METER = Target(
    _("Meter"),
    (
        rf"((ami|amr|electric|elec) )?(meter|mtr)( serial| badge)?{_ID}",
        rf"(serial|device|badge|endpoint){_ID}|meter name",
    ),
)
_SCHEDULE = Target(_("Schedule"), (rf"(current )?(rate ?)?(schedule|sched|sch|rate|tariff){_ID}",))
_OF_SERVICE = r"(date )?((service|svc|account|acct) )?"
_RIDERS = Target(_("Riders"), (rf"(rate )?riders?( codes?|{_ID})",))
_LIGHTS = Target(_("Lights, as schedule:item=number"), (r"((outdoor|security|area|yard) )?lights?",))
_LOCATION = Target(
    _("Service or location number"),
    (
        rf"((service|svc|serv|srv) )?(location|loc|premises?|point){_ID}",
        r"(service|svc|serv|srv) ?(number|num|nbr|no|id)",
    ),
)
_START = rf"{_SPAN}(start|starting|begin|beginning|from|first( day)?){_WHEN}"
_END = rf"{_SPAN}(end|ending|to|through|thru|last( day)?){_WHEN}"
_EARLIER = r"(previous|prev|prior)"
_OF_A_DAY = r"(read|reading|usage|use|interval|start|service|operating|trade|meter|data|current|present|local|utc|gmt)"

TARGETS = {
    "accounts": {
        "number": _NUMBER,
        "name": Target(_("Name"), (rf"{_WHO}name", r"(last ?|sur)name|member|customer")),
        "first_name": Target(_("First name, if apart"), (r"(first|given) ?name",)),
        "address": Target(
            _("Service address"),
            (
                r"(service|svc|serv|premises?|location) ?(address|addr)( line)?",
                r"(street )?(address|addr)( line)?|street",
            ),
        ),
        "town": Target(_("Town, if apart"), (r"((service|svc) )?(city|town)",)),
        "phone": Target(_("Phone"), (rf"{_WHO}(phone|telephone|tel){_ID}", r".*\b(phone|mobile|cell)\b.*")),
        "email": Target(_("Email"), (rf"{_WHO}e ?mail( ?(address|addr))?",)),
        "meter": _METER,
        "schedule": _SCHEDULE,
        "riders": _RIDERS,
        "lights": _LIGHTS,
        "location": _LOCATION,
        "multiplier": Target(
            _("Meter multiplier"), (r"((meter|mtr|billing|bill|kwh|ct) )*(multiplier|mult|mltp?r|constant)( factor)?",)
        ),
        "status": Target(
            _("Status: active or closed"),
            (
                rf"((account|acct|service|svc|member) )?(status|stat|sts){_ID}",
                r"(is )?(in)?active( flag| ind| y n)?|closed flag",
            ),
        ),
        "meter_set": Target(
            _("Day that the meter was set"),
            (r"(date )?(meter|mtr) (set|install\w*|exchanged?|changed?)( date| dt)?", r"(set|install\w*) (date|dt)"),
        ),
        "meter_removed": Target(
            _("Day that the meter was removed"), (r"(date )?((meter|mtr) )?(removed?|removal|pulled)( date| dt)?",)
        ),
        "effective": Target(
            _("Day that the rate took effect"),
            (r"(date )?(rate )?(effective|eff)( date| dt| from| on)?|rate (start|change)( date| dt)?",),
        ),
        "connected": Target(
            _("First day of service"),
            (
                rf"{_OF_SERVICE}(connect(ed|ion)?|conn|moved? ?in|turn ?on)( date| dt| on)?",
                rf"{_OF_SERVICE}(start(ed)?|begin|open(ed)?|from)( date| dt| on)?",
            ),
        ),
        "disconnected": Target(
            _("Last day of service"),
            (
                rf"{_OF_SERVICE}(disconnect(ed|ion)?|disconn|disco?|moved? ?out|turn ?off)( date| dt| on)?",
                rf"{_OF_SERVICE}(end(ed)?|stop|closed?|final|term(ination)?|to)( date| dt| on)?",
            ),
        ),
        "read_day": Target(_("Day of the month that the meter is read"), (r"(meter )?read(ing)? ?day",)),
        "answers": Target(_("Answers, as key=value"), (r"answers",)),
    },
    "intervals": {
        "meter": _METER,
        "date": Target(
            _("Date, if apart from the time"),
            (
                r"((read|reading|usage|interval|start) ?)?(date|dt)",
                rf"({_OF_A_DAY} ?)+(date|dt|day)|date( of)? {_OF_A_DAY}|day",
            ),
        ),
        "start": Target(
            _("Time that each reading starts"), (_START, rf"{_SPAN}(time ?stamp|date ?time|time|ts|dttm){_WHEN}")
        ),
        "end": Target(_("Time that each reading ends"), (rf"{_SPAN}end(ing)? time", _END, r"he")),
        "zone": Target(_("Time zone, where it may be UTC"), (r"time ?zone|tz",)),
        "previous": Target(
            _("The meter's previous read"),
            (rf"({_ENERGY} )?({_EARLIER}|start(ing)?|begin(ning)?)( meter| {_ENERGY})? (read|reading|rdg)( kwh)?",),
        ),
        "previous_date": Target(_("Date of the previous read"), (rf"{_EARLIER}( read| reading)? (date|dt)",)),
        "minutes": Target(_("Length in minutes"), (r"((interval|duration|length) )*(minutes|mins?)|interval length",)),
        "received": Target(
            _("Energy received from the member"), (_NO_AMOUNT + _NO_READ + _RECEIVED, _NO_AMOUNT + _RECEIVED)
        ),
        "net": Target(
            _("Net energy, negative when exporting"),
            (rf"net( {_ENERGY})*|{_ENERGY} net", rf"({_ENERGY} )?net( {_ENERGY})? (read|reading|register)( kwh)?"),
        ),
        "delivered": Target(
            _("Energy delivered to the member, or the meter's read"),
            (
                _NO_AMOUNT + _NO_READ + _DELIVERED,
                rf"(interval |daily )?{_ENERGY}( {_ENERGY})*",
                rf"{_NO_AMOUNT}{_NO_READ}.*\b(kwh|wh)|(interval )?(value|quantity)",
                _NO_AMOUNT + _DELIVERED,
                rf"total {_READ}({_ENERGY}|read|reading)",
                rf"{_READ}(read|reading|rdg)( value| {_ENERGY})?",
                rf"{_READ}(register|index|cumulative|odometer)( value| {_ENERGY})?",
                rf"{_NO_AMOUNT}.*\b(kwh|wh)\b.*",
            ),
        ),
        "direction": Target(
            _("Direction of each row"), (r"((flow|energy) )?(direction|dir)|flow|del\w* (or )?rec\w*",)
        ),
        "unit": Target(_("Unit of each row"), (r"units?( of measure)?|uom( code)?",)),
        "channel": Target(
            _("Channel of each row"),
            (
                rf"(meter )?(channel|chan|chnl|ch|stream)({_ID}| name)",
                r"(register|reg) ?(number|num|nbr|no|id|code|name)?",
            ),
        ),
        "kind": Target(
            _("What each row measures"),
            (
                r"(channel|chan|register) (description|desc|name)",
                r"((read|reading|data|measurement|register|value|usage|channel) )?type|measure(ment)?|commodity",
            ),
        ),
        "status": Target(
            _("Status or quality flag"),
            (
                rf"((read|reading|data|interval|vee|validation|value|del|delivered|{_ENERGY}) )*"
                r"(status|quality|qual|flags?|qc|condition)( code| flag| cd| description| desc| indicator| ind)?",
                r"(is )?(missing|valid|gap)( flag)?|read(ing)? code",
            ),
        ),
        "remark": Target(
            _("A remark that may say missing or estimated"),
            (r"((read|reading|data) )?(source|method|notes?|comments?|remarks?)",),
        ),
        "estimated": Target(
            _("Whether it is an estimate"), (r"(is |actual (or )?)?(estimated?|est)( flag| ind\w*| read\w*| actual)?",)
        ),
        "multiplier": Target(
            _("Multiplier"),
            (
                r"((meter|mtr|billing|bill|kwh|ct|register) )*(multiplier|mult|multi|mltp?r|constant)( factor| value)?",
                r"ct ratio|(meter|mtr|billing|multiplying) factor",
            ),
        ),
        "total": Target(
            _("The day's total, where a row holds a day"),
            (rf"((daily|day|{_ENERGY}) )*(total|sum|tot)( daily| day| {_ENERGY})*|(daily )?{_ENERGY}",),
        ),
    },
    "bills": {
        "number": _NUMBER,
        "first": Target(_("First day"), (_START, r"(previous|prev|prior) read(ing)? (date|dt)")),
        "last": Target(_("Last day"), (_END, r"((current|present) )?read(ing)? (date|dt)")),
        "amount": Target(
            _("Amount billed"),
            (r"((bill|billed|total) )?(amount|amt)( billed| usd)?|current charges", r"total( bill| charges)?|billed"),
        ),
        "kwh": Target(_("kWh"), (r"((billed|total|usage) )?kwh( used| usage| billed)?", r"usage|.*\bk ?wh")),
        "kw": Target(_("Demand in kW"), (r"((billed|billing|max|peak) )?(kw|demand)( kw| demand)?",)),
        "schedule": _SCHEDULE,
        "meter": _METER,
        "location": _LOCATION,
        "status": Target(
            _("Status: billed or cancelled"),
            (r"((bill|trans|transaction) )?(status|type)|(cancell?ed|cancel|void(ed)?|reversed|reversal)( flag)?",),
        ),
    },
    "codes": {
        "code": Target(_("The billing system's code"), (r"((billing|cis|their|old) )?(system )?(rate )?code",)),
        "schedule": _SCHEDULE,
        "riders": _RIDERS,
        "lights": _LIGHTS,
    },
}
_NEEDED = {
    "accounts": [["number"]],
    "intervals": [["meter"], ["start", "end", "date"], ["delivered", "net"]],
    "bills": [["number"], ["first"], ["last"], ["amount"]],
    "codes": [["code"], ["schedule", "riders", "lights"]],
}
_FROM_FILE = _("Work it out from the file")
SETTINGS = {
    "dates": Setting(
        _("Dates such as 3/4/2026"),
        ("accounts", "intervals", "bills"),
        {"mdy": _("Month first"), "dmy": _("Day first")},
    ),
    "decimal": Setting(
        _("Decimal mark"),
        ("intervals", "bills"),
        {"auto": _FROM_FILE, "point": _("A point: 1,234.5"), "comma": _("A comma: 1.234,5")},
    ),
    "unit": Setting(_("Unit, where the file names none"), ("intervals",), {"kwh": _("kWh"), "wh": _("Wh")}),
    "clock": Setting(
        _("Times that name no zone"),
        ("intervals",),
        {
            "auto": _("Local time, if the file agrees; UTC in CMEP"),
            "local": _("Local time, with daylight saving"),
            "standard": _("Standard time all year"),
            "utc": _("UTC"),
        },
    ),
    "times": Setting(
        _("Times whose heading says neither start nor end"),
        ("intervals",),
        {"auto": _FROM_FILE, "start": _("Each reading's start"), "end": _("Each reading's end")},
    ),
    "length": Setting(
        _("Minutes in a reading"),
        ("intervals",),
        {"auto": _FROM_FILE, "5": "5", "15": "15", "30": "30", "60": "60", "1440": _("A whole day")},
    ),
    "values": Setting(
        _("What the amounts are"),
        ("intervals",),
        {"auto": _FROM_FILE, "energy": _("Each reading's own energy"), "totals": _("The meter's running total")},
    ),
    "multiplier": Setting(
        _("The meter's multiplier"),
        ("intervals",),
        {"auto": _FROM_FILE, "apply": _("Multiply the amounts by it"), "included": _("The amounts include it")},
    ),
    "hour_25": Setting(
        _("A 25th hour's column"),
        ("intervals",),
        {"auto": _FROM_FILE, "repeated": _("The hour that autumn repeats"), "last": _("The last hour of that day")},
    ),
    "shared_day": Setting(
        _("When one bill ends on the date that the next starts"),
        ("bills",),
        {
            "none": _("That does not happen"),
            "later": _("That day is on the later bill"),
            "earlier": _("That day is on the earlier bill"),
        },
    ),
    "encoding": Setting(
        _("Accents, where the file is not Unicode"),
        ("accounts", "intervals", "bills", "codes"),
        {
            "auto": _("Windows, if the file agrees"),
            "cp1252": _("Windows (cp1252)"),
            "cp850": _("DOS, western (cp850)"),
            "cp437": _("DOS, United States (cp437)"),
            "mac-roman": _("Old Mac (mac-roman)"),
        },
    ),
}
CHANNEL_CHOICES = {
    "delivered": _("Energy delivered to the member"),
    "received": _("Energy received from the member"),
    "net": _("Net energy, negative when exporting"),
    "ignore": _("Something else: ignore it"),
}
FLAG_CHOICES = {"good": _("A good reading"), "estimated": _("An estimate"), "missing": _("No reading")}
_NOT_BESIDE_HOURS = ("delivered", "received", "net", "end", "previous", "previous_date", "zone")


def label_key(text: str) -> str:
    """A channel or a flag, however a spreadsheet or a person has spelled it."""
    return re.sub(r"^0*(\d+)(\.0)?$", r"\1", " ".join(text.casefold().split()))[:40]


def targets_of(kind: str, questions: Sequence[Question] = ()) -> dict[str, Target]:
    asked = {f"{ANSWER}{each.key}": Target(each.text, (re.escape(words_of(each.key)),)) for each in questions}
    return TARGETS[kind] | (asked if kind == "accounts" else {})


def settings_of(kind: str) -> dict[str, Setting]:
    return {key: setting for key, setting in SETTINGS.items() if kind in setting.kinds}


def guess_columns(targets: Mapping[str, Target], headings: Sequence[str]) -> dict[str, str]:
    free = {heading: words_of(heading) for heading in headings}
    columns = {}
    if "delivered" in targets:
        runs = runs_in(headings)
        in_runs = {heading for run in runs for heading in (*run.headings, *run.flags)}
        free = {heading: words for heading, words in free.items() if heading not in in_runs}
        left_out = _NOT_BESIDE_HOURS if runs else ("total",)
        targets = {key: target for key, target in targets.items() if key not in left_out}
    for key, target in targets.items():
        matches = (each for pattern in target.patterns for each, words in free.items() if re.fullmatch(pattern, words))
        if heading := next(matches, None):
            columns[key] = heading
            del free[heading]
    end_dates = [heading for heading, words in free.items() if words == "end date"]
    if end_dates and "date" in targets and "end" in columns and not columns.keys() & {"date", "start"}:
        columns["date"] = end_dates[0]
    return columns


def check_layout(layout: Layout, kind: str, targets: Mapping[str, Target], headings: Sequence[str]) -> None:
    for key, heading in layout.columns.items():
        _require_one_of(key, list(targets))
        _require_one_of(heading, headings)
        if list(layout.columns.values()).count(heading) > 1:
            raise WrongLayout(gettext('The column "%(heading)s" is chosen twice.') % {"heading": heading})
    for key, value in layout.settings.items():
        _require_one_of(key, list(settings_of(kind)))
        _require_one_of(value, list(SETTINGS[key].choices))
    for chosen, choices in ((layout.channels, CHANNEL_CHOICES), (layout.flags, FLAG_CHOICES)):
        for value in filter(None, chosen.values()):
            _require_one_of(value, list(choices))
    for any_of in _needed(kind, headings):
        if not layout.columns.keys() & any_of:
            message = gettext("Choose the column for: %(label)s (%(key)s).")
            raise WrongLayout(message % {"label": targets[any_of[0]].label, "key": any_of[0]})


def _needed(kind: str, headings: Sequence[str]) -> list[list[str]]:
    """CMEP has no headings, and a row for each day has no one column of energy."""
    if kind != "intervals":
        return _NEEDED[kind]
    if not headings:
        return []
    return [["meter"], ["date", "start"]] if runs_in(headings) else _NEEDED[kind]


def wrong_setting(cause: str, key: str) -> WrongLayout:
    message = gettext('%(cause)s Change the setting "%(label)s" (--%(flag)s).')
    return WrongLayout(message % {"cause": cause, "label": SETTINGS[key].label, "flag": key.replace("_", "-")})


def _require_one_of(given: str, known: Sequence[str]) -> None:
    if given not in known:
        message = gettext('"%(given)s" is not one of: %(known)s.')
        raise WrongLayout(message % {"given": given, "known": ", ".join(known) or gettext("none")})
