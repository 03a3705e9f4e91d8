"""The boxes by which a member leaves programs out, and the advice that follows from them."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.translation import gettext as _

from estimator.advice.result import Advice, SavingPart, ShownTerm, WithoutPrograms
from tariffs.engine.words import listed

_SENTENCE_END = re.compile(r"(?<=[a-z]{3}\.)\s+(?=[A-Z])")


@dataclass(frozen=True)
class Box:
    part: SavingPart
    is_ticked: bool
    terms: list[ShownTerm]

    @property
    def asks(self) -> str:
        """What the member gives up or, where the book names nothing, what the program is."""
        return " ".join(term.text for term in self.terms if term.kind == "give_up") or self.part.summary

    @property
    def asks_in_brief(self) -> str:
        return _SENTENCE_END.split(self.asks, maxsplit=1)[0]


def left_out_in(query: QueryDict) -> set[str] | None:
    """None where the address does not say. A form names every program as `without`, and the ticked ones as `with`."""
    if "without" not in query:
        return None
    return set(query.getlist("without")) - set(query.getlist("with"))


def query_for(left_out: Collection[str]) -> str:
    return "?" + urlencode({"without": sorted(left_out) or [""]}, doseq=True)


class Programs:
    def __init__(self, given: Advice, unwanted: Collection[str] | None = None) -> None:
        """`given` is the advice with every program. A code that it does not offer is ignored."""
        unwanted = set(given.programs_left_out if unwanted is None else unwanted)
        by_programs = {frozenset(other.programs): other for other in given.without_programs}
        offered = _programs_of(given)
        chosen, left_out = None, frozenset[str]()
        # Leaving one out can bring another rate to the top, with programs that are unwanted too.
        while (more := left_out | unwanted.intersection(offered)) != left_out and more in by_programs:
            chosen, left_out = by_programs[more], more
            offered |= _programs_of(chosen)
        self._given = given
        self.advice = _following(given, chosen) if chosen else given
        self.left_out = [code for code in offered if code in left_out]
        self.rate_part = next((part for part in self.advice.saving_parts if not part.is_program), None)
        taken = _programs_of(self.advice)
        self.boxes = [
            Box(part, code in taken, _terms_of(given, code))
            for code, part in offered.items()
            if code in taken or code in left_out
        ]

    @property
    def query(self) -> str:
        """What a link adds to keep the boxes as they are."""
        if set(self.left_out) == set(self._given.programs_left_out):
            return ""
        return query_for(self.left_out)

    @property
    def left_out_names(self) -> str:
        return listed(box.part.name for box in self.boxes if not box.is_ticked) if self.left_out else ""

    @property
    def turn(self) -> str:
        """Says so where the boxes have changed the verdict or the rate."""
        given, advice = self._given, self.advice
        if advice.verdict != given.verdict and advice.verdict == "stay":
            message = _("Without %(programs)s, a switch no longer pays.")
        elif advice.verdict != given.verdict:
            message = _("Without %(programs)s, no switch is sure to pay.")
        elif advice.recommended.schedule != given.recommended.schedule:
            message = _("Without %(programs)s, we advise a different rate.")
        else:
            return ""
        return message % {"programs": self.left_out_names}


def _programs_of(advice: Advice | WithoutPrograms) -> dict[str, SavingPart]:
    return {part.code: part for part in advice.saving_parts if part.is_program}


def _terms_of(advice: Advice, code: str) -> list[ShownTerm]:
    """From its smallest mix, since an option lists a term that two riders share under only one of them."""
    option = min((option for option in advice.options if code in option.riders), key=lambda option: len(option.riders))
    return [term.model_copy(update={"payback_months": None}) for term in option.terms if term.code == code]


def _following(given: Advice, chosen: WithoutPrograms) -> Advice:
    leaders = {(pick.schedule, *pick.riders) for pick in chosen.leaders}
    changes = {name: value for name, value in chosen if name in Advice.model_fields}
    changes["options"] = [
        option.model_copy(update={"leads": (option.schedule, *option.riders) in leaders}) for option in given.options
    ]
    # An offer's figure is on top of the first advice, so it holds only while that rate is still the one advised.
    schedule = chosen.recommended.schedule
    still_holds = (given.verdict, given.recommended.schedule) == (chosen.verdict, schedule)
    changes["if_eligible"] = [offer for offer in given.if_eligible if still_holds and offer.schedule == schedule]
    advice = given.model_copy(update=changes)
    if advice.current_unknown:
        advice.current = advice.recommended_option
    return advice
