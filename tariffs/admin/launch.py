"""The pages that the checklist leads to, and opening a co-op to its members."""

from __future__ import annotations

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from tariffs.admin.checklist import Checklist
from tariffs.admin.forms.standard import StandardForm
from tariffs.admin.pages import own_page, posted, preview_of, require_role
from tariffs.admin.scope import page_of
from tariffs.engine.readiness import why_no_estimate
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop, Status, Version
from tariffs.roles import Role, has_role
from tariffs.store import book_of
from tariffs.store.drafts import stamp_of, today_at
from tariffs.store.history import recording


def coop_at(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> Coop:
    return get_object_or_404(pages.get_queryset(request), pk=pk)


def launch(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> HttpResponse:
    coop, refusal = coop_at(request, pk, pages), ""
    if request.method == "POST":
        require_role(request, coop, Role.ADMINISTRATOR)
        try:
            if "_open" in request.POST:
                _open(request, coop)
            elif "_hide" in request.POST:
                hide(request, coop)
        except Refusal as error:
            refusal = str(error)
        else:
            return redirect(request.path)
    title = _("Going live: %(name)s") % {"name": coop}
    return own_page(
        request, pages, "launch/page", title=title, checklist=Checklist(coop, request.user), refusal=refusal
    )


def _open(request: HttpRequest, coop: Coop) -> None:
    if reason := why_no_estimate(book_of(coop).on(today_at(coop))):
        raise Refusal(_("It was not opened, because members could get no estimate. %(reason)s") % {"reason": reason})
    _set(request, coop, _("%(name)s is open to members.") % {"name": coop}, is_open=True)


def hide(request: HttpRequest, coop: Coop) -> None:
    _set(request, coop, _("%(name)s is hidden from members.") % {"name": coop}, is_open=False)


def _set(request: HttpRequest, coop: Coop, outcome: str, **columns: object) -> None:
    with recording(coop, request.user):
        Coop.objects.filter(pk=coop.pk).update(**columns)
    messages.success(request, outcome)


def add_rates(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> HttpResponse:
    coop = coop_at(request, pk, pages)
    drafts = list(Version.objects.filter(tariff__coop=coop, status=Status.DRAFT))
    context = {
        "coop": coop,
        "may_edit": has_role(request.user, coop, Role.EDITOR),
        "drafts": drafts,
        "drafts_address": preview_of(drafts) if drafts else "",
    }
    return own_page(request, pages, "launch/add_rates", title=_("Add rates"), **context)


def choose_standard(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> HttpResponse:
    coop = coop_at(request, pk, pages)
    if request.method == "POST":
        require_role(request, coop, Role.EDITOR)
    form = StandardForm(coop, posted(request))
    if form.is_valid():
        return redirect(preview_of(form.save()))
    context = {"coop": coop, "form": form, "may_edit": has_role(request.user, coop, Role.EDITOR)}
    return own_page(request, pages, "launch/standard", title=_("A standard rate for each class"), **context)


def declare_adjustment(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> HttpResponse:
    coop = coop_at(request, pk, pages)
    adjustments = list(coop.adjustments.all())
    if request.method == "POST":
        require_role(request, coop, Role.PUBLISHER)
        if not adjustments:
            _set(request, coop, _("Noted: there is no power cost adjustment."), has_no_adjustment=True)
            return redirect(page_of(coop, "launch"))
    context = {"coop": coop, "adjustments": adjustments, "may_publish": has_role(request.user, coop, Role.PUBLISHER)}
    return own_page(request, pages, "launch/adjustment", title=_("The power cost adjustment"), **context)


def confirm_rates(request: HttpRequest, pk: int, pages: admin.ModelAdmin) -> HttpResponse:
    coop, refusal = coop_at(request, pk, pages), ""
    today = today_at(coop)
    schedules = book_of(coop).on(today).of_kind("schedule")
    seen = stamp_of(schedules)
    if request.method == "POST":
        require_role(request, coop, Role.PUBLISHER)
        if request.POST.get("_seen") == seen:
            _set(request, coop, _("The rates are confirmed, and members see today's date."), rates_confirmed_on=today)
            return redirect(page_of(coop, "launch"))
        refusal = _("The rates changed after you opened this page. This is how they stand now.")
    published = Version.objects.filter(tariff__coop=coop, status=Status.PUBLISHED).select_related("tariff")
    versions = {(version.tariff.code, version.starts): version for version in published}
    context = {
        "coop": coop,
        "versions": [versions[schedule.code, schedule.starts] for schedule in schedules],
        "seen": seen,
        "refusal": refusal,
        "may_publish": has_role(request.user, coop, Role.PUBLISHER),
    }
    return own_page(request, pages, "launch/confirm", title=_("Do these rates still stand?"), **context)
