"""Which column holds what, and the settings that a file cannot show by itself."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pydantic import BaseModel

from estimator.accounts.importing.readings.day_columns import runs_in
from estimator.accounts.importing.targets import TARGETS, Target
from estimator.usage.readers.vocabulary import words_of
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


class Setting(NamedTuple):
    label: Any
    kinds: tuple[str, ...]
    choices: dict[str, Any]
    """The default comes first."""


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
