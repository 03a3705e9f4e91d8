"""Unmetered lights, with their poles and wiring, priced by the item."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from tariffs.engine.answers import read_number
from tariffs.engine.book import Rates
from tariffs.engine.language import gettext as _
from tariffs.engine.line import ZERO, Line, to_cents
from tariffs.engine.refusal import Refusal
from tariffs.engine.sheet import NotPriced
from tariffs.engine.tariff import Item, Tariff

MOST_OF_AN_ITEM = 1_000_000


class Light(NamedTuple):
    tariff: Tariff
    item: Item
    number: Decimal

    @property
    def kwh(self) -> Decimal:
        return (self.item.kwh or ZERO) * self.number

    def at(self, rates: Rates) -> Light:
        """As those rates price it, if they have it."""
        tariff = rates.tariffs.get(self.tariff.code, self.tariff)
        return next((Light(tariff, item, self.number) for item in tariff.items if item.code == self.item.code), self)

    def line(self) -> Line:
        price = self.item.price
        if price is None:
            raise NotPriced(
                _("Our copy of %(code)s has no price for: %(labels)s.")
                % {"code": self.tariff.code, "labels": self.item.label}
            )
        source = self.tariff.cite(self.item.source)
        return Line(self.item.label, self.number, "each", price, to_cents(self.number * price), source, "lighting")


def read_lights(rates: Rates, typed: Mapping[str, str]) -> list[Light]:
    """`typed` gives how many there are of each "schedule:item". Blanks and zeros are left out."""
    lights = [read_light(rates, name, text) for name, text in typed.items() if text.strip()]
    lights = [light for light in lights if light.number]
    for light in lights:
        _check_it_has_its_fixtures(light, lights)
    return lights


def read_light(rates: Rates, name: str, text: str) -> Light:
    code, _colon, item_code = name.partition(":")
    tariff = rates.find(code, "lighting")
    item = next((item for item in tariff.items if item.code.casefold() == item_code.strip().casefold()), None)
    if item is None:
        known = ", ".join(f"{tariff.code}:{item.code}" for item in tariff.items)
        raise Refusal(_('There is no light "%(name)s". There are: %(known)s.') % {"name": name, "known": known})
    with suppress(Refusal):
        if not (number := read_number(text)) % 1 and number <= MOST_OF_AN_ITEM:
            return Light(tariff, item, number)
    raise Refusal(_("Give a whole number up to %(most)s.") % {"most": f"{MOST_OF_AN_ITEM:,}"})


def _check_it_has_its_fixtures(light: Light, lights: Sequence[Light]) -> None:
    if not (fixtures := light.item.goes_with):
        return
    same_schedule = [other for other in lights if other.tariff is light.tariff]
    wanted = sum(other.number for other in same_schedule if other.item.goes_with == fixtures)
    if wanted > sum(other.number for other in same_schedule if other.item.code in fixtures):
        raise Refusal(
            _('"%(label)s" is given for more lights than there are of that kind.') % {"label": light.item.label}
        )
