"""Whoever is told to ask the co-op is given its number."""

from tariffs.engine.language import gettext as _


def with_phone(text: str, phone: str) -> str:
    return _("%(text)s Call %(phone)s.") % {"text": text, "phone": phone} if phone else text
