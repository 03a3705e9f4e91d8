"""What the member has now, which savings are measured against."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from estimator.advice.account import Account, Costed
from estimator.advice.intake import refuse_a_clash
from estimator.advice.menu import Menu
from tariffs.engine.language import gettext as _
from tariffs.engine.option import Option
from tariffs.engine.sheet import NotPriced
from tariffs.engine.tariff import Tariff

Basis = Literal[
    "stated",  # the member named it
    "standard",  # they did not, and one standard schedule is open to them
    "several",  # they did not, and more than one is, so the cheapest stands in
    "unpriced",  # they named one that has ended or cannot be priced
    "unknown",  # they did not, and none is
]


class Closed(NamedTuple):
    """A schedule or rider that the member has, and can no longer keep."""

    tariff: Tariff
    reason: str


class Baseline(NamedTuple):
    costed: Costed | None
    """The standard schedule stands in for an unpriced one. None where nothing can."""
    basis: Basis
    closed: list[Closed]


def find_baseline(account: Account, menu: Menu, held: Sequence[Tariff]) -> Baseline:
    riders = tuple(tariff for tariff in held if tariff.kind == "rider")
    if held and held[0].kind == "schedule":
        option = Option(held[0], riders)
        refuse_a_clash(option)
        closed = _closed(menu, option)
        if stated := _stated(account, menu, option, closed):
            return Baseline(stated, "stated", closed)
        return Baseline(_standard(menu, riders), "unpriced", closed)
    standard = _standard(menu, riders)
    if standard and any(menu.why_ruled_out(rider, standard.option.schedule) for rider in riders):
        # A rider that the standard schedule does not allow shows that they are not on it, or no longer qualify.
        standard = None
    if account.named_schedule:
        return Baseline(standard, "unpriced", [])
    if standard is None:
        return Baseline(None, "unknown", [])
    is_the_only_one = all(each.option.schedule is standard.option.schedule for each in _standard_options(menu))
    return Baseline(standard, "standard" if is_the_only_one else "several", [])


def _closed(menu: Menu, option: Option) -> list[Closed]:
    schedule = option.schedule
    reasons = {tariff.code: menu.why_ruled_out(tariff, schedule) for tariff in option.tariffs}
    if not reasons[schedule.code] and not option.buyer and menu.has_no_buyer(schedule):
        reasons[schedule.code] = _("It has no way to take the power from your generator.")
    return [Closed(tariff, reasons[tariff.code]) for tariff in option.tariffs if reasons[tariff.code]]


def _stated(account: Account, menu: Menu, option: Option, closed: Sequence[Closed]) -> Costed | None:
    """Even if it is no longer open to them, so long as it can be priced."""
    buyer = option.buyer
    if buyer and not any(each.tariff is buyer for each in closed) and not menu.offers(buyer):
        if buyer is option.schedule or not menu.generation_left_out:
            return None
        # No other option is paid for its exports, so this one must not be either.
        option = Option(option.schedule, tuple(rider for rider in option.riders if rider is not buyer))
    needs_a_buyer = account.generates and not menu.generation_left_out and not option.buyer
    matches = [each for each in menu.options if _codes(each.option, with_buyer=not needs_a_buyer) == option.codes]
    if matches:
        return min(matches, key=_cheapest_first)
    if closed or not needs_a_buyer:
        with suppress(NotPriced):
            return account.cost(option)
    return None


def _codes(option: Option, *, with_buyer: bool) -> tuple[str, ...]:
    return tuple(tariff.code for tariff in option.tariffs if with_buyer or tariff is not option.buyer)


def _standard(menu: Menu, riders: Sequence[Tariff]) -> Costed | None:
    """With the member's own riders, and no others but those that it needs."""
    codes = {rider.code for rider in riders}
    options = sorted(_standard_options(menu), key=_cheapest_first)
    return min(options, key=lambda each: len(codes ^ set(each.option.codes[1:])), default=None)


def _standard_options(menu: Menu) -> list[Costed]:
    """A schedule that is only for generators is the standard where no other can take their power."""
    options = [each for each in menu.options if each.option.schedule.offer == "standard"]
    return [each for each in options if each.option.schedule.generation == "none"] or options


def _cheapest_first(costed: Costed) -> tuple[object, ...]:
    """Of several that the member might have, the cheapest claims the least saving."""
    return costed.total, sorted(costed.option.codes)
