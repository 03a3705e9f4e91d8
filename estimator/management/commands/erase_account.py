from __future__ import annotations

from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from estimator.management.account_command import AccountCommand, account_in
from estimator.management.printing import table_text
from estimator.models.look import BY_COMMAND
from estimator.privacy.erasure import erase
from estimator.privacy.holdings import Holdings
from tariffs.engine.refusal import Refusal


class Command(AccountCommand):
    help = _("Erase an account and all that we hold on it.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--yes", action="store_true", help=_("Without this, it only lists what would go."))

    def handle(self, *args: Any, **options: Any) -> None:
        held = Holdings(account_in(options))
        rows = [[label, f"{count:,}"] for label, count in held.counts().items()]
        self.stdout.write(table_text("<>", [[_("What we hold"), ""], *rows]))
        if held.shares_meter:
            self.stdout.write(_("Another account has the same meter, and keeps all but this one's days of readings."))
        if not options["yes"]:
            raise Refusal(_("Nothing was erased. Add --yes to erase it, which cannot be undone."))
        erase(held.account, str(BY_COMMAND))
        self.stdout.write(_("The account is erased, and later imports will leave it out."))
