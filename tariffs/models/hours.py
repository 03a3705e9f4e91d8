"""A version's seasons, time-of-day periods and holidays, and how it measures demand."""

from __future__ import annotations

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.models.fields import NumberField, PicksField
from tariffs.models.row import OrderedRow, Row
from tariffs.models.tariff import Version

THROUGH_VERSION = "version__tariff__coop"


class Season(Row):
    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="seasons")
    name = models.CharField(_("name"), max_length=200)
    months = PicksField(_("billing months"), blank=True)
    first = models.CharField(
        _("or first day"), max_length=200, blank=True, help_text=_("Like April 16, or second Saturday of October.")
    )
    last = models.CharField(_("and last day"), max_length=200, blank=True)

    class Meta(Row.Meta):
        verbose_name = _("season")
        verbose_name_plural = _("seasons")
        unique_together = [("version", "name")]

    def __str__(self) -> str:
        return self.name


class Period(Row):
    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="periods")
    name = models.CharField(_("name"), max_length=200, help_text=_("Like on-peak or off-peak."))
    takes_other_hours = models.BooleanField(_("takes all other hours"), default=False)

    class Meta(Row.Meta):
        verbose_name = _("time-of-day period")
        verbose_name_plural = _("time-of-day periods")
        unique_together = [("version", "name")]

    def __str__(self) -> str:
        return self.name


class Window(OrderedRow):
    DAYS = {
        "every_day": _("Every day"),
        "weekdays": _("Monday to Friday"),
        "weekends": _("Weekends and holidays"),
        "monday_to_saturday": _("Monday to Saturday"),
        "saturdays": _("Saturdays"),
        "sundays": _("Sundays and holidays"),
    }
    USES = {"both": _("Energy and demand"), "energy": _("Energy only"), "demand": _("Demand only")}

    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="windows")
    period = models.ForeignKey(Period, models.RESTRICT, related_name="+", verbose_name=_("period"))
    season = models.ForeignKey(
        Season, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("season")
    )
    days = models.CharField(_("days"), max_length=20, choices=DAYS, default="every_day")
    start = models.TimeField(_("from"))
    end = models.TimeField(_("until"))
    used_for = models.CharField(_("counts for"), max_length=10, choices=USES, default="both")

    class Meta(OrderedRow.Meta):
        verbose_name = _("time window")
        verbose_name_plural = _("time windows")

    def __str__(self) -> str:
        return f"{self.start:%H:%M}–{self.end:%H:%M}"


class Holiday(Row):
    coop_path = THROUGH_VERSION

    version = models.ForeignKey(Version, models.CASCADE, related_name="holidays")
    name = models.CharField(_("holiday"), max_length=200)

    class Meta(Row.Meta):
        verbose_name = _("holiday")
        verbose_name_plural = _("holidays")

    def __str__(self) -> str:
        return self.name


class Demand(Row):
    MINUTES = {5: _("5 minutes"), 15: _("15 minutes"), 30: _("30 minutes"), 60: _("60 minutes")}
    ROUNDINGS = {"exact": _("Not rounded"), "whole": _("To a whole kW"), "tenth": _("To a tenth of a kW")}

    coop_path = THROUGH_VERSION

    version = models.OneToOneField(Version, models.CASCADE, related_name="demand")
    minutes = models.PositiveSmallIntegerField(_("measured over"), choices=MINUTES, default=15)
    on_the_clock = models.BooleanField(
        _("on the clock"), default=False, help_text=_("Only whole clock intervals count, as with a clock-hour demand.")
    )
    power_factor = NumberField(
        _("power factor required, percent"), null=True, blank=True, help_text=_("Below this, demand is raised.")
    )
    contract = models.BooleanField(_("at least the contract demand"), default=False)
    ratchet_percent = NumberField(
        _("ratchet, percent"), null=True, blank=True, help_text=_("Demand is at least this share of an earlier peak.")
    )
    ratchet_months = models.PositiveSmallIntegerField(
        _("months the ratchet looks back"), default=11, validators=[MinValueValidator(1), MaxValueValidator(60)]
    )
    ratchet_season = models.ForeignKey(
        Season, models.RESTRICT, null=True, blank=True, related_name="+", verbose_name=_("ratchet looks only at")
    )
    ratchet_period = models.ForeignKey(
        Period,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("ratchet is on the demand in"),
        help_text=_("That demand is then billed in months without those hours too."),
    )
    rounding = models.CharField(_("rounded"), max_length=10, choices=ROUNDINGS, default="exact", blank=True)

    class Meta(Row.Meta):
        verbose_name = _("how demand is measured")
        verbose_name_plural = _("how demand is measured")

    def __str__(self) -> str:
        return gettext("Demand over %(minutes)s minutes") % {"minutes": self.minutes}
