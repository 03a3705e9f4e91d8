"""What a column of each kind of file can hold, and the headings that it goes by."""

from __future__ import annotations

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from estimator.usage.readers.vocabulary import PART


class Target(NamedTuple):
    label: Any
    patterns: tuple[str, ...]
    """Each must match all the words of a heading. The likeliest comes first."""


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
