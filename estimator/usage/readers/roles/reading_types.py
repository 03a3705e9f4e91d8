"""What the codes of a Green Button ReadingType say that a series measures. They are those of the ESPI schema."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto

from estimator.usage.readers.series import Channel, Flow
from estimator.usage.readers.times.feed_pieces import Tags
from estimator.usage.readers.vocabulary import Unit, unit_in
from tariffs.engine.language import gettext as _


def _codes(*codes: int) -> frozenset[str]:
    return frozenset(str(code or "") for code in codes)


# uom
_UNITS = {"72": Unit(0.001), "38": Unit(0.001, power=True), "31": Unit(1 / 3_600_000)}
_GAS_UNITS = _codes(42, 119, 120, 132, 166, 167, 169)
_WATER_UNITS = _codes(128, 129, 130, 134, 156, 157)
# Amps, degrees, temperature, time, volts, hertz, VA, var, power factor, their hours, money, and codes of status.
_OTHER_UNITS = _codes(5, 6, 9, 10, 23, 27, 29, 33, 61, 63, 65, 67, 69, 71, 73, 80, 104, 105, 106, 108, 109, 114, 153)

# commodity, and the kind of a ServiceCategory
_ELECTRICITY = _codes(0, 1, 2, 26)
_GAS, _WATER = _codes(7, 8), _codes(9, 10, 11, 14)
_OTHER_COMMODITIES, _OTHER_SERVICES = _codes(*range(3, 26)), _codes(*range(3, 10))

# flowDirection. Real energy is delivered in quadrants 1 and 4, and received in 2 and 3.
_FLOWS = {
    "": Flow.UNKNOWN,
    "4": Flow.NET,
    **dict.fromkeys(_codes(1, 8, 15, 18), Flow.DELIVERED),
    **dict.fromkeys(_codes(19, 10, 16, 17), Flow.RECEIVED),
}
_QUADRANTS = {"15": 1, "16": 2, "17": 3, "18": 4}
_BOTH_WAYS = _codes(20, 21)

# accumulationBehaviour
_BULK_QUANTITY = "1"
_CUMULATIVE = _codes(2, 3)
_RUNNING_TOTALS = _CUMULATIVE | _codes(9, 13, 14)
_OWN_AMOUNTS = _codes(0, 4, 6, 10, 12)

# dataQualifier
_AVERAGE, _MAXIMUM = "2", "8"
_PLAIN = _codes(0, 12, 26)
# An excess, thresholds, minimums, and the second to fifth highest.
_STATISTICS = _codes(4, 5, 7, 9, 16, 17, 23, 24, 25)

# kind. SmartHub calls its kW energy too.
_ENERGY_KINDS, _POWER_KINDS = _codes(0, 12), _codes(0, 8, 12, 37)
# Losses in lines and transformers, and limits set on demand.
_KINDS_NOT_USED = _codes(31, 32, 48, 121, 124)

# phase. Any other code is the whole service.
_PHASES = {"128": "A", "129": "A", "64": "B", "65": "B", "32": "C", "33": "C", "132": "AB", "66": "BC", "96": "AC"}
_PHASES |= {"512": "S1", "528": "S1", "256": "S2", "272": "S2"}


class Meaning(Enum):
    USAGE = auto()
    """Energy or mean power, in the direction that its channel gives."""
    BOTH_WAYS = auto()
    """Delivered plus received."""
    PEAK = auto()
    DOUBTFUL = auto()
    """In a unit of energy or power, under a code that is unknown or does not fit it."""
    STATISTIC = auto()
    """In a unit of energy or power, but not what crossed the meter."""
    NO_UNIT = auto()
    OTHER_QUANTITY = auto()
    OTHER_COMMODITY = auto()


@dataclass(frozen=True)
class Measure:
    meaning: Meaning
    channel: Channel
    scale: float = 0.0
    """The kWh or kW in one of its values; 0 if it is neither."""
    commodity: str = ""
    """In the member's words, unless it is electricity."""


def measure_of(tags: Tags, unit_if_unstated: Unit | None = None) -> Measure:
    unit = (_UNITS.get(tags.uom) or unit_in(tags.uom)) if tags.uom else unit_if_unstated
    channel = Channel(meter=tags.meter)
    if commodity := _other_commodity(tags, unit):
        return Measure(Meaning.OTHER_COMMODITY, channel, commodity=commodity)
    if tags.uom in _OTHER_UNITS:
        return Measure(Meaning.OTHER_QUANTITY, channel)
    if unit is None or not unit.scale:
        return Measure(Meaning.NO_UNIT, channel)
    meaning = _meaning(tags, unit)
    channel = replace(channel, flow=_FLOWS.get(tags.flow_direction, Flow.UNKNOWN), power=unit.power)
    if meaning is not Meaning.PEAK:
        # Peaks are never added up or taken from each other, whatever their tags.
        channel = replace(
            channel,
            part=bool(part_names(tags)),
            register=not unit.power and tags.accumulation in _RUNNING_TOTALS,
            may_be_register=not unit.power and tags.accumulation == _BULK_QUANTITY,
        )
    return Measure(meaning, channel, unit.scale)


def part_names(tags: Tags) -> dict[str, str]:
    """Each way in which a series is a part of the whole, and the member's words for which part."""
    names = {}
    for way, code, words in (
        ("tou", tags.tou, _("time-of-use %(number)s")),
        ("tier", tags.tier, _("block %(number)s")),
        ("cpp", tags.cpp, _("critical peak %(number)s")),
    ):
        if code:
            # Anything but a short number could be a detail of the account.
            names[way] = words % {"number": code if code.isdecimal() and len(code) < 4 else "?"}
    if tags.phase in _PHASES:
        names["phase"] = _("phase %(name)s") % {"name": _PHASES[tags.phase]}
    if tags.flow_direction in _QUADRANTS:
        names["quadrant"] = _("quadrant %(number)s") % {"number": _QUADRANTS[tags.flow_direction]}
    return names


def _other_commodity(tags: Tags, unit: Unit | None) -> str:
    named = unit.commodity if unit else ""
    if tags.service in ("2", "water") or tags.commodity in _WATER or tags.uom in _WATER_UNITS or named == "water":
        return _("water")
    if tags.service in ("1", "gas") or tags.commodity in _GAS or tags.uom in _GAS_UNITS or named:
        return _("gas")
    if tags.service in _OTHER_SERVICES or tags.commodity in _OTHER_COMMODITIES:
        return _("heat or other utility")
    return ""


def _meaning(tags: Tags, unit: Unit) -> Meaning:
    summed_peaks = unit.power and tags.accumulation in _CUMULATIVE
    if tags.qualifier in _STATISTICS or tags.kind in _KINDS_NOT_USED or summed_peaks:
        return Meaning.STATISTIC
    if tags.qualifier == _MAXIMUM:
        return Meaning.STATISTIC if tags.phase in _PHASES else Meaning.PEAK
    understood = (
        tags.commodity in _ELECTRICITY
        and tags.kind in (_POWER_KINDS if unit.power else _ENERGY_KINDS)
        and (tags.qualifier in _PLAIN or (unit.power and tags.qualifier == _AVERAGE))
        and tags.accumulation in {_BULK_QUANTITY, *_RUNNING_TOTALS, *_OWN_AMOUNTS}
    )
    if understood and tags.flow_direction in _BOTH_WAYS:
        return Meaning.BOTH_WAYS
    return Meaning.USAGE if understood and tags.flow_direction in _FLOWS else Meaning.DOUBTFUL
