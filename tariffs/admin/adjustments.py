"""An adjustment on kWh or on the whole bill: its settings, and the page that takes each month's factor."""

from __future__ import annotations

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import BY_COOP, FOLDED, RowInline
from tariffs.admin.forms.book import AdjustmentForm
from tariffs.admin.forms.factor import FactorForm
from tariffs.admin.pages import own_page, own_urls, posted
from tariffs.admin.parts import ConditionInline
from tariffs.admin.scope import page_of
from tariffs.admin.stamps import StampedAdmin
from tariffs.engine.words import money
from tariffs.models import Adjustment, AdjustmentCondition, Factor

TYPICAL_KWH = 1000
TYPICAL_DOLLARS = 150
FACTORS_SHOWN = 12


def describe_factor(factor: Factor) -> str:
    if factor.percent is not None:
        figures = {"percent": f"{factor.percent:f}", "day": date_format(factor.starts)}
        return gettext("%(percent)s%% of the bill from %(day)s") % figures
    figures = {"cents": f"{factor.cents:f}", "day": date_format(factor.starts)}
    return gettext("%(cents)s cents per kWh from %(day)s") % figures


def enter_factor(request: HttpRequest, pk: int, pages: AdjustmentAdmin) -> HttpResponse:
    adjustment = get_object_or_404(pages.get_queryset(request), pk=pk)
    if not pages.has_change_permission(request, adjustment):
        raise PermissionDenied
    form = FactorForm(adjustment, posted(request))
    if form.is_bound and (factor := form.save_if_ready()):
        saved = gettext("%(name)s is saved: %(factor)s. That is %(dollars)s on %(typical)s, before tax.")
        if adjustment.per == "bill":
            size, typical = TYPICAL_DOLLARS, gettext("a bill of $%(dollars)d") % {"dollars": TYPICAL_DOLLARS}
        else:
            size, typical = TYPICAL_KWH, f"{TYPICAL_KWH:,} kWh"
        effect = {"dollars": money(factor.figure * size / 100), "typical": typical}
        messages.success(request, saved % {"name": adjustment, "factor": describe_factor(factor), **effect})
        return redirect("admin:index")
    factors = adjustment.factors.order_by("-starts")[:FACTORS_SHOWN]
    return own_page(request, pages, "factor", title=adjustment.name, adjustment=adjustment, form=form, factors=factors)


class FactorInline(RowInline):
    """Factors are typed on their own page, which checks them. Here they can only be taken out."""

    model = Factor
    fields = ["starts", "figure"]
    readonly_fields = ["starts", "figure"]
    ordering = ["-starts"]
    verbose_name_plural = _("Factors. Each holds until the next one starts")

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    @admin.display(description=_("factor"))
    def figure(self, factor: Factor) -> str:
        return f"{factor.figure:f}{factor.adjustment.sign}" if factor.pk else ""


class AdjustmentConditionInline(ConditionInline):
    model = AdjustmentCondition
    extra = 0


@admin.register(Adjustment)
class AdjustmentAdmin(StampedAdmin):
    form = AdjustmentForm
    list_display = ["name", "coop", "latest_factor", "new_factor"]
    list_filter = [BY_COOP]

    def get_urls(self) -> list[URLPattern]:
        return own_urls(self, {"factor": ("<int:pk>/factor/", enter_factor)}) + super().get_urls()

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).prefetch_related("factors")

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        if (adjustment := context["original"]) and adjustment.per == "bill":
            context["title"] = _("Percentage of the bill")
        return super().render_change_form(request, context, *args, **options)

    def get_inlines(self, request: HttpRequest, obj: Adjustment | None) -> list[Any]:
        return [FactorInline, AdjustmentConditionInline] if obj else []

    def get_fieldsets(self, request: HttpRequest, obj: Adjustment | None = None) -> Any:
        schedules = ["only_schedules", "except_schedules"] if obj else []
        formula = [] if obj and obj.per == "bill" else ["formula", "base_cents", "cents_places"]
        is_used = obj and (obj.per == "bill" or obj.seasonal or obj.steady or not obj.taxed)
        rare = {"fields": ["per", "compounds", "taxed", "steady", "seasonal"], "classes": [] if is_used else FOLDED}
        return [
            (None, {"fields": ["coop", "name", "code", "source", *schedules, *formula]}),
            (_("Percentages of the bill, tax and seasons"), rare),
        ]

    @admin.display(description=_("latest factor"))
    def latest_factor(self, adjustment: Adjustment) -> str:
        factor = max(adjustment.factors.all(), key=lambda each: each.starts, default=None)
        return describe_factor(factor) if factor else gettext("None entered yet")

    @admin.display(description=_("new factor"))
    def new_factor(self, adjustment: Adjustment) -> str:
        return format_html('<a class="addlink" href="{}">{}</a>', page_of(adjustment, "factor"), _("Enter a factor"))
