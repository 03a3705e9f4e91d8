"""The dates of an accounts file. Unlike a reading's, they may be decades old, or a placeholder for no date."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache

from django.utils.translation import gettext as _

from estimator.accounts.importing.layout import wrong_setting

_LAST_PLACEHOLDER_YEAR = 1901
_LAST_SHORT_PLACEHOLDER_YEAR = 2001
"""Written with two digits, 12/31/9999 and 1/1/1900 fall near the turn of the century."""
_MOST_YEARS_AHEAD = 10
_UNIX_EPOCH = (date(1969, 12, 31), date(1970, 1, 1))
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_NO_DATE = re.compile(r"[\W0_]*|[\W9]*|1/0/(19)?00|1|2958465|none|nan|nat|open|current|present|active", re.IGNORECASE)
_TIME = re.compile(r"(?:[ T]|(?<=[A-Z]{3}\d{4}):)\d\d?:\d\d.*|[ -]\d\d\.\d\d\.\d\d.*", re.IGNORECASE)
_EITHER_ORDER = ("%Y %m %d", "%d %b %Y", "%d %b %y", "%b %d %Y", "%b %d %y", "%B %d %Y", "%d %B %Y", "%d%b%Y")
_IN_ORDER = {"mdy": ("%m %d %Y", "%m %d %y"), "dmy": ("%d %m %Y", "%d %m %y")}


class ServiceDays:
    def __init__(self, order: str, today: date) -> None:
        self._order, self._today = order, today
        self._other_order = "dmy" if order == "mdy" else "mdy"
        self._only_in: Counter[str] = Counter()

    def read(self, text: str, *, is_an_end: bool) -> date | None:
        """None for a blank or a placeholder. Raises ValueError for what is not a date."""
        if _NO_DATE.fullmatch(text := _TIME.sub("", text)):
            return None
        found, otherwise = _parsed(text, self._order), _parsed(text, self._other_order)
        if bool(found) != bool(otherwise):
            self._only_in[self._order if found else self._other_order] += 1
        if not found:
            raise ValueError
        day, has_century = found
        if not has_century and day.year > self._today.year + _MOST_YEARS_AHEAD:
            day = day.replace(year=day.year - 100)
        if is_an_end and not has_century and day.year <= _LAST_SHORT_PLACEHOLDER_YEAR:
            return None
        is_real = _LAST_PLACEHOLDER_YEAR < day.year <= self._today.year + _MOST_YEARS_AHEAD and day not in _UNIX_EPOCH
        return day if is_real else None

    def check_order(self) -> None:
        """Once every row is read, and before any is stored."""
        if self._only_in[self._other_order] > self._only_in[self._order]:
            raise wrong_setting(_("The dates seem to have day and month the other way round."), "dates")


@lru_cache(maxsize=50_000)
def _parsed(text: str, order: str) -> tuple[date, bool] | None:
    """The day, and whether the text gave its century."""
    if re.fullmatch(r"[1-7]\d{4}(\.\d+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(days=int(float(text))), True
    spellings = [re.sub(r"[-/., ]+", " ", text)]
    if re.fullmatch(r"\d{7,8}", text):
        digits = text.zfill(8)
        spellings = [f"{digits[:2]} {digits[2:4]} {digits[4:]}"]
        if re.match("18|19|20|99|0001", text):
            spellings.insert(0, f"{text[:4]} {text[4:6]} {text[6:]}")
    for spelling in spellings:
        for pattern in (*_IN_ORDER[order], *_EITHER_ORDER):
            with suppress(ValueError):
                return datetime.strptime(spelling, pattern).date(), "%Y" in pattern
    return None
