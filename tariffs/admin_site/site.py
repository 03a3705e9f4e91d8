"""The admin as a whole: who gets in, and the record of what they do there."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import is_valid_path
from django.utils.translation import gettext_lazy as _

from tariffs.admin_site.scoped import ScopedAdmin
from tariffs.models.row import coop_path_of
from tariffs.roles import RATE_ROLES, Role, coops_for, is_operator
from tariffs.store.history import recording

DESK = "/desk/"
OWN_ACCOUNT_PAGES = ("logout", "password_change", "password_change_done", "jsi18n")
_RARE_TABLES = ("Entry", "Question", "PeakFactor", "LoadFit", "ApiKey")


class StaffSite(admin.AdminSite):
    site_header = site_title = _("Rate Advisor")
    index_title = _("Rates and settings")
    login_template = "guards/login.html"
    enable_nav_sidebar = False  # Tables of hours and prices need the width.

    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        """A co-op's model is scoped even if its pages did not ask to be.

        Any other is left out, such as Django's users and the libraries' two-factor keys and failed logins.
        """
        model: Any
        for model in [model_or_iterable] if isinstance(model_or_iterable, type) else model_or_iterable:
            if not coop_path_of(model):
                continue
            pages = admin_class or admin.ModelAdmin
            if not issubclass(pages, ScopedAdmin):
                pages = type(pages.__name__, (pages, ScopedAdmin) if admin_class else (ScopedAdmin,), {})
            super().register(model, pages, **options)

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        """Every page of the admin passes through here, so none can forget to check or to record."""
        return super().admin_view(self._guarded(view), cacheable)

    def _guarded(self, view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
            page = request.resolver_match.url_name if request.resolver_match else None
            if page in OWN_ACCOUNT_PAGES:
                return view(request, *args, **options)
            coops = coops_for(request.user, *RATE_ROLES)
            if not (is_operator(request.user) or coops.exists()):
                if page != "index":
                    raise PermissionDenied
                return self._without_rates(request)
            if request.method in ("GET", "HEAD"):
                return view(request, *args, **options)
            with recording(coops, request.user):
                return view(request, *args, **options)

        return guarded

    def index(self, request: HttpRequest, extra_context: Any = None) -> TemplateResponse:
        page = super().index(request, extra_context)
        context: Any = page.context_data
        if "all" not in request.GET:
            for app in context["app_list"]:
                app["models"] = [table for table in app["models"] if table["object_name"] not in _RARE_TABLES]
            context.update(app_list=[app for app in context["app_list"] if app["models"]], has_more_tables=True)
        return page

    def _without_rates(self, request: HttpRequest) -> HttpResponse:
        is_rep = coops_for(request.user, Role.REP).exists()
        if is_rep and is_valid_path(DESK):
            return redirect(DESK)
        context = {**self.each_context(request), "title": _("You are signed in"), "is_rep": is_rep}
        return TemplateResponse(request, "admin/without_rates.html", context)

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        coops = coops_for(request.user)[:2]
        return {**super().each_context(request), "own_coop": coops[0] if len(coops) == 1 else None}
