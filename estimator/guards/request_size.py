"""Refuses an oversized request by the length that it states, before any of its body is read."""

from __future__ import annotations

from http import HTTPStatus
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from estimator.accounts.importing.jobs import MOST_UPLOAD_MEGABYTES
from estimator.guards.member_pages import coop_of, is_member_page
from estimator.guards.staff_gate import STAFF_PAGES
from estimator.usage.model.meter_files import MAX_UPLOAD_MEGABYTES
from estimator.usage.readers.limits import MAX_UPLOAD_BYTES, MEGABYTE
from tariffs import logos
from tariffs.formats.text import MOST_BYTES
from tariffs.formats.urdb import unpacking

_FORM_MEGABYTES = 3
"""For a page that takes no file. Django itself refuses fields of over 2.5 MiB."""
_FILE_MEGABYTES = {
    "member:start": MAX_UPLOAD_BYTES // MEGABYTE,
    "api:send_files": MAX_UPLOAD_BYTES // MEGABYTE,
    "desk:imports": MOST_UPLOAD_MEGABYTES,
    "admin:estimator_loadfit_add": MAX_UPLOAD_MEGABYTES,
    "admin:tariffs_coop_add": logos.MOST_MEGABYTES,
    "admin:tariffs_coop_change": logos.MOST_MEGABYTES,
    "transfer:preview": MOST_BYTES // MEGABYTE,
    "transfer:add_records": unpacking.MOST_MEGABYTES,
}
"""Every view that takes a file must be here."""


def most_bytes_for(view_name: str) -> int:
    """With a megabyte of room for the form's other fields and each file's heading."""
    return (_megabytes_for(view_name) + 1) * MEGABYTE


def _megabytes_for(view_name: str) -> int:
    return _FILE_MEGABYTES.get(view_name, _FORM_MEGABYTES)


class RequestSizeMiddleware(MiddlewareMixin):
    """It stands before the check for forged requests, which reads the whole form to find its token."""

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        match = request.resolver_match
        if match is None or match.namespace == "api":  # The API has the same check, and answers in JSON.
            return None
        stated_bytes = _stated_bytes(request)
        if not stated_bytes and "Transfer-Encoding" in request.headers:
            # Django reads no further than the length stated, so the view would see an empty form.
            return _refusal(request, match.view_name, HTTPStatus.LENGTH_REQUIRED)
        if stated_bytes > most_bytes_for(match.view_name):
            return _refusal(request, match.view_name, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        is_large = stated_bytes > (_FORM_MEGABYTES + 1) * MEGABYTE
        if is_large and request.path_info.startswith(STAFF_PAGES) and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        return None


def _stated_bytes(request: HttpRequest) -> int:
    """As Django itself reads it."""
    try:
        return int(request.META.get("CONTENT_LENGTH", ""))
    except (ValueError, TypeError):
        return 0


def _refusal(request: HttpRequest, view_name: str, status: HTTPStatus) -> HttpResponse:
    context = {
        "coop": coop_of(request),
        "megabytes": f"{_megabytes_for(view_name):,}",
        "has_no_length": status == HTTPStatus.LENGTH_REQUIRED,
        "is_usage": is_member_page(request) and view_name in _FILE_MEGABYTES,
    }
    return render(request, "guards/too_large.html", context, status=status)
