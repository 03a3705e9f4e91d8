"""Signs in a record's name and text that it is not simply a rate for a whole home or business.

URDB has no field for who may take a rate. So a name passes only if each of its words is known to be plain, and a word
that we have never met holds the record back. The lists are of URDB's English, and are not translated.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from difflib import get_close_matches
from textwrap import shorten

from tariffs.engine.language import gettext as _
from tariffs.formats.urdb.record import Record, bare
from tariffs.formats.urdb.remarks import in_words


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_HOME_WORDS = _words(
    "residential residence resident domestic home house household dwelling family farm nonfarm res resid"
)
_BUSINESS_WORDS = _words(
    "commercial business industrial church school public building bldg civic community hall township"
)
_PLAIN_WORDS = _words("""
    service rate schedule tariff code class classification general standard regular basic base traditional default
    electric electrical electricity energy power use usage purpose member consumer customer account rural ag
    single one three multi poly phase multiphase polyphase singlephase time day hour demand flat block inclining tier
    tiered optional option plan monthly winter summer permanent year round whole most small less than under up below
    charge daily availability uniform only kva kw amp ampere amperage and or of for the with to non
""")
_PLAIN_FOR_BUSINESSES = _words("""
    large medium intermediate over above greater more equal kwh secondary voltage metered light lighting load
""")
# Anything else as short as these is taken for the rate's code.
_SPECIAL_CODES = _words("""
    ac ae aeh cpp dg dlc dr dsm eh ets ev pev phev gen geo hp ind int irr lc lm low led nb nem net nm nmr off old op
    own pay pp pv rtp rv sub sun vpp wh air car gas oil gin ice spa hot dry add aux new pre two 2nd eco all
    ashp gshp cwh ewh der emp esh evc ht htg lms ppm qf tes fan bin ctl med vet
""")
# What the codes of whole-home rates are made of: residential, general, standard, farm and home, time of use.
_USUAL_CODE = re.compile(r"[a-z]|(?:to[ud]|tu|res|fh|ph|no|[rgsabt])+")
_SPELT_OUT = re.compile(r"\b[A-Z](?:[./][A-Z]\b)+")
_LONGEST_CODE = 3
_LONGEST_CODE_IN_CAPITALS = 5
_LONGEST_QUOTE = 160
_HOME_AMPS = 200
_SIZE = re.compile(r"(?:(?<![\d.])(?P<least>\d+)(?:-|/| to ))?(?P<most>\d+) ?(?P<unit>amp\w*|kva|kw\b)", re.IGNORECASE)
_SPECIAL_NAME = re.compile(
    r"heat\w*|water|irrig\w*|pump\w*|\bwells?\b|solar|wind\b|green|\bnon[- ]?resid|multi[- ]?family|\b2nd\b|\bcity\b"
    r"|\b(?:winter|summer) (?:use|only)|^(?!.*\b(?:farm|resid|general|commercial)).*\b(?:church|school)|street|outdoor"
    r"|security|area light|^lighting|\bnon[- ]?(?:perm|year|domestic|member)|\b(?:only (?:winter|summer)|small us[ae])"
    r"|^(?:winter|summer|ag|farm build\w+)(?: service| rate)?$|\b(?:ev|ets)to[ud]|to[ud]ev\b",
    re.IGNORECASE,
)
_SPECIAL_TEXT = re.compile(
    r"""sub[- ]?meter | (?:separate|second|2nd|additional|dedicated|subtractive|deduct|heat|own)\W+(?:\w+\W+)?meters?\b
    | metered\ separate | separately[- ]metered(?!,?\ (?:\w+[ ,-]+){0,2}(?:dwelling|residen|apartment|home|famil))
    | interrupt[ai]ble | curtail | dual[- ](?:fuel|heat) | load\ (?:control|management) | \bcontrolled\b
    | (?:subject\ to|may\ be|can\ be|will\ be|shall\ be)\ (?:interrupt|switched|shut\ off|cycled) | radio[- ]control
    | (?:thermal|heat)\ storage | storage\ (?:heat|water) | \bets\b | geothermal | ground[- ]source | heat\ pump
    | (?:space|water|electric)[- ]heat | heat(?:ing)?\ (?:only|load|rate|system|source) | source\ of\ heat
    | (?:all|total)[- ]electric\ (?:home|resid|rate|house|dwelling|member|custom|consum) | electricity\ exclusively
    | electric\ (?:vehicle|car) | plug-in | \bev\b | low[- ]income | senior | elderly | life[- ]?(?:line|support)
    | employee | energy[- ]star | energy[- ]efficient | closed\ to | no\ new\ | no\ longer | grandfather | frozen
    | not\ available\ (?:to|for)\ new | existing\ (?:\w+\ )?only | \bpilot\b | experimental | critical[- ]peak
    | peak\ (?:alert|event) | in\ conjunction\ with | (?:under|on)\ another\ rate
    | in\ addition\ to\ (?:the|a)\ (?:regular|standard|applicable)
    | (?:who|that|which)\ (?:have\ installed|own|operate|generate)
    | (?:within|inside)\ (?:the\ )?(?:city|town|corporate)
    | (?:only|solely|exclusively)\ (?:for|to)\ (?:\w+\ ){0,2}
      (?:seasonal|irrigat|well|pump|barn|cabin|camp|grain|church|school)
    | (?<!not\ )(?:availabl|applicabl|applie)\w+\ (?:only\ )?(?:for|to)\s
      (?:seasonal|irrigat|wells?|pump|barn|cabin|camp|grain|stock)
    """,
    re.IGNORECASE | re.VERBOSE,
)
# A plain rate's text names these too, but only in a list of all that it serves, or of what it does not.
_NARROW_USE = re.compile(
    r"""\b(?: seasonal(?!\ (?:rate|pric|energy|charge|period)) | cabins? | camps? | cottages? | vacation | wells
    | livestock | irrigat\w+ | grain | crops? | dry(?:ers?|ing) | barns? | outbuildings? | garages
    | air[- ]condition\w+ | furnaces? | propane | back-?up\ (?:heat|fuel|source) | plug\ in | evs | chargers?
    | solar | photovoltaic | wind\ turbines? | renewable\ generat\w+ | buy-?\ ?back | bought\ back
    | pre-?paid | pre-?pay\w* | pay[- ]as[- ]you )\b""",
    re.IGNORECASE | re.VERBOSE,
)
_AMONG_OTHERS = re.compile(
    r"\b(?:residential|residences?|homes?|domestic|farms?)(?: uses?| consumers)?(?:,| and| or| &| farm)"
    r"|\ball (?:\w+ )?(?:uses|purposes)|\bnot (?:be )?(?:availabl|applicabl|eligibl|appl)|\bexcept|\bexclud|\bfull-time"
    r"|will be increased|\bincluding|\bhousehold",
    re.IGNORECASE,
)
_CONDITION = re.compile(
    r"""\bage[ds]?\ (?:of\ )?\d | years\ (?:of\ age|or\ older|old) | poverty | \bssi\b | food\ stamps | liheap | medica
    | household\ income | disab(?:led|ilit) | veteran | retiree | \bis\ closed | limited\ to\ (?:the\ first\ )?\d+\s
      (?:member|consumer|customer|account|participant) | former(?:ly)?\ (?:\w+\ ){0,3}(?:territory|area|served|members)
    | (?:this\ (?:rate|schedule)|served|enrolled|connected)\ (?:before|prior\ to)\ \w+\ \d
    | (?:must|shall)\ also\ (?:take|receive|have|be\ served) | (?:load|control)\ (?:switch|receiver)
    | \bcycled\b | (?:turn|shut|switch)\ off\ (?:the|your)\ (?:load|unit|equipment)
    | available\ only\ (?:from|between|during) | (?:power|generation|energy)\ (?:is|are)\ billed\ separately
    | with\ (?:an?\ )?(?:qualifying|approved)\ | (?:distribution|delivery)\ (?:charges?\ )?only
    """,
    re.IGNORECASE | re.VERBOSE,
)
# A use may be named as one of many that the rate serves, or as one that it does not.
_WIDENING = re.compile(
    r"\ball\b[\w ,]{0,120} uses\W+including|seasonal and (?:year|permanent)|shall not be served|may be served under",
    re.IGNORECASE,
)
_SAYS_WHO = re.compile(
    r"^\W*(?:for|only|requires?)\b|\b(?:availabl|applicabl|applie|limited|restricted|open)\w* (?:only )?(?:to|for|in)\b"
    r"|\b(?:must|who|qualif\w+|enrolled|eligible)\b",
    re.IGNORECASE,
)
# These speak of ordinary members, or only of a rate's hours.
_SAYS_EVERYONE = re.compile(
    r"\b(?:all|any|residen\w+|domestic|dwellings?|farms?|general|phase|home uses?|motors?|also)\b"
    r"|territory served|under schedule|on-peak|\d:\d\d",
    re.IGNORECASE,
)
_CREDIT_OR_RIDER = re.compile(r"\b(?:credit|rider|rebate|discount)", re.IGNORECASE)
_PRICE = re.compile(
    r"\$\s*(\d[\d,]{0,12}(?:\.\d{1,9})?|\.\d{1,9})|(\d{0,9}\.?\d{1,9})\s*"
    r"(?:¢|cents?\b|mills?\b|dollars?\b|\$|/\s*(?:kw|mo|day)|(?:per|a) (?:kw|month|day))",
    re.IGNORECASE,
)
_PRICE_SPELT_OUT = re.compile(r"\b[a-z]+ (?:dollars|cents) (?:per|a|each) ", re.IGNORECASE)
# A clause that opens so sets a price for everyone, whatever the rest of its sentence goes on to say.
_NAMED_CHARGE = re.compile(
    r"^\W*(?:(?:plus|an?|the|there is|monthly|daily) )*"
    r"(?:demand|capacity|service|facilit\w+|customer|grid access|access|basic) (?:charge|fee)(?: of| is|:| =)? *"
    r"\$ *[\d.]*\d(?!.*(?:=|\+|transformer|three-phase|minimum (?:bill|charge)))",
    re.IGNORECASE,
)
# These sentences say how a price was added up, or speak of what does not tell one of a utility's rates from another.
_ASIDE = re.compile(
    r"=|\binclud(?:es|ed in)|\bsum of|minimum|adjust|cost recovery|\btax|kva\b|transformer|net[- ]meter|primary"
    r"|\blate\b|deposit|connect|(?:security|street) light|purchased power|power cost|prepay|three-phase",
    re.IGNORECASE,
)
_SENTENCE_END = re.compile(r"(?<=[a-z)]{2})\.\s+|[*\n|]")


def is_for_homes(record: Record) -> bool:
    """A record with no sector has no rule to keep a home off it."""
    return bare(record.sector) not in ("commercial", "industrial")


def signs_of_special_use(record: Record) -> Iterator[str]:
    """Each is a sentence for staff. A plain rate has none."""
    if bare(record.sector) == "lighting":
        yield _("It is for lighting.")
    if words := _odd_words(record):
        yield _("Its name may mean that it is not for everyone: “%(words)s”.") % {"words": " ".join(words)}
    extra = record.model_extra or {}
    texts = [record.description, *(in_words(extra[name]) for name in extra if name.endswith("comments"))]
    attributes = [in_words(extra[name]) for name in extra if name.endswith(("attrs", "keyvals"))]
    sentences = [sentence for text in texts + attributes for sentence in _SENTENCE_END.split(text)]
    claims = [sentence for sentence in sentences if not _ASIDE.search(sentence)]
    limiting = [sentence for sentence in sentences if not _WIDENING.search(sentence)]
    if special := [sentence for sentence in limiting if _limits_its_use(sentence)]:
        yield _("Its text speaks of a special use: “%(text)s”.") % {"text": _quote(special[0])}
    elif credits := [sentence for sentence in claims if _CREDIT_OR_RIDER.search(sentence)]:
        yield _("Its text speaks of a credit or a rider: “%(text)s”.") % {"text": _quote(credits[0])}
    figures = _figures(record)
    priced = [text for text in attributes if re.search(r"\d", text)]
    priced += [sentence for sentence in claims if _prices_in(sentence) - figures or _PRICE_SPELT_OUT.search(sentence)]
    named_charges = filter(None, map(_NAMED_CHARGE.match, sentences))
    priced += [charge.string for charge in named_charges if _prices_in(charge[0]) - figures]
    if priced:
        yield _("It gives a price only in words: “%(text)s”.") % {"text": _quote(priced[0])}


def unread_terms(record: Record) -> list[str]:
    """What may limit who can take it, though we cannot tell. Plain rates have these too, so alone they are no sign."""
    sentences = _SENTENCE_END.split(record.description)
    limits = [sentence for sentence in sentences if _SAYS_WHO.search(sentence) and not _ASIDE.search(sentence)]
    return _unknown_codes(record) + [_quote(sentence) for sentence in limits if not _SAYS_EVERYONE.search(sentence)]


def _unknown_codes(record: Record) -> list[str]:
    """Short words of its name that may stand for anything, as "SH" may for storage heat."""
    words = re.findall(r"[a-z]+", _name_of(record).lower())
    plain = _plain_words(record)
    initials = {word[0] for word in words if word in plain}
    codes = [word for word in words if len(word) <= _LONGEST_CODE_IN_CAPITALS and not _is_one_of(word, plain)]
    return [code.upper() for code in codes if not (_USUAL_CODE.fullmatch(code) or set(code) <= initials)]


def _limits_its_use(sentence: str) -> bool:
    if _SPECIAL_TEXT.search(sentence) or _CONDITION.search(sentence):
        return True
    return bool(_NARROW_USE.search(sentence)) and not _AMONG_OTHERS.search(sentence)


def _quote(text: str) -> str:
    return shorten(text, _LONGEST_QUOTE, placeholder="…").strip(" .")


def _name_of(record: Record) -> str:
    """With "E.T.S." and "A/C" as one word each."""
    return _SPELT_OUT.sub(lambda letters: re.sub(r"\W", "", letters[0]), record.name[:400])


def _plain_words(record: Record) -> frozenset[str]:
    return _PLAIN_WORDS | _HOME_WORDS | _BUSINESS_WORDS | set(re.findall(r"[a-z]+", record.utility.lower()))


def _odd_words(record: Record) -> list[str]:
    name = _name_of(record)
    if special := _SPECIAL_NAME.search(name):
        return [special[0]]
    if is_for_homes(record) and (size := _large_size(name)):
        return [size]
    plain = _plain_words(record)
    if "demand" in name.lower():
        plain |= {"metered"}
    if "rural" in name.lower():
        plain |= {"town", "urban", "village"}
    if not is_for_homes(record):
        plain |= _PLAIN_FOR_BUSINESSES
    words = re.findall(r"[^\W\d_]+", name)
    odd = [word for word in words if not _is_plain(word, plain, may_be_code=not name.isupper())]
    if odd or not is_for_homes(record):
        return odd
    if any(_is_one_of(word.lower(), _HOME_WORDS) for word in words):
        return []
    return [word for word in words if _is_one_of(word.lower(), _BUSINESS_WORDS)]


def _large_size(name: str) -> str:
    """A size of service that is above an ordinary home's, such as "401-600 amps"."""
    is_a_ceiling = re.search("less|under|below|up to", name, re.IGNORECASE)
    for size in _SIZE.finditer(name):
        if size["least"]:
            is_large = int(size["least"]) > 1
        else:
            is_large = "amp" in size["unit"].lower() and int(size["most"]) > _HOME_AMPS and not is_a_ceiling
        if is_large:
            return size[0]
    return ""


def _is_plain(word: str, plain: frozenset[str], *, may_be_code: bool) -> bool:
    small = word.lower()
    if small in _SPECIAL_CODES:
        return False
    if len(word) <= _LONGEST_CODE or re.fullmatch(r"[a-z]{0,2}to[ud]", small) or _is_one_of(small, plain):
        return True
    is_unpronounceable = not re.search("[aeiouy]", small[1:])
    return may_be_code and word.isupper() and len(word) <= _LONGEST_CODE_IN_CAPITALS and is_unpronounceable


def _is_one_of(word: str, known: frozenset[str]) -> bool:
    """Or its plural, or a long one with a slip in its spelling."""
    if {word, word.removesuffix("s"), word.removesuffix("es")} & known:
        return True
    return len(word) > 5 and bool(get_close_matches(word, known, 1, 0.9))


def _prices_in(sentence: str) -> set[Decimal]:
    written = (dollars or other for dollars, other in _PRICE.findall(sentence[:2000]))
    return {Decimal(figure.replace(",", "")) for figure in written}


def _figures(record: Record) -> set[Decimal]:
    """The prices that the record's fields hold, in dollars and in cents."""
    structures = (record.energyratestructure, record.demandratestructure, record.flatdemandstructure)
    tiers = [tier for structure in structures for period in structure for tier in period]
    prices = [price for tier in tiers for price in (tier.rate, tier.adj, tier.sell, tier.dollars)]
    prices += [record.fixedchargefirstmeter, record.fixedmonthlycharge, record.mincharge, record.minmonthlycharge]
    if record.fixedchargefirstmeter:
        prices += [record.fixedchargefirstmeter / 30, record.fixedchargefirstmeter * 12]
    return {abs(price) * scale for price in prices if price for scale in (1, 100)}
