"""The kWh that an option bills and buys, after any net metering."""

from __future__ import annotations

from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal
from operator import add

import numpy as np

from tariffs.engine.alternatives import is_energy_charge
from tariffs.engine.calendar import Cell, calendar
from tariffs.engine.carried import carrying_order
from tariffs.engine.charge import Charge
from tariffs.engine.facts import Facts
from tariffs.engine.hours import Hours
from tariffs.engine.line import ZERO
from tariffs.engine.load import UKWH_PER_KWH, Integers, whole
from tariffs.engine.meter import Energy, Flow, Meter, in_kwh, kwh
from tariffs.engine.option import Option
from tariffs.engine.second_meter import SecondMeters, second_meter_charges
from tariffs.engine.set_apart import Events
from tariffs.engine.tariff import Tariff

_FLOWS: dict[str, Flow] = {"kwh": "delivered", "received_kwh": "received", "generated_kwh": "generated"}


def _less(monthly_kwh: list[Decimal], taken_kwh: list[Decimal]) -> list[Decimal]:
    return [max(had - taken, ZERO) for had, taken in zip(monthly_kwh, taken_kwh, strict=True)]


def _share(change_kwh: Decimal, part_kwh: Decimal, whole_kwh: Decimal) -> Decimal:
    return kwh(round(change_kwh * part_kwh / whole_kwh * UKWH_PER_KWH)) if whole_kwh else ZERO


class BilledEnergy:
    def __init__(
        self, option: Option, meter: Meter, facts: Facts, settled: bool = False, events: Events | None = None
    ) -> None:
        self._settled = settled
        self._option, self._meter, self._hours = option, meter, option.hours
        self._own = {tariff.code for tariff in option.own}
        self._cut_out = {period for rider in option.own[1:] for period in rider.hours.periods}
        self._netted: dict[Flow, Energy] = {}
        self.nets_by_the_hour = False
        self.banked_kwh = Decimal(0)
        self.draw_on_last_year: list[int] = []
        """The bills of a settled year that spend kWh banked in the year before."""
        if (buyer := option.buyer) and buyer.generation == "net_metering":
            self._net(buyer, facts)
        self._in_events = events.replaced_meter if events and events.replacing else None
        self._case = events.case if events else "likely"
        self._facts = facts
        self.second_meters: SecondMeters | None = None
        if second_meter_charges(option.tariffs, facts):
            self.second_meters = SecondMeters(option.tariffs, facts, self._outside_events_kwh())

    def total_kwh(self) -> list[Decimal]:
        """Of every meter."""
        usage_kwh = self._exact_total_kwh()
        if self.second_meters:
            usage_kwh = list(map(add, usage_kwh, self.second_meters.beside_kwh))
        return self.rounded(usage_kwh)

    def rounded(self, monthly_kwh: list[Decimal]) -> list[Decimal]:
        if not self._option.schedule.whole_kwh:
            return monthly_kwh
        return [exact.to_integral_value(ROUND_HALF_UP) for exact in monthly_kwh]

    def _exact_total_kwh(self) -> list[Decimal]:
        return in_kwh(self._netted["delivered"].ukwh.sum(axis=1)) if self._netted else self._meter.total_kwh()

    def needs_each_flow(self, charge: Charge) -> bool:
        """Whether a charge on kWh goes by what was delivered or received, and not just by their difference."""
        return not self._netted or charge.per == "generated_kwh"

    def kwh_of(self, tariff: Tariff, charge: Charge) -> list[Decimal]:
        monthly_kwh = self._exact_kwh(tariff, charge)
        if charge.per == "kwh" and self._in_events and tariff.code in self._own:
            cells, in_events = self._in_events.energy(self._hours)
            covered = np.array([self._covers(tariff, charge, cell) for cell in cells])
            monthly_kwh = _less(monthly_kwh, in_kwh(in_events @ covered))
        if charge.per == "kwh" and self.second_meters:
            monthly_kwh = self._with_second_meters(tariff, charge, monthly_kwh, self.second_meters)
        return self.rounded(monthly_kwh)

    def _outside_events_kwh(self) -> list[Decimal]:
        usage_kwh = self._exact_total_kwh()
        return _less(usage_kwh, self._in_events.total_kwh()) if self._in_events else usage_kwh

    def _with_second_meters(
        self, tariff: Tariff, charge: Charge, monthly_kwh: list[Decimal], meters: SecondMeters
    ) -> list[Decimal]:
        """The schedule bills the first meter's own kWh, and a rider those of both. Hours share the change pro rata."""
        if tariff.code in self._own and self._case != "likely":
            cells, inside = self._inside_at_one_end(meters)
            covered = np.array([self._covers(tariff, charge, cell) for cell in cells])
            return _less(monthly_kwh, in_kwh(inside @ covered))
        if tariff.code in self._own:
            return _less(monthly_kwh, list(map(_share, meters.inside_kwh, monthly_kwh, self._outside_events_kwh())))
        added = meters.beside_kwh
        if charge.period or charge.season:
            added = list(map(_share, added, monthly_kwh, self._exact_total_kwh()))
        return list(map(add, monthly_kwh, added))

    def _inside_at_one_end(self, meters: SecondMeters) -> Energy:
        """The inside meters' kWh, in the dearest hours that can hold them for a low bill, or else the cheapest."""
        cells, ukwh = self._energy(self._option.schedule, "delivered")
        if self._in_events:
            ukwh = np.maximum(ukwh - self._in_events.energy(self._hours).ukwh, 0)
        cents = [self._cents_in(cell) for cell in cells]
        left = np.array([int(inside_kwh * UKWH_PER_KWH) for inside_kwh in meters.inside_kwh])
        inside = np.zeros_like(ukwh)
        for column in sorted(range(len(cells)), key=cents.__getitem__, reverse=self._case == "low"):
            inside[:, column] = np.minimum(ukwh[:, column], left)
            left -= inside[:, column]
        return Energy(cells, inside)

    def _cents_in(self, cell: Cell) -> Decimal:
        """What the last kWh of these hours pays."""
        prices = (
            charge.blocks[-1].price or ZERO
            for tariff in self._option.own
            for charge in tariff.charges
            if is_energy_charge(charge) and self._facts.all_hold(charge.when) and self._covers(tariff, charge, cell)
        )
        return sum(prices, ZERO)

    def _exact_kwh(self, tariff: Tariff, charge: Charge) -> list[Decimal]:
        if charge.per == "kwh" and not (charge.season or charge.period or self._cut_out):
            return self._exact_total_kwh()
        energy = self._energy(tariff, _FLOWS[charge.per])
        return in_kwh(energy.ukwh @ np.array([self._covers(tariff, charge, cell) for cell in energy.cells]))

    def kwh_of_all_hours(self, tariff: Tariff, charge: Charge) -> list[Decimal]:
        return self.kwh_of(tariff, charge.model_copy(update={"period": "", "season": ""}))

    def _covers(self, tariff: Tariff, charge: Charge, cell: Cell) -> bool:
        if tariff is self._option.schedule and charge.per == "kwh" and cell.period in self._cut_out:
            return False
        return cell.is_in(charge.season, charge.period)

    def _energy(self, tariff: Tariff, flow: Flow) -> Energy:
        """A rider with seasons or periods of its own goes by them."""
        if tariff.code in self._own or not (tariff.hours.windows or tariff.hours.seasons):
            return self._netted.get(flow) or self._meter.energy(self._hours, flow)
        metered = self._meter.energy(tariff.hours, flow)
        if flow not in self._netted:
            return metered
        # What netting leaves is shared among the rider's hours as the metered kWh were.
        weights = np.where(metered.ukwh.any(axis=1, keepdims=True), metered.ukwh, self._cells_of_bills(tariff.hours))
        shares = weights / weights.sum(axis=1, keepdims=True) * self._netted[flow].ukwh.sum(axis=1, keepdims=True)
        return Energy(metered.cells, np.array([whole(bill) for bill in shares]))

    def _net(self, buyer: Tariff, facts: Facts) -> None:
        """Nets within each bill, and within each set of hours that the schedule prices apart."""
        delivered, received = (self._meter.energy(self._hours, flow) for flow in ("delivered", "received"))
        charges = [
            (tariff, charge)
            for tariff in self._option.own
            for charge in tariff.charges
            if charge.per == "kwh" and facts.all_hold(charge.when)
        ]
        self.nets_by_the_hour = any(charge.period for _tariff, charge in charges)
        priced_alike = defaultdict(list)
        for column, cell in enumerate(delivered.cells):
            priced_alike[tuple(self._covers(tariff, charge, cell) for tariff, charge in charges)].append(column)
        occurs = self._cells_of_bills(self._hours)
        net = np.zeros_like(delivered.ukwh)
        bills = np.arange(len(net))
        for columns in map(np.array, priced_alike.values()):
            # The price of a surplus may go by season, so each bill's net stays in a cell of that bill.
            home = columns[(received.ukwh[:, columns] + occurs[:, columns]).argmax(axis=1)]
            net[bills, home] = (delivered.ukwh[:, columns] - received.ukwh[:, columns]).sum(axis=1)
        billed, surplus = np.maximum(net, 0), np.maximum(-net, 0)
        self._netted = {"delivered": Energy(delivered.cells, billed), "received": Energy(delivered.cells, surplus)}
        if buyer.carry_forward == "kwh":
            self._carry(occurs, buyer.true_up_month)

    def _cells_of_bills(self, hours: Hours) -> Integers:
        """One for each cell that a bill has any hours of."""
        laid = calendar(hours, tuple((period.first, period.last) for period in self._meter.periods), "energy")
        occurs = np.zeros((len(self._meter.periods), len(laid.cells)), dtype=np.int64)
        occurs[laid.runs.bill, laid.cell] = 1
        return occurs

    def _carry(self, occurs: Integers, true_up_month: int) -> None:
        """A surplus offsets later bills' kWh in the same time-of-day period. What is left is bought at true-up."""
        (cells, billed), surplus = self._netted["delivered"], self._netted["received"].ukwh
        names = [cell.period if self.nets_by_the_hour else "" for cell in cells]
        banks: dict[str, int] = defaultdict(int)
        opens_with_credit = False
        for bill, is_true_up in carrying_order(self._meter.periods, true_up_month, self._settled):
            if bill == 0:
                opens_with_credit = any(banks.values())
            if opens_with_credit and any(banks.values()):
                self.draw_on_last_year.append(bill)
            columns = np.flatnonzero(occurs[bill]).tolist()
            homes = {names[column]: column for column in columns}
            # A season that lacks a period takes its bank over into the other hours.
            heir = self._hours.other_hours if self._hours.other_hours in homes else names[columns[0]]
            for name in banks.keys() - homes.keys():
                banks[heir] += banks.pop(name)
            for column in columns:
                banks[names[column]] += int(surplus[bill, column])
            surplus[bill] = 0
            for column in columns:
                drawn = min(banks[names[column]], int(billed[bill, column]))
                banks[names[column]] -= drawn
                billed[bill, column] -= drawn
            if is_true_up:
                for name, column in homes.items():
                    surplus[bill, column] = banks.pop(name)
        self.banked_kwh = kwh(sum(banks.values()))
