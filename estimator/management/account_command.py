"""A command that acts on one account."""

from __future__ import annotations

from argparse import ArgumentParser

from django.utils.translation import gettext as _

from estimator.accounts.importing.storing import AccountFinder, number_of
from estimator.management.plain_command import Options, PlainCommand
from estimator.management.pricing_command import coop_in
from estimator.models import Account
from tariffs.engine.refusal import Refusal


class AccountCommand(PlainCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", help=_("The account's number."))
        parser.add_argument("--coop", required=True, help=_("The co-op's short name."))


def account_in(options: Options) -> Account:
    coop, number = coop_in(options), options["number"].strip()
    exact = Account.objects.filter(coop=coop, number=number).first()
    if account := exact or AccountFinder(coop).find([number_of(number)]).get(number_of(number)):
        return account
    raise Refusal(_("%(coop)s has no account %(number)s.") % {"coop": coop.name, "number": number})
