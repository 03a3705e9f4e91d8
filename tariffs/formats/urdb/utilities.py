"""Which utility an entry belongs to, and finding one by its name or EIA id."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.field_names import api_name, tidied

_MOST_NAMED = 8
_LONGEST_NAME = 200
# URDB shortens these words in some names and not in others.
_SHORT_FORMS = {
    "cooperative": "coop",
    "electric": "elec",
    "association": "assn",
    "corporation": "corp",
    "membership": "member",
    "company": "co",
    "incorporated": "inc",
}


class Utility(NamedTuple):
    """Two are the same only if both parts are. Either may be blank."""

    name: str
    eiaid: str

    def __str__(self) -> str:
        name = self.name or _("No utility named")
        return _("%(name)s (EIA id %(id)s)") % {"name": name, "id": self.eiaid} if self.eiaid else name

    def may_be(self, other: Utility) -> bool:
        """Whether whatever this one says of itself is true of the other."""
        return self.eiaid in ("", other.eiaid) and (not self.name or _words(self.name) == _words(other.name))

    def is_found_by(self, typed: str) -> bool:
        if typed.strip().isdecimal():
            return self.eiaid == _eiaid(typed)
        name = "".join(_words(self.name))
        return all(word in name or word in self.name.lower() for word in _words(typed))


def utility_of(entry: Any) -> Utility:
    """Only these two fields are looked at, since most entries of the bulk download are passed over."""
    named = {"utility": "", "eiaid": ""}
    for key, value in entry if isinstance(entry, tuple) else ():
        if value and (name := api_name(key)) in named:
            named[name] = " ".join(str(tidied(value)).split())[:_LONGEST_NAME]
    return Utility(named["utility"], _eiaid(named["eiaid"]))


def _eiaid(text: str) -> str:
    return text.strip().removesuffix(".0").lstrip("0")


def _words(name: str) -> list[str]:
    joined = re.sub(r"['’.]|(?<=\bco)-(?=op)", "", name.lower())
    return [_SHORT_FORMS.get(word, word) for word in re.findall(r"\w+", joined)]


def owners(spellings: Iterable[Utility]) -> dict[Utility, Utility]:
    """The utility that each spelling stands for. One that lacks a part joins another only if just one fits."""
    found: dict[Utility, Utility] = {}
    by_part: dict[object, list[Utility]] = {}
    for spelling in sorted(spellings, key=lambda spelling: spelling.count("")):
        parts = (spelling.eiaid, tuple(_words(spelling.name)), None)
        likely = by_part.get(parts[0] or parts[1] or None, [])
        fitting = [utility for utility in likely[: _MOST_NAMED * 10] if spelling.may_be(utility)]
        found[spelling] = fitting[0] if len(fitting) == 1 else spelling
        if found[spelling] == spelling:
            for part in parts:
                by_part.setdefault(part, []).append(spelling)
    return found


def record_counts(spellings: Counter[Utility]) -> Counter[Utility]:
    counts: Counter[Utility] = Counter()
    for spelling, utility in owners(spellings).items():
        counts[utility] += spellings[spelling]
    return counts


class SeveralUtilities(Refusal):
    """The file does not settle whose records to take."""


def only_utility(utilities: Collection[Utility], typed: str) -> Utility:
    """With nothing typed, the file's only one. A whole name is preferred to names that contain it."""
    found = [utility for utility in utilities if utility.is_found_by(typed)]
    if _words(typed):
        found = [utility for utility in found if _words(utility.name) == _words(typed)] or found
    if len(found) == 1:
        return found[0]
    if not found:
        raise Refusal(_('This file has no utility "%(typed).80s". Try a part of its name.') % {"typed": typed})
    if typed:
        message = _('%(count)s utilities fit "%(typed).80s". Give --utility the whole name or EIA id of one: %(names)s')
    else:
        message = _("This file has %(count)s utilities. Give --utility the name or EIA id of one: %(names)s")
    names = "; ".join(map(str, found[:_MOST_NAMED])) + ("…" if len(found) > _MOST_NAMED else ".")
    raise SeveralUtilities(message % {"count": f"{len(found):,}", "typed": typed, "names": names})
