"""The flags that the pricing commands share: a co-op, a date and a member's answers."""

from __future__ import annotations

from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from estimator.advice.request import Request
from estimator.estimates import rates_of
from estimator.management.plain_command import Options, PrintingCommand
from estimator.management.usage_command import UsageCommand, pick_coop
from estimator.usage.usage import Usage
from estimator.usage.what_ifs.typed import read_what_ifs
from tariffs.engine.book import Rates
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop


class RatesCommand(PrintingCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--coop", required=True, help=_("The co-op's short name."))
        add("--answer", action="append", default=[], metavar="KEY=VALUE", help=_("An answer to a question."))
        add("--as-of", metavar="DATE", help=_("Use the rates in force on this date. The default is today."))
        super().add_arguments(parser)


class PricingCommand(RatesCommand, UsageCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--usage", required=True, action="extend", nargs="+", metavar="FILE", help=_("One usage file or more."))
        add("--read-day", metavar="N", help=_("The day of the month on which the meter is read."))
        add("--what-if", action="append", default=[], metavar="KEY=VALUE", help=_("A change, such as solar.kw=6."))
        add_light_flag(parser)
        super().add_arguments(parser)

    def read_inputs(self, options: Options, **current: Any) -> tuple[Rates, Usage, Request]:
        read_day = _read_day(options["read_day"])
        what_ifs = read_what_ifs(_pairs(options["what_if"], "--what-if KEY=VALUE"))
        request = Request(
            answers=answers_in(options), lights=lights_in(options), read_day=read_day, what_ifs=what_ifs, **current
        )
        rates = rates_in(options)
        return rates, self.read_usage(options, rates.book.time_zone), request


def add_light_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--light", action="append", default=[], metavar="SCHEDULE:ITEM=COUNT", help=_("Unmetered lights.")
    )


def coop_in(options: Options) -> Coop:
    coops = {coop.slug: coop for coop in Coop.objects.all()}
    return coops[pick_coop(options["coop"], list(coops))]


def rates_in(options: Options) -> Rates:
    return rates_of(coop_in(options), date_in(options, "as_of"))


def answers_in(options: Options) -> dict[str, str]:
    return _pairs(options["answer"], "--answer KEY=VALUE")


def lights_in(options: Options) -> dict[str, str]:
    return _pairs(options["light"], "--light SCHEDULE:ITEM=COUNT")


def _pairs(words: Sequence[str], form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        key, equals, value = (part.strip() for part in word.partition("="))
        if not (key and equals):
            raise Refusal(_('Write "%(word)s" as %(form)s.') % {"word": word, "form": form})
        if pairs.setdefault(key, value) != value:
            raise Refusal(_('"%(key)s" is given twice, with different values.') % {"key": key})
    return pairs


def _read_day(text: str | None) -> int | None:
    if text is None:
        return None
    if str(text).strip().lstrip("0") not in map(str, range(1, 32)):
        raise Refusal(_('--read-day takes a day of the month from 1 to 31, not "%(text)s".') % {"text": text})
    return int(text)


def date_in(options: Options, name: str) -> date | None:
    text = options[name]
    try:
        return None if text is None else date.fromisoformat(text.strip())
    except ValueError:
        message = _('--%(flag)s takes a date written like 2026-03-31, not "%(text)s".')
        raise Refusal(message % {"flag": name.replace("_", "-"), "text": text}) from None
