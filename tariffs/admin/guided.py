"""The pages that make a usual home rate, as a draft."""

from __future__ import annotations

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from tariffs.admin.forms.guided import BlocksForm, GuidedForm, TimeOfDayForm
from tariffs.admin.launch import coop_at
from tariffs.admin.pages import ids_in, own_page, posted, preview_of, require_role
from tariffs.models import Coop, Status, Version
from tariffs.roles import Role


def add_blocks(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> HttpResponse:
    form = BlocksForm(_editors_coop(request, pk, pages), posted(request))
    return _next_page(request, form) or own_page(
        request, pages, "launch/blocks", title=_("Add a flat or block rate"), coop=form.coop, form=form
    )


def add_time_of_day(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> HttpResponse:
    form = TimeOfDayForm(_editors_coop(request, pk, pages), posted(request))
    return _next_page(request, form) or own_page(
        request, pages, "launch/time_of_day", title=_("Add a time-of-day rate"), coop=form.coop, form=form
    )


def _editors_coop(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> Coop:
    coop = coop_at(request, pk, pages)
    require_role(request, coop, Role.EDITOR)
    return coop


def _next_page(request: HttpRequest, form: GuidedForm) -> HttpResponse | None:
    """The address carries the drafts made so far, so that one preview publishes them all."""
    if not form.is_valid():
        return None
    earlier = Version.objects.filter(tariff__coop=form.coop, status=Status.DRAFT, pk__in=ids_in(request, "draft"))
    drafts = [*earlier, form.save()]
    if "_time_of_day" not in request.POST:
        return redirect(preview_of(drafts))
    messages.success(request, _("%(version)s is saved as a draft.") % {"version": drafts[-1]})
    query = {"draft": [draft.pk for draft in drafts]}
    return redirect(reverse("admin:tariffs_coop_time_of_day", args=[form.coop.pk], query=query))
