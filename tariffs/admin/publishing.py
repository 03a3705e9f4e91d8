"""The preview of one draft or several, and publishing exactly what it showed."""

from __future__ import annotations

from typing import TYPE_CHECKING

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tariffs.admin.pages import ids_in, own_page, preview_of, require_role
from tariffs.admin.preview import Preview
from tariffs.admin.scope import page_of
from tariffs.engine.refusal import Refusal
from tariffs.engine.words import listed
from tariffs.models import Status, Version
from tariffs.roles import RATE_ROLES, Role, has_role
from tariffs.store.drafts import discard, lock_book, publish, stamp_of
from tariffs.store.history import recording
from tariffs.store.reading import version_fields

if TYPE_CHECKING:
    from tariffs.admin.versions import VersionAdmin


def publish_one(request: HttpRequest, pk: int, pages: VersionAdmin) -> HttpResponse:
    version = get_object_or_404(pages.get_queryset(request), pk=pk)
    if version.is_draft:
        return _preview(request, pages, [version])
    messages.info(request, _("%(version)s is no longer a draft.") % {"version": version})
    return redirect(page_of(version))


def publish_together(request: HttpRequest, pages: VersionAdmin) -> HttpResponse:
    asked = pages.get_queryset(request).filter(pk__in=ids_in(request, "draft"))
    versions = list(asked.select_related("tariff__coop").order_by("tariff__position", "tariff", "starts"))
    if len({version.tariff.coop_id for version in versions}) != 1:
        raise Http404
    if drafts := [version for version in versions if version.is_draft]:
        return _preview(request, pages, drafts)
    messages.info(request, _("Those are no longer drafts."))
    return redirect("admin:index")


def _preview(request: HttpRequest, pages: VersionAdmin, drafts: list[Version]) -> HttpResponse:
    coop, refusal = drafts[0].owning_coop, ""
    require_role(request, coop, *RATE_ROLES)
    if request.method == "POST":
        require_role(request, coop, Role.EDITOR if "_discard" in request.POST else Role.PUBLISHER)
        try:
            return _act(request, drafts)
        except Refusal as error:
            refusal = str(error)
    # It is taken first, so that it is never newer than what the page shows.
    seen = _stamp(drafts)
    previews = [Preview(draft, drafts) for draft in drafts]
    one = drafts[0] if len(drafts) == 1 else None
    many = _("Check and publish %(count)d drafts") % {"count": len(drafts)}
    context = {
        "title": _("Check and publish: %(code)s") % {"code": one.tariff.code} if one else many,
        "version": one,
        "coop": coop,
        "previews": [(each, preview_of([d for d in drafts if d != each.draft])) for each in previews],
        "seen": seen,
        "refusal": refusal,
        "is_blocked": any(each.blocking for each in previews),
        "doubts_seen": _doubts(previews),
        "may_edit": has_role(request.user, coop, Role.EDITOR),
        "may_publish": has_role(request.user, coop, Role.PUBLISHER),
    }
    return own_page(request, pages, "version/publish", **context)


@transaction.atomic
def _act(request: HttpRequest, drafts: list[Version]) -> HttpResponse:
    lock_book(drafts[0].owning_coop)
    if request.POST.get("_seen") != _stamp(drafts):
        raise Refusal(_("Someone changed these rates after you opened the preview. This is how they stand now."))
    names = {"names": listed(map(str, drafts))}
    if "_discard" in request.POST:
        for draft in drafts:
            discard(draft)
        messages.success(request, _("Deleted, and never seen by members: %(names)s.") % names)
        return redirect("admin:index")
    previews = [Preview(draft, drafts) for draft in drafts]
    if any(each.blocking for each in previews):
        raise Refusal(_("Mend what is listed below first."))
    if _doubts(previews) not in ("", request.POST.get("sure")):
        raise Refusal(_("Check the points below, then tick the box above the Publish button."))
    with recording(drafts[0].owning_coop, request.user, _("Published %(names)s") % names):
        publish(*drafts)
    messages.success(request, ngettext("%(names)s is published.", "%(names)s are published.", len(drafts)) % names)
    if not drafts[0].owning_coop.is_open:
        return redirect(page_of(drafts[0].owning_coop, "launch"))
    return redirect(page_of(drafts[0]) if len(drafts) == 1 else "admin:index")


def _stamp(drafts: list[Version]) -> str:
    """Of the drafts, and of the published versions that they were shown beside."""
    shown = Version.objects.filter(pk__in=[draft.pk for draft in drafts]).order_by("pk")
    published = Version.objects.filter(tariff__in=[draft.tariff_id for draft in drafts], status=Status.PUBLISHED)
    return stamp_of([version_fields(shown), list(published.values_list("pk", flat=True))])


def _doubts(previews: list[Preview]) -> str:
    doubts = [doubt for each in previews for doubt in each.doubts]
    return stamp_of(doubts) if doubts else ""
