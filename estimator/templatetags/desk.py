"""The desk's navigation, how fresh its data is, and the admin's links to it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from django import template
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from estimator.accounts.freshness import Freshness
from estimator.desk.access import CHOSEN_COOP
from estimator.models import Account
from estimator.models.switch_request import Outcome, SwitchRequest
from tariffs.admin.checklist import Step
from tariffs.models import Coop
from tariffs.roles import RATE_ROLES, Role, coops_for, has_role, is_operator
from tariffs.store.faults import Inspection

register = template.Library()


@register.simple_tag
def freshness_of(coop: Coop) -> Freshness:
    return Freshness(coop)


@register.simple_tag
def import_alarms(request: HttpRequest) -> list[dict[str, Any]]:
    """For the staff's start page. Only those who can open the list of imports get a link to it."""
    coops = list(coops_for(request.user))
    return [
        {
            "coop": coop if len(coops) > 1 else None,
            "text": alarm,
            "is_linked": len(coops) == 1 and has_role(request.user, coop, Role.ADMINISTRATOR),
        }
        for coop in coops
        for alarm in Freshness(coop).alarms
    ]


@register.simple_tag
def imports_step(request: HttpRequest, coop: Coop) -> Step:
    """The line of the admin's checklist that only the desk knows about."""
    has_accounts = Account.objects.filter(coop=coop, is_demo=False).exists()
    if has_accounts:
        detail = " · ".join(Freshness(coop).facts)
    else:
        detail = _("Accounts, readings and bills, for the service desk and studies. Members need none of them.")
    may_import = has_role(request.user, coop, Role.ADMINISTRATOR)
    address = _at_desk_of(request, coop, reverse("desk:imports")) if may_import else ""
    return Step(_("Imports"), has_accounts, detail, address)


@register.simple_tag
def study_address(request: HttpRequest, coop: Coop, previews: Iterable[tuple[Inspection, str]]) -> str:
    """Where the drafts on a publishing page are studied on real accounts."""
    drafts = [preview.draft.pk for preview, _without_it in previews]
    return _at_desk_of(request, coop, reverse("desk:studies", query={"draft": drafts}))


def _at_desk_of(request: HttpRequest, coop: Coop, address: str) -> str:
    """An operator may be sitting at another co-op's desk, and is then asked to move."""
    if is_operator(request.user) and request.session.get(CHOSEN_COOP) != coop.pk and Coop.objects.count() > 1:
        return reverse("desk:coops", query={"next": address})
    return address


@register.simple_tag
def desk_menu(request: HttpRequest, coop: Coop | None) -> dict[str, Any]:
    """The sections that this person may open at this co-op."""
    if not coop:
        return {}
    home, queue = reverse("desk:home"), reverse("desk:switches")
    sections = [
        (_("Accounts"), home, (Role.REP,)),
        (_("Requests"), queue, (Role.REP,)),
        (_("Studies"), f"{home}studies/", (Role.REP, *RATE_ROLES)),
        (_("Imports"), f"{home}imports/", (Role.ADMINISTRATOR,)),
        (_("Access log"), reverse("desk:log"), (Role.ADMINISTRATOR,)),
        (_("Privacy"), reverse("desk:privacy"), (Role.ADMINISTRATOR,)),
        (_("Rates"), reverse("admin:index"), RATE_ROLES),
    ]
    allowed = {url: label for label, url, roles in sections if has_role(request.user, coop, *roles)}
    here = max((url for url in allowed if request.path.startswith(url)), key=len, default=None)
    counts = {queue: SwitchRequest.objects.filter(coop=coop, outcome=Outcome.WAITING).count()}
    return {
        "links": [
            {"label": label, "url": url, "here": url == here, "count": counts.get(url)}
            for url, label in allowed.items()
        ],
        "searches": home in allowed,
        "other_coops": coops_for(request.user).count() > 1,
    }
