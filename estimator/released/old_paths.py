"""Modules that have moved since a release, and the finder that keeps their old paths importable."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_READERS = "estimator.usage.readers"
MOVED: dict[str, tuple[str, ...]] = {
    "estimator.member.charts": ("estimator.pages.charts",),
    "estimator.member.download": ("estimator.pages.download",),
    "estimator.member.forms.lights": ("estimator.pages.forms.lights",),
    "estimator.member.forms.months": ("estimator.pages.forms.months",),
    "estimator.member.forms.questions": ("estimator.pages.forms.questions",),
    "estimator.member.forms.what_ifs": ("estimator.pages.forms.what_ifs",),
    "estimator.member.patterns": ("estimator.pages.patterns",),
    "estimator.member.results": ("estimator.pages.results",),
    "estimator.member.what_ifs": ("estimator.pages.what_ifs",),
    f"{_READERS}.amounts": (f"{_READERS}.unpacking.amounts",),
    f"{_READERS}.columns": (f"{_READERS}.roles.columns",),
    f"{_READERS}.containers": (f"{_READERS}.unpacking.containers",),
    f"{_READERS}.dated_rows": (f"{_READERS}.times.dated_rows",),
    f"{_READERS}.dates": (f"{_READERS}.times.dates",),
    f"{_READERS}.flows": (f"{_READERS}.roles.flows",),
    f"{_READERS}.green_button": (f"{_READERS}.roles.green_button",),
    f"{_READERS}.grid": (f"{_READERS}.unpacking.grid",),
    f"{_READERS}.interval_blocks": (f"{_READERS}.times.interval_blocks",),
    f"{_READERS}.lengths": (f"{_READERS}.times.lengths",),
    f"{_READERS}.lifting": (f"{_READERS}.unpacking.lifting",),
    f"{_READERS}.markup": (f"{_READERS}.unpacking.markup",),
    f"{_READERS}.meters": (f"{_READERS}.checking.meters",),
    f"{_READERS}.reshaping": (f"{_READERS}.times.reshaping",),
    f"{_READERS}.row_labels": (f"{_READERS}.roles.row_labels",),
    f"{_READERS}.sections": (f"{_READERS}.times.sections",),
    f"{_READERS}.stamps": (f"{_READERS}.times.stamps",),
    f"{_READERS}.table": (f"{_READERS}.roles.table",),
    f"{_READERS}.timing": (f"{_READERS}.times.timing",),
}
"""Each old module, and those that now hold its names."""


class OldPathFinder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        for new_path in reversed(MOVED[module.__name__]):
            names = vars(import_module(new_path))
            vars(module).update({name: thing for name, thing in names.items() if not name.startswith("_")})
