"""A JSON file of URDB records: one, a list, or the API's envelope; with the API's names or the bulk download's."""

from __future__ import annotations

import json
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.text import text_of
from tariffs.formats.urdb.record import Record, bare
from tariffs.formats.yaml_book import placed_faults

MOST_RECORDS = 500
_MOST_DEPTH = 12
_MOST_VALUES = 1_000_000
_MOST_VALUES_OF_A_RECORD = 20_000
"""A record with every grid has about 1,500. Checking one makes a report of each value at fault."""

_API_NAMES = {
    "_id": "label",
    "ratename": "name",
    "utilityname": "utility",
    "effectivedate": "startdate",
    "demandmin": "peakkwcapacitymin",
    "demandmax": "peakkwcapacitymax",
    "mindemand": "peakkwcapacitymin",
    "maxdemand": "peakkwcapacitymax",
    "energymin": "peakkwhusagemin",
    "energymax": "peakkwhusagemax",
    "energyratestrux": "energyratestructure",
    "demandratestrux": "demandratestructure",
    "flatdemandstrux": "flatdemandstructure",
    "coincidentratestrux": "coincidentratestructure",
    "energyweekdaysched": "energyweekdayschedule",
    "energyweekendsched": "energyweekendschedule",
    "demandweekdaysched": "demandweekdayschedule",
    "demandweekendsched": "demandweekendschedule",
    "demandrateunits": "demandrateunit",
    "flatdemandunits": "flatdemandunit",
}
# The bulk download wraps tiers, dates and ids in objects of one key.
_WRAPPERS = {"energyratetiers", "demandratetiers", "flatdemandtiers", "coincidentratetiers", "$date", "$oid"}
_SIGNS_OF_A_RATE = {"energyratestructure", "demandratestructure", "flatdemandstructure", "utility", "eiaid"}
_SIGNS_OF_A_RATE |= {"fixedchargefirstmeter", "fixedmonthlycharge"}


def read_records(content: bytes) -> list[Record]:
    document = _tidied(_parsed(text_of(content)), 0)
    if isinstance(document, dict) and "error" in document:
        raise Refusal(_("This file holds an error from OpenEI, not rates: %(error).200s") % document)
    entries = document.get("items", document) if isinstance(document, dict) else document
    entries = entries if isinstance(entries, list) else [entries]
    if not entries or entries == [{}]:
        raise Refusal(_("This file holds no URDB records."))
    if len(entries) > MOST_RECORDS:
        raise Refusal(_("A file can hold at most %(most)d URDB records.") % {"most": MOST_RECORDS})
    return [_record(entry, number) for number, entry in enumerate(entries, 1)]


def _parsed(text: str) -> Any:
    # Every value follows one of these marks.
    if sum(map(text.count, ",[:")) > _MOST_VALUES:
        raise Refusal(_("A file of URDB records can hold at most %(most)s values.") % {"most": f"{_MOST_VALUES:,}"})
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=str, object_pairs_hook=tuple, strict=False)
    except json.JSONDecodeError as error:
        message = _("This file is not JSON that we can read. Line %(line)d, column %(column)d: %(fault)s.")
        raise Refusal(message % {"line": error.lineno, "column": error.colno, "fault": error.msg}) from None
    except RecursionError:
        raise _too_deep() from None
    except (ValueError, ArithmeticError):
        raise Refusal(_("This file holds a number that is too long to read.")) from None


def _tidied(value: Any, depth: int, *, is_free_text: bool = False) -> Any:
    """An object arrives as a tuple of pairs, so that a name given twice shows."""
    if depth > _MOST_DEPTH:
        raise _too_deep()
    if isinstance(value, str):
        return value.replace("\0", "").encode(errors="replace").decode()
    if isinstance(value, list):
        return [_tidied(each, depth + 1, is_free_text=is_free_text) for each in value]
    if not isinstance(value, tuple):
        return value
    fields: dict[str, Any] = {}
    for key, given in value:
        name = _tidied(key, depth).strip()
        name = name if is_free_text else _API_NAMES.get(name.lower(), name.lower())
        each = _tidied(given, depth + 1, is_free_text=name.endswith("attrs"))
        if each not in (None, "") and fields.setdefault(name, each) != each:
            raise Refusal(_('"%(name).60s" is given twice, with different values.') % {"name": name})
    if len(fields) == 1 and set(fields) <= _WRAPPERS:
        return fields.popitem()[1]
    return {name: each for name, each in fields.items() if each != []}


def _too_deep() -> Refusal:
    return Refusal(_("This file is nested too deeply to be URDB records."))


def _values_in(value: Any) -> int:
    if isinstance(value, dict):
        return 1 + sum(map(_values_in, value.values()))
    if isinstance(value, list):
        return 1 + sum(map(_values_in, value))
    return 1


def _record(entry: Any, number: int) -> Record:
    if not isinstance(entry, dict) or not _SIGNS_OF_A_RATE & set(map(bare, entry)):
        raise Refusal(_("Entry %(number)d is not a URDB record: it has no utility and no prices.") % {"number": number})
    if _values_in(entry) > _MOST_VALUES_OF_A_RECORD:
        message = _("Entry %(number)d is too large: a URDB record can hold at most %(most)s values.")
        raise Refusal(message % {"number": number, "most": f"{_MOST_VALUES_OF_A_RECORD:,}"})
    try:
        return Record.model_validate(entry)
    except ValidationError as error:
        place = _("Record %(number)d (%(name).80s)") % {"number": number, "name": entry.get("name", _("no name"))}
        raise Refusal("\n".join(placed_faults(entry, error, place))) from None
