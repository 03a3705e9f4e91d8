"""Records of the OpenEI Utility Rate Database (URDB), in and out."""

from tariffs.formats.urdb.beside_others import doubts_among
from tariffs.formats.urdb.converting import Converted, convert, suggested_code
from tariffs.formats.urdb.exporting import Exported, export_schedule
from tariffs.formats.urdb.reading import Reading, read_records, read_utility
from tariffs.formats.urdb.record import Record

__all__ = [
    "Converted",
    "Exported",
    "Reading",
    "Record",
    "convert",
    "doubts_among",
    "export_schedule",
    "read_records",
    "read_utility",
    "suggested_code",
]
