"""How fresh a co-op's data is, and whether a file that came by itself has stopped coming."""

from __future__ import annotations

from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import pairwise
from zoneinfo import ZoneInfo

from django.db.models import Max
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from estimator.accounts.importing.report import Report
from estimator.models import AccountImport, ImportKind, MeterUsage, Status
from tariffs.models import Coop

_KINDS = (ImportKind.ACCOUNTS, ImportKind.INTERVALS, ImportKind.BILLS)
_DAY = timedelta(days=1)
_GRACE = timedelta(hours=12)
_ARRIVALS_THAT_MAKE_A_HABIT = 3
_ARRIVALS_COMPARED = 15
_NEWS_LASTS = timedelta(days=7)
_READINGS_MAY_LAG = timedelta(days=3)


class Freshness:
    def __init__(self, coop: Coop) -> None:
        self._coop, self._zone, self._now = coop, ZoneInfo(coop.time_zone), timezone.now()
        self._imports = AccountImport.objects.filter(coop=coop).order_by("-pk")
        self._unattended = self._imports.filter(author="")

    @cached_property
    def facts(self) -> list[str]:
        facts = []
        if self._read_to:
            facts.append(_("Readings up to %(day)s") % {"day": date_format(self._read_to, "M j, Y")})
        wording = {ImportKind.ACCOUNTS: _("Accounts imported %(day)s"), ImportKind.BILLS: _("Bills imported %(day)s")}
        for kind, text in wording.items():
            done = self._imports.filter(kind=kind, status=Status.DONE).iterator(chunk_size=10)
            if job := next((job for job in done if _report_of(job).rows_imported), None):
                facts.append(text % {"day": self._day(job.created_at)})
        return facts

    @cached_property
    def alarms(self) -> list[str]:
        alarms = [alarm for kind in _KINDS if (alarm := self._alarm(kind))]
        if self._unattended.filter(kind="", status=Status.FAILED, created_at__gt=self._now - _DAY).exists():
            alarms.append(_("A file in the drop folder could not be imported."))
        return alarms

    @cached_property
    def _read_to(self) -> date | None:
        return MeterUsage.objects.filter(coop=self._coop).aggregate(day=Max("last"))["day"]

    def _alarm(self, kind: ImportKind) -> str | None:
        arrivals = self._arrivals(kind)
        if not arrivals:
            return None
        words = {"kind": kind.label, "day": self._day(arrivals[0])}
        if self._now - arrivals[0] > _usual_gap(kind, arrivals) + _GRACE:
            is_habit = len(arrivals) >= _ARRIVALS_THAT_MAKE_A_HABIT
            if is_habit or self._now - arrivals[0] < _usual_gap(kind, arrivals) + _NEWS_LASTS:
                return _("%(kind)s: no file has come since %(day)s.") % words
            return None
        lately = self._unattended.filter(kind=kind, created_at__gt=self._now - _NEWS_LASTS)
        if lately.filter(status=Status.ASKING).exists():
            return _("%(kind)s: a file waits for an administrator to check its columns.") % words
        latest = self._imports.filter(kind=kind, status__in=[Status.DONE, Status.FAILED]).first()
        if latest and not latest.author and (latest.status == Status.FAILED or _report_of(latest).left_out_many):
            return _("%(kind)s: the latest file was refused, or many of its rows were left out.") % words
        is_stuck = self._read_to and arrivals[0].astimezone(self._zone).date() - self._read_to > _READINGS_MAY_LAG
        if kind == ImportKind.INTERVALS and is_stuck and len(arrivals) >= _ARRIVALS_THAT_MAKE_A_HABIT:
            return _("%(kind)s: files are coming, but hold no new days.") % words
        return None

    def _arrivals(self, kind: ImportKind) -> list[datetime]:
        """The last of each day, newest first. A command counts once it has been run on several days."""
        by_day: dict[date, datetime] = {}
        any_dropped = False
        for came, is_dropped in self._unattended.filter(kind=kind).values_list("created_at", "is_dropped").iterator():
            by_day.setdefault(came.astimezone(self._zone).date(), came)
            any_dropped |= is_dropped
            if len(by_day) == _ARRIVALS_COMPARED:
                break
        return list(by_day.values()) if any_dropped or len(by_day) >= _ARRIVALS_THAT_MAKE_A_HABIT else []

    def _day(self, moment: datetime) -> str:
        return date_format(moment.astimezone(self._zone), "M j, Y")


def _usual_gap(kind: ImportKind, arrivals: list[datetime]) -> timedelta:
    """The longest but one, so that weekends off are usual and one outage is not."""
    gaps = sorted(later - earlier for later, earlier in pairwise(arrivals))
    if not gaps:
        return 31 * _DAY if kind == ImportKind.BILLS else _DAY
    return max(gaps[-2] if len(gaps) > 1 else gaps[0], _DAY)


def _report_of(job: AccountImport) -> Report:
    return Report.model_validate(job.report or {})
