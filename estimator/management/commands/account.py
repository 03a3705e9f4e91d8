from __future__ import annotations

from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from estimator.management.account_command import AccountCommand, account_in
from estimator.management.plain_command import PrintingCommand
from estimator.management.pricing_command import date_in
from estimator.management.printing import account_text
from estimator.models import Look
from estimator.models.look import BY_COMMAND
from estimator.pages.account import show_account


class Command(AccountCommand, PrintingCommand):
    help = _("Print what the desk shows for an account: each service's usage, advice and past bills.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        AccountCommand.add_arguments(self, parser)
        PrintingCommand.add_arguments(self, parser)
        parser.add_argument("--on", metavar="DATE", help=_("Show it as of this day. The default is today."))

    def handle(self, *args: Any, **options: Any) -> None:
        account, day = account_in(options), date_in(options, "on")
        Look.record(str(BY_COMMAND), account, _("Opened the account"))
        self.show(show_account(account, day), account_text, options)
