"""The steps from a new co-op to one that members can rely on."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tariffs.admin.scope import page_of
from tariffs.engine.question import RESIDENTIAL
from tariffs.engine.readiness import classes_of, last_known_right, old_schedules, schedules_for, standards_for
from tariffs.engine.words import listed
from tariffs.models import BundledBook, Coop, StaffMember
from tariffs.roles import Role, Visitor, has_role
from tariffs.store import book_of
from tariffs.store.drafts import today_at
from tariffs.store.trials import real_bills, try_bill


class Step(NamedTuple):
    title: str
    is_done: bool
    detail: str
    address: str
    """Empty where the page is closed to this user."""


class Checklist:
    def __init__(self, coop: Coop, user: Visitor) -> None:
        self.coop = coop
        self.rates = book_of(coop).on(today_at(coop))
        self.is_administrator = has_role(user, coop, Role.ADMINISTRATOR)

    @cached_property
    def steps(self) -> list[Step]:
        steps = [self._looks(), self._rates(), self._standards(), self._adjustment(), self._real_bill(), self._staff()]
        if age := self._age():
            steps.insert(2, age)
        return steps

    @property
    def steps_left(self) -> int:
        return sum(not step.is_done for step in self.steps)

    @property
    def is_being_set_up(self) -> bool:
        """A bundled co-op is hidden because it is not wanted, and any other because it is not ready."""
        return not (self.coop.is_open or BundledBook.objects.filter(slug=self.coop.slug).exists())

    def _looks(self) -> Step:
        given = {_("phone"): self.coop.phone, _("logo"): self.coop.logo_digest, _("colour"): self.coop.colour}
        lacking = [name for name, value in given.items() if not value]
        detail = _("Still to add: %(names)s.") % {"names": listed(lacking)} if lacking else self.coop.phone
        return Step(_("Name, phone, logo and colour"), not lacking, detail, page_of(self.coop))

    def _rates(self) -> Step:
        count = len(self.rates.of_kind("schedule"))
        in_force = ngettext("%d schedule is in force.", "%d schedules are in force.", count) % count
        detail = in_force if count else _("There are no rates yet, so members can get no estimate.")
        return Step(_("Rates"), bool(count), detail, page_of(self.coop, "add_rates"))

    def _age(self) -> Step | None:
        address, title = page_of(self.coop, "confirm"), _("Rates that still stand")
        if old := old_schedules(self.rates):
            oldest = min(last_known_right(schedule, self.rates.book, self.rates.day) for schedule in old)
            message = _(
                "Base rates are over two years old, and unconfirmed since %(day)s. Confirm that they still stand."
            )
            return Step(title, False, message % {"day": date_format(oldest)}, address)
        if confirmed := self.coop.rates_confirmed_on:
            return Step(title, True, _("Confirmed on %(day)s.") % {"day": date_format(confirmed)}, address)
        return None

    def _standards(self) -> Step:
        """A class that has no rates at all needs no standard one, unless it is homes."""
        lacking, sentences = False, []
        for key, label in classes_of(self.rates).items():
            if standards := standards_for(key, self.rates):
                sentences.append(f"{label}: {', '.join(schedule.code for schedule in standards)}.")
            elif key == RESIDENTIAL or schedules_for(key, self.rates):
                lacking = True
                sentences.append(_("%(class)s: no standard rate.") % {"class": label})
            else:
                sentences.append(_("%(class)s: no rates, so no estimate.") % {"class": label})
        address = page_of(self.coop, "standard")
        return Step(_("A standard rate for each class"), not lacking, " ".join(sentences), address)

    def _adjustment(self) -> Step:
        title, address = _("The power cost adjustment"), page_of(self.coop, "adjustment")
        adjustments = self.rates.book.adjustments
        if unset := [adjustment.name for adjustment in adjustments if not adjustment.factor_on(self.rates.day)]:
            return Step(title, False, _("No factor is in force for %(names)s.") % {"names": listed(unset)}, address)
        if adjustments:
            return Step(title, True, listed(adjustment.name for adjustment in adjustments), address)
        if self.coop.has_no_adjustment:
            return Step(title, True, _("You have none."), address)
        return Step(title, False, _("Add it, or say that you have none."), address)

    def _real_bill(self) -> Step:
        title = _("A real bill matched")
        trials = [try_bill(real, self.rates.book) for real in real_bills(self.coop)]
        if matched := next((trial.real for trial in trials if not trial.fails), None):
            return Step(title, True, _("“%(name)s” matches to the cent.") % {"name": matched}, page_of(matched))
        if trials:
            return Step(title, False, _("No test bill matches yet."), page_of(trials[0].real))
        address = reverse("admin:tariffs_realbill_add", query={"coop": self.coop.pk})
        return Step(title, False, _("Copy in one of your bills, to prove the rates to the cent."), address)

    def _staff(self) -> Step:
        administrators = StaffMember.objects.filter(coop=self.coop, is_administrator=True, user__is_active=True)
        if administrators.exists():
            address = reverse("admin:tariffs_staffmember_changelist", query={"coop__id__exact": self.coop.pk})
            return Step(_("Staff"), True, _("The co-op has an administrator."), self._for_administrator(address))
        address = reverse("admin:tariffs_staffmember_add", query={"coop": self.coop.pk})
        detail = _("Add an administrator, who can then add the others.")
        return Step(_("Staff"), False, detail, self._for_administrator(address))

    def _for_administrator(self, address: str) -> str:
        return address if self.is_administrator else ""
