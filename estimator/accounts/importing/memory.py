"""What earlier imports tell of how to read a file."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence

from django.utils import timezone

from estimator.accounts.importing.layout import Layout, Target, guess_columns
from estimator.models import RememberedLayout
from tariffs.models import Coop

_MOST_KEPT = 20
_OF_ONE_EXPORT = ("values", "multiplier", "times")
"""Settings that describe a column, and not the system that wrote it."""


class Memory:
    def __init__(self, coop: Coop, kind: str, targets: Mapping[str, Target], headings: Sequence[str]) -> None:
        self._coop, self._kind, self._targets = coop, kind, targets
        self._headings = {heading.casefold(): heading for heading in headings}
        self._hash = hashlib.sha256("\n".join(sorted(self._headings)).encode()).hexdigest()
        self._guessed = guess_columns(targets, headings)
        self._rows = RememberedLayout.objects.filter(coop=coop, kind=kind).order_by("-used_at")
        fitting = {row.headings_hash: layout for row in self._rows if (layout := self._fitted(row))}
        self.same = fitting.get(self._hash)
        self._from_first_release = fitting.get("")
        # Every column that it used is here, so this is likely the same export with a column more or less.
        self._akin = next(iter(fitting.values()), Layout())

    def proposed(self) -> Layout:
        """Settings, such as the clock, are the exporting system's, so they outlast a change of headings."""
        if self.same:
            return self.same.model_copy(deep=True)
        if known := self._from_first_release:
            free = [heading for heading in self._headings.values() if heading not in known.columns.values()]
            return known.model_copy(update={"columns": guess_columns(self._targets, free) | known.columns}, deep=True)
        settings = {key: value for key, value in self._akin.settings.items() if key not in _OF_ONE_EXPORT}
        return self._akin.model_copy(update={"columns": dict(self._guessed), "settings": settings}, deep=True)

    def lost_corrections(self) -> dict[str, str]:
        if self.same or self._from_first_release:
            return {}
        return {key: heading for key, heading in self._akin.columns.items() if self._guessed.get(key) != heading}

    def keep(self, layout: Layout) -> None:
        RememberedLayout.objects.update_or_create(
            coop=self._coop,
            kind=self._kind,
            headings_hash=self._hash,
            defaults={"layout": layout.model_dump(), "used_at": timezone.now()},
        )
        if self._from_first_release:
            self._rows.filter(headings_hash="").delete()
        self._rows.filter(pk__in=list(self._rows.values_list("pk", flat=True)[_MOST_KEPT:])).delete()

    def _fitted(self, row: RememberedLayout) -> Layout | None:
        """With this file's spelling of each heading. None if the file lacks one."""
        layout = Layout.model_validate(row.layout)
        columns = {key: heading.casefold() for key, heading in layout.columns.items() if key in self._targets}
        if not set(columns.values()) <= self._headings.keys() or (self._headings and not columns):
            return None
        layout.columns = {key: self._headings[heading] for key, heading in columns.items()}
        return layout
