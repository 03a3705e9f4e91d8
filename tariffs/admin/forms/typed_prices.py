"""Prices as a clerk copies them from a rate book, in cents or in dollars."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from tariffs.engine.answers import read_number
from tariffs.engine.parts import plain
from tariffs.engine.refusal import Refusal

_PRICE = re.compile(
    r"(?P<dollars>\$)?\s*(?P<digits>[\d.,]+)\s*(?:(?P<cents>¢|c|cents?)|(?P<word>dollars?))?"
    r"\s*(?:(?:/|per |a )\s*(?P<per>[a-z]+)\.?)?"
)
_PER = {"kwh": "kwh", "month": "month", "mo": "month", "day": "day"}
_MOST_PLACES = 6
# No home pays under half a cent for a kWh, nor two dollars. A bare figure between these two could be in either unit.
_LEAST_CENTS = Decimal("0.5")
_MOST_DOLLARS = 2


class TypedPrice(NamedTuple):
    figure: Decimal
    sign: str
    """$ or ¢, or empty if none was typed."""
    per: str


def read_price(text: str) -> TypedPrice:
    found = _PRICE.fullmatch(text.lower())
    in_dollars = found and (found["dollars"] or found["word"])
    if not found or (in_dollars and found["cents"]) or (found["per"] and found["per"] not in _PER):
        raise ValidationError(_("Type one price, like 12.5¢ or $0.125."))
    try:
        figure = plain(read_number(found["digits"]))
    except Refusal as refusal:
        raise ValidationError(str(refusal)) from None
    if len(f"{figure:f}".partition(".")[2]) > _MOST_PLACES:
        raise ValidationError(_("Give at most %(count)d decimal places.") % {"count": _MOST_PLACES})
    sign = "¢" if found["cents"] else ""
    return TypedPrice(figure, "$" if in_dollars else sign, _PER.get(found["per"], ""))


class _PriceField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"class": "figure", "autocomplete": "off"}), **options)

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        return self.read(read_price(text)) if text else None

    def read(self, price: TypedPrice) -> Any:
        return price


class FixedPriceField(_PriceField):
    """It gives the price in dollars, with the span that was typed after it, if any."""

    def read(self, price: TypedPrice) -> TypedPrice:
        if price.per == "kwh":
            raise ValidationError(_("This is a fixed amount, not a price for each kWh."))
        return TypedPrice(price.figure / 100, "$", price.per) if price.sign == "¢" else price


class KwhPriceField(_PriceField):
    """It gives cents."""

    def read(self, price: TypedPrice) -> Decimal:
        figure, sign = price.figure, price.sign
        if price.per not in ("", "kwh"):
            raise ValidationError(_("This is the price of one kWh."))
        if not sign and _LEAST_CENTS <= figure < _MOST_DOLLARS:
            message = _("Is that cents or dollars? Type %(figure)s¢ or $%(figure)s. A c will do for ¢.")
            raise ValidationError(message % {"figure": f"{figure:f}"})
        is_in_dollars = sign == "$" or (not sign and figure < _LEAST_CENTS)
        cents = plain(figure * 100) if is_in_dollars else figure
        if cents and not _LEAST_CENTS <= cents < 100 * _MOST_DOLLARS:
            message = _("That is %(cents)s¢ for one kWh. Check the decimal point, and whether it is cents or dollars.")
            raise ValidationError(message % {"cents": f"{cents:,f}"})
        return cents
