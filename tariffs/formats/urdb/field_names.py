"""An entry's fields under the API's names and in its shapes, however the bulk JSON or CSV wrote them."""

from __future__ import annotations

import json
import re
from decimal import Decimal
from typing import Any

from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.entries import too_deep

_MOST_DEPTH = 12
_API_NAMES = {
    "_id": "label",
    "ratename": "name",
    "utilityname": "utility",
    "effectivedate": "startdate",
    "isdefault": "is_default",
    "latestupdate": "latest_update",
    "supercedes": "supersedes",
    "demandmin": "peakkwcapacitymin",
    "demandmax": "peakkwcapacitymax",
    "mindemand": "peakkwcapacitymin",
    "maxdemand": "peakkwcapacitymax",
    "demandhist": "peakkwcapacityhistory",
    "energymin": "peakkwhusagemin",
    "energymax": "peakkwhusagemax",
    "minenergy": "peakkwhusagemin",
    "maxenergy": "peakkwhusagemax",
    "energyhist": "peakkwhusagehistory",
    "voltagemin": "voltageminimum",
    "voltagemax": "voltagemaximum",
    "servicemin": "voltageminimum",
    "servicemax": "voltagemaximum",
    "energyratestrux": "energyratestructure",
    "demandratestrux": "demandratestructure",
    "flatdemandstrux": "flatdemandstructure",
    "coincidentratestrux": "coincidentratestructure",
    "energyweekdaysched": "energyweekdayschedule",
    "energyweekendsched": "energyweekendschedule",
    "demandweekdaysched": "demandweekdayschedule",
    "demandweekendsched": "demandweekendschedule",
    "coincidentsched": "coincidentschedule",
    "demandrateunits": "demandrateunit",
    "flatdemandunits": "flatdemandunit",
    "coincidentrateunits": "coincidentrateunit",
    "demandreactpwrcharge": "demandreactivepowercharge",
}
# The bulk JSON wraps tiers, dates, ids and long numbers in objects of one key.
_WRAPPERS = {
    *("energyratetiers", "demandratetiers", "flatdemandtiers", "coincidentratetiers"),
    *("$date", "$oid", "$numberlong", "$numberint", "$numberdouble", "$numberdecimal"),
}
# The bulk CSV has a column for each figure of a tier, and for each month.
_TIER_COLUMN = re.compile(
    r"((?:energyrate|demandrate|flatdemand|coincidentrate)structure)/period(\d{1,3})/tier(\d\d?)(\w+)"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHLY_LISTS = {
    "flatdemandmonth": "flatdemandmonths",
    "lookbackmonth": "lookbackmonths",
    "demandratchetpercentage": "demandratchetpercentage",
    "fueladjustmentsmonthly": "fueladjustmentsmonthly",
}
_MONTH_COLUMN = re.compile(rf"({'|'.join(_MONTHLY_LISTS)})s?[_/]?({'|'.join(_MONTHS)}|1[01]|\d)")
_LISTS = ("schedule", "structure", "revisions", *_MONTHLY_LISTS.values())
_OLD_PYTHON_LONG = re.compile(r"(?<=\d)L\b")


def api_name(given: str) -> str:
    name = given.strip().lower()
    return _API_NAMES.get(name.replace(" ", ""), name)


def api_fields(entry: Any) -> Any:
    fields = tidied(entry)
    return _gathered(fields) if isinstance(fields, dict) else fields


def tidied(value: Any, depth: int = 0, *, is_free_text: bool = False) -> Any:
    """An object arrives as a tuple of pairs, and leaves as a dict without its blank fields."""
    if depth > _MOST_DEPTH:
        raise too_deep()
    if isinstance(value, str):
        return value.replace("\0", "").encode(errors="replace").decode()
    if isinstance(value, list):
        return [item if type(item) is int else tidied(item, depth + 1, is_free_text=is_free_text) for item in value]
    if not isinstance(value, tuple):
        return value
    fields: dict[str, Any] = {}
    for key, given in value:
        name = tidied(key).strip() if is_free_text else api_name(tidied(key))
        if name.endswith(_LISTS) and isinstance(given, str):
            given = _list_in(given)
        field = tidied(given, depth + 1, is_free_text=name.endswith("attrs"))
        if is_free_text and field in (None, ""):
            fields.setdefault(name, "")  # The price may be in the name.
        elif field not in (None, "", "[]") and fields.setdefault(name, field) != field:
            raise Refusal(_('"%(name).60s" is given twice, with different values.') % {"name": name})
    if len(fields) == 1 and set(fields) <= _WRAPPERS:
        return fields.popitem()[1]
    return {name: field for name, field in fields.items() if field != []}


def _list_in(cell: str) -> Any:
    """What cannot be read stays text, so that the record's check names its field."""
    try:
        written = _OLD_PYTHON_LONG.sub("", cell).replace("'", '"').lower().replace("none", "null")
        return json.loads(written, parse_float=Decimal, parse_constant=str, object_pairs_hook=tuple)
    except (ValueError, ArithmeticError, RecursionError):
        return cell


def _gathered(fields: dict[str, Any]) -> dict[str, Any]:
    plain: dict[str, Any] = {}
    lists: dict[str, list[Any]] = {}
    for name, value in fields.items():
        if column := _TIER_COLUMN.fullmatch(name):
            tiers = _item(lists.setdefault(column[1], []), int(column[2]), list)
            _item(tiers, int(column[3]), dict)[column[4]] = value
        elif column := _MONTH_COLUMN.fullmatch(name):
            month = int(column[2]) if column[2].isdecimal() else _MONTHS.index(column[2])
            # A blank month has no ratchet and no fuel price, but its period of demand cannot be assumed.
            blank = None if column[1] == "flatdemandmonth" else 0
            lists.setdefault(_MONTHLY_LISTS[column[1]], [blank] * 12)[month] = value
        else:
            plain[name] = value
    return lists | plain


def _item(items: list[Any], index: int, kind: type) -> Any:
    items.extend(kind() for _missing in range(index + 1 - len(items)))
    return items[index]
