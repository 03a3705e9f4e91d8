"""The page of one version. It reads like the rate book, and for a draft it is also the form."""

from __future__ import annotations

from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext_lazy as _

from tariffs.admin import changing, publishing
from tariffs.admin.base import FOLDED, RowInline
from tariffs.admin.forms.version import HolidayForm, PeriodFormSet, SeasonForm
from tariffs.admin.outline import Outline
from tariffs.admin.pages import View, own_urls
from tariffs.admin.preview import sample_bills
from tariffs.admin.scope import Scope, page_of
from tariffs.admin.stamps import StampedAdmin
from tariffs.models import Demand, Holiday, Period, Season, Tariff, Version, Window
from tariffs.roles import Role, has_role, roles_to_change
from tariffs.store.drafts import discard
from tariffs.store.faults import Inspection


class SeasonInline(RowInline):
    model = Season
    form = SeasonForm
    fields = ["name", "months", "first", "last"]
    verbose_name_plural = _("Seasons, by billing month or by days such as April 16")
    classes = FOLDED


class PeriodInline(RowInline):
    model = Period
    formset = PeriodFormSet
    verbose_name_plural = _("Time-of-day periods, such as on-peak and off-peak")
    classes = FOLDED
    extra = 2


class WindowInline(RowInline):
    model = Window
    fields = ["period", "season", "days", "start", "end", "used_for", "position"]
    verbose_name_plural = _("Time windows (save a new season or period first, then choose it here)")
    classes = FOLDED


class HolidayInline(RowInline):
    model = Holiday
    form = HolidayForm
    fields = ["name", "other_day"]
    verbose_name_plural = _("Holidays, which count as Sundays")
    classes = FOLDED


class DemandInline(RowInline):
    model = Demand
    template = "admin/edit_inline/stacked.html"
    classes = FOLDED
    can_delete = False


class UnlistedAdmin(StampedAdmin):
    """Its rows are reached from their schedule, and have no list of their own."""

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        return {}

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:tariffs_tariff_changelist")

    def changeform_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        """A clerk whose draft was published while its page was open is told so, and not just forbidden."""
        if "_seen" in request.POST and args and (row := self.get_object(request, args[0])):
            version = self.scope(request, row).version
            if version and not version.is_draft:
                late = _("Someone published this draft first, so your change was not saved. Press Change rates.")
                messages.error(request, late)
                return redirect(page_of(version))
        return super().changeform_view(request, *args, **options)


@admin.register(Version)
class VersionAdmin(UnlistedAdmin):
    change_form_template = "admin/tariffs/version/page.html"

    def scope(self, request: HttpRequest, row: Version) -> Scope:
        return Scope(row.owning_coop, row)

    def get_urls(self) -> list[URLPattern]:
        views: dict[str, tuple[str, View]] = {
            "prices": ("<int:pk>/prices/", changing.change_prices),
            "publish": ("<int:pk>/publish/", publishing.publish_one),
            "together": ("publish/", publishing.publish_together),
            "raise": ("raise/<int:coop_pk>/", changing.raise_by_percent),
        }
        return own_urls(self, views) + super().get_urls()

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Version | None = None) -> bool:
        return super().has_change_permission(request, obj) and (obj is None or obj.is_draft)

    def has_delete_permission(self, request: HttpRequest, obj: Version | None = None) -> bool:
        return self.has_change_permission(request, obj)

    def get_inlines(self, request: HttpRequest, obj: Version | None) -> list[Any]:
        editable = [SeasonInline, PeriodInline, WindowInline, HolidayInline]
        return [*(editable if self.has_change_permission(request, obj) else []), DemandInline]

    def get_fieldsets(self, request: HttpRequest, obj: Version | None = None) -> Any:
        generation = ["generation", "carry_forward", "true_up_month"]
        rare = ["source", "ends", "lapses", "group", "changes_hours", "holidays_move", "whole_kwh", "yearly_minimum"]
        return [
            (_("Name and start date"), {"fields": ["name", "starts", "offer", "summary"], "classes": FOLDED}),
            (_("Members' own generation"), {"fields": generation, "classes": FOLDED}),
            (_("End dates and other settings"), {"fields": rare, "classes": FOLDED}),
        ]

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        # After a failed save, the form's own instance holds what was typed.
        version = Version.objects.get(pk=options["obj"].pk)
        context.update(
            title=f"{version.tariff.code}: {version.name}",
            subtitle=None,
            version=version,
            outline=Outline(version),
            inspection=Inspection(version) if version.is_draft else None,
            samples=sample_bills(version),
            real_bills=version.tariff.real_bills.all(),
            versions=version.tariff.versions.order_by("-starts", "-pk"),
            may_change_rates=has_role(request.user, version.owning_coop, Role.EDITOR),
            may_change_tariff=has_role(request.user, version.owning_coop, *roles_to_change(Tariff, version.tariff)),
            show_save_and_continue=False,
            show_close=False,
        )
        return super().render_change_form(request, context, *args, **options)

    def response_post_save_change(self, request: HttpRequest, obj: Version) -> Any:
        return redirect(page_of(obj))

    def delete_model(self, request: HttpRequest, obj: Version) -> None:
        discard(obj)
