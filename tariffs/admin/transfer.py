"""Rates in and out as files: a whole book as YAML, and schedules as URDB records."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core import signing
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from tariffs.admin.forms.held_back import HeldBackForm
from tariffs.admin.pages import View, own_page, posted, preview_of
from tariffs.admin.scope import coops_for
from tariffs.engine.book import Book
from tariffs.engine.refusal import Refusal
from tariffs.formats.text import MOST_BYTES, text_of
from tariffs.formats.urdb import Reading, export_schedule, read_utility
from tariffs.formats.urdb.utilities import SeveralUtilities, Utility
from tariffs.formats.yaml_book import read_book, write_book
from tariffs.models import Coop, Status, Version
from tariffs.roles import Role, has_role
from tariffs.store import book_of
from tariffs.store.drafts import lock_book, today_at
from tariffs.store.held_back import held_back_notes
from tariffs.store.held_download import held_utilities, hold, read_held
from tariffs.store.importing import import_book, import_reading

_SALT = "rate book import"
_MOST_UTILITIES_SHOWN = 25


class FileForm(forms.Form):
    file = forms.FileField(label=_("Rate book file"), error_messages={"required": _("Choose a file first.")})

    def clean_file(self) -> Any:
        return self.cleaned_data["file"].read(MOST_BYTES + 1)


class RecordsForm(FileForm):
    prefix = "urdb"
    code = forms.CharField(
        label=_("Code"),
        required=False,
        help_text=_("Optional, for a file with one record. With an existing schedule's code, it drafts a new version."),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["file"].label = _("URDB file")

    def clean_file(self) -> UploadedFile:
        """It is left unread, since it may be the whole bulk download."""
        return self.cleaned_data["file"]


def choose_coop(request: HttpRequest) -> HttpResponse:
    coops = list(coops_for(request))
    if len(coops) == 1:
        return redirect("transfer:start", coops[0].pk)
    return _page(request, "choose", title=_("Import and export"), coops=coops)


def start(request: HttpRequest, pk: int) -> HttpResponse:
    return _start_page(request, get_object_or_404(coops_for(request), pk=pk))


def download_book(request: HttpRequest, pk: int) -> HttpResponse:
    coop = get_object_or_404(coops_for(request), pk=pk)
    return _download(write_book(book_of(coop)), "application/yaml", f"{coop.slug}-{today_at(coop)}.yaml")


def download_record(request: HttpRequest, pk: int) -> HttpResponse:
    """What the record loses is shown first."""
    coop, code = get_object_or_404(coops_for(request), pk=pk), request.GET.get("schedule", "")
    try:
        exported = export_schedule(book_of(coop).on(today_at(coop)), code)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("transfer:start", pk)
    if "download" in request.GET:
        return _download(exported.as_json(), "application/json", f"{coop.slug}-{slugify(code)}.json")
    title = gettext("%(code)s as a URDB record") % {"code": code}
    return _page(request, "losses", title=title, coop=coop, code=code, losses=exported.losses)


def preview_book(request: HttpRequest, pk: int) -> HttpResponse:
    coop, form = _publishers_coop(request, pk), FileForm(request.POST, request.FILES)
    if request.method != "POST":
        return redirect("transfer:start", pk)
    if form.is_valid():
        try:
            return _preview(request, coop, text_of(form.cleaned_data["file"]))
        except Refusal as refusal:
            form.add_error("file", forms.ValidationError(str(refusal).splitlines()))
    return _start_page(request, coop, book_form=form)


@require_POST
def apply_book(request: HttpRequest, pk: int) -> HttpResponse:
    coop = _publishers_coop(request, pk)
    try:
        revision, text = signing.loads(request.POST.get("previewed", ""), salt=_SALT)
        lock_book(coop)
        coop.refresh_from_db()
        if revision != str(coop.revision):
            messages.warning(request, _("The rate book changed while you were looking. Please check this again."))
            return _preview(request, coop, text)
        import_book(_own_book(coop, text), request.user)
    except signing.BadSignature:
        messages.error(request, _("Nothing was imported. Please choose the file again."))
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The rate book is imported."))
    return redirect("transfer:start", pk)


def add_records(request: HttpRequest, pk: int) -> HttpResponse:
    coop, form = _publishers_coop(request, pk), RecordsForm(request.POST, request.FILES)
    if request.method != "POST":
        return redirect("transfer:start", pk)
    if form.is_valid():
        try:
            return _take_records(request, coop, **form.cleaned_data)
        except Refusal as refusal:
            form.add_error("file", forms.ValidationError(str(refusal).splitlines()))
    return _start_page(request, coop, records_form=form)


def _take_records(request: HttpRequest, coop: Coop, file: UploadedFile, code: str) -> HttpResponse:
    # A POST locks the rate book, so a large file is first read by the page that follows.
    if (file.size or 0) <= MOST_BYTES:
        with suppress(SeveralUtilities):
            return _drafts_page(request, coop, read_utility(file), code)
    query = {"file": hold(coop, file.chunks()), "code": code}
    return redirect(reverse("transfer:utilities", args=[coop.pk], query=query))


def find_utility(request: HttpRequest, pk: int) -> HttpResponse:
    coop = _publishers_coop(request, pk)
    token = request.GET.get("file", "")
    try:
        counts = held_utilities(coop, token)
        picked = Utility(request.POST.get("name", ""), request.POST.get("eiaid", ""))
        if request.method == "POST" and picked in counts:
            return _drafts_page(request, coop, read_held(coop, token, picked), request.GET.get("code", ""))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("transfer:start", pk)
    likely_name = " ".join(coop.name.split()[:1]) if len(counts) > _MOST_UTILITIES_SHOWN else ""
    typed = request.GET.get("q", likely_name)[:200]
    found = [(utility, count) for utility, count in counts.items() if utility.is_found_by(typed)]
    shown = {"typed": typed, "found": found[:_MOST_UTILITIES_SHOWN], "found_count": len(found), "total": len(counts)}
    return _page(request, "utilities", title=_("Find your co-op"), coop=coop, **shown)


def who_may_take(request: HttpRequest, pk: int) -> HttpResponse:
    coop = _publishers_coop(request, pk)
    form = HeldBackForm(coop, posted(request))
    if not form.is_valid():
        return _page(request, "held_back", title=_("Who may take these rates?"), coop=coop, form=form)
    if count := len(form.save()):
        message = ngettext(
            "%d rate will be compared once it is published.",
            "%d rates will be compared once they are published.",
            count,
        )
        messages.success(request, message % count)
    drafts = list(Version.objects.filter(tariff__coop=coop, status=Status.DRAFT))
    return redirect(preview_of(drafts)) if drafts else redirect("transfer:start", pk)


def _drafts_page(request: HttpRequest, coop: Coop, reading: Reading, code: str) -> HttpResponse:
    done = import_reading(coop, reading, code, request.user)
    unpublished = [drafted.version for drafted in done.drafts if drafted.version.is_draft]
    steps = {"held_count": len(held_back_notes(coop)), "preview": unpublished and preview_of(unpublished)}
    return _page(request, "drafts", title=_("Drafts from URDB"), coop=coop, **done._asdict(), **steps)


def _publishers_coop(request: HttpRequest, pk: int) -> Coop:
    coop = get_object_or_404(coops_for(request), pk=pk)
    if not has_role(request.user, coop, Role.PUBLISHER):
        raise PermissionDenied
    return coop


def _own_book(coop: Coop, text: str) -> Book:
    book = read_book(text.encode())
    if book.slug != coop.slug:
        message = gettext('This file is the rate book of "%(theirs)s". To import it here, set its slug to "%(ours)s".')
        raise Refusal(message % {"theirs": book.slug, "ours": coop.slug})
    return book


def _preview(request: HttpRequest, coop: Coop, text: str) -> HttpResponse:
    found = import_book(_own_book(coop, text), request.user, dry_run=True)
    previewed = signing.dumps([str(coop.revision), text], salt=_SALT, compress=True)
    return _page(request, "preview", title=_("Check the import"), coop=coop, found=found, previewed=previewed)


def _start_page(request: HttpRequest, coop: Coop, **bound: forms.Form) -> HttpResponse:
    return _page(
        request,
        "start",
        title=_("Import and export"),
        coop=coop,
        may_import=has_role(request.user, coop, Role.PUBLISHER),
        held_count=len(held_back_notes(coop)),
        schedules=book_of(coop).on(today_at(coop)).of_kind("schedule"),
        **{"book_form": FileForm(), "records_form": RecordsForm(), **bound},
    )


def _page(request: HttpRequest, name: str, **context: Any) -> HttpResponse:
    return own_page(request, admin.site.get_model_admin(Coop), f"transfer/{name}", **context)


def _download(text: str, kind: str, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(text, content_type=f"{kind}; charset=utf-8", headers=headers)


_VIEWS: dict[str, tuple[str, View]] = {
    "choose": ("", choose_coop),
    "start": ("<int:pk>/", start),
    "book": ("<int:pk>/book/", download_book),
    "preview": ("<int:pk>/book/check/", preview_book),
    "apply": ("<int:pk>/book/import/", apply_book),
    "record": ("<int:pk>/urdb/", download_record),
    "add_records": ("<int:pk>/urdb/import/", add_records),
    "utilities": ("<int:pk>/urdb/utilities/", find_utility),
    "held_back": ("<int:pk>/urdb/on-request/", who_may_take),
}
app_name = "transfer"
urlpatterns = [path(route, admin.site.admin_view(view), name=name) for name, (route, view) in _VIEWS.items()]
