"""A co-op's own settings and its questions."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.html import format_html
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin import guided, launch
from tariffs.admin.base import BOOK_ORDER, BY_COOP, FOLDED, RowInline
from tariffs.admin.forms.book import ChoiceForm, CoopForm, EntryForm, QuestionForm
from tariffs.admin.pages import View, own_urls
from tariffs.admin.scope import Scope, page_of
from tariffs.admin.stamps import StampedAdmin
from tariffs.engine import question as keys
from tariffs.engine.refusal import Refusal
from tariffs.engine.slips import tax_slip
from tariffs.logos import MOST_MEGABYTES, as_png, set_logo
from tariffs.models import Charge, Choice, Coop, Entry, Question, Status, Version
from tariffs.models.origin import origin_in
from tariffs.roles import is_operator
from tariffs.store import add_standard_questions
from tariffs.store.faults import version_faults

READ_BY_GENERAL_RULES = (
    keys.CLASS,
    keys.TAX_EXEMPT,
    keys.POWER_FACTOR,
    keys.CONTRACT_KW,
    keys.CONTRACT_MINIMUM,
    keys.GENERATOR_KW,
    keys.GENERATOR_METER,
)
_VIEWS: dict[str, tuple[str, View]] = {
    "launch": ("<int:pk>/launch/", launch.launch),
    "add_rates": ("<int:pk>/rates/", launch.add_rates),
    "blocks": ("<int:pk>/rates/blocks/", guided.add_blocks),
    "time_of_day": ("<int:pk>/rates/time-of-day/", guided.add_time_of_day),
    "standard": ("<int:pk>/standard/", launch.choose_standard),
    "adjustment": ("<int:pk>/adjustment/", launch.declare_adjustment),
    "confirm": ("<int:pk>/confirm/", launch.confirm_rates),
}


class SettingsForm(CoopForm):
    logo = forms.FileField(
        label=_("New logo"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/gif,image/webp"}),
        help_text=format_lazy(
            _("A PNG, JPEG, GIF or WebP of up to {size} MB. It is shown on white, beside the co-op's name."),
            size=MOST_MEGABYTES,
        ),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    def clean_framing_origin(self) -> str:
        return origin_in(self.cleaned_data["framing_origin"])

    def clean_logo(self) -> bytes | None:
        try:
            return as_png(file) if (file := self.cleaned_data["logo"]) else None
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


@admin.register(Coop)
class CoopAdmin(StampedAdmin):
    form = SettingsForm
    readonly_fields = ["present_logo"]
    list_display = ["name", "is_open", "checklist", "phone", "portal_url"]
    actions = ["hide"]

    def get_urls(self) -> list[URLPattern]:
        return own_urls(self, _VIEWS) + super().get_urls()

    def get_fieldsets(self, request: HttpRequest, obj: Coop | None = None) -> Any:
        logo = ["present_logo", "logo", "remove_logo"] if obj and obj.logo_digest else ["logo"]
        if not self.has_change_permission(request, obj):
            logo = ["present_logo"]
        return [
            (None, {"fields": ["name", "slug", "phone", "colour", *logo]}),
            (_("What members are told"), {"fields": ["portal_url", "download_steps", "how_to_switch"]}),
            (_("Billing"), {"fields": ["time_zone", "tax_percent", "tax_source", "source"]}),
            (_("Part months"), {"fields": ["prorate_days", "splits_bills"], "classes": ["collapse"]}),
            (_("Security"), {"fields": ["requires_two_factor", "framing_origin"]}),
        ]

    def get_prepopulated_fields(self, request: HttpRequest, obj: Coop | None = None) -> dict[str, Any]:
        return {} if obj else {"slug": ["name"]}

    def save_row(self, row: Coop, form: Any, scope: Scope) -> None:
        is_new = row.pk is None
        if form.cleaned_data["remove_logo"]:
            row.logo_digest = ""
        if is_new:
            row.is_open = False
        row.save()
        if png := form.cleaned_data["logo"]:
            set_logo(row, png)
        if is_new:
            add_standard_questions(row)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        if "tax_percent" in form.changed_data and (slip := tax_slip(form.instance.tax_percent)):
            messages.warning(request, slip)

    def response_post_save_add(self, request: HttpRequest, obj: Coop) -> Any:
        return redirect(page_of(obj, "launch"))

    def response_post_save_change(self, request: HttpRequest, obj: Coop) -> Any:
        return super().response_post_save_change(request, obj) if obj.is_open else redirect(page_of(obj, "launch"))

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        """Not Django's deleting in bulk, which would leave the staff's accounts behind."""
        return {name: action for name, action in super().get_actions(request).items() if name in self.actions}

    @admin.action(description=_("Hide from members"), permissions=["change"])
    def hide(self, request: HttpRequest, coops: QuerySet[Coop]) -> None:
        for coop in coops:
            launch.hide(request, coop)

    @admin.display(description=_("going live"))
    def checklist(self, coop: Coop) -> str:
        return format_html('<a href="{}">{}</a>', page_of(coop, "launch"), _("Checklist"))

    def has_add_permission(self, request: HttpRequest) -> bool:
        return is_operator(request.user)

    def has_delete_permission(self, request: HttpRequest, obj: Coop | None = None) -> bool:
        return is_operator(request.user)

    def delete_model(self, request: HttpRequest, obj: Coop) -> None:
        User.objects.filter(staff_member__coop=obj, is_superuser=False).update(is_active=False)
        obj.delete()

    @admin.display(description=_("logo"))
    def present_logo(self, coop: Coop) -> str:
        if not coop.logo_digest:
            return gettext("None")
        return format_html('<img class="logo" src="{}" alt="{}">', reverse("logo", args=[coop.logo_digest]), coop)


@admin.register(Entry)
class EntryAdmin(StampedAdmin):
    form = EntryForm
    list_display = ["title", "coop", "remark"]
    list_filter = [BY_COOP]
    ordering = BOOK_ORDER

    def get_fields(self, request: HttpRequest, obj: Entry | None = None) -> list[Any]:
        return ["coop", "title", *(["codes"] if obj else []), "remark", "position"]


class ChoiceInline(RowInline):
    model = Choice
    form = ChoiceForm
    fields = ["label", "value", "position"]
    verbose_name_plural = _("Choices, for a question with several. The first is taken when there is no answer")


@admin.register(Question)
class QuestionAdmin(StampedAdmin):
    form = QuestionForm
    inlines = [ChoiceInline]
    list_display = ["text", "kind", "asked_of", "coop"]
    list_filter = [BY_COOP, "asked_of"]
    search_fields = ["text", "noun"]
    ordering = BOOK_ORDER
    fieldsets = [
        (None, {"fields": ["coop", "text", "noun", "kind", "help", "asked_of"]}),
        (_("For a number"), {"fields": ["unit", "lowest", "highest", "by_month"], "classes": FOLDED}),
        (_("Rarely needed"), {"fields": ["rare", "position", "key"], "classes": FOLDED}),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: Question | None = None) -> list[str]:
        """A price is in cents, percent or dollars by its question's unit, so a unit that is charged on stays put."""
        if obj and (obj.key in READ_BY_GENERAL_RULES or Charge.objects.of_coop(obj.coop).filter(answer=obj.key)):
            return ["kind", "unit"]
        return []

    def has_delete_permission(self, request: HttpRequest, obj: Question | None = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and obj.key in READ_BY_GENERAL_RULES)

    def faults(self, scope: Scope) -> list[str]:
        if faults := super().faults(scope):
            return faults
        drafts = Version.objects.filter(tariff__coop=scope.coop, status=Status.DRAFT)
        faults = [f"{draft}: {fault}" for draft in drafts for fault in version_faults(draft)]
        homes = Choice.objects.filter(question__coop=scope.coop, question__key=keys.CLASS, value=keys.RESIDENTIAL)
        return faults if homes.exists() else [*faults, gettext("The kinds of account must include homes.")]
