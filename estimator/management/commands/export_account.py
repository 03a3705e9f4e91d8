from __future__ import annotations

import os
from argparse import ArgumentParser
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from estimator.management.account_command import AccountCommand, account_in
from estimator.models.look import BY_COMMAND
from estimator.privacy.export import export
from tariffs.engine.refusal import Refusal


class Command(AccountCommand):
    help = _("Write all that we hold on an account to a ZIP of spreadsheets.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--to", required=True, metavar="FILE", help=_("A new file, which only you can read."))

    def handle(self, *args: Any, **options: Any) -> None:
        account, path = account_in(options), options["to"]
        try:
            with open(path, "xb", opener=partial(os.open, mode=0o600)) as file:
                file.write(export(account, str(BY_COMMAND)))
        except OSError as error:
            raise Refusal(_("Cannot write %(file)s: %(cause)s.") % {"file": path, "cause": error.strerror}) from None
        self.stdout.write(_("Wrote %(file)s.") % {"file": path})
