"""How many of each light, pole and shorter burn a member has."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from django import forms
from django.utils.translation import gettext as _

from estimator.templatetags.figures import money
from tariffs.engine.book import Rates
from tariffs.engine.lights import read_light, read_lights
from tariffs.engine.refusal import Refusal
from tariffs.engine.tariff import Item, Tariff

LIGHT = "light-"


@dataclass(frozen=True)
class Boxes:
    heading: str
    fields: list[forms.BoundField]

    @property
    def in_use(self) -> bool:
        return any(field.value() for field in self.fields)


@dataclass(frozen=True)
class LightingSchedule:
    tariff: Tariff
    monthly: Boxes
    """Fixtures, poles and wiring, in the order of the rate book."""
    others: list[Boxes]

    @property
    def in_use(self) -> bool:
        return any(boxes.in_use for boxes in (self.monthly, *self.others))


class LightBoxes:
    """Adds a box for each lighting item to a form, whose `clean` then calls `check`."""

    def __init__(self, form: forms.Form, rates: Rates) -> None:
        self._form, self._rates = form, rates
        self._tariffs = rates.of_kind("lighting")
        self._items = {_key(tariff, item): (tariff, item) for tariff in self._tariffs for item in tariff.items}
        for key, (_tariff, item) in self._items.items():
            form.fields[LIGHT + key] = forms.CharField(
                label=item.label,
                help_text=_price_of(item),
                required=False,
                widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "off"}),
                validators=[partial(_check_one, rates, key)],
            )

    @property
    def schedules(self) -> list[LightingSchedule]:
        return [self._schedule(tariff) for tariff in self._tariffs]

    @property
    def in_use(self) -> bool:
        return any(self._form[LIGHT + key].value() for key in self._items)

    @property
    def typed(self) -> dict[str, str]:
        return {key: text for key in self._items if (text := self._form.cleaned_data.get(LIGHT + key))}

    def check(self) -> None:
        """An item that goes with a fixture is checked with just its own kind, so that the message lands beside it."""
        if any(name.startswith(LIGHT) for name in self._form.errors):
            return
        typed = self.typed
        for key in typed:
            try:
                read_lights(self._rates, self._of_its_kind(key, typed))
            except Refusal as refusal:
                self._form.add_error(LIGHT + key, str(refusal))

    def _of_its_kind(self, key: str, typed: Mapping[str, str]) -> dict[str, str]:
        tariff, item = self._items[key]
        kin = (other for other in tariff.items if other.code in item.goes_with or other.goes_with == item.goes_with)
        return {_key(tariff, other): typed.get(_key(tariff, other), "") for other in kin}

    def _schedule(self, tariff: Tariff) -> LightingSchedule:
        monthly, credits, once = Boxes("", []), Boxes(_("Shorter burns and credits"), []), Boxes(_("Paid once"), [])
        for item in tariff.items:
            boxes = once if item.one_time else credits if (item.price or 0) < 0 else monthly
            boxes.fields.append(self._form[LIGHT + _key(tariff, item)])
        return LightingSchedule(tariff, monthly, [boxes for boxes in (credits, once) if boxes.fields])


def _key(tariff: Tariff, item: Item) -> str:
    return f"{tariff.code}:{item.code}"


def _price_of(item: Item) -> str:
    if item.price is None:
        return _("We do not have its price.")
    pattern = _("%(price)s each, once.") if item.one_time else _("%(price)s a month each.")
    price = pattern % {"price": money(item.price)}
    return f"{price} {_('No longer installed, but still billed.')}" if item.closed else price


def _check_one(rates: Rates, key: str, text: str) -> None:
    try:
        if (light := read_light(rates, key, text)).number:
            light.line()
    except Refusal as refusal:
        raise forms.ValidationError(str(refusal)) from None
