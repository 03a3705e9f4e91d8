from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from pydantic import BaseModel

from estimator.management.plain_command import PrintingCommand
from estimator.management.pricing_command import coop_in
from estimator.management.rate_files import opened_rate_file
from tariffs.formats.urdb import read_utility
from tariffs.store.importing import Drafted, import_reading


class Draft(BaseModel):
    code: str
    name: str
    kind: str
    starts: date
    is_new: bool
    notes: list[str]
    offer: str = "optional"


class Drafts(BaseModel):
    drafts: list[Draft]
    left_out: list[str] = []


class Command(PrintingCommand):
    help = _("Add OpenEI URDB records to a co-op as drafts, and name whatever they say that is not priced.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", help=_("JSON or CSV, plain or packed: one record, or up to the whole bulk download."))
        add("--coop", required=True, help=_("The co-op's short name."))
        add("--utility", default="", help=_("The name or EIA id of the utility, for a file with several."))
        add("--code", default="", help=_("The schedule's code, for a file with one record."))
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        coop = coop_in(options)
        with opened_rate_file(options["file"]) as file:
            reading = read_utility(file, options.get("utility", ""))
        drafted, left_out = import_reading(coop, reading, options["code"])
        self.show(
            Drafts(drafts=list(map(_shown, drafted)), left_out=left_out),
            lambda drafts: "\n".join(_lines(drafts)),
            options,
        )


def _shown(drafted: Drafted) -> Draft:
    facts = drafted.tariff.model_dump(include={"code", "name", "kind", "offer", "starts"})
    return Draft(**facts, is_new=drafted.is_new, notes=[note.text for note in drafted.tariff.notes])


def _lines(printed: Drafts) -> Iterator[str]:
    for draft in printed.drafts:
        heading = _("Draft %(code)s from %(starts)s: %(name)s") if draft.is_new else _("Already there: %(code)s")
        yield heading % dict(draft)
        yield from (f"  - {note}" for note in draft.notes)
    yield from (_("Left out: %(fault)s") % {"fault": fault} for fault in printed.left_out)
    yield _("Members see no draft until it is checked and published in the admin.")
