"""What each kind of study does with a service, and with the totals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from estimator.accounts.loading import LoadedService
from estimator.models import Study
from estimator.studies import bill_match, rate_change, wrong_rate
from estimator.studies.basis import Basis
from estimator.studies.report import Report
from estimator.studies.tally import Finding, Tally


class Method(NamedTuple):
    finding: type[Finding]
    examine: Callable[[Basis, LoadedService], Sequence[Finding]]
    """Raises a Refusal for a service that cannot be studied."""
    headings: Callable[[], list[str]]
    report: Callable[[Tally], Report]


METHODS: dict[str, Method] = {
    Study.Kind.WRONG_RATE: Method(wrong_rate.RateFinding, wrong_rate.examine, wrong_rate.headings, wrong_rate.report),
    Study.Kind.RATE_CHANGE: Method(
        rate_change.ChangeFinding, rate_change.examine, rate_change.headings, rate_change.report
    ),
    Study.Kind.BILL_MATCH: Method(bill_match.BillFinding, bill_match.examine, bill_match.headings, bill_match.report),
}
