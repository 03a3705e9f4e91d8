"""A co-op's event programs, and the events that staff enter after each one."""

from __future__ import annotations

from datetime import date, time

from django.db import models
from django.utils.formats import date_format, time_format
from django.utils.translation import gettext_lazy as _

from tariffs.models.coop import Coop
from tariffs.models.fields import PicksField
from tariffs.models.hours import Window
from tariffs.models.row import Row


class EventProgram(Row):
    coop = models.ForeignKey(Coop, models.CASCADE, related_name="event_programs", verbose_name=_("co-op"))
    code = models.CharField(_("code"), max_length=40, help_text=_("Short, with no spaces, like CPP."))
    name = models.CharField(_("name"), max_length=200, help_text=_("As members know it, like Critical peak days."))
    most_a_year = models.PositiveSmallIntegerField(_("most events a year"))
    least_a_year = models.PositiveSmallIntegerField(_("fewest events a year"), default=1)
    months = PicksField(_("in the months"), blank=True, help_text=_("Tick none if they can come in any month."))
    days = models.CharField(_("on the days"), max_length=20, choices=Window.DAYS, default="weekdays")
    start = models.TimeField(_("no earlier than"))
    end = models.TimeField(_("no later than"))
    longest_hours = models.PositiveSmallIntegerField(
        _("longest event, hours"), null=True, blank=True, help_text=_("Leave it empty if one can fill those hours.")
    )
    like_days = models.PositiveSmallIntegerField(
        _("days in a rebate's baseline"),
        default=5,
        help_text=_("The latest weekdays, or weekend days, that had no event."),
    )
    entered_from = models.DateField(_("every event is entered from"), null=True, blank=True)
    entered_through = models.DateField(
        _("through"),
        null=True,
        blank=True,
        help_text=_(
            "Outside these days, a month with no event is taken as not yet entered, and its bill is estimated."
        ),
    )

    class Meta(Row.Meta):
        verbose_name = _("peak event program")
        verbose_name_plural = _("peak event programs")

    def __str__(self) -> str:
        return self.name


class Event(Row):
    coop_path = "program__coop"

    program = models.ForeignKey(EventProgram, models.CASCADE, related_name="events")
    day = models.DateField(_("day"))
    start = models.TimeField(_("from"))
    end = models.TimeField(_("until"))

    class Meta(Row.Meta):
        verbose_name = _("event")
        verbose_name_plural = _("events")
        ordering = ["day", "start"]

    def __str__(self) -> str:
        return f"{date_format(self.day)}, {time_format(self.start)}"

    @property
    def begins(self) -> tuple[date, time]:
        return self.day, self.start
