"""One utility's records, from a file of any size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import IO, Any, NamedTuple

from pydantic import ValidationError

from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.urdb.entries import Entry, entries_of
from tariffs.formats.urdb.field_names import api_fields, api_name, tidied
from tariffs.formats.urdb.record import Record, bare
from tariffs.formats.urdb.utilities import Utility, only_utility, owners, record_counts, utility_of
from tariffs.formats.yaml_book import placed_faults

MOST_RECORDS = 500
_MOST_CHARACTERS = 20_000_000
_MOST_UTILITIES = 20_000
_MOST_VALUES_OF_A_RECORD = 20_000
"""A record with every grid has about 1,500. Checking one makes a report of each value at fault."""
_SIGNS_OF_A_RATE = {"energyratestructure", "demandratestructure", "flatdemandstructure", "utility", "eiaid"}
_SIGNS_OF_A_RATE |= {"fixedchargefirstmeter", "fixedmonthlycharge"}


class Reading(NamedTuple):
    records: list[Record]
    left_out: list[str]
    """The fault of each record that could not be read."""


def read_records(content: bytes) -> list[Record]:
    """All or nothing, from a file with one utility."""
    records, left_out = read_utility(BytesIO(content))
    if left_out:
        raise Refusal(left_out[0])
    return records


def utilities_in(file: IO[bytes]) -> Counter[Utility]:
    """With how many records each has."""
    spellings: Counter[Utility] = Counter()
    for _entry in _counted(file, spellings):
        pass
    return record_counts(spellings)


def read_utility(file: IO[bytes], wanted: str | Utility = "") -> Reading:
    """`wanted` is a name, a part of one or an EIA id, and may be blank if the file has one utility."""
    spellings: Counter[Utility] = Counter()
    likely = _first_few(entry for spelling, entry in _counted(file, spellings) if _is_likely(spelling, wanted))
    owner_of = owners(spellings)
    utility = wanted if isinstance(wanted, Utility) else only_utility(record_counts(spellings), wanted)
    count = record_counts(spellings)[utility]
    if count > MOST_RECORDS:
        message = _("We take at most %(most)d records of a utility. This file has %(count)d of %(utility)s.")
        raise Refusal(message % {"most": MOST_RECORDS, "count": count, "utility": utility})

    def its_own(entries: Iterable[Entry]) -> list[Entry]:
        return _first_few(entry for entry in entries if owner_of[utility_of(entry.value)] == utility)

    entries = its_own(likely)
    if len(entries) < count:
        entries = its_own(entries_of(file))
    if len(entries) < count:
        raise Refusal(_("A utility's records can have at most %s characters in all.") % f"{_MOST_CHARACTERS:,}")
    return read_entries(entries)


def read_entries(entries: Iterable[Entry]) -> Reading:
    reading = Reading([], [])
    for entry in entries:
        try:
            reading.records.append(_record(entry))
        except Refusal as refusal:
            reading.left_out.append(str(refusal))
    return reading


def _is_likely(spelling: Utility, wanted: str | Utility) -> bool:
    """Keeping these on the way through nearly always saves reading the file again."""
    return spelling.may_be(wanted) if isinstance(wanted, Utility) else spelling.is_found_by(wanted)


def _first_few(entries: Iterable[Entry]) -> list[Entry]:
    """It goes through them all, and keeps as many as one utility may have."""
    kept = []
    characters = 0
    for number, entry in enumerate(entries):
        characters += entry.characters
        if number < MOST_RECORDS and characters <= _MOST_CHARACTERS:
            kept.append(entry)
    return kept


def _counted(file: IO[bytes], spellings: Counter[Utility]) -> Iterator[tuple[Utility, Entry]]:
    for entry in entries_of(file):
        if entry.value == ():
            continue
        if entry.number == 1 and (error := _field(entry, "error")):
            raise Refusal(_("This file holds an error from OpenEI, not rates: %(error).200s") % {"error": error})
        spelling = utility_of(entry.value)
        spellings[spelling] += 1
        if len(spellings) > _MOST_UTILITIES:
            raise Refusal(_("A URDB file can hold at most %(most)s utilities.") % {"most": f"{_MOST_UTILITIES:,}"})
        yield spelling, entry
    if not spellings:
        raise Refusal(_("This file holds no URDB records."))


def _field(entry: Entry, name: str) -> Any:
    pairs = entry.value if isinstance(entry.value, tuple) else ()
    return next((tidied(value) for key, value in pairs if api_name(key) == name), None)


def _values_in(value: Any) -> int:
    if isinstance(value, dict):
        return 1 + sum(map(_values_in, value.values()))
    if isinstance(value, list):
        return 1 + sum(map(_values_in, value))
    return 1


def _record(entry: Entry) -> Record:
    number = entry.number
    place = _("Record %(number)d (%(name).80s)") % {"number": number, "name": _field(entry, "name") or _("no name")}
    if entry.fault:
        raise Refusal(f"{place}: {entry.fault}.")
    try:
        fields = api_fields(entry.value)
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from None
    if not isinstance(fields, dict) or not _SIGNS_OF_A_RATE & set(map(bare, fields)):
        raise Refusal(_("Entry %(number)d is not a URDB record: it has no utility and no prices.") % {"number": number})
    if _values_in(fields) > _MOST_VALUES_OF_A_RECORD:
        message = _("Entry %(number)d is too large: a URDB record can hold at most %(most)s values.")
        raise Refusal(message % {"number": number, "most": f"{_MOST_VALUES_OF_A_RECORD:,}"})
    try:
        return Record.model_validate(fields)
    except ValidationError as error:
        raise Refusal("\n".join(placed_faults(fields, error, place))) from None
