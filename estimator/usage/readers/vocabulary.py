"""What the words in a heading or a cell say about a quantity. No file's exact heading is known here."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from estimator.usage.readers.series import Flow


@dataclass(frozen=True)
class Unit:
    scale: float = 0.0
    """The kWh or kW in one of it; 0 if it is neither."""
    power: bool = False
    commodity: str = ""


KWH = Unit(1.0)
UNITS = {"kwh": KWH, "wh": Unit(0.001), "mwh": Unit(1000.0), "kw": Unit(1.0, True), "w": Unit(0.001, True)}
_UNIT_WORDS = (
    (r"therms?|thm|ccf|mcf|dth|gas|propane", Unit(commodity="gas")),
    (r"gal|gallons?|liters?|litres?|hcf|sewer|water(?! heat)", Unit(commodity="water")),
    (r"k?varh?|k ?vah?|reactive|apparent|volts?|voltage|amps?|pf|hz", Unit()),
    (r"k ?w ?h|kw ?h(ou)?rs?|kilo wh|kilo ?watt ?hours?", KWH),
    (r"m ?wh|megawatt ?hours?", UNITS["mwh"]),
    (r"wh|watt ?hours?", UNITS["wh"]),
    (r"k ?w|k ?watts?|kilo ?watts?", UNITS["kw"]),
    (r"w|watts?", UNITS["w"]),
)
_FLOW_WORDS = (
    (r"net(?! meter)|neto|^grid(?= k?wh?$|$)", Flow.NET),
    (r"from (the )?(grid|utility)|(received by|to) (the )?(customer|member)", Flow.DELIVERED),
    (r"to (the )?(grid|utility)|(delivered by|from) (the )?(customer|member)", Flow.RECEIVED),
    (
        r"received|rec|recv|rcvd?|export\w*|rev|reverse|surplus\w*|excess|return\w*|feed ?in|sold"
        r"|outflow|sent|injected|backfeed",
        Flow.RECEIVED,
    ),
    (r"produc(ed|tion)|solar|pv", Flow.PRODUCED),
    (r"generat\w+|gen", Flow.GENERATED),
    (r"delivered|del|dlvd?|delivery|import(s|ed)?|fwd|forward|purchased|bought|inflow", Flow.DELIVERED),
)

USE = r"usage|use|used|consum\w+|energy|electric\w*|elec|load|quantity|qty|consumo"
VALUE = r"values?|amount|reading|reads?|total|data"
DEMAND = r"demand|power"
REGISTER = (
    r"register|cumulative|accumulated|odometer|index|running|lifetime|so far|to date|ytd|meter read\w*"
    r"|(start|end|prev\w*|prior|current|present) read\w*"
)
PERIOD = r"(on|off|mid|part|super)? ?peak|shoulder"
BLOCK = r"tier|block|step"
PART = f"{PERIOD}|{BLOCK}"
MAINS = r"mains"
"""A home monitor's name for the service, which it measures a leg at a time."""
BEHIND_THE_METER = r"batter(y|ies)|powerwall|self consum\w+"
MONEY = (
    r"costs?|charges?|price|rate|dollars?|usd|cents?|credit|tax\w*|fees?|paid|due|balance|spend|savings?"
    r"|costo|importe|precio"
)
NOT_A_QUANTITY = (
    r"temp\w*|weather|humidity|degrees?|hdd|cdd|id|uid|number|no|num|account|acct|esiid|zip|code|quality|status|flag"
    r"|multiplier|factor|percent|pct|carbon|co|emissions?|notes?"
)
COMPARISON = (
    r"(last|previous|prior) year|year ago|neighbou?rs?|per day|(avg|average) daily|daily (avg|average)|year to date|ytd"
    r"|bank(ed)?|carry ?over|carried"
)
MULTIPLIER = r"multiplier|mult|multiplicador|meter constant|ct ratio"
QUALITY = r"a|e|actual|estimat\w+|valid\w*|missing|ok|good"
STATISTIC = r"avg|average|mean|min|minimum|max|maximum"
TIME = r"date\w*|time\w*|day|month|year|period|interval|hour|hr|he|start\w*|end\w*|from|to|when|fecha|hora"
START = r"start\w*|begin\w*|from|prev\w*|prior|desde|inicio"
END = r"end|ends|ending|ended|enddate|endtime|to|through|thru|until|stop|he|hasta|fin"
SIDE_DATE = r"revis\w+|updated?|modified|created|due|paid|payment|download\w*|exported|posted"
DURATION = r"duration|length|days|minutes|mins|seconds|interval"
METER = r"meter|esi ?id|service point|usage point|premises?|sdp|service (id|agreement)|account|acct|mpan|nmi"
_ADDRESS = re.compile(
    r"(?i)\b\d+ +(?:[\w.']+ +){1,4}(?:st|street|rd|road|dr|drive|ave|avenue|ln|lane|ct|court|way|blvd|hwy|highway"
    r"|pl|place|cir|circle|trl|trail|pkwy|loop)\b[^\t]*"
)
# A run of letters and digits that holds three digits or more, or letters that are joined to such a number.
_ID = re.compile(
    r"(?i)(?<![a-z0-9])(?:[a-z]{1,3}[-#]?\d{3,}[a-z0-9]*|\d{2,}-?(?![km]?wh\b)[a-z]{1,3}(?:-?\d[a-z0-9]*)?|\d[a-z]{1,3}\d[a-z0-9]*)(?![a-z0-9])"
)
_DESCRIBING = "|".join(
    [
        *(words for words, _meaning in (*_UNIT_WORDS, *_FLOW_WORDS)),
        USE,
        PART,
        DEMAND,
        "natural|billing|bill|real|active|total|interval|service|on|off|super|mid",
    ]
)
_SAFE = rf"{MAINS}|{MULTIPLIER}|appliance|costs?|temp|temperature|days|batter(y|ies)|average|max|register|cumulative"


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Lower-case words parted by single spaces: `usage_kWh` and `UsageKWH` both give `usage kwh`."""
    text = re.sub(r"(?i)(kwh|kvarh?|kvah|mwh)", lambda unit: f" {unit[0].lower()} ", text[:300])
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W\d_]+", text.lower()))


def says(text: str, words: str) -> bool:
    return re.search(rf"\b(?:{words})\b", words_of(text)) is not None


@lru_cache(maxsize=4096)
def without_ids(text: str) -> str:
    """The W of meter "12W345" is no unit."""
    return _ID.sub(" ", text[:300])


def unit_in(text: str) -> Unit | None:
    text = without_ids(text)
    return next((unit for words, unit in _UNIT_WORDS if says(text, words)), None)


def without_address(text: str) -> str:
    return _ADDRESS.sub("", text)


def unit_in_title(line: str) -> Unit | None:
    """Titles hold names and addresses too, and neither "12 Water St" nor "John W Smith" gives a unit."""
    return unit_in(re.sub(r"(?i)\bw\b\.? +(?=\w)", "", without_address(line)))


def flow_in(text: str) -> Flow:
    return next((flow for words, flow in _FLOW_WORDS if says(text, words)), Flow.UNKNOWN)


def is_money(text: str) -> bool:
    if re.search(r"[$€£¢%°]", text) or says(text, r"per kwh"):
        return True
    # "Peak rate kWh" and "Energy charge kWh" are energy, and "kWh cost" is not. A credit in kWh is given as either.
    is_in_kwh = words_of(text).endswith("kwh") or (says(text, "kwh") and says(text, "credit"))
    if is_in_kwh and "/" not in text and not says(text, "costs?|price|rate|dollars?|usd|cents?"):
        return False
    return says(text, MONEY) and not (words_of(text).endswith("rate kwh") and not words_of(text).startswith("rate"))


def is_a_cost(text: str) -> bool:
    """What a row came to, and not a price, a credit or a share."""
    is_something_else = says(text, r"price|precio|rate|per|cents?|credit|tax\w*|balance|savings?|gas|water|export\w*")
    return is_money(text) and not is_something_else and not re.search("[/¢%°]", text)


def names_the_whole(text: str) -> bool:
    """Its only words are a unit and plain ones for the usage, with no number to tell it from another."""
    plain = rf"{USE}|{VALUE}|k?wh|mwh|k?w|s|interval|hourly|daily|monthly|billed|whole|house|home|real|active|in|of"
    return not re.sub(rf"\b(?:{plain})\b", "", words_of(text)).strip() and not re.search(r"\d", text)


def describes_quantity(cell: str) -> bool:
    """The cell holds nothing but words such as "Electric usage", "kWh" or "Surplus Generation"."""
    return bool(words_of(cell)) and not re.sub(rf"\b(?:{_DESCRIBING})\b", "", words_of(cell)).strip()


def safe_words(heading: str) -> str:
    """The words of a heading that are known to be about energy, and so cannot be a name or an address."""
    found = re.finditer(rf"\b(?:{_DESCRIBING}|{VALUE}|{_SAFE})\b", words_of(without_ids(heading)))
    return " ".join(dict.fromkeys(word[0] for word in found))
