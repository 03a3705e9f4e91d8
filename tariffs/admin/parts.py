"""A page each for a draft's charges, lighting items, rules and terms."""

from __future__ import annotations

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import FOLDED, RowInline
from tariffs.admin.forms.conditions import ConditionForm
from tariffs.admin.forms.version import BlockForm, ChargeForm, ItemForm
from tariffs.admin.pages import ids_in
from tariffs.admin.scope import Scope, page_of, rows_for
from tariffs.admin.stamps import StampedAdmin
from tariffs.admin.versions import UnlistedAdmin
from tariffs.models import Block, Charge, ChargeCondition, Item, Rule, RuleCondition, Term, TermCondition, Version


class InVersionAdmin(StampedAdmin):
    """A new row is added to the draft that the address names, and saving leads back to that draft."""

    def version_of(self, request: HttpRequest, row: Any) -> Version | None:
        if row and row.pk:
            return row.version
        return rows_for(request, Version).filter(pk__in=ids_in(request, "version")).first()

    def scope(self, request: HttpRequest, row: Any) -> Scope:
        version = self.version_of(request, row)
        return Scope(version.owning_coop, version) if version else super().scope(request, row)

    def may_edit(self, request: HttpRequest, version: Version | None) -> bool:
        pages = self.admin_site.get_model_admin(Version)
        return version is not None and pages.has_change_permission(request, version)

    def save_row(self, row: Any, form: Any, scope: Scope) -> None:
        row.version = scope.version
        row.save()

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        context["version"] = self.version_of(request, options["obj"])
        return super().render_change_form(request, context, *args, **options)

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return self.response_post_save_change(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        if obj.version and obj.version.is_draft:
            return redirect(page_of(obj.version))
        return super().response_post_save_change(request, obj)

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        version = self.version_of(request, self.get_object(request, object_id))
        response = super().delete_view(request, object_id, extra_context)
        return redirect(page_of(version)) if version and request.method == "POST" else response


class PartAdmin(InVersionAdmin, UnlistedAdmin):
    """Whoever may change a draft may change its parts. A published version's are read on its own page."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.may_edit(request, self.version_of(request, None))

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may_edit(request, self.version_of(request, obj))

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)


class ConditionInline(RowInline):
    form = ConditionForm
    fields = ["subject", "test", "ticked", "number", "other_answer", "months"]
    template = "admin/edit_inline/stacked.html"
    verbose_name_plural = _("Only when all of these hold (leave empty for always)")
    classes = ["conditions"]


class BlockInline(RowInline):
    model = Block
    form = BlockForm
    fields = ["price", "up_to", "up_to_per_kw", "up_to_per_day", "position"]
    verbose_name_plural = _(
        "Prices: cents for kWh, percent for a share, otherwise dollars. "
        "For “first 250, next 550”, the limits are 250 and 800"
    )
    min_num = 1


class ChargeConditionInline(ConditionInline):
    model = ChargeCondition


@admin.register(Charge)
class ChargeAdmin(PartAdmin):
    form = ChargeForm
    inlines = [BlockInline, ChargeConditionInline]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "label",
                    "source",
                    "per",
                    "answer",
                    "second_meter",
                    "event_program",
                    "effect",
                    "season",
                    "period",
                    "above_period",
                ]
            },
        ),
        (
            _("Rarely needed"),
            {
                "classes": FOLDED,
                "fields": [
                    *("position", "taxed", "alternative", "least_amount", "at_least", "at_most_answer"),
                    *("at_most_demand", "step", "times_answer", "hours_use", "stand_in", "stand_in_season"),
                    "shares_blocks",
                ],
            },
        ),
    ]


@admin.register(Item)
class ItemAdmin(PartAdmin):
    form = ItemForm
    fieldsets = [
        (None, {"fields": ["label", "code", "source", "price", "kwh", "one_time", "closed"]}),
        (_("Rarely needed"), {"fields": ["goes_with", "position"], "classes": FOLDED}),
    ]


class RuleConditionInline(ConditionInline):
    model = RuleCondition
    verbose_name_plural = _("An account meets the rule when any one of these holds")
    min_num = 1


@admin.register(Rule)
class RuleAdmin(PartAdmin):
    inlines = [RuleConditionInline]
    fieldsets = [(_("Your own wording"), {"fields": ["reason"], "classes": FOLDED})]


class TermConditionInline(ConditionInline):
    model = TermCondition


@admin.register(Term)
class TermAdmin(PartAdmin):
    inlines = [TermConditionInline]
    fields = ["kind", "text", "amount"]
