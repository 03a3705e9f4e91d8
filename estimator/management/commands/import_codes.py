from django.utils.translation import gettext as _

from estimator.management.import_command import ImportCommand


class Command(ImportCommand):
    help = _("Add or correct what the billing system's own rate codes mean in the rate book.")
    kind = "codes"
