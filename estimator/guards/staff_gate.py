"""What every staff page asks of a session, beyond a password: that it is fresh, and has passed two-factor."""

from __future__ import annotations

import time
from typing import Any

from django.conf import settings
from django.contrib.auth import logout, user_logged_in
from django.contrib.auth.views import redirect_to_login
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh
from django_otp import DEVICE_ID_SESSION_KEY

from tariffs.admin_site.logins import authenticator_of
from tariffs.roles import Visitor, coops_for

STAFF_PAGES = ("/admin/", "/desk/", "/staff/")
OPEN_PAGES = (
    "admin:login",
    "admin:logout",
    "login",
    "password_reset",
    "password_reset_done",
    "password_reset_confirm",
    "password_reset_complete",
)
STARTED, SEEN = "started_at", "seen_at"
SEEN_STEP_SECONDS = 30
"""The session is written no more often than this."""


@receiver(user_logged_in)
def start_clock(request: HttpRequest, **signal: Any) -> None:
    request.session[STARTED] = request.session[SEEN] = time.time()
    # Django keeps the session of someone who logs in again, so a password alone would prolong it.
    request.session.pop(DEVICE_ID_SESSION_KEY, None)
    request.session.clear_expired()


def must_use_two_factor(user: Visitor) -> bool:
    """An operator can open every co-op's pages, so any co-op's rule binds them."""
    return coops_for(user).filter(requires_two_factor=True).exists()


class StaffGateMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        if not (request.path_info.startswith(STAFF_PAGES) and request.user.is_authenticated):
            return None
        return check_session(request)


def check_session(request: HttpRequest) -> HttpResponse | None:
    """Ends a session that has run out. Returns the way to the step that a live one still owes, if any."""
    device = authenticator_of(request.user)
    passed_with = request.session.get(DEVICE_ID_SESSION_KEY)
    # A device is reset when it is lost, and a session may have been lost with it.
    device_is_gone = passed_with and not (device and device.persistent_id == passed_with)
    if device_is_gone or _has_expired(request):
        logout(request)
        return None
    if time.time() - request.session[SEEN] > SEEN_STEP_SECONDS:
        request.session[SEEN] = time.time()
    if passed_with:
        return None
    if device:
        return _send_to(request, "two_factor_code")
    return _send_to(request, "two_factor_setup") if must_use_two_factor(request.user) else None


def _has_expired(request: HttpRequest) -> bool:
    now = time.time()
    return (
        now - request.session.get(SEEN, 0) > settings.SESSION_IDLE_SECONDS
        or now - request.session.get(STARTED, 0) > settings.SESSION_COOKIE_AGE
    )


def _send_to(request: HttpRequest, step: str) -> HttpResponse | None:
    if request.resolver_match and request.resolver_match.view_name in (step, *OPEN_PAGES):
        return None
    if "HX-Request" in request.headers:
        return HttpResponseClientRefresh()
    return redirect_to_login(request.get_full_path(), step)
