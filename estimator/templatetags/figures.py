"""Money, prices and quantities as people write them."""

from __future__ import annotations

from decimal import ROUND_HALF_UP, Decimal

from django import template
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from estimator.advice.rounding import whole
from tariffs.engine import words
from tariffs.engine.load import HOUR, MINUTES_PER_DAY

register = template.Library()
MINUS = "−"


def _written(figure: Decimal, places: int, pattern: str = "{}") -> str:
    rounded = Decimal(figure).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    return (MINUS if rounded < 0 else "") + pattern.format(f"{abs(rounded):,f}")


def _places(figure: Decimal) -> int:
    return len(f"{Decimal(figure):f}".partition(".")[2].rstrip("0"))


@register.filter
def dollars(amount: Decimal) -> str:
    return _written(amount, 0, "${}")


@register.filter
def money(amount: Decimal) -> str:
    return words.money(Decimal(amount))


@register.filter
def quantity(figure: Decimal, most_places: int = 3) -> str:
    return _written(figure, _places(round(Decimal(figure), most_places)))


@register.filter
def price(dollars_each: Decimal, unit: str) -> str:
    """Energy is in cents and a share of dollars is a percentage. No digit of a price is dropped."""
    hundredths = dollars_each * 100
    if unit == "kWh":
        return _written(hundredths, max(_places(hundredths), 2), "{}¢")
    if unit == "$":
        return _written(hundredths, _places(hundredths), "{}%")
    return _written(dollars_each, max(_places(dollars_each), 2), "${}")


@register.filter
def size(figure: Decimal) -> Decimal:
    return abs(figure)


@register.filter
def monthly(yearly: Decimal) -> Decimal:
    """Of the yearly figure as it is shown."""
    return whole(yearly) / 12


@register.filter
def resolution(minutes: int | None) -> str:
    if minutes is None:
        return _("By bill")
    if minutes == MINUTES_PER_DAY:
        return _("Daily")
    if minutes == HOUR:
        return _("Hourly")
    return ngettext("Every minute", "Every %(count)s minutes", minutes) % {"count": minutes}


@register.filter
def duration(hours: Decimal) -> str:
    if hours >= 48:
        return _("%(count)s days") % {"count": quantity(hours / 24, 0)}
    return ngettext("%(count)s hour", "%(count)s hours", 1 if hours == 1 else 2) % {"count": quantity(hours)}
