"""The one search box."""

from __future__ import annotations

import re
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from estimator.accounts.search import search, service_meant
from estimator.desk.access import at_desk
from estimator.desk.caller import screen_of
from estimator.models import Account, Estimate, Look, MemberLink
from tariffs.models import Coop
from tariffs.roles import Role

MOST_SHOWN, MOST_CHARACTERS = 10, 200
RECENT_ACCOUNTS, RECENT_LOOKS = 6, 200


class Match(NamedTuple):
    url: str
    number: str
    name: str
    detail: str
    is_demo: bool = False
    is_closed: bool = False


@at_desk(Role.REP)
@require_safe
def home(request: HttpRequest, coop: Coop) -> HttpResponse:
    """As the rep types, only the matches. Enter opens a sole match, or the account with just that number."""
    text = request.GET.get("q", "").replace("\0", " ").strip()[:MOST_CHARACTERS]
    accounts = search(coop, text, MOST_SHOWN + 1)
    matches = [*by_reference(coop, text), *(_account_match(account, text) for account in accounts)]
    context = {"coop": coop, "text": text, "matches": matches[:MOST_SHOWN], "more": len(matches) > MOST_SHOWN}
    if "HX-Request" in request.headers:
        return render(request, "desk/matches.html", context)
    meant = [match for match in matches if match.number.casefold() == text.casefold()] or matches
    if len(meant) == 1:
        return redirect(meant[0].url)
    return render(request, "desk/home.html", {**context, "recent": _recent(request, coop)})


def by_reference(coop: Coop, text: str) -> list[Match]:
    signs = re.sub(r"[^0-9A-Z]", "", text.upper())
    if len(signs) != 8:
        return []
    reference = f"{signs[:4]}-{signs[4:]}"
    estimates = Estimate.objects.filter(coop=coop, reference=reference).only("as_of")
    links = MemberLink.objects.filter(coop=coop, reference=reference).only("made_by")
    screen = reverse("desk:screen", args=["estimates", reference])
    return [
        *(Match(screen, reference, _("A member's own estimate"), date_format(each.as_of)) for each in estimates),
        *(
            Match(reverse("desk:link", args=[each.pk]), reference, _("A link from the desk"), each.made_by)
            for each in links
        ),
    ]


def _account_match(account: Account, text: str = "") -> Match:
    service = service_meant(account, text)
    url = screen_of(account, None if service == account.services[0] else service.number)
    detail = " · ".join(filter(None, [service.address, account.phone]))
    return Match(url, account.number, account.name, detail, account.is_demo, account.is_closed)


def _recent(request: HttpRequest, coop: Coop) -> list[Match]:
    looks = Look.objects.filter(coop=coop, who=request.user.get_username())[:RECENT_LOOKS]
    latest = list(dict.fromkeys(looks.values_list("account", flat=True)))[:RECENT_ACCOUNTS]
    accounts = Account.objects.filter(coop=coop).in_bulk(latest)
    return [_account_match(accounts[key]) for key in latest if key in accounts]
