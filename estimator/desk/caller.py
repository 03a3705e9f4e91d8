"""Whoever is on the phone: an account, an estimate that a member made, or bills that a rep typed in."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.core.signing import BadSignature, Signer
from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from estimator.accounts.history import history_of
from estimator.accounts.loading import LoadedService, services_of
from estimator.advice.advise import advise
from estimator.advice.request import Request
from estimator.advice.result import Advice
from estimator.desk.access import log_look, owned
from estimator.estimates import model_of, rates_of
from estimator.models import Account, Estimate, TypedUsage
from estimator.usage.usage import Usage
from tariffs.engine.refusal import Refusal
from tariffs.models import Coop

SALT = "desk.asked"


@dataclass(frozen=True)
class Caller:
    """What the rep changes during a call travels in the address, so Back undoes it and nothing on file is touched."""

    coop: Coop
    kind: str
    key: str
    changed: Request | None = None
    account: Account | None = None
    estimate: Estimate | None = None
    typed: TypedUsage | None = None
    service: int | None = None
    """The number of one of the account's. None is its main one."""

    @cached_property
    def services(self) -> list[LoadedService]:
        return services_of(self.account) if self.account else []

    @cached_property
    def loaded(self) -> LoadedService | None:
        return next((loaded for loaded in self.services if self.service in (None, loaded.service.number)), None)

    @property
    def service_number(self) -> int:
        return self.loaded.service.number if self.loaded else 1

    @property
    def service_links(self) -> list[tuple[LoadedService, str]]:
        return [(loaded, screen_of(loaded.account, loaded.service.number)) for loaded in self.services]

    @cached_property
    def history(self) -> list[tuple[date, str]]:
        return history_of(self.loaded.service, self.loaded.codes) if self.loaded else []

    @property
    def can_switch(self) -> bool:
        return self.loaded is not None and not self.loaded.is_closed

    @property
    def asked(self) -> Request:
        source = self.loaded or self.estimate
        return self.changed or (source.request if source else Request())

    @property
    def title(self) -> str:
        if self.account:
            return self.account.name or self.account.number
        return _("Estimate %(reference)s") % {"reference": self.key} if self.estimate else _("A caller's typed bills")

    @property
    def is_demo(self) -> bool:
        return bool((self.account and self.account.is_demo) or (self.estimate and self.estimate.upload.is_sample))

    @cached_property
    def usage(self) -> Usage | None:
        if self.typed:
            return self.typed.usage
        if self.estimate:
            return self.estimate.upload.usage
        return self.loaded.usage if self.loaded else None

    def known_usage(self) -> Usage:
        if self.usage is None:
            raise Refusal(_("We hold no usage for this account."))
        return self.usage

    def advise(self) -> Advice:
        usage = self.known_usage() if self.typed or not self.loaded else self.loaded.usage_to_advise_on()
        if self.loaded and self.loaded.contradiction:  # Typing the bills in does not settle it.
            raise Refusal(self.loaded.contradiction)
        return advise(rates_of(self.coop), usage, self.asked, model=model_of(self.coop))

    def url(self, page: str = "screen", asked: Request | None = None, **arguments: object) -> str:
        """One of this call's pages, with the changes so far or with those in `asked`."""
        if asked := asked or self.changed:
            arguments["asked"] = Signer(salt=SALT).sign_object(asked.model_dump(mode="json", exclude_defaults=True))
        return reverse(f"desk:{page}", kwargs={"kind": self.kind, "key": self.key, **arguments})

    @property
    def urls(self) -> dict[str, str]:
        names = ("screen", "what_if", "note", "retype", "bills", "check", "make_link", "record_switch")
        pages = {page: self.url(page) for page in names}
        return {**pages, "on_file": reverse("desk:screen", args=[self.kind, self.key])}


def caller_at(request: HttpRequest, coop: Coop, what: str, kind: str, key: str, asked: str = "") -> Caller:
    """The caller that an address names. Opening an account is logged as `what`."""
    changed = _changes_in(asked)
    if kind == "estimates":
        return Caller(coop, kind, key, changed, estimate=owned(coop, Estimate.objects.defer("result"), reference=key))
    pk, _dash, service = key.partition("-")
    if not re.fullmatch(r"\d+(-\d+)?", key):
        raise Http404
    if kind == "typed":
        typed = owned(coop, TypedUsage, pk=pk)
        caller = Caller(coop, kind, key, changed, account=typed.account, typed=typed, service=typed.service)
    else:
        number = int(service) if service else None
        caller = Caller(coop, kind, key, changed, account=owned(coop, Account, pk=pk), service=number)
    if caller.account and not caller.loaded:
        raise Http404
    if caller.account:
        log_look(request, caller.account, what)
    return caller


def screen_of(account: Account, service: int | None = None) -> str:
    is_only = service is None or len(account.stored_services) <= 1
    return reverse("desk:screen", args=["accounts", account.pk if is_only else f"{account.pk}-{service}"])


def _changes_in(signed: str) -> Request | None:
    try:
        return Request.model_validate(Signer(salt=SALT).unsign_object(signed)) if signed else None
    except BadSignature:
        raise Http404 from None
