"""What is found for an account, and running totals of it that stay small however many accounts there are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any, Self

from pydantic import BaseModel

from estimator.spreadsheet import Cell
from tariffs.engine.line import NO_DOLLARS

MOST_LISTED = 25


class Finding(BaseModel):
    """It holds no name, which is looked up when it is shown."""

    number: str
    service: int = 1

    def groups(self) -> dict[str, str]:
        """The group that it counts toward, in each way of breaking the study down."""
        raise NotImplementedError

    def amounts(self) -> dict[str, Decimal]:
        """What is added up for those groups."""
        raise NotImplementedError

    def ranks(self) -> dict[str, Decimal]:
        """Its score in each ranking that it enters. The highest are listed."""
        raise NotImplementedError

    def in_view_of(self, tally: Tally) -> Self:
        """As it reads once every other account is known."""
        return self

    def cells(self) -> list[Cell]:
        """Its row of the CSV, after the account's number and name."""
        raise NotImplementedError


class LeftOut(BaseModel):
    number: str
    reason: str
    service: int | None = None


class Sum(BaseModel):
    count: int = 0
    amounts: dict[str, Decimal] = {}

    def __getitem__(self, name: str) -> Decimal:
        return self.amounts.get(name, NO_DOLLARS)

    def add(self, count: int, amounts: dict[str, Decimal]) -> None:
        self.count += count
        for name, amount in amounts.items():
            self.amounts[name] = self[name] + amount


class Tally(BaseModel):
    sums: dict[str, dict[str, Sum]] = {}
    """By breakdown, then by group."""
    leaders: dict[str, list[tuple[Decimal, dict[str, Any]]]] = {}
    """The highest scores of each ranking, with their findings. Of equal ones, the first counted comes first."""
    left_out_count: int = 0
    left_out: list[LeftOut] = []
    """Only the first few."""

    def by(self, breakdown: str) -> dict[str, Sum]:
        return dict(sorted(self.sums.get(breakdown, {}).items()))

    def of(self, breakdown: str, group: str) -> Sum:
        return self.sums.get(breakdown, {}).get(group, Sum())

    def listed(self, ranking: str) -> list[dict[str, Any]]:
        return [finding for _score, finding in self.leaders.get(ranking, [])]

    def count(self, finding: Finding) -> None:
        amounts = finding.amounts()
        for breakdown, group in finding.groups().items():
            self._sum(breakdown, group).add(1, amounts)
        for ranking, score in finding.ranks().items():
            self._rank(ranking, [(score, finding.model_dump(mode="json"))])

    def leave_out(self, accounts: list[LeftOut]) -> None:
        self.merge(Tally(left_out_count=len(accounts), left_out=accounts))

    def merge(self, other: Tally) -> None:
        for breakdown, groups in other.sums.items():
            for group, theirs in groups.items():
                self._sum(breakdown, group).add(theirs.count, theirs.amounts)
        for ranking, leaders in other.leaders.items():
            self._rank(ranking, leaders)
        self.left_out_count += other.left_out_count
        self.left_out = [*self.left_out, *other.left_out][:MOST_LISTED]

    def _sum(self, breakdown: str, group: str) -> Sum:
        groups = self.sums.setdefault(breakdown, {})
        if group not in groups:
            groups[group] = Sum()
        return groups[group]

    def _rank(self, ranking: str, entries: list[tuple[Decimal, dict[str, Any]]]) -> None:
        everyone = [*self.leaders.get(ranking, []), *entries]
        self.leaders[ranking] = sorted(everyone, key=lambda entry: -entry[0])[:MOST_LISTED]


def tally_of(outcomes: Sequence[Finding | LeftOut]) -> Tally:
    tally = Tally()
    for outcome in outcomes:
        if isinstance(outcome, Finding):
            tally.count(outcome)
    tally.leave_out([outcome for outcome in outcomes if isinstance(outcome, LeftOut)])
    return tally


def added(sums: Iterable[Sum]) -> Sum:
    total = Sum()
    for each in sums:
        total.add(each.count, each.amounts)
    return total
