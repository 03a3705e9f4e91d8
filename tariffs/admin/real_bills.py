"""Test bills: typed in from real ones, and shown beside what the published rates make of them."""

from __future__ import annotations

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import RowInline
from tariffs.admin.forms.real_bill import BillAnswerForm, BillAnswerFormSet, BillPeriodForm, BillScope, RealBillForm
from tariffs.admin.pages import ids_in, own_page
from tariffs.admin.scope import page_of
from tariffs.admin.stamps import StampedAdmin
from tariffs.engine.words import money
from tariffs.models import RealBill, RealBillAnswer, RealBillPeriod, Tariff
from tariffs.roles import RATE_ROLES, coops_for
from tariffs.store import book_of
from tariffs.store.trials import Trial, try_bill


class BillPeriodInline(RowInline):
    model = RealBillPeriod
    form = BillPeriodForm
    verbose_name_plural = _("Figures by time of day, where the bill prints them")


class BillAnswerInline(RowInline):
    model = RealBillAnswer
    form = BillAnswerForm
    formset = BillAnswerFormSet
    fields = ["fact", "number"]
    extra = 2
    verbose_name_plural = _("Facts about the account that change its bill, such as three-phase service")


def published_trial(real: RealBill) -> Trial:
    return try_bill(real, book_of(real.owning_coop))


@admin.register(RealBill)
class RealBillAdmin(StampedAdmin):
    form = RealBillForm
    change_form_template = "admin/tariffs/real_bill/form.html"
    fields = ["name", "first", "last", "kwh", "kw", "received_kwh", "riders", "total"]
    list_display = ["name", "schedule", "last", "billed", "result"]
    list_filter = [("schedule__coop", admin.RelatedOnlyFieldListFilter)]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).select_related("schedule__coop").prefetch_related("periods", "answers")

    def may_change(self, request: HttpRequest, row: Any = None) -> bool:
        """Members never see one, so it needs no publisher."""
        return self.has_view_permission(request, row)

    def schedules(self, request: HttpRequest) -> QuerySet:
        schedules = Tariff.objects.filter(coop__in=coops_for(request.user, *RATE_ROLES), kind="schedule")
        if coops := ids_in(request, "coop"):
            schedules = schedules.filter(coop__in=coops)
        return schedules.select_related("coop").order_by("coop", "position", "pk")

    def scope(self, request: HttpRequest, row: Any) -> BillScope:
        """A new bill is on the schedule that the address names."""
        named = self.schedules(request).filter(pk__in=ids_in(request, "on"))
        schedule = row.schedule if row and row.pk else named.first()
        return BillScope(schedule and schedule.coop, schedule=schedule)

    def faults(self, scope: Any) -> list[str]:
        """A test bill is no part of the book, so it cannot break it."""
        return []

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if self.has_add_permission(request) and not self.scope(request, None).schedule:
            title = _("Which schedule is the bill on?")
            return own_page(request, self, "real_bill/schedules", title=title, schedules=self.schedules(request))
        return super().add_view(request, form_url, extra_context)

    def get_inlines(self, request: HttpRequest, obj: RealBill | None) -> list[Any]:
        return [*([BillPeriodInline] if self.scope(request, obj).periods else []), BillAnswerInline]

    def get_inline_instances(self, request: HttpRequest, obj: RealBill | None = None) -> list[Any]:
        inlines: list[Any] = super().get_inline_instances(request, obj)
        for inline in inlines:
            if isinstance(inline, BillPeriodInline):
                inline.extra = inline.max_num = len(self.scope(request, obj).periods)
        return inlines

    def save_row(self, row: RealBill, form: Any, scope: Any) -> None:
        row.schedule = scope.schedule
        row.save()

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        row = options["obj"]
        context["schedule"] = self.scope(request, row).schedule
        context["trial"] = published_trial(RealBill.objects.get(pk=row.pk)) if row else None
        context["show_save_and_continue"] = False
        return super().render_change_form(request, context, *args, **options)

    def response_post_save_add(self, request: HttpRequest, obj: RealBill) -> Any:
        return self.response_post_save_change(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: RealBill) -> Any:
        if published_trial(RealBill.objects.get(pk=obj.pk)).fails:
            messages.warning(request, gettext("The published rates do not give this bill. Compare it line by line."))
        return redirect(page_of(obj))

    @admin.display(description=_("billed"), ordering="total")
    def billed(self, real: RealBill) -> str:
        return money(real.total)

    @admin.display(description=_("by the published rates"))
    def result(self, real: RealBill) -> str:
        trial = published_trial(real)
        if not trial.fails:
            return gettext("Matches")
        return format_html('<span class="lacking">{}</span>', money(trial.bill.total) if trial.bill else trial.refusal)
