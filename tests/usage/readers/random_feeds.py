"""Saves a known usage as Green Button XML, in a random one of the ways that the ESPI schema allows."""

from itertools import pairwise

from tests.usage.readers import known_usage, random_columns
from tests.usage.readers.known_usage import Saved

FORWARD, NET, REVERSE, TOTAL = 1, 4, 19, 20
BULK, CUMULATIVE, DELTA, SUMMATION, INSTANTANEOUS = 1, 3, 4, 9, 12
VOLTS, WATTS, WATT_HOURS, VAR_HOURS, THERMS = 29, 38, 72, 73, 169
AVERAGE, MAXIMUM = 2, 8
ELECTRICITY, GAS = 0, 1
EASTERN_TIME = {"dstEndRule": "B40E2000", "dstOffset": 3600, "dstStartRule": "360E2000", "tzOffset": -18000}


def random_feed(dice, truth):
    saved = Saved()
    energy = _energy(dice, truth, saved)
    points = [(ELECTRICITY, energy + _beside(dice, truth, saved))]
    if dice.happens("second meter", 0.15):
        points.append((ELECTRICITY, [_series(truth.spans, known_usage.another_meter(dice, truth))]))
    elif dice.traits.get("flows") == "both" and dice.happens("exports as a usage point", 0.25):
        exports = energy[-1]
        points = [(ELECTRICITY, [one for one in points[0][1] if one is not exports]), (ELECTRICITY, [exports])]
    if dice.happens("gas", 0.1):
        therms = [dice.randint(0, 90) for _ in truth.spans]
        points.append((GAS, [_series(truth.spans, therms, uom=THERMS, commodity=7)]))
    points = [(service, dice.sample(series, len(series))) for service, series in dice.sample(points, len(points))]
    saved.text = _feed(
        points,
        power_of_ten=dice.pick("power of ten", [0], [-3, 3] if truth.grain >= 1000 else [-3], 0.25),
        one_each=truth.step == "bills" and dice.happens("a MeterReading for each bill", 0.25),
        newest_first=dice.happens("rows: newest first", 0.1),
    )
    return saved


def clean_feed(truth):
    exports = [_series(truth.spans, truth.received, flowDirection=REVERSE)] * any(truth.received)
    return _feed([(ELECTRICITY, [_series(truth.spans, truth.delivered), *exports])])


def _series(spans, values, **fields):
    """Its ReadingType's fields, and its readings."""
    kind = {"accumulationBehaviour": DELTA, "commodity": 1, "flowDirection": FORWARD, "uom": WATT_HOURS} | fields
    return kind, [(a, b, value) for (a, b), value in zip(spans, values, strict=True) if value is not None]


def _register(dice, truth, wh, behaviour, **fields):
    shown = random_columns.dial(dice, truth, [one or 0 for one in wh])
    return _series([(edge, edge) for edge in truth.edges], shown, accumulationBehaviour=behaviour, **fields)


def _energy(dice, truth, saved):
    form = dice.pick("readings", ["energy"], ["registers", "registers"] + ["power"] * truth.has_intervals, 0.25)
    behaviour = dice.choice([BULK, CUMULATIVE, SUMMATION])

    def series(wh, **fields):
        if form == "registers":
            return _register(dice, truth, wh, behaviour, **fields)
        if form == "power":
            return _series(truth.spans, known_usage.mean_watts(truth, wh), uom=WATTS, dataQualifier=AVERAGE, **fields)
        return _series(truth.spans, wh, **fields)

    flows = "delivered"
    if any(truth.received):
        odd = ["negative exports", "both and net", "net only", "delivered and net", "total and net"]
        flows = dice.pick("flows", ["both"], odd if form == "energy" else [], 0.6)
    net = _series(truth.spans, truth.net, flowDirection=NET)
    if flows == "net only":
        saved.net_only = True
        return [net]
    if flows == "total and net":
        return [series(map(sum, zip(truth.delivered, truth.received, strict=True)), flowDirection=TOTAL), net]

    count = dice.pick("parts", [1], [2, 3], 0.35)
    found = []
    if count > 1:
        parts = known_usage.time_of_day_parts(dice, truth, truth.delivered, count)
        if truth.has_intervals and dice.pick("out of turn", ["blank", "zero"]) == "zero":
            parts = [[wh or 0 for wh in part] for part in parts]
        field = dice.pick("parts by", ["tou"] if truth.has_intervals else ["tou", "tou", "consumptionTier"])
        found = [series(part, **{field: n + 1}) for n, part in enumerate(parts)]
    if count == 1 or dice.happens("a total of the parts", 0.4):
        found.append(series(truth.delivered))
    if flows not in ("delivered", "delivered and net"):
        sign = -1 if flows == "negative exports" else 1
        found.append(series([sign * wh for wh in truth.received], flowDirection=REVERSE))
    return found + [net] * flows.endswith("and net")


def _beside(dice, truth, saved):
    found = []
    if saved.net_only or dice.traits["readings"] != "energy":
        return found
    if dice.happens("side: kW", 0.2):
        found.append(_series(truth.spans, known_usage.peak_watts(dice, truth), uom=WATTS, dataQualifier=MAXIMUM))
    if dice.happens("side: running total", 0.15):
        found.append(_register(dice, truth, truth.delivered, dice.choice([BULK, CUMULATIVE])))
    if dice.happens("side: voltage", 0.1):
        volts = [dice.gauss(240, 2) for _ in truth.spans]
        found.append(_series(truth.spans, volts, uom=VOLTS, accumulationBehaviour=INSTANTANEOUS))
    if dice.happens("side: reactive energy", 0.1):
        found.append(_series(truth.spans, known_usage.share_of(dice, truth, truth.delivered, 0.2, 0.5), uom=VAR_HOURS))
    if truth.has_intervals and dice.happens("side: daily totals", 0.15):
        midnights = sorted(random_columns.resets_at(truth, "midnight"))
        days = list(pairwise(midnights))
        spans = [(truth.edges[a], truth.edges[b]) for a, b in days]
        found.append(_series(spans, [sum(truth.delivered[a:b]) for a, b in days]))
    return found


def _tags(fields):
    return "".join(f"<{name}>{value}</{name}>" for name, value in sorted(fields.items()))


def _entry(own, tag, content, *related):
    links = f'<link rel="self" href="/{own}"/><link rel="up" href="/{own.rpartition("/")[0]}"/>'
    links += "".join(f'<link rel="related" href="/{href}"/>' for href in related)
    return f'<entry>{links}<content><{tag} xmlns="http://naesb.org/espi">{content}</{tag}></content></entry>'


def _reading(start, end, value):
    period = _tags({"duration": round(end.timestamp() - start.timestamp()), "start": round(start.timestamp())})
    return f"\n<IntervalReading>{_tags({'timePeriod': period, 'value': round(value)})}</IntervalReading>"


def _feed(points, power_of_ten=0, one_each=False, newest_first=False):
    entries = [_entry("LocalTimeParameters/1", "LocalTimeParameters", _tags(EASTERN_TIME))]
    for p, (service, series) in enumerate(points, 1):
        point, category = f"UsagePoint/{p}", _tags({"ServiceCategory": _tags({"kind": service})})
        entries.append(_entry(point, "UsagePoint", category, f"{point}/MeterReading", "LocalTimeParameters/1"))
        for s, (fields, readings) in enumerate(series, 1):
            kind, power = f"ReadingType/{p}{s:02}", power_of_ten if fields["uom"] == WATT_HOURS else 0
            entries.append(_entry(kind, "ReadingType", _tags(fields | {"powerOfTenMultiplier": power})))
            written = [_reading(a, b, value / 10**power) for a, b, value in readings][:: -1 if newest_first else 1]
            for b, block in enumerate(written if one_each else ["".join(written)], 1):
                meter = f"{point}/MeterReading/{s}{b:02}"
                entries.append(_entry(meter, "MeterReading", "", f"{meter}/IntervalBlock", kind))
                entries.append(_entry(f"{meter}/IntervalBlock/1", "IntervalBlock", block))
    return "\n".join(['<feed xmlns="http://www.w3.org/2005/Atom">', *entries, "</feed>"])
