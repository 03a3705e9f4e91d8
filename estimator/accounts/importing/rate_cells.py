"""Cells that name schedules, riders and lights, read against the rate book."""

from __future__ import annotations

import re
from collections import Counter

from django.utils.translation import gettext as _

from estimator.accounts.importing.storing import codes_of
from tariffs.engine.book import Book
from tariffs.engine.lights import MOST_OF_AN_ITEM
from tariffs.engine.refusal import Refusal

_NONE = ("", "none", "no", "n", "0")
_COUNTED = re.compile(r"(?P<name>.+?)(?: ?[=*] ?| x ?)(?P<count>\d{1,9})(?:\.0+)?", re.IGNORECASE)


class RateCells:
    """`schedules`, `riders` and `lighting` give the book's spelling of each code, by that code without case."""

    def __init__(self, book: Book) -> None:
        self.schedules, self.riders = codes_of(book, "schedule"), codes_of(book, "rider")
        self.lighting = codes_of(book, "lighting")
        lighting = (tariff for tariff in book.tariffs if tariff.kind == "lighting")
        self._lights = {f"{tariff.code}:{item.code}" for tariff in lighting for item in tariff.items}

    def schedule(self, text: str) -> str:
        """As the book spells it, or else as it came."""
        return self.schedules.get(text.casefold()) or self.lighting.get(text.casefold(), text)

    def rider_list(self, text: str) -> list[str]:
        parts = [part.strip() for part in re.split(r"[,;|+]", text)]
        codes = [code for part in parts for code in ([part] if part.casefold() in self.riders else part.split())]
        spelled = (self.riders.get(code.casefold(), code) for code in codes)
        return list(dict.fromkeys(code for code in spelled if code.casefold() in self.riders or not _is_none(code)))

    def lights(self, text: str, schedule: str = "") -> dict[str, str]:
        """An item needs no schedule before it if only one has it, or if the row's own `schedule` does."""
        counts: Counter[str] = Counter()
        for part in (part.strip() for part in re.split(r"[,;|+]", text)):
            if _is_none(part):
                continue
            counted = _COUNTED.fullmatch(part)
            name, count = (counted["name"].casefold(), int(counted["count"])) if counted else (part.casefold(), 1)
            fitting = [light for light in self._lights if f":{light.casefold()}".endswith(f":{name}")]
            fitting = [light for light in fitting if light.startswith(f"{schedule}:")] or fitting
            if len(fitting) != 1 or count > MOST_OF_AN_ITEM:
                raise Refusal(_("A light is not one of the rate book's, written as schedule:item=number."))
            counts[fitting[0]] += count
        return {light: str(count) for light, count in counts.items() if count}


def _is_none(text: str) -> bool:
    return text.casefold() in _NONE
