"""The words around the prices: who qualifies, terms and notes, and the conditions on these and on charges."""

from __future__ import annotations

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.models.charge import Charge
from tariffs.models.coop import Adjustment, Coop
from tariffs.models.fields import NumberField, PicksField
from tariffs.models.hours import THROUGH_VERSION
from tariffs.models.row import Row
from tariffs.models.tariff import Version


class Rule(Row):
    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="rules")
    reason = models.TextField(
        _("said to those who do not qualify"),
        max_length=4000,
        blank=True,
        help_text=_("Leave it empty to have a sentence made from the conditions."),
    )

    class Meta(Row.Meta):
        verbose_name = _("eligibility rule")
        verbose_name_plural = _("eligibility rules")

    def __str__(self) -> str:
        return Truncator(self.reason).chars(80) or gettext("Eligibility rule")


class Term(Row):
    KINDS = {
        "minimum_term": _("Minimum term"),
        "exit_fee": _("Fee for leaving"),
        "one_time": _("One-time charge"),
        "minimum": _("Minimum"),
        "enrolment": _("Enrolment"),
        "give_up": _("What the member gives up"),
        "other": _("Other"),
    }

    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="terms")
    kind = models.CharField(_("kind"), max_length=20, choices=KINDS)
    text = models.TextField(_("what members are told"), max_length=4000)
    amount = NumberField(_("dollars"), null=True, blank=True, help_text=_("For a fee or a one-time charge."))

    class Meta(Row.Meta):
        verbose_name = _("term")
        verbose_name_plural = _("terms")

    def __str__(self) -> str:
        return Truncator(self.text).chars(80)


class Note(Row):
    """With no version, it is about the whole book."""

    KINDS = {
        "reading": _("Our reading of unclear wording"),
        "unconfirmed": _("Unconfirmed figure"),
        "missing": _("Missing from the book"),
    }

    coop = models.ForeignKey(Coop, models.CASCADE, related_name="notes", verbose_name=_("co-op"))
    version = models.ForeignKey(Version, models.CASCADE, null=True, blank=True, related_name="notes")
    kind = models.CharField(_("kind"), max_length=20, choices=KINDS)
    text = models.TextField(_("what members are told"), max_length=4000)
    confirmed = models.BooleanField(
        _("confirmed"), default=False, help_text=_("Results show the note until it is confirmed.")
    )

    class Meta(Row.Meta):
        verbose_name = _("reading to confirm")
        verbose_name_plural = _("readings to confirm")

    def __str__(self) -> str:
        return Truncator(self.text).chars(80)


class Condition(Row):
    TESTS = {
        "is": _("is"),
        "is not": _("is not"),
        "over": _("is over"),
        "at least": _("is at least"),
        "under": _("is under"),
        "at most": _("is at most"),
    }

    subject = models.CharField(_("about"), max_length=40)
    test = models.CharField(_("test"), max_length=10, choices=TESTS, default="is")
    values = PicksField(_("answers"))
    months = models.PositiveSmallIntegerField(
        _("in how many months of the year"), default=1, validators=[MinValueValidator(1), MaxValueValidator(12)]
    )

    class Meta(Row.Meta):
        abstract = True
        verbose_name = _("condition")
        verbose_name_plural = _("conditions")

    def __str__(self) -> str:
        return gettext("Condition")


class ChargeCondition(Condition):
    coop_path = f"owner__{THROUGH_VERSION}"

    owner = models.ForeignKey(Charge, models.CASCADE, related_name="conditions")


class RuleCondition(Condition):
    coop_path = f"owner__{THROUGH_VERSION}"

    owner = models.ForeignKey(Rule, models.CASCADE, related_name="conditions")


class TermCondition(Condition):
    coop_path = f"owner__{THROUGH_VERSION}"

    owner = models.ForeignKey(Term, models.CASCADE, related_name="conditions")


class NoteCondition(Condition):
    coop_path = "owner__coop"

    owner = models.ForeignKey(Note, models.CASCADE, related_name="conditions")


class AdjustmentCondition(Condition):
    coop_path = "owner__coop"

    owner = models.ForeignKey(Adjustment, models.CASCADE, related_name="conditions")
