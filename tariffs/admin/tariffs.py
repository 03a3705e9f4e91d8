"""The list of schedules and riders, where a clerk starts, and the page that adds one."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

from django.contrib import admin
from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import BOOK_ORDER, BY_COOP
from tariffs.admin.forms.book import NewTariffForm, TariffForm
from tariffs.admin.scope import Scope, coops_for, page_of, rows_for
from tariffs.admin.stamps import StampedAdmin
from tariffs.models import Block, Coop, Demand, Item, Status, Tariff, Version
from tariffs.store.drafts import copy_to_draft, current_version, today_at


def shown_version(tariff: Tariff) -> Version | None:
    """The one that staff mean when they open a schedule."""
    versions = list(tariff.versions.all())
    return current_version(versions, today_at(tariff.coop)) or (versions[-1] if versions else None)


def with_missing_prices() -> QuerySet[Version]:
    """Every version, each with `lacks_a_price`."""
    unpriced_block = Exists(Block.objects.filter(charge__version=OuterRef("pk"), price=None))
    unpriced_item = Exists(Item.objects.filter(version=OuterRef("pk"), price=None))
    return Version.objects.annotate(lacks_a_price=unpriced_block | unpriced_item)


def was_published(tariff: Tariff) -> bool:
    return tariff.versions.exclude(status=Status.DRAFT).exists()


def _coop_in_view(request: HttpRequest) -> Coop | None:
    """The co-op that a new schedule is for: the user's only one, or the one that the form or the address names."""
    coops = list(coops_for(request))
    if len(coops) == 1:
        return coops[0]
    list_filters = QueryDict(request.GET.get("_changelist_filters"))
    named = request.POST.get("coop") or request.GET.get("coop") or list_filters.get("coop__id__exact")
    return next((coop for coop in coops if str(coop.pk) == named), None)


@admin.register(Tariff)
class TariffAdmin(StampedAdmin):
    form = TariffForm
    list_display = ["title", "change_rates", "standing", "kind", "coop"]
    list_display_links = None
    list_filter = [BY_COOP, "kind"]
    list_per_page = 200
    search_fields = ["code", "versions__name"]
    ordering = BOOK_ORDER

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        versions = Prefetch("versions", with_missing_prices())
        return super().get_queryset(request).select_related("coop").prefetch_related(versions)

    def get_fields(self, request: HttpRequest, obj: Tariff | None = None) -> list[Any]:
        return ["coop", "code", "kind", *(["position"] if obj else ["name", "starts", "copy_of"])]

    def get_readonly_fields(self, request: HttpRequest, obj: Tariff | None = None) -> list[str]:
        """Members' estimates and other schedules' rules know it by its code."""
        return ["code", "kind"] if obj and was_published(obj) else []

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        if obj:
            return super().get_form(request, obj, change, **options)
        form = super().get_form(request, obj, change, **{**options, "form": NewTariffForm})
        coop = _coop_in_view(request)
        published = rows_for(request, Version).filter(status=Status.PUBLISHED, tariff__coop=coop)
        # The declared field is shared by every request, so this one gets its own.
        form.base_fields["copy_of"] = field = deepcopy(form.base_fields["copy_of"])
        field.queryset = published.select_related("tariff").order_by("tariff__position", "tariff", "starts")
        if coop:
            form.base_fields["coop"].initial = coop
        else:
            field.help_text = _("To copy one, start from Add rates under its co-op on the start page.")
        return form

    def save_row(self, row: Tariff, form: Any, scope: Scope) -> None:
        is_new = row.pk is None
        row.save()
        if not is_new:
            return
        name, starts, original = (form.cleaned_data[field] for field in ("name", "starts", "copy_of"))
        if original:
            draft = copy_to_draft(original, starts, row)
            Version.objects.filter(pk=draft.pk).update(name=name, source="", summary="")
        else:
            Demand.objects.create(version=Version.objects.create(tariff=row, name=name, starts=starts))

    def response_post_save_add(self, request: HttpRequest, obj: Tariff) -> Any:
        return redirect(page_of(obj.versions.get()))

    def has_delete_permission(self, request: HttpRequest, obj: Tariff | None = None) -> bool:
        return super().has_delete_permission(request, obj) and not (obj and was_published(obj))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": _("Schedules and riders"), **(extra_context or {})})

    @admin.display(description=_("schedule or rider"), ordering="code")
    def title(self, tariff: Tariff) -> str:
        version = shown_version(tariff)
        name = version.name if version else ""
        return format_html('<a href="{}"><strong>{}</strong> {}</a>', page_of(version or tariff), tariff.code, name)

    @admin.display(description=_("rates"))
    def change_rates(self, tariff: Tariff) -> str:
        drafts = [version for version in tariff.versions.all() if version.is_draft]
        version = drafts[-1] if drafts else shown_version(tariff)
        if version is None:
            return ""
        words = gettext("Finish the draft") if drafts else gettext("Change rates")
        link = page_of(version, "change" if drafts else "prices")
        return format_html('<a class="changelink" href="{0}" aria-label="{1}: {2}">{1}</a>', link, words, tariff.code)

    @admin.display(description=_("standing"))
    def standing(self, tariff: Tariff) -> str:
        today = today_at(tariff.coop)
        version: Any = current_version(tariff.versions.all(), today)
        if version is None:
            return gettext("Not published")
        coming = [each for each in tariff.versions.all() if each.status == Status.PUBLISHED and each.starts > today]
        dates = [(gettext("Since %(day)s"), version.starts)] if version.starts <= today else []
        if version.ends and version.ends < today:
            dates = [(gettext("Ended %(day)s"), version.ends)]
        dates += [(gettext("New rates on %(day)s"), each.starts) for each in coming]
        lines = [("", words % {"day": date_format(day)}) for words, day in dates]
        lines += [("lacking", gettext("A price is missing"))] if version.lacks_a_price else []
        return format_html_join("", '<div class="{}">{}</div>', lines)
