"""Which series a random table holds: flows, time-of-day parts, running totals, and what stands beside them."""

from dataclasses import dataclass, replace
from itertools import accumulate

from tests.usage.readers import known_usage, random_words


@dataclass(frozen=True)
class Channel:
    name: str
    wh: list[int | None]


def energy_channels(dice, truth, words, saved, *, as_power, as_register):
    """Series from which the truth can be rebuilt. The last of a set of parts may be their total."""
    naming = dice.pick("names", ["words"], ["invented", "numbered"], 0.2)
    came, went = dice.choice(words["flows"])
    flows = "delivered"
    if any(truth.received):
        odd = ["negative exports", "both and net", "net only", "delivered and net", "both and production"]
        odd += ["whole use and production"] * truth.has_intervals
        flows = dice.pick("flows", ["both"], [] if as_register else odd, 0.6)
    else:
        came = dice.choice(words["power" if as_power else "use"])
    if flows == "net only":
        saved.net_only = True
        return [Channel(words.one("net"), truth.net)]
    if flows == "whole use and production":
        saved.net_only = True
        whole = [net + made for net, made in zip(truth.net, truth.generated, strict=True)]
        return [Channel("Total Home Usage", whole), Channel("Solar Production", truth.generated)]

    names = {
        "words": dice.choice(words["parts"]),
        "invented": [random_words.invented(dice) + ending for ending in ("", "a", "o")],
        "numbered": dice.choice(random_words.NUMBERED),
    }[naming]
    count = dice.pick("parts", [1], [2, 2, 3], 0.4)
    if count > 1:
        channels = _parts(dice, truth, words, names[:count])
    else:
        if naming != "words":
            came = names[0]
            # Without a name, exports are known by their sign, by the net, or by their daylight hours.
            if truth.has_intervals or flows in ("negative exports", "both and net"):
                went = names[1]
        channels = [Channel(came, truth.delivered)]

    if flows not in ("delivered", "delivered and net"):
        sign = -1 if flows == "negative exports" else 1
        channels.append(Channel(went, [sign * wh for wh in truth.received]))
    if flows in ("both and net", "delivered and net"):
        channels.append(Channel(words.one("net"), truth.net))
    if flows == "both and production":
        channels.append(Channel("Solar Production", truth.generated))
    return channels


def _parts(dice, truth, words, names):
    parts = known_usage.time_of_day_parts(dice, truth, truth.delivered, len(names))
    if truth.has_intervals and dice.pick("out of turn", ["blank", "zero"]) == "zero":
        parts = [[wh or 0 for wh in part] for part in parts]
    channels = [Channel(name, part) for name, part in zip(names, parts, strict=True)]
    if dice.happens("a total of the parts", 0.4):
        name = dice.choice([words.one("total"), words.one("total"), random_words.invented(dice)])
        channels.append(Channel(name, truth.delivered))
    return channels


def resets_at(truth, reset):
    """The edges at which a running total starts again."""
    midnights = {n for n, edge in enumerate(truth.edges) if (edge.hour, edge.minute) == (0, 0)}
    return {"midnight": midnights, "monthly": {n for n in midnights if truth.edges[n].day == 1}}.get(reset, set())


def running_totals(dice, truth, channels, saved, *, inclusive, reset):
    """A total at every edge, or, if `inclusive`, one for each reading that counts the reading itself."""
    resets = resets_at(truth, reset)
    saved.lost |= {0} if inclusive else {n - 1 for n in resets}
    totals = []
    for channel in channels:
        wh = [one or 0 for one in channel.wh]
        if resets:
            so_far = round(sum(wh) / len(wh) * dice.uniform(20, 25)) * (0 not in resets)
            shown = [so_far]
            for n, one in enumerate(wh):
                so_far = one + (0 if n in resets else so_far)
                shown.append(0 if n + 1 in resets and not inclusive else so_far)
        else:
            shown = dial(dice, truth, wh, rolls_over=reset == "rollover" and not totals)
            if truth.step != "bills":
                saved.lost |= {n for n in range(len(wh)) if shown[n + 1] < shown[n]}
        totals.append(replace(channel, wh=shown[1:] if inclusive else shown))
    return totals


def dial(dice, truth, wh, rolls_over=False, multiplier=1):
    """What a meter's face shows at each edge, in Wh."""
    passed = [total // multiplier for total in accumulate(wh, initial=0)]
    full = 10 ** max(8, len(str(passed[-1] * 3)))
    if not rolls_over:
        first = dice.randrange(full // 50, full // 2, 1000)
        return [first + total for total in passed]
    # Not in the hour that the autumn repeats, where a gap could not be told from its twin.
    turn = dice.choice([n for n in range(1, len(wh)) if truth.edges[n].hour != 1 and (wh[n] or not any(wh[1:]))] or [1])
    past_zero = truth.in_grains(wh[turn] * dice.uniform(0.1, 0.45)) // multiplier
    return [(total - passed[turn + 1] + past_zero) % full for total in passed]


def previous_and_present(dice, truth, words, channels):
    """The columns of a bill that gives its two reads, with or without their difference."""
    is_business = truth.grain == 40000
    multiplier = 40 if is_business and dice.happens("a multiplier", 0.5) else 1
    rolls_over, has_use = dice.happens("reset: rollover", 0.25), dice.happens("use beside the reads", 0.5)
    style = dice.randrange(len(words["previous"]))
    columns = []
    for channel in channels:
        shown = dial(dice, truth, channel.wh, rolls_over and not columns, multiplier)
        prefix = f"{channel.name} " if len(channels) > 1 else ""
        columns.append(Channel(prefix + words["previous"][style], shown[:-1]))
        columns.append(Channel(prefix + words["present"][style], shown[1:]))
        columns += [channel] * has_use
    return columns, multiplier


def energy_beside(dice, truth, words):
    """Real energy that is not the account's usage, or that repeats it."""
    channels = []
    if dice.happens("side: circuits", 0.1):
        for name in dice.choice(words["circuits"]):
            channels.append(Channel(name, known_usage.share_of(dice, truth, truth.delivered, 0, 0.4)))
    if dice.happens("side: last year", 0.1):
        channels.append(Channel(words.one("last year"), known_usage.share_of(dice, truth, truth.delivered, 0.7, 1.4)))
    return channels


def side_columns(dice, truth, words):
    """Each heading, with a function from a reading's number and its Wh to the cell."""
    price, account = dice.uniform(0.09, 0.19), str(dice.randrange(10**5, 10**10))
    flags = dice.choice([["A"], ["Actual"], ["0"], ["1", "1", "1", "2"], ["OK", "Valid"]])
    fixed_charge = 32 * (truth.step == "bills")
    warmth = [80 - 7 * abs(edge.month - 7) - abs(edge.hour - 15) + dice.uniform(-2, 2) for edge in truth.edges]
    device = dice.choice(["{}W", "KW{}", "{}-kw", "W-{}", "MW{}", "WH{}"]).format(dice.randrange(100, 99999))
    usual = {
        "cost": lambda n, wh: round(fixed_charge + wh / 1000 * price, 2),
        "temperature": lambda n, wh: round(warmth[n], 1),
        "account": lambda n, wh: account,
    }
    odd = {
        "price": lambda n, wh: round(price * (2 if 14 <= truth.edges[n].hour < 19 else 1), 4),
        "voltage": lambda n, wh: round(dice.gauss(240, 1.5), 1),
        "counter": lambda n, wh: str(n + 1),
        "quality": lambda n, wh: dice.choice(flags),
    }
    columns = {words.one(kind): cell for kind, cell in usual.items() if dice.pick(kind, [False, False, False, True])}
    columns |= {words.one(kind): cell for kind, cell in odd.items() if dice.happens(f"side: {kind}", 0.08)}
    if dice.happens("side: an id like a unit", 0.1):
        columns[dice.choice(["Serial", "Premise", "ID"])] = lambda n, wh: device
    if dice.happens("side: reactive energy", 0.05):
        columns["kVArh"] = lambda n, wh: round(abs(wh) / 1000 * dice.uniform(0.2, 0.5), 2)
    return columns
