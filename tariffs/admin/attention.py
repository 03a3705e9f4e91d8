"""What the start page shows of one co-op: its checklist, its monthly factors, and all else that needs attention."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from tariffs.admin.checklist import Checklist
from tariffs.admin.forms.factor import FactorForm
from tariffs.admin.notes import still_shown
from tariffs.admin.pages import preview_of
from tariffs.admin.scope import page_of
from tariffs.admin.tariffs import with_missing_prices
from tariffs.models import Adjustment, Coop, Factor, Note, Status, Version
from tariffs.roles import Role, Visitor, has_role, roles_to_change
from tariffs.store import book_of
from tariffs.store.drafts import current_version, today_at
from tariffs.store.trials import real_bills, try_bill

# A month's factor is late by the middle of the next.
FACTOR_LASTS = timedelta(days=45)
ENDING_SOON = timedelta(days=60)


class Task(NamedTuple):
    what: str
    action: str
    address: str


class MonthlyFactor(NamedTuple):
    adjustment: Adjustment
    latest: Factor | None
    form: FactorForm


class Attention:
    def __init__(self, coop: Coop, user: Visitor) -> None:
        self.coop, self.today = coop, today_at(coop)
        self.may_edit = has_role(user, coop, Role.EDITOR)
        self.may_enter_factors = has_role(user, coop, *roles_to_change(Factor))
        versions = with_missing_prices().filter(tariff__coop=coop).select_related("tariff")
        self.versions = list(versions.order_by("tariff__position", "tariff", "starts"))
        self.drafts = [version for version in self.versions if version.is_draft]
        self.checklist = Checklist(coop, user)

    @property
    def count(self) -> int:
        return len(self.tasks) + self.checklist.steps_left

    @cached_property
    def factors(self) -> list[MonthlyFactor]:
        return [
            MonthlyFactor(each, each.factors.order_by("starts").last(), FactorForm(each))
            for each in self.coop.adjustments.all()
        ]

    @cached_property
    def tasks(self) -> list[Task]:
        """Those that make members' bills wrong come first."""
        return [*self._factors(), *self._test_bills(), *self._prices(), *self._drafts(), *self._dates(), *self._notes()]

    @cached_property
    def _current(self) -> list[Version]:
        """The last version of each schedule to have started, and those to come."""
        published = [version for version in self.versions if version.status == Status.PUBLISHED]
        return [
            version
            for version in published
            if version.starts > self.today
            or version == current_version((v for v in published if v.tariff_id == version.tariff_id), self.today)
        ]

    def _mending(self, version: Version) -> str:
        return page_of(version, "prices" if self.may_edit else "change")

    def _factors(self) -> Iterator[Task]:
        for adjustment, latest, _form in self.factors:
            address = page_of(adjustment, "factor" if self.may_enter_factors else "change")
            action = _("Enter it") if self.may_enter_factors else _("Ask a publisher")
            if latest is None:
                what = _("%(name)s has no factor, so members' bills leave it out.") % {"name": adjustment}
                yield Task(what, action, address)
            elif not adjustment.steady and latest.starts < self.today - FACTOR_LASTS:
                figures = {"name": adjustment, "day": date_format(latest.starts)}
                yield Task(_("%(name)s has had no new factor since %(day)s.") % figures, action, address)

    def _test_bills(self) -> Iterator[Task]:
        for real in real_bills(self.coop):
            if try_bill(real, book_of(self.coop)).fails:
                what = _("The published rates do not give the test bill “%(name)s”.") % {"name": real}
                yield Task(what, _("Compare them"), page_of(real))

    def _prices(self) -> Iterator[Task]:
        for version in self._current:
            if version.lacks_a_price and self.today <= (version.ends or self.today):  # type: ignore[attr-defined]
                what = _("%(code)s, %(name)s, is missing a price.") % _names(version)
                yield Task(what, _("Fill it in"), self._mending(version))

    def _drafts(self) -> Iterator[Task]:
        for draft in self.drafts:
            what = _("A draft of %(version)s is waiting.") % {"version": draft}
            yield Task(what, _("Check and publish"), preview_of([draft]))
        if len(self.drafts) > 1:
            what = _("All %(count)d drafts can go at once.") % {"count": len(self.drafts)}
            yield Task(what, _("Check and publish together"), preview_of(self.drafts))

    def _dates(self) -> Iterator[Task]:
        """A rider that was withdrawn needs nothing more, but one past its stated period is still being offered."""
        for version in {version.tariff_id: version for version in self._current}.values():
            if version.ends and version.ends < self.today:
                continue
            if version.lapses and version.lapses < self.today:
                what, day = _("%(code)s, %(name)s, lapsed on %(day)s and is still in use."), version.lapses
            elif (last := version.ends or version.lapses) and last < self.today + ENDING_SOON:
                what, day = _("%(code)s, %(name)s, runs out on %(day)s."), last
            else:
                continue
            yield Task(what % {**_names(version), "day": date_format(day)}, _("Renew or end it"), page_of(version))

    def _notes(self) -> Iterator[Task]:
        notes = still_shown(Note.objects.filter(coop=self.coop, confirmed=False)).exclude(version__status=Status.DRAFT)
        # A future version holds a copy of each note, and confirming either confirms both.
        doubts = notes.order_by().values("version__tariff", "text").distinct()
        for kind in Note.KINDS:
            if count := doubts.filter(kind=kind).count():
                words = {
                    "unconfirmed": ngettext("%d price is unconfirmed.", "%d prices are unconfirmed.", count),
                    "missing": ngettext("%d gap in the book is open.", "%d gaps in the book are open.", count),
                    "reading": ngettext(
                        "%d reading of unclear wording is unconfirmed.",
                        "%d readings of unclear wording are unconfirmed.",
                        count,
                    ),
                }
                filters = {"coop__id__exact": self.coop.pk, "confirmed__exact": 0, "kind__exact": kind}
                address = reverse("admin:tariffs_note_changelist", query=filters)
                yield Task(words[kind] % count, _("Read and confirm"), address)


def _names(version: Version) -> dict[str, str]:
    return {"code": version.tariff.code, "name": version.name}
