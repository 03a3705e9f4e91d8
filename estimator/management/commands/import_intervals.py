from argparse import ArgumentParser

from django.utils.translation import gettext as _

from estimator.accounts.importing.files import ImportFile
from estimator.accounts.importing.layout import Layout, label_key
from estimator.management.import_command import ImportCommand
from estimator.management.plain_command import Options
from tariffs.engine.refusal import Refusal


class Command(ImportCommand):
    help = _("Add or correct the readings of many meters from a CSV file, a workbook or CMEP.")
    kind = "intervals"

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        for name, metavar, help_text in (
            ("--channel", "N=delivered|received|net|ignore", _("What a channel measures. Remembered.")),
            ("--flag", "CODE=good|estimated|missing", _("What a status flag means. Remembered.")),
        ):
            parser.add_argument(name, action="append", default=[], metavar=metavar, help=help_text)

    def layout_of(self, file: ImportFile, options: Options) -> Layout:
        layout = super().layout_of(file, options)
        layout.channels |= _choices(options["channel"], "--channel 1=delivered")
        layout.flags |= _choices(options["flag"], "--flag M=missing")
        return layout


def _choices(pairs: list[str], example: str) -> dict[str, str]:
    """One that is given with no choice is forgotten."""
    if not all("=" in pair for pair in pairs):
        raise Refusal(_("Write it like %(example)s.") % {"example": example})
    parts = (pair.rpartition("=") for pair in pairs)
    return {label_key(name): choice.strip().lower() for name, _equals, choice in parts}
