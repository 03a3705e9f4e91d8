"""Finding an account from whatever a caller gives. It is one scan of one column, so it needs no index or extension."""

from __future__ import annotations

import re
from functools import reduce
from operator import add, and_, or_

from django.db.models import Case, Q, When

from estimator.models import Account
from estimator.models.account import bare_number
from estimator.models.search_text import words_of
from estimator.models.service import Service
from tariffs.models import Coop

MOST_NEAR = 50
MOST_CHARACTERS, MOST_WORDS = 200, 8
_SHORT_FORMS = {
    "avenue": "ave",
    "boulevard": "blvd",
    "circle": "cir",
    "court": "ct",
    "drive": "dr",
    "highway": "hwy",
    "lane": "ln",
    "parkway": "pkwy",
    "place": "pl",
    "road": "rd",
    "street": "st",
    "trail": "trl",
    "apartment": "apt",
    "north": "n",
    "south": "s",
    "east": "e",
    "west": "w",
}
_OTHER_FORM = _SHORT_FORMS | {short: long for long, short in _SHORT_FORMS.items()}


def search(coop: Coop, text: str, limit: int = 10) -> list[Account]:
    """The accounts that hold every word typed, best first."""
    words = _without_country_code(words_of(text[:MOST_CHARACTERS]))[:MOST_WORDS]
    if not words:
        return []
    # The longest word rules out the most rows, so it is tried first.
    holds_all = reduce(and_, map(_holds, sorted(set(words), key=len, reverse=True)))
    score = reduce(add, map(_word_score, words), _whole_score(words))
    found = Account.objects.filter(holds_all, coop=coop).alias(score=score)
    return list(found.order_by("-score", "name", "number")[:limit])


def service_meant(account: Account, text: str) -> Service:
    """The one whose meters, location or address hold most of what was typed. Failing that, the main one."""
    typed = set(standard_words(text)) - {bare_number(account.number).casefold(), *standard_words(account.number)}

    def score(service: Service) -> tuple[int, int]:
        facts = [service.address, service.location, *(meter.number for meter in service.meters)]
        words = [word for fact in facts for word in standard_words(fact)]
        return len(typed & {*words}), sum(word in "".join(words) for word in typed if not word.isalpha())

    return max(account.services, key=score)


def standard_words(text: str) -> list[str]:
    """Alike for "12 Oak Street" and "12 OAK ST."."""
    return [_SHORT_FORMS.get(word, word.lstrip("0") or word) for word in words_of(text)]


def _without_country_code(words: list[str]) -> list[str]:
    is_phone = len(words) > 1 and words[0] == "1" and re.fullmatch(r"\d{10}", "".join(words[1:]))
    return words[1:] if is_phone else words


def _other_spellings(word: str) -> set[str]:
    """Those that count only as whole words."""
    others = {_OTHER_FORM.get(word, word)}
    if word.isdecimal() and len(word) > 4:
        others.add(word.lstrip("0") or word)
    if re.fullmatch(r"1\d{10}", word):
        others.add(word[1:])
    return others - {word}


def _contains(*pieces: str) -> Q:
    return reduce(or_, (Q(search_text__contains=piece) for piece in pieces))


def _holds(word: str) -> Q:
    return _contains(word, *(f" {other} " for other in _other_spellings(word)))


def _word_score(word: str) -> Case:
    """A whole word beats part of one. People give the start of a name, and the end of a number."""
    whole = _contains(*(f" {spelling} " for spelling in {word, *_other_spellings(word)}))
    likely, less_likely = (f"{word} ", f" {word}") if word.isdecimal() else (f" {word}", f"{word} ")
    return Case(When(whole, then=4), When(_contains(likely), then=2), When(_contains(less_likely), then=1), default=0)


def _whole_score(words: list[str]) -> Case:
    """For all that was typed, taken together: the account number itself, then any other whole field or phrase."""
    joined, phrase = "".join(words), " ".join(words)
    ranks = [When(search_text__startswith=f" {joined} ", then=100)]
    if len(words) > 1:
        ranks += [When(_contains(f" {joined} "), then=50), When(_contains(f" {phrase}", f"{joined} "), then=10)]
    elif joined.isdecimal() and not joined.startswith("0"):
        ranks.append(When(number__endswith=f"0{joined}", number__regex=f"^0+{joined}$", then=90))
    return Case(*ranks, default=0)


def account_numbered(coop: Coop, number: str) -> Account | None:
    """Whatever its dashes, spaces and leading zeros, so long as only one account fits."""
    if exact := Account.objects.filter(coop=coop, number=number).first():
        return exact
    bare = bare_number(number)
    near = {account for text in (number, bare) for account in search(coop, text, MOST_NEAR)}
    fitting = [account for account in near if bare_number(account.number) == bare]
    return fitting[0] if len(fitting) == 1 else None
