"""Seeded, made-up rate books that mix the format's clauses, and loads to bill under them."""

import random
from datetime import date, datetime, timedelta
from functools import cache

from tests.paper import price
from tests.tariffs.engine.plain_calculator import PERCENT_OF, WEEKDAYS, Hour

LOADS = [(date(2025, 5, 1), 92), (date(2025, 1, 1), 90), (date(2025, 9, 1), 91), (date(2025, 1, 1), 365)]
MONTHS = ["January", "February", "March", "April", "May", "June", "July", "August", "September", "October"]
QUESTIONS = [
    {"key": "in_town", "text": "In town?", "noun": "service in town"},
    {"key": "round_up", "text": "Round up?", "noun": "rounding up"},
    {"key": "heat_kwh", "text": "Heat?", "noun": "heat", "kind": "number", "unit": "kWh"},
    *(
        {"key": key, "text": "How many?", "noun": key, "kind": "number", "unit": "units"}
        for key in ("size", "cap", "index")
    ),
]
CONDITIONS = ["phase is three", "in_town is yes", "size over 40", "demand over 20", "average_kWh over 2000"]


@cache
def hours_of(load):
    (first, days), pick = LOADS[load], random.Random(load)
    hours = []
    for count in range(days * 24):
        start = datetime(first.year, first.month, 1) + timedelta(hours=count)
        if start.day == 1 and start.hour == 0:
            most_wh, sun_wh = pick.choice([150, 900, 2500]), pick.choice([0, 3000, 9000])
        quarters = tuple(pick.randrange(most_wh) * (4 if pick.random() < 0.002 else 1) for _quarter in range(4))
        hours.append(Hour(start, quarters, pick.randint(0, sun_wh) * (9 <= start.hour < 16)))
    return hours


class RandomBook:
    def __init__(self, seed):
        self.pick = pick = random.Random(seed)
        self.load = 3 if seed % 12 == 0 else pick.randrange(3)
        self.months = sorted({hour.start.month for hour in hours_of(self.load)})
        # The format's page does not say how these go together.
        self.special = pick.choice(["alternatives", "second meter", "events", "net_metering", "net_billing", "none"])
        self.answers = {
            **{key: pick.choice(["yes", "no", "no"]) for key in ("in_town", "round_up", "tax_exempt")},
            "class": "commercial",
            "phase": pick.choice(["single", "three"]),
            "power_factor": pick.choice([60, 80, 100]),
            "contract_kw": pick.choice([1, 15]),
            "contract_minimum": pick.choice([1, 1, 250]),
            "heat_kwh": pick.randint(1, 150),
            **{key: pick.randint(1, 80) for key in ("size", "cap")},
            "index": self.figure(1, 3),
        }
        events = self.events()
        self.book = {
            "tariffs": [self.schedule(), *self.riders()],
            "questions": QUESTIONS,
            "tax_percent": pick.choice([0, 7, 4.75]),
            "adjustments": [self.adjustment(count) for count in range(pick.randrange(4))],
            "event_programs": [events] if self.special == "events" else [],
        }

    def figure(self, low, high):
        return round(self.pick.uniform(low, high), 3)

    def some(self, chance=0.3, **clauses):
        return {key: value for key, value in clauses.items() if self.pick.random() < chance}

    def conditions(self):
        pick = self.pick
        return self.some(0.2, when=[pick.choice(CONDITIONS)], season=pick.choice(["Summer", "Winter"]), taxed=False)

    def hours(self):
        pick = self.pick
        if pick.random() < 0.5:
            summer = pick.sample(range(1, 13), 5)
            seasons = [{"months": summer}, {"months": [month for month in range(1, 13) if month not in summer]}]
        else:
            first, last = sorted(pick.sample(MONTHS, 2), key=MONTHS.index)
            seasons = [{"first": f"{first} 16", "last": f"{last} 10"}, {"first": f"{last} 11", "last": f"{first} 15"}]
        peak = {"period": "Peak", "start": f"{pick.randint(10, 14)}:00", "end": f"{pick.randint(15, 21)}:00"}
        return {
            "seasons": [{"name": name, **season} for name, season in zip(["Summer", "Winter"], seasons, strict=True)],
            "windows": [
                {**peak, "days": pick.choice(list(WEEKDAYS)), **self.some(season="Summer")},
                {"period": "Night", "start": "22:00", "end": f"0{pick.randint(1, 6)}:00", "days": "every_day"},
            ],
            "other_hours": "Day",
            "holidays": pick.sample(["January 1", "July 4", "November 11", "June 19"], 2),
        }

    def demand(self):
        pick = self.pick
        ratchet = {"ratchet_percent": pick.choice([60, 100]), "ratchet_months": pick.choice([1, 11])}
        ratchet |= self.some(ratchet_season="Summer", ratchet_period="Peak")
        return {
            "minutes": pick.choice([15, 30, 60]),
            "on_the_clock": pick.random() < 0.3,
            **self.some(power_factor=90, contract=True, rounding=pick.choice(["whole", "tenth"])),
            **(ratchet if pick.random() < 0.5 else {}),
        }

    def blocks(self):
        limits = self.pick.choice(
            [[], [{"up_to": 300}, {"up_to": 900}], [{"up_to_per_kw": 90}], [{"up_to_per_day": 20}]]
        )
        limits = self.pick.choice([limits, limits, [{"up_to": 1200, "up_to_per_kw": 120}]])
        return [{**limit, "price": self.figure(5, 16)} for limit in [*limits, {}]]

    def energy(self, **more):
        """Charges that give every hour a price, unless `more` narrows them."""
        parts = [[{}], [{"period": period} for period in ("Peak", "Night", "Day")]]
        parts += [] if "season" in more else [[{"season": "Summer"}, {"season": "Winter"}]]
        chosen = self.pick.choice(parts)
        if "period" in chosen[0] and self.special != "events":
            more |= self.some(shares_blocks=True)
        return [price("kwh", 0, **part, **more) | {"blocks": self.blocks()} for part in chosen]

    def extra(self, **more):
        pick, period = self.pick, self.some(period="Peak")
        bounds = self.some(at_least=20, at_most_answer="cap", at_most_demand=True, step=7, times_answer="index")
        charge = pick.choice(
            [
                price("day", self.figure(0.5, 2)),
                price("kw", self.figure(2, 14), **period, **self.some(hours_use=250)),
                price("kw", 0, **period) | {"blocks": [{"up_to": 3, "price": 0}, {"price": self.figure(2, 14)}]},
                price("excess_kw", self.figure(1, 5), period="Day", above_period="Peak"),
                price("kva", self.figure(2, 9), **period),
                price("kvar", self.figure(0.2, 1)),
                price("answer", self.figure(0.2, 2), answer="size", **bounds),
                price("month", self.figure(2, 9), effect="credit"),
                price(pick.choice(list(PERCENT_OF)), self.figure(2, 9), **self.some(0.5, effect="credit")),
                price("energy_charges", self.figure(2, 9), least_amount=8),
            ]
        )
        return charge | self.conditions() | more

    def minimum(self, **more):
        return price(*self.pick.choice([("month", 140), ("day", 5), ("kw", 20)]), effect="minimum", **more)

    def schedule(self):
        pick = self.pick
        charges = [price("month", self.figure(10, 40)), *(self.extra() for _count in range(pick.randrange(4)))]
        charges += [self.minimum()] * (pick.random() < 0.4)
        if self.special == "alternatives":
            for name in "XYZ"[: pick.randint(2, 3)]:
                charges += self.energy(alternative=name, **self.some(0.4, season=pick.choice(["Summer", "Winter"])))
                charges += [self.extra(alternative=name)] + [self.minimum(alternative=name)] * (pick.random() < 0.3)
        else:
            charges += self.energy(**self.some(0.06, when=["phase is single"]))
        if self.special == "second meter":
            place = pick.choice(["inside", "beside"])
            charges.append(price("answer", self.figure(4, 7), answer="heat_kwh", second_meter=place))
        if self.special == "events":
            for per in pick.sample(["event_kwh", "event_saved_kwh", "event_kw", "yearly_event_kw"], 2):
                effect = "credit" if per == "event_saved_kwh" else None
                charges.append(
                    price(per, self.figure(5, 90), event_program="E", **{"effect": effect} if effect else {})
                )
        yearly = self.some(0.8 * (self.load == 3), yearly_minimum=pick.choice([3000, 9000]))
        parts = {"hours": self.hours(), "demand": self.demand(), "charges": charges}
        return {"code": "S", "name": "S", "starts": "2020-01-01", **parts, **yearly, **self.some(whole_kwh=True)}

    def riders(self):
        pick = self.pick
        choices = [
            price("kwh", self.figure(0.1, 1)),
            price("month", self.figure(2, 60), effect="credit"),
            price("kw", self.figure(1, 2), **self.some(0.5, effect="credit")),
            price(pick.choice(list(PERCENT_OF)), self.figure(2, 9), **self.some(0.5, effect="credit")),
        ]
        riders = [{"charges": [charge | self.some(taxed=False)]} for charge in pick.sample(choices, pick.randrange(3))]
        if self.special.startswith("net"):
            riders.append({"generation": self.special, "charges": [price("received_kwh", 4.1, effect="payment")]})
        return [
            {"code": f"R{count}", "name": "R", "kind": "rider", "starts": "2020-01-01", **rider}
            for count, rider in enumerate(riders)
        ]

    def adjustment(self, count):
        per, unit = self.pick.choice([("kwh", "cents"), ("bill", "percent")])
        starts = ["2025-02-01", *(f"2026-{month:02}-01" for month in self.pick.sample(range(1, 12), 7)), "2027-01-01"]
        return {
            **{"code": f"A{count}", "name": f"A{count}", "source": "Rates", "per": per},
            "taxed": self.pick.random() < 0.7,
            "factors": [{"starts": day, unit: self.figure(-1, 5)} for day in sorted(starts)],
            **self.some(seasonal=True, when=["in_town is yes"]),
            **self.some(0.5 * (per == "bill"), compounds=True),
        }

    def events(self):
        days = [f"2025-{month:02}-{day}" for month in self.months for day in sorted(self.pick.sample(range(22, 29), 2))]
        events = [{"day": day, "start": f"{self.pick.randint(13, 15)}:00", "end": "19:00"} for day in days[1:]]
        limits = {"most_a_year": len(events), "start": "13:00", "end": "19:00", "days": "every_day"}
        entered = {"entered_from": "2025-01-01", "entered_through": "2025-12-31", "events": events}
        return {"code": "E", "name": "Events", "months": list(range(1, 13)), **limits, **entered}
