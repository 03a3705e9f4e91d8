"""A schedule or rider, and its dated versions."""

from __future__ import annotations

from django.db import models
from django.utils.dates import MONTHS
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.models.coop import Coop
from tariffs.models.fields import NumberField
from tariffs.models.row import OrderedRow, Row


class Tariff(OrderedRow):
    KINDS = {
        "schedule": _("Schedule"),
        "rider": _("Rider"),
        "lighting": _("Lighting"),
        "charging": _("Public charging"),
    }

    coop = models.ForeignKey(Coop, models.CASCADE, related_name="tariffs", verbose_name=_("co-op"))
    code = models.CharField(_("code"), max_length=40, help_text=_("As the rate book prints it, with no spaces."))
    kind = models.CharField(_("kind"), max_length=10, choices=KINDS, default="schedule")

    class Meta(OrderedRow.Meta):
        verbose_name = _("schedule or rider")
        verbose_name_plural = _("schedules and riders")
        unique_together = [("coop", "code")]

    def __str__(self) -> str:
        return self.code


class Status(models.TextChoices):
    DRAFT = "draft", _("Draft")
    PUBLISHED = "published", _("Published")
    SUPERSEDED = "superseded", _("Superseded")


class Version(Row):
    """It owns everything that it needs but the co-op's questions, so copying one touches no other."""

    OFFERS = {
        "standard": _("Standard: an account is on it unless it chooses another"),
        "optional": _("Optional: compared for every account that qualifies"),
        "on_request": _("On request: priced when asked for, never recommended"),
        "always": _("Always: a rider on every bill that meets its rules"),
    }
    GENERATION = {
        "none": _("Not for members' own generation"),
        "net_metering": _("Net metering: kWh received offset kWh delivered"),
        "net_billing": _("Net billing: kWh received are credited at their own price"),
        "sell_all": _("Sell all: the co-op buys the whole output"),
    }
    CARRIED = {"nothing": _("Nothing"), "kwh": _("Surplus kWh"), "dollars": _("Surplus dollars")}

    coop_path = "tariff__coop"

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="versions", verbose_name=_("schedule or rider"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    name = models.CharField(_("name"), max_length=200)
    offer = models.CharField(_("how it is offered"), max_length=10, choices=OFFERS, default="optional")
    summary = models.TextField(
        _("summary"), max_length=4000, blank=True, help_text=_("A sentence or two that tell a member what it is.")
    )
    source = models.CharField(
        _("title in the book"), max_length=200, blank=True, help_text=_("Only if it is not just its kind and code.")
    )
    starts = models.DateField(_("starts on"))
    ends = models.DateField(
        _("last day"), null=True, blank=True, help_text=_("Only to withdraw it. A later version takes over by itself.")
    )
    lapses = models.DateField(
        _("stated period ends on"),
        null=True,
        blank=True,
        help_text=_("It carries on past this day, and results say how old it is."),
    )
    group = models.CharField(
        _("rider group"), max_length=200, blank=True, help_text=_("An account takes at most one rider of a group.")
    )
    generation = models.CharField(_("members' generation"), max_length=20, choices=GENERATION, default="none")
    carry_forward = models.CharField(_("carried to the next bill"), max_length=10, choices=CARRIED, default="nothing")
    true_up_month = models.PositiveSmallIntegerField(_("what is carried ends in"), choices=MONTHS, default=12)
    changes_hours = models.BooleanField(
        _("changes the schedule's hours"),
        default=False,
        help_text=_("For a rider whose hours are cut out of the schedule's and priced by the rider."),
    )
    whole_kwh = models.BooleanField(
        _("bills whole kWh"), default=False, help_text=_("Each charge's kWh are rounded to the nearest whole one.")
    )
    yearly_minimum = NumberField(
        _("yearly minimum, dollars"),
        null=True,
        blank=True,
        help_text=_("The last of twelve bills makes up any shortfall. Enter a monthly minimum as a charge."),
    )
    holidays_move = models.BooleanField(
        _("holidays move off weekends"),
        default=False,
        help_text=_("A weekend holiday moves to the nearest weekday."),
    )

    class Meta(Row.Meta):
        verbose_name = _("version")
        verbose_name_plural = _("versions")
        constraints = [
            models.UniqueConstraint(
                fields=["tariff", "starts"], condition=models.Q(status="published"), name="one_published_version_a_day"
            )
        ]

    def __str__(self) -> str:
        return gettext("%(code)s from %(day)s") % {"code": self.tariff.code, "day": date_format(self.starts)}

    @property
    def is_draft(self) -> bool:
        return self.status == Status.DRAFT
