"""Bills that have already been sent, priced again at the rates of their own dates."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from estimator.advice.account import Account
from estimator.advice.intake import chosen_riders, open_account, refuse_a_clash
from estimator.advice.request import Request
from estimator.usage.model.figures import LoadModel
from estimator.usage.span import Span, billed_periods
from estimator.usage.usage import Usage
from tariffs.engine.answers import Answers
from tariffs.engine.book import Book, Rates
from tariffs.engine.language import gettext as _
from tariffs.engine.lights import Light, read_light, read_lights
from tariffs.engine.line import Bill
from tariffs.engine.option import Option
from tariffs.engine.pricing import Priced
from tariffs.engine.refusal import Refusal

Days = tuple[date, date]
"""A bill's first and last day of service."""


@dataclass(frozen=True, eq=False)
class PastBill:
    account: Account
    """With the rates of the bill's last day."""
    priced: Priced
    index: int

    @property
    def bill(self) -> Bill:
        return self.priced.bills[self.index]

    def at(self, rates: Rates, codes: Sequence[str] | None = None) -> PastBill:
        """The same period under other rates, on its own schedule and riders or on those given."""
        account = replace(self.account, rates=rates, lights=_lights_at(rates, self.account.lights))
        return PastBill(account, account.pricer.price(_option(rates, codes or self.priced.option.codes)), self.index)


class PastBills:
    """One account's billed periods. Those that share their rates are priced together."""

    def __init__(
        self,
        book: Book,
        usage: Usage,
        request: Request,
        periods: Sequence[Days],
        model: LoadModel | None = None,
        billed_kw: Mapping[Days, Decimal] | None = None,
        first_or_last: Collection[Days] = (),
    ) -> None:
        """`request` names the schedule and riders. Periods that lack their readings, or overlap, are left out.

        `first_or_last` are the bills on which the service was connected or disconnected.
        """
        if not request.current_schedule:
            raise Refusal(_("The account has no schedule, so its bills cannot be checked."))
        self._book, self._riders, self._lights = book, request.current_riders, request.lights
        self._schedule = request.current_schedule
        self._periods, self._billed_kw = periods, billed_kw or {}
        self._month_shares = {days: book.month_share((days[1] - days[0]).days + 1) for days in first_or_last}
        latest = book.on(max(last for _first, last in periods))
        self._account = open_account(latest, usage, request.model_copy(update={"lights": {}}), model, cut=self._cut)
        self._index = {(each.first, each.last): index for index, each in enumerate(self._account.span.periods)}
        self._priced: dict[object, PastBill] = {}

    def price(self, days: Days, schedule: str | None = None) -> PastBill:
        """`schedule` is for a bill from before the account changed its rate. Raises a Refusal that gives the cause."""
        if days not in self._index:
            raise Refusal(
                _("We hold no complete readings from %(first)s to %(last)s.") % {"first": days[0], "last": days[1]}
            )
        rates = self._book.for_bill(*days)
        factors = [adjustment.factor_on(rates.day) for adjustment in self._book.adjustments]
        versions = [(tariff.code, tariff.starts) for tariff in rates.tariffs.values()]
        key = (schedule or self._schedule, days if rates.changes_in_bill else None, *versions, *factors)
        if key not in self._priced:
            account = replace(self._account, rates=rates, lights=read_lights(rates, self._lights))
            option = _option(rates, [schedule or self._schedule, *self._riders])
            self._priced[key] = PastBill(account, account.pricer.price(option), 0)
        return replace(self._priced[key], index=self._index[days])

    def _cut(
        self, usage: Usage, time_zone: str, read_day: int | None, answers: Answers, model: LoadModel | None
    ) -> Span:
        span = billed_periods(self._periods, usage, time_zone, read_day, answers, model)
        periods = tuple(
            replace(
                period,
                stated_kw=self._billed_kw.get((period.first, period.last), period.stated_kw),
                month_share=self._month_shares.get((period.first, period.last), period.month_share),
            )
            for period in span.periods
        )
        return replace(span, periods=periods)


def _lights_at(rates: Rates, lights: Sequence[Light]) -> list[Light]:
    return [read_light(rates, f"{light.tariff.code}:{light.item.code}", str(light.number)) for light in lights]


def _option(rates: Rates, codes: Sequence[str]) -> Option:
    option = Option(rates.find(codes[0], "schedule"), tuple(chosen_riders(rates, codes[1:])))
    refuse_a_clash(option)
    return option
