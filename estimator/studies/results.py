"""A finished study as a report, and as a spreadsheet, and what the access log calls seeing either."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from estimator.models import Account, Status, Study, StudyChunk
from estimator.spreadsheet import Cell
from estimator.studies.control import chunk_holding, chunks_in_order, lost_with
from estimator.studies.kinds import METHODS, Method
from estimator.studies.report import Report, Table
from estimator.studies.tally import LeftOut, Tally


def report_of(study: Study) -> Report:
    tally = Tally.model_validate(study.tally)
    report = METHODS[study.kind].report(tally)
    if not tally.sums:
        report = replace(report, headline=_("No account could be studied."), detail="", bars=[])
    if tally.left_out_count:
        message = ngettext(
            "%(count)s account could not be studied, and is in none of these figures.",
            "%(count)s accounts could not be studied, and are in none of these figures.",
            tally.left_out_count,
        )
        report = replace(report, caution=message % {"count": f"{tally.left_out_count:,}"})
    rows = [[each.number, each.reason] for each in tally.left_out]
    left_out = Table(_("Not studied"), [_("Account"), _("Why")], "<<", rows, lists_accounts=True)
    return replace(report, tables=[table for table in (*report.tables, left_out) if table.rows])


def accounts_numbered(study: Study, numbers: Iterable[str]) -> dict[str, Account]:
    accounts = Account.objects.filter(coop=study.coop_id, number__in=set(numbers)).only("number", "name")
    return {account.number: account for account in accounts}


def study_rows(study: Study, *, with_names: bool) -> Iterator[list[Cell]]:
    """Every account, whether or not it could be studied. Only one chunk is in memory at once."""
    yield _headings(study)
    tally = Tally.model_validate(study.tally)
    for chunk in chunks_in_order(study, "account_ids", "findings", "left_out"):
        accounts = Account.objects.filter(pk__in=chunk.account_ids if with_names else [])
        yield from _rows_of(METHODS[study.kind], tally, chunk, dict(accounts.values_list("number", "name")))


def rows_about(study: Study, account: Account) -> Iterator[list[Cell]]:
    """The study need not have finished."""
    yield _headings(study)
    if chunk := chunk_holding(study, account):
        tally = Tally.model_validate(study.tally or {})
        rows = _rows_of(METHODS[study.kind], tally, chunk, {account.number: account.name})
        yield from (row for row in rows if row[0] == account.number)


def _headings(study: Study) -> list[Cell]:
    return [_("Account"), _("Name"), *METHODS[study.kind].headings(), _("Why not studied"), _("Service")]


def _rows_of(method: Method, tally: Tally, chunk: StudyChunk, names: dict[str, str]) -> Iterator[list[Cell]]:
    for finding in map(method.finding.model_validate, chunk.findings):
        yield [finding.number, names.get(finding.number), *finding.in_view_of(tally).cells(), None, finding.service]
    blanks = [None] * len(method.headings())
    for each in lost_with(chunk) if chunk.status == Status.FAILED else map(LeftOut.model_validate, chunk.left_out):
        yield [each.number, names.get(each.number), *blanks, each.reason, each.service]


def opening_of(study: Study) -> str:
    return _("Opened study %(number)s: %(kind)s") % {"number": study.pk, "kind": study.get_kind_display()}


def download_of(study: Study) -> str:
    return _("Downloaded study %(number)s: %(kind)s") % {"number": study.pk, "kind": study.get_kind_display()}
