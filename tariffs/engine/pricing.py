"""Prices options for one account. Each schedule and rider is priced once, however many options it is in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import accumulate

from tariffs.engine.answers import Answers
from tariffs.engine.blanks import Blank
from tariffs.engine.book import Rates
from tariffs.engine.carried import banked_notes, carry_dollars, opening_credit_note, ratchet_notes
from tariffs.engine.facts import BILLS_A_YEAR, Facts
from tariffs.engine.lights import Light
from tariffs.engine.line import NO_DOLLARS, Bill, Line, total_of
from tariffs.engine.meter import Meter
from tariffs.engine.option import Option
from tariffs.engine.quantities import Quantities
from tariffs.engine.set_apart import why_unmeasured
from tariffs.engine.sheet import Column, NotPriced, Sheet, joined, price_sheet, top_up
from tariffs.engine.split import Stage, shared_by_days
from tariffs.engine.tariff import Note, Tariff
from tariffs.engine.totals import Closing, prorated, rounded_up
from tariffs.engine.yearly_minimum import part_year_note, yearly_top_ups


@dataclass(frozen=True)
class Priced:
    option: Option
    tariffs: tuple[Tariff, ...]
    """The schedule and every rider on the bills, chosen or not. The schedule has any notes on these bills too."""
    bills: list[Bill]
    total: Decimal
    at_most: bool
    meter: Meter
    """What was billed: under sell-all, the whole load."""
    billed_kwh: list[Decimal]
    blanks: Sequence[Blank] = ()
    carried_notes: Sequence[Note] = ()
    """What was assumed of the bills before and after these. They are among the schedule's notes too."""


class Pricer:
    def __init__(
        self, rates: Rates, meter: Meter, answers: Answers, lights: Sequence[Light] = (), settled: bool = False
    ) -> None:
        """`settled` is for a year of bills: banked credit and a ratchet's history come from a year just like it."""
        self.rates = rates
        self._settled = settled
        self._lights = lights
        self.facts = Facts(answers, meter)
        self.closing = Closing(rates, answers, lights)
        self._options: dict[tuple[str, ...], Priced] = {}
        self._priced: dict[tuple[str, ...], tuple[Quantities, dict[str, Sheet]]] = {}

    def price(self, option: Option) -> Priced:
        """Eligible or not. Raises NotPriced where the book lacks a price."""
        if option.codes not in self._options:
            self._options[option.codes] = self._price(option)
        return self._options[option.codes]

    def _price(self, option: Option) -> Priced:
        riders = self._riders_on(option)
        quantities, sheets = self._sheets(option, riders)
        at_most = any(sheet.at_most for sheet in sheets)
        facts = quantities.facts
        incomplete = any(
            note.kind == "missing" and not note.confirmed and facts.all_hold(note.when)
            for note in option.schedule.notes
        )
        billed_kwh = quantities.energy.total_kwh()
        estimated = set(quantities.energy.draw_on_last_year).union(*(sheet.estimated for sheet in sheets))
        untaxed = self._before_tax(option, riders, quantities, sheets)
        if option.schedule.yearly_minimum and estimated:
            estimated.update(range(BILLS_A_YEAR - 1, len(untaxed), BILLS_A_YEAR))
        if (split := self._split_bill) is not None:
            untaxed[split], is_exact = self._split_lines(option, split)
            if not is_exact:
                estimated.add(split)
        bills = []
        for index, (period, lines) in enumerate(zip(quantities.periods, untaxed, strict=True)):
            lines += self.closing.tax(lines)
            is_unmetered = period.filled or period.supposed or period.utility_estimated
            is_estimated = at_most or incomplete or is_unmetered or index in estimated
            bills.append(Bill(period, lines, total_of(lines), is_estimated))
        if option.buyer and option.buyer.carry_forward == "dollars":
            bills = list(carry_dollars(bills, option.buyer, self._settled))
        # A year of bills is what rates are compared on, and a gift is no part of what a rate costs.
        if self.closing.rounds_up and not self._settled:
            bills = [rounded_up(bill) for bill in bills]
        total = sum((bill.total for bill in bills), NO_DOLLARS)
        schedule = option.schedule
        if notes := self._carried_notes(option, riders, quantities, bills):
            schedule = schedule.model_copy(update={"notes": (*schedule.notes, *notes)})
        tariffs = (schedule, *option.own[1:], *riders)
        blanks = [blank for sheet in sheets for blank in sheet.blanks]
        return Priced(option, tariffs, bills, total, at_most, quantities.meter, billed_kwh, blanks, notes)

    def _before_tax(
        self, option: Option, riders: Sequence[Tariff], quantities: Quantities, sheets: Sequence[Sheet]
    ) -> Column:
        own, *others = sheets
        periods, billed_kwh = quantities.periods, quantities.energy.total_kwh()
        on_top = joined([sheet.lines for sheet in others], len(periods))
        bills = [list(lines) for lines in own.lines]
        if any(charge.effect == "credit" for rider in riders for charge in rider.charges):
            for lines, theirs in zip(bills, on_top, strict=True):
                lines += [line for line in theirs if line.kind == "credit"]
            on_top = [[line for line in theirs if line.kind != "credit"] for theirs in on_top]
        contract = [self.closing.contract_minimum]
        for lines, period, *minimums in zip(bills, periods, *own.minimums, strict=True):
            held = [line for line in lines if line.kind != "payment"]
            lines += top_up(total_of(held), minimums + prorated(contract, period.month_share))
        if (minimum := option.schedule.yearly_minimum) and not self.rates.bill_starts:
            for index, line in yearly_top_ups(option.schedule, minimum, bills).items():
                bills[index].append(line)
        for lines, period, theirs, kwh in zip(bills, periods, on_top, billed_kwh, strict=True):
            lines += theirs
            if self.closing.adds_lines:
                lines += self.closing.before_tax(
                    lines, option.schedule.code, kwh, period.last.month, period.month_share
                )
        return bills

    @cached_property
    def _split_bill(self) -> int | None:
        """The bill that these are the rates of, if they change within it."""
        days = (self.rates.bill_starts, self.rates.day)
        periods = self.facts.meter.periods if self.rates.changes_in_bill else ()
        return next((index for index, period in enumerate(periods) if (period.first, period.last) == days), None)

    def _split_lines(self, option: Option, bill: int) -> tuple[list[Line], bool]:
        """Its lines before tax, and whether the book has exact prices for all of its days."""
        stages, is_exact = [], True
        for first, last in self.rates.stages_of_bill():
            rates = replace(self.rates.book.for_bill(last, last), event_case=self.rates.event_case)
            then = rates.tariffs
            riders = tuple(then[rider.code] for rider in option.riders if rider.code in then)
            option_then = Option(then.get(option.schedule.code, option.schedule), riders)
            lights = [light.at(rates) for light in self._lights]
            pricer = Pricer(rates, self.facts.meter, self.facts.answers, lights)
            on_bill = pricer._riders_on(option_then)
            lines = pricer._before_tax(option_then, on_bill, *pricer._sheets(option_then, on_bill))[bill]
            stages.append(Stage(first, last, lines))
            is_exact = is_exact and option.schedule.code in then and not pricer.price(option_then).bills[bill].estimated
        return shared_by_days(stages, whole_kwh=option.schedule.whole_kwh), is_exact

    def _carried_notes(
        self, option: Option, riders: Sequence[Tariff], quantities: Quantities, bills: Sequence[Bill]
    ) -> list[Note]:
        notes = ratchet_notes(option.schedule, quantities.unseen_ratchet_kw, self._settled)
        notes += quantities.notes([*option.own, *riders])
        if (minimum := option.schedule.yearly_minimum) and (self.rates.bill_starts or len(bills) % BILLS_A_YEAR):
            notes.append(part_year_note(minimum))
        if not option.buyer or option.buyer.carry_forward == "nothing":
            return notes
        if not self._settled:
            return notes + banked_notes(bills, quantities.energy.banked_kwh)
        moves = (line.amount for bill in bills for line in bill.lines if line.kind == "carried")
        spends_before_it_banks = any(balance < 0 for balance in accumulate(moves))
        if spends_before_it_banks or quantities.energy.draw_on_last_year:
            notes.append(opening_credit_note())
        return notes

    def _require_measurable(self, tariffs: Sequence[Tariff], option: Option) -> None:
        if reason := why_unmeasured(tariffs, self.facts.on(option.schedule), self.rates):
            raise NotPriced(reason)

    def _riders_on(self, option: Option) -> list[Tariff]:
        """Those with lines of their own: the chosen ones and those on every bill, in the book's order."""
        facts = self.facts.on(option.schedule)
        chosen = {rider.code for rider in option.riders if not rider.changes_hours}
        return [
            rider
            for rider in self.rates.of_kind("rider")
            if (not facts.unmet_rules(rider) if rider.offer == "always" else rider.code in chosen)
        ]

    def _sheets(self, option: Option, riders: Sequence[Tariff]) -> tuple[Quantities, list[Sheet]]:
        key = (*(tariff.code for tariff in option.own), option.buyer.code if option.buyer else "")
        key += tuple(option.second_meter_codes)
        if key not in self._priced:
            self._require_measurable(option.tariffs, option)
            quantities = Quantities(option, self.facts.on(option.schedule), self._settled, self.rates)
            self._priced[key] = (quantities, {"": price_sheet(option.own, quantities)})
        quantities, sheets = self._priced[key]
        for rider in riders:
            if rider.code not in sheets:
                self._require_measurable([rider], option)
                sheets[rider.code] = price_sheet([rider], quantities, sheets[""])
        return quantities, [sheets[""], *(sheets[rider.code] for rider in riders)]
