"""Gathers a result's doubts, and picks those that its lead names."""

from __future__ import annotations

from collections.abc import Sequence

from estimator.advice.comparison import Comparison
from estimator.advice.doubts.of_answers import answer_doubts
from estimator.advice.doubts.of_rates import rate_doubts
from estimator.advice.doubts.of_usage import reading_doubts, usage_doubts
from estimator.advice.doubts.weight import DECISIVE, LARGE, SLIGHT, Weighed
from estimator.usage.summary import UsageSummary
from tariffs.engine.language import gettext as _


def find_doubts(comparison: Comparison, summary: UsageSummary | None = None) -> list[Weighed]:
    """The largest first."""
    current, best = comparison.current, comparison.recommended
    others = (each for each in comparison.like_for_like if each.option.schedule is not current.option.schedule)
    rival = best if best is not current else comparison.contender or next(others, current)
    compared = list(dict.fromkeys([best, current, rival]))
    doubts = [
        *usage_doubts(comparison, rival),
        *rate_doubts(comparison, compared),
        *answer_doubts(comparison, compared),
        *(reading_doubts(summary) if summary else ()),
    ]
    is_explained = any(costed.priced.blanks or costed.priced.at_most for costed in compared)
    is_explained |= any(doubt.kind in ("usage", "readings") for doubt in doubts)
    if not is_explained and any(costed.is_estimated for costed in comparison.like_for_like):
        text = _("This is an estimate, since your usage does not show all that these rates charge for.")
        doubts.append(Weighed(SLIGHT, "usage", text))
    by_text: dict[str, Weighed] = {}
    for doubt in sorted(doubts, key=lambda doubt: -doubt.share):
        by_text.setdefault(doubt.text, doubt)
    return list(by_text.values())


def lead_doubts(doubts: Sequence[Weighed]) -> list[Weighed]:
    """The largest, any other that could turn the verdict, and the range. A second one fits where that is all."""
    lead = [doubt for doubt in doubts if doubt is doubts[0] or doubt.share >= DECISIVE or doubt.kind == "usage"]
    if (
        len(lead) == 1
        and len(doubts) > 1
        and (lead[0].kind == "usage" or doubts[1].share >= min(LARGE, lead[0].share / 2))
    ):
        lead.append(doubts[1])
    return lead
