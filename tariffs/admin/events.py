"""Peak event programs. An event holds as soon as it is saved, with no version to publish."""

from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.db.models import Max, QuerySet
from django.http import HttpRequest
from django.utils.dates import MONTHS_3
from django.utils.formats import date_format
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import BY_COOP, FOLDED, RowInline
from tariffs.admin.forms.row import RowForm
from tariffs.admin.stamps import StampedAdmin
from tariffs.models import Event, EventProgram


class _ProgramForm(RowForm):
    def prepare(self) -> None:
        self.offer_many("months", ((str(number), capfirst(name)) for number, name in MONTHS_3.items()))
        if code := self.fields.get("code"):
            # Charges name the program by it.
            code.disabled = bool(self.instance.pk)


class _EventInline(RowInline):
    model = Event
    fields = ["day", "start", "end"]
    verbose_name_plural = _("Events, by the local clock. Enter all of a month's together")
    extra = 3


@admin.register(EventProgram)
class EventProgramAdmin(StampedAdmin):
    form = _ProgramForm
    inlines = [_EventInline]
    list_display = ["name", "coop", "latest_event"]
    list_filter = [BY_COOP]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).annotate(latest_day=Max("events__day"))

    def get_fieldsets(self, request: HttpRequest, obj: EventProgram | None = None) -> Any:
        allowed = [
            *("coop", "name", "code", "most_a_year", "least_a_year", "months", "days", "start", "end"),
            *("longest_hours", "like_days"),
        ]
        return [
            (_("What the rate book allows"), {"fields": allowed, "classes": FOLDED if obj else []}),
            (None, {"fields": ["entered_from", "entered_through"]}),
        ]

    @admin.display(description=_("latest event"))
    def latest_event(self, program: Any) -> str:
        return date_format(program.latest_day) if program.latest_day else gettext("None entered yet")
