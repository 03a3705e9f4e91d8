"""What an account is found by, in one plain column that any database can scan."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

from django.db import models

_UNDECOMPOSED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i"})
_APOSTROPHES = re.compile("['`\u2018\u2019\u02bc]")
_WORD = re.compile(r"[^\W_]+")


def words_of(text: str) -> list[str]:
    """Without case, accents or punctuation."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("\u00b4", "'")).casefold().translate(_UNDECOMPOSED)
        text = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    return _WORD.findall(_APOSTROPHES.sub("", text.lower()))


def squeezed(text: str) -> str:
    return "".join(words_of(text))


class SearchText(models.TextField):
    """Fills itself on `save` and `bulk_create`, though not on `update`.

    Each word stands between spaces, and the account number comes first.
    """

    def pre_save(self, model_instance: Any, add: bool) -> str:
        account = model_instance
        words = words_of(f"{account.name} {account.address} {account.email}")
        codes = [squeezed(code) for code in (account.number, account.meter, account.phone, account.name)]
        for service in account.stored_services:
            codes += [squeezed(meter["number"]) for meter in service.get("meters", ())]
            codes += filter(None, [squeezed(service.get("location", ""))])
            if service.get("address", "") != account.address:
                words += words_of(service.get("address", ""))
        codes[4:] = [code for code in codes[4:] if code != codes[1]]
        account.search_text = f" {' '.join([*codes, *words])} "
        return account.search_text
