"""Bills worked out an hour at a time, in fractions, from docs/rate-book-format.md and docs/billing.md.

It imports nothing of the project. A book is the plain data of its YAML, and bills are calendar months.
"""

import math
from datetime import date, datetime, timedelta
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

WEEKDAYS = {"every_day": range(7), "weekdays": range(5), "weekends": (5, 6), "monday_to_saturday": range(6)}
ON_KWH = ("kwh", "received_kwh", "event_kwh", "event_saved_kwh")
ON_DEMAND = ("kw", "excess_kw", "kva", "kvar", "event_kw", "yearly_event_kw")
PERCENT_OF = {
    "fixed_charges": ["fixed"],
    "energy_charges": ["energy"],
    "demand_charges": ["demand"],
    "energy_and_demand_charges": ["energy", "demand"],
}


class Hour(NamedTuple):
    start: datetime
    quarters_wh: tuple
    received_wh: int


class Line(NamedTuple):
    kind: str
    dollars: Fraction
    taxed: bool = True


class NoPrice(Exception):
    pass


def number(written):
    return Fraction(str(written))


def rounded(amount, step):
    return math.floor(abs(amount) / step + Fraction(1, 2)) * step * (1 if amount > 0 else -1)


def cents(dollars):
    return rounded(dollars, Fraction(1, 100))


def total(lines, *but):
    return sum(line.dollars for line in lines if line.kind not in but)


def delivered(hours):
    return Fraction(sum(sum(hour.quarters_wh) for hour in hours), 1000)


def received(hours):
    return Fraction(sum(hour.received_wh for hour in hours), 1000)


def day_of_year(written):
    day = datetime.strptime(written, "%B %d")
    return day.month, day.day


class Calculator:
    def __init__(self, book, hours, answers, today):
        """The book's first tariff is the schedule, and the account has all the others as riders."""
        self.book, self.answers, self.today = book, answers, today
        self.schedule, *self.riders = book["tariffs"]
        self.hours, self.rule = self.schedule["hours"], self.schedule["demand"]
        self.bills = [list(month) for _month, month in groupby(hours, lambda hour: hour.start.month)]
        self.nets = any(rider.get("generation") == "net_metering" for rider in self.riders)
        self.seasons = {season["name"]: season for season in self.hours["seasons"]}
        self.holidays = [day_of_year(holiday) for holiday in self.hours["holidays"]]
        self.periods = {hour.start: self.period_of(hour.start) for hour in hours}
        self.events = [event for program in book["event_programs"] for event in program["events"]]
        self.peaks = {}

    # Time.

    def last_day(self, bill):
        return self.bills[bill][-1].start.date()

    def in_season(self, name, day):
        if not name:
            return True
        season = self.seasons[name]
        if "months" in season:
            return day.month in season["months"]
        first, last, today = day_of_year(season["first"]), day_of_year(season["last"]), (day.month, day.day)
        return first <= today <= last if first <= last else today >= first or today <= last

    def period_of(self, start):
        weekday = 6 if (start.month, start.day) in self.holidays else start.weekday()
        for window in self.hours["windows"]:
            first, past = int(window["start"][:2]), int(window["end"][:2])
            in_hours = first <= start.hour < past if first < past else not past <= start.hour < first
            if in_hours and weekday in WEEKDAYS[window["days"]] and self.in_season(window.get("season"), start):
                return window["period"]
        return self.hours["other_hours"]

    def covers(self, charge, hour):
        period = self.periods[hour.start]
        return charge.get("period", period) == period and self.in_season(charge.get("season"), hour.start)

    def hours_of(self, event, day=None):
        day = day or date.fromisoformat(event["day"])
        hours = range(int(event["start"][:2]), int(event["end"][:2]))
        [bill] = [bill for bill in self.bills if bill[0].start.month == day.month]
        return [bill[(day.day - 1) * 24 + hour] for hour in hours]

    def events_in(self, bill):
        return [event for event in self.events if int(event["day"][5:7]) == self.last_day(bill).month]

    # Conditions.

    def holds(self, condition):
        subject, test, value = condition.split()
        if test == "is":
            return self.answers[subject] == value
        if subject == "demand":
            return max(self.metered_kw(bill, None, 15, False) for bill in range(len(self.bills))) > number(value)
        if subject == "average_kWh":
            return sum(map(delivered, self.bills)) / len(self.bills) > number(value)
        return number(self.answers[subject]) > number(value)

    def applying(self, parts):
        return [part for part in parts if all(map(self.holds, part.get("when", [])))]

    # Demand.

    def metered_kw(self, bill, period, minutes, on_the_clock):
        key, run, highest = (bill, period, minutes, on_the_clock), [], 0
        if key not in self.peaks:
            for hour in self.bills[bill]:
                if period and self.periods[hour.start] != period:
                    run = []
                    continue
                for quarter, wh in enumerate(hour.quarters_wh, 1):
                    run = [*run, wh][-minutes // 15 :]
                    if len(run) * 15 == minutes and (not on_the_clock or quarter * 15 % minutes == 0):
                        highest = max(highest, sum(run))
            self.peaks[key] = Fraction(highest * 60, minutes * 1000)
        return self.peaks[key]

    def own_kw(self, bill, period=None):
        return self.metered_kw(bill, period, self.rule["minutes"], self.rule["on_the_clock"])

    def corrected(self, bill, period, per):
        kw, factor = self.own_kw(bill, period), number(self.answers["power_factor"])
        if per == "kva":
            return kw * 100 / factor
        return kw * max(self.rule.get("power_factor", 0) / factor, 1)

    def billing_demand(self, bill, period=None, per="kw"):
        demand = self.corrected(bill, period, per)
        if "ratchet_percent" in self.rule and period == self.rule.get("ratchet_period"):
            for earlier in range(max(bill - self.rule["ratchet_months"], 0), bill):
                if self.in_season(self.rule.get("ratchet_season"), self.last_day(earlier)):
                    demand = max(demand, self.corrected(earlier, period, per) * self.rule["ratchet_percent"] / 100)
        if self.rule.get("contract") and not period:
            demand = max(demand, number(self.answers["contract_kw"]))
        return self.round_kw(demand)

    def round_kw(self, kw):
        step = {"whole": 1, "tenth": Fraction(1, 10)}.get(self.rule.get("rounding"))
        return rounded(kw, step) if step else kw

    def mean_kw(self, events):
        kw = [delivered(hours) / len(hours) for hours in map(self.hours_of, events)]
        return self.round_kw(sum(kw) / len(kw)) if kw else 0

    # Energy.

    def round_kwh(self, kwh):
        return rounded(kwh, 1) if self.schedule.get("whole_kwh") else kwh

    def own_charges(self, per):
        return [charge for charge in self.applying(self.schedule["charges"]) if charge["per"] == per]

    def second_meter_kwh(self, place):
        has_one = any(charge.get("second_meter") == place for charge in self.own_charges("answer"))
        return number(self.answers["heat_kwh"]) if has_one else 0

    def nets_of(self, bill, charge):
        """One for each set of hours that the schedule prices apart."""
        sets, priced = {}, self.own_charges("kwh")
        for hour in self.bills[bill]:
            if self.covers(charge, hour):
                sets.setdefault(tuple(self.covers(other, hour) for other in priced), []).append(hour)
        return [delivered(hours) - received(hours) for hours in sets.values()]

    def billed_kwh(self, bill, charge, is_own):
        if self.nets:
            return self.round_kwh(sum(max(net, 0) for net in self.nets_of(bill, charge)))
        hours = [hour for hour in self.bills[bill] if self.covers(charge, hour)]
        if not is_own:
            return self.round_kwh(delivered(hours) + self.second_meter_kwh("beside"))
        if self.own_charges("event_kwh"):
            in_events = {hour.start for event in self.events_in(bill) for hour in self.hours_of(event)}
            hours = [hour for hour in hours if hour.start not in in_events]
        return self.round_kwh(delivered(hours) * (1 - self.second_meter_kwh("inside") / delivered(self.bills[bill])))

    def saved_kwh(self, event):
        day, like_days = date.fromisoformat(event["day"]), []
        earlier = day
        while len(like_days) < 5:
            earlier -= timedelta(days=1)
            if (earlier.weekday() < 5) == (day.weekday() < 5) and str(earlier) not in str(self.events):
                like_days.append(delivered(self.hours_of(event, earlier)))
        return max(sum(like_days) / 5 - delivered(self.hours_of(event)), 0)

    # Charges.

    def quantity(self, bill, charge, is_own, covered):
        per, period = charge["per"], charge.get("period")
        if per == "kwh":
            return self.billed_kwh(bill, charge, is_own)
        if per == "received_kwh":
            surplus = sum(max(-net, 0) for net in self.nets_of(bill, {})) if self.nets else received(self.bills[bill])
            return self.round_kwh(surplus)
        if not self.in_season(charge.get("season"), self.last_day(bill)):
            return None
        if per in PERCENT_OF:
            return sum(line.dollars for line in covered if line.kind in PERCENT_OF[per])
        if per in ("kw", "kva"):
            return self.billing_demand(bill, period, per)
        if per == "excess_kw":
            return max(self.billing_demand(bill, period) - self.billing_demand(bill, charge["above_period"]), 0)
        if per == "kvar":
            # 80 and 60 per cent make right triangles with whole sides.
            factor = int(self.answers["power_factor"])
            return self.round_kw(self.own_kw(bill, period) * math.isqrt(100**2 - factor**2) / factor)
        if per == "event_kwh":
            return self.round_kwh(sum(delivered(self.hours_of(event)) for event in self.events_in(bill)))
        if per == "event_saved_kwh":
            return self.round_kwh(sum(map(self.saved_kwh, self.events_in(bill))))
        if per in ("event_kw", "yearly_event_kw"):
            return self.mean_kw(self.events_in(bill) if per == "event_kw" else self.events)
        if per == "answer":
            return number(self.answers[charge["answer"]])
        return self.last_day(bill).day if per == "day" else 1

    def pieces(self, bill, charge, quantity, is_own):
        """Each block's quantity and price in the book's own unit."""
        whole = self.billed_kwh(bill, {}, is_own) if charge.get("shares_blocks") else quantity
        sizes = {"up_to": 1, "up_to_per_day": self.last_day(bill).day, "up_to_per_kw": self.billing_demand(bill)}
        reached = 0
        for block in charge["blocks"]:
            end = max(
                min([whole, *(number(block[key]) * size for key, size in sizes.items() if key in block)]), reached
            )
            yield (end - reached) * Fraction(quantity, whole) if whole else 0, number(block["price"])
            reached = end

    def lines_of(self, bill, charge, is_own, covered=()):
        quantity, per, effect = self.quantity(bill, charge, is_own, covered), charge["per"], charge.get("effect")
        if quantity is None:
            return []
        if "at_most_answer" in charge:
            quantity = min(quantity, number(self.answers[charge["at_most_answer"]]))
        if charge.get("at_most_demand"):
            quantity = min(quantity, self.own_kw(bill))
        quantity = max(quantity, charge.get("at_least", 0))
        if "step" in charge:
            quantity = math.ceil(quantity / charge["step"])
        is_energy = per in ON_KWH or "second_meter" in charge
        scale = Fraction(1, 100) if is_energy or per in PERCENT_OF else 1
        scale *= number(self.answers[charge["times_answer"]]) if "times_answer" in charge else 1
        amounts = [size * price * scale for size, price in self.pieces(bill, charge, quantity, is_own)]
        if "hours_use" in charge:
            used, full = self.billed_kwh(bill, {}, False), charge["hours_use"] * self.own_kw(bill)
            amounts = [sum(amounts) * used / full] if used < full else amounts
        dollars = max(sum(map(cents, amounts)), charge.get("least_amount", 0))
        kind = "energy" if is_energy else "demand" if per in ON_DEMAND else "other"
        kind = effect or ("fixed" if per in ("month", "day") else kind)
        sign = -1 if effect in ("credit", "payment") else 1
        return [Line(kind, sign * dollars, charge.get("taxed", True) and effect != "payment")]

    def sheet(self, bill, charges, schedules_lines=None):
        """Its lines and its minimums. A rider's percentages are on the schedule's lines."""
        is_own = schedules_lines is None
        plain = [charge for charge in charges if charge["per"] not in PERCENT_OF]
        lines = [line for charge in plain for line in self.lines_of(bill, charge, is_own)]
        covered = list(lines) if is_own else schedules_lines
        for charge in charges:
            lines += self.lines_of(bill, charge, is_own, covered) if charge["per"] in PERCENT_OF else []
        return [line for line in lines if line.kind != "minimum"], [line for line in lines if line.kind == "minimum"]

    def prices_every_hour(self, bill, charges):
        energy = [charge for charge in charges if charge["per"] == "kwh" and "effect" not in charge]
        return all(any(self.covers(charge, hour) for charge in energy) for hour in self.bills[bill])

    def days_in_season(self, bill, charges):
        leading = [charge for charge in charges if charge["per"] in ("kwh", "kw") and "effect" not in charge]
        days = {hour.start.date() for hour in self.bills[bill]}
        return {
            day
            for day in days
            for charge in leading
            if self.in_season(charge.get("season"), day if charge["per"] == "kwh" else self.last_day(bill))
        }

    def schedules_sheet(self, bill):
        charges = self.applying(self.schedule["charges"])
        named = {}
        for charge in charges:
            named.setdefault(charge.get("alternative"), []).append(charge)
        common = named.pop(None, [])
        days = {name: self.days_in_season(bill, own) for name, own in named.items()}
        any_day = set().union(*days.values())
        rivals = [common + own for name, own in named.items() if days[name] == any_day] if any_day else [common]
        sheets = [self.sheet(bill, rival) for rival in rivals if self.prices_every_hour(bill, rival)]
        if not sheets:
            raise NoPrice
        return min(sheets, key=lambda sheet: (max([total(sheet[0]), *(m.dollars for m in sheet[1])]), total(sheet[0])))

    # The whole bill.

    def factor(self, adjustment, bill):
        begun = [factor for factor in adjustment["factors"] if factor["starts"] <= str(self.today)]
        year_ago = str(self.today.replace(year=self.today.year - 1, day=1))
        month = self.last_day(bill).month
        own = [factor for factor in begun if factor["starts"] >= year_ago and int(factor["starts"][5:7]) == month]
        latest = max(own if own and adjustment.get("seasonal") else begun, key=lambda factor: factor["starts"])
        return number(latest.get("cents", latest.get("percent"))) / 100

    def closed(self, bill, lines):
        adjustments = self.applying(self.book["adjustments"])
        for adjustment in adjustments:
            if adjustment["per"] == "kwh":
                dollars = cents(self.billed_kwh(bill, {}, False) * self.factor(adjustment, bill))
                lines.append(Line("adjustment", dollars, adjustment["taxed"]))
        for fee in adjustments:
            base = total(lines, "payment") if fee.get("compounds") else total(lines, "payment", "fee")
            if fee["per"] == "bill" and base > 0:
                lines.append(Line("fee", cents(base * self.factor(fee, bill)), fee["taxed"]))
        taxed = max(total(line for line in lines if line.taxed), 0) * (self.answers["tax_exempt"] == "no")
        dollars = total(lines) + cents(taxed * number(self.book["tax_percent"]) / 100)
        return math.ceil(dollars) if self.answers["round_up"] == "yes" and dollars > 0 else dollars

    def totals(self):
        totals, year = [], 0
        for bill in range(len(self.bills)):
            own, minimums = self.schedules_sheet(bill)
            riders = [
                line for rider in self.riders for line in self.sheet(bill, self.applying(rider["charges"]), own)[0]
            ]
            lines = own + [line for line in riders if line.kind == "credit"]
            minimums.append(Line("minimum", number(self.answers["contract_minimum"])))
            lines.append(Line("top-up", max(max(line.dollars for line in minimums) - total(lines), 0)))
            year += total(lines)
            if bill == 11:
                lines.append(Line("top-up", max(self.schedule.get("yearly_minimum", 0) - year, 0)))
            totals.append(self.closed(bill, lines + [line for line in riders if line.kind != "credit"]))
        return totals
