"""Advice that a rep sent. Its holder can read it and ask to switch, and nothing else."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from estimator.member.forms.switch import SwitchForm
from estimator.member.views.switching import switch_page
from estimator.models import MemberLink
from estimator.pages.results import ShownAdvice
from tariffs.models import Coop

View = Callable[..., HttpResponse]


def while_it_lasts(view: View) -> View:
    @never_cache
    @wraps(view)
    def opened(request: HttpRequest, token: str, **arguments: int) -> HttpResponse:
        if link := MemberLink.objects.select_related("coop").filter(token=token).first():
            return view(request, link, **arguments)
        return render(request, "member/link_expired.html", {"coop": _only_coop()}, status=HTTPStatus.NOT_FOUND)

    return opened


def _only_coop() -> Coop | None:
    """A dead link names no co-op, so there is a number to call only on a site that has just one."""
    coops = Coop.objects.filter(is_open=True)[:2]
    return coops[0] if len(coops) == 1 else None


@while_it_lasts
@require_safe
def result(request: HttpRequest, link: MemberLink) -> HttpResponse:
    context = {"coop": link.coop, "reference": link.reference, "expires_at": link.expires_at}
    shown = ShownAdvice.of(link, request.GET)
    return render(request, "member/link.html", {**context, "shown": shown, "switch_form": SwitchForm()})


@while_it_lasts
@require_safe
def option(request: HttpRequest, link: MemberLink, number: int) -> HttpResponse:
    shown = ShownAdvice.of(link, request.GET)
    return render(request, "member/option.html", {"coop": link.coop, **shown.page_of(number)})


switch = while_it_lasts(switch_page)
