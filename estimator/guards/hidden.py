"""A co-op that is not open has no members' pages, except for its own staff, who preview them."""

from __future__ import annotations

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from estimator.guards.member_pages import coop_of
from estimator.guards.staff_gate import check_session
from tariffs.roles import has_role


class HiddenCoopMiddleware(MiddlewareMixin):
    """It goes by the route's co-op, so that pages added later are covered too."""

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        coop = coop_of(request)
        if coop is None or coop.is_open:
            return None
        request.is_for_hidden_coop = True  # type: ignore[attr-defined]
        if request.user.is_authenticated and (next_step := check_session(request)):
            return next_step
        if not has_role(request.user, coop):
            raise Http404
        return None

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        if getattr(request, "is_for_hidden_coop", False):
            del response["Cache-Control"]
            add_never_cache_headers(response)
        return response
