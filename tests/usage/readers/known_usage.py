"""A made-up account's true usage, and the seeded choices by which it is saved in a random layout."""

import math
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from random import Random
from zoneinfo import ZoneInfo

ZONE = "America/New_York"
INTERVAL_MINUTES = {"15-minute": 15, "30-minute": 30, "hourly": 60}
CLOCK_CHANGES = (datetime(2024, 3, 10), datetime(2024, 11, 3), datetime(2025, 3, 9), datetime(2025, 11, 2))
HOME_HOURS = (5, 4, 4, 4, 5, 7, 11, 13, 10, 8, 8, 8, 9, 9, 10, 11, 14, 18, 19, 18, 15, 12, 9, 6)
BUSINESS_HOURS = (4, 4, 4, 4, 4, 5, 8, 13, 17, 18, 19, 19, 19, 19, 19, 18, 16, 12, 8, 6, 5, 5, 4, 4)


class Dice(Random):
    """Keeps the choices it makes. A layout that has no `oddities` is an ordinary one."""

    def __init__(self, seed):
        super().__init__(seed)
        self.traits = {}
        self.oddities = []
        self.boldness = self.choice([0, 0.5, 1, 1, 1, 1.5])

    def pick(self, trait, usual, odd=(), chance=0.3):
        is_odd = odd and self.random() < chance * self.boldness
        self.traits[trait] = self.choice(odd if is_odd else usual)
        if is_odd:
            self.oddities.append(f"{trait}: {self.traits[trait]}")
        return self.traits[trait]

    def happens(self, oddity, chance):
        if self.random() >= chance * self.boldness:
            return False
        self.oddities.append(oddity)
        return True


@dataclass(frozen=True)
class Truth:
    """Energy is in Wh, in whole multiples of `grain`. There is one more edge than there are readings."""

    step: str
    edges: list[datetime]
    delivered: list[int]
    received: list[int]
    generated: list[int]
    grain: int

    @property
    def spans(self):
        return list(pairwise(self.edges))

    @property
    def minutes(self):
        return [round(end.timestamp() - start.timestamp()) // 60 for start, end in self.spans]

    @property
    def net(self):
        return [came - went for came, went in zip(self.delivered, self.received, strict=True)]

    @property
    def has_intervals(self):
        return self.step in INTERVAL_MINUTES

    def in_grains(self, wh):
        return round(wh / self.grain) * self.grain


@dataclass
class Saved:
    """A file, and what it loses of the truth."""

    text: str = ""
    net_only: bool = False
    lost: set[int] = field(default_factory=set)
    """The readings that may be missing."""
    rounding_wh: float = 0


def random_truth(dice):
    step = dice.pick("step", [*INTERVAL_MINUTES, "hourly", "daily", "bills", "bills"])
    is_home = dice.pick("account", ["home", "home", "business"]) == "home"
    has_solar = dice.pick("solar", ["no", "no", "yes"]) == "yes"
    edges = _edges(dice, step)
    mean_w = dice.uniform(500, 2800) if is_home else dice.uniform(5000, 60000)
    array_w = mean_w * dice.uniform(3, 6) * has_solar
    grain = (1000 if is_home else 40000) if step == "bills" else dice.choice([1, 10])
    delivered, received, generated = [], [], []
    for start, end in pairwise(edges):
        hours = (end.timestamp() - start.timestamp()) / 3600
        if step in INTERVAL_MINUTES:
            shape = (HOME_HOURS if is_home else BUSINESS_HOURS)[start.hour] / 10
            used = mean_w * hours * shape * dice.lognormvariate(0, 0.4 if is_home else 0.12)
            sun = max(0, math.cos((start.hour + start.minute / 60 - 12.5) / 12 * math.pi) - 0.1)
            made = array_w * hours * sun * dice.uniform(0.5, 1)
            used_on_site = min(used, made) * dice.choice([1, 1, dice.uniform(0.8, 1)])
        else:
            season = 1 + 0.25 * math.cos((start.month - 1) / 3 * math.pi)
            used = mean_w * hours * season * dice.lognormvariate(0, 0.2 if step == "daily" else 0.08)
            made = array_w * hours * dice.uniform(0.1, 0.22)
            used_on_site = min(used, made) * dice.uniform(0.3, 0.5)
        for series, wh in ((delivered, used - used_on_site), (received, made - used_on_site), (generated, made)):
            series.append(round(wh / grain) * grain)
    return Truth(step, edges, delivered, received, generated, grain)


def _edges(dice, step):
    zone = ZoneInfo(ZONE)
    if step == "bills":
        day = 1 if dice.pick("cycle", ["calendar", "read days"]) == "calendar" else dice.randint(4, 25)
        first = dice.randrange(12)
        return [
            datetime(2023 + month // 12, month % 12 + 1, day + (day > 1) * dice.randint(-1, 1), tzinfo=zone)
            for month in range(first, first + dice.choice([7, 13, 13, 19, 25]))
        ]
    days = dice.randint(*{"15-minute": (3, 5), "30-minute": (3, 8), "hourly": (3, 14), "daily": (20, 70)}[step])
    across = {
        "any days": datetime(2024, 1, 20) + timedelta(days=dice.randrange(650)),
        "a month's end": datetime(2025, dice.randint(1, 12), 1),
        "a clock change": dice.choice(CLOCK_CHANGES),
    }
    middle = across[dice.pick("across", ["any days", "any days", *across])]
    first = (middle - timedelta(days=dice.randint(1, days - 2))).replace(tzinfo=zone)
    if step == "daily":
        return [first + timedelta(days=n) for n in range(days + 1)]
    begin, end = first.astimezone(UTC), (first + timedelta(days=days)).astimezone(UTC)
    length = timedelta(minutes=INTERVAL_MINUTES[step])
    return [(begin + n * length).astimezone(zone) for n in range((end - begin) // length + 1)]


def time_of_day_parts(dice, truth, wh, count):
    """Two or three series that sum to `wh`, the peak first. A part is None when it is not its turn."""
    if not truth.has_intervals:
        shares = [dice.uniform(0.12, 0.35) for _ in range(count - 1)]
        parts = [[truth.in_grains(whole * share * dice.uniform(0.8, 1.2)) for whole in wh] for share in shares]
        return [*parts, [whole - sum(others) for whole, *others in zip(wh, *parts, strict=True)]]
    peak = dice.choice([range(14, 19), range(7, 21), range(16, 21), (6, 7, 8, 17, 18, 19)])
    has_weekend_peak = len({start.date() for start in truth.edges}) < 7 or dice.random() < 0.5

    def turn(start):
        if start.hour in peak and (has_weekend_peak or start.weekday() < 5):
            return 0
        return 2 if count == 3 and start.hour < 5 else 1

    turns = [turn(start) for start, _end in truth.spans]
    return [[whole if turns[n] == part else None for n, whole in enumerate(wh)] for part in range(count)]


def another_meter(dice, truth):
    """A barn, a well or a second house, which may use more than the account itself."""
    mean = sum(truth.delivered) / len(truth.delivered) * dice.choice([0.15, 0.5, 0.9, 1.6])
    return [truth.in_grains(mean * dice.uniform(0.3, 1.7)) for _ in truth.delivered]


def share_of(dice, truth, wh, low, high):
    return [truth.in_grains(whole * dice.uniform(low, high)) for whole in wh]


def mean_watts(truth, wh):
    return [None if one is None else one * 60 / minutes for one, minutes in zip(wh, truth.minutes, strict=True)]


def peak_watts(dice, truth):
    """An interval's own power, or the highest within a day or a bill."""
    watts = mean_watts(truth, truth.delivered)
    return watts if truth.has_intervals else [round(mean * dice.uniform(2, 5), -1) for mean in watts]
