"""YAML read as text, lists and mappings, within limits.

YAML's own types would turn 12.75 into a float, 13:00 into 780 and "no" into False, so every value but null stays text.
"""

from __future__ import annotations

import re
from typing import Any

import yaml

from tariffs.engine.language import gettext as _
from tariffs.engine.refusal import Refusal
from tariffs.formats.text import MOST_BYTES, text_of

MOST_VALUES = 100_000
"""The largest bundled book has 6,000. Checking a book takes up to 4 kB for each value at fault."""
MOST_DEPTH = 20

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def load_yaml(content: bytes) -> Any:
    text = text_of(content)
    try:
        _check_size(text)
        root = yaml.compose(text, Loader=_Loader)
    except yaml.YAMLError as error:
        raise Refusal(_why_unreadable(text, error)) from None
    return _Builder().build(root, 0) if root else None


def _why_unreadable(text: str, error: yaml.YAMLError) -> str:
    if not isinstance(error, yaml.MarkedYAMLError) or not error.problem_mark:
        return _("This file is not YAML that we can read: %(fault)s") % {"fault": " ".join(str(error).split())}
    number = error.problem_mark.line + 1
    for each, line in enumerate(text.split("\n")[:number], 1):
        if each >= number - 1 and line.lstrip(" ").startswith(("\t", "\xa0")):
            return _("Line %(line)d is indented with a tab or a no-break space. Use plain spaces.") % {"line": each}
        if each >= number - 1 and re.search(":[\xa0\u202f]", line):
            return _("Line %(line)d has a no-break space after its colon. Use a plain space.") % {"line": each}
    fault = " ".join(filter(None, [error.problem, error.context]))
    return _("This file is not YAML that we can read. Line %(line)d: %(fault)s.") % {"line": number, "fault": fault}


def _check_size(text: str) -> None:
    """Before composing, which builds every value, recurses in C and has no limit of its own."""
    depth = values = 0
    for event in yaml.parse(text, Loader=_Loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        values += isinstance(event, yaml.NodeEvent)
        if depth > MOST_DEPTH or values > MOST_VALUES:
            raise _too_big()


def _too_big() -> Refusal:
    message = _("A rate book can hold at most %(values)s values, nested %(depth)d deep.")
    return Refusal(message % {"values": f"{MOST_VALUES:,}", "depth": MOST_DEPTH})


class _Builder:
    """Counts values and text as it goes, because aliases let a small file stand for a vast one."""

    def __init__(self) -> None:
        self._values = 0
        self._characters = 0

    def build(self, node: yaml.Node, depth: int) -> Any:
        self._values += 1
        if self._values > MOST_VALUES or depth > MOST_DEPTH:
            raise _too_big()
        if isinstance(node, yaml.SequenceNode):
            return [self.build(child, depth + 1) for child in node.value]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, depth)
        self._count_text(node.value)
        return None if node.tag.endswith(":null") else node.value

    def _count_text(self, text: str) -> None:
        self._characters += len(text)
        if self._characters > MOST_BYTES:
            message = _("With its aliases written out, a rate book can be at most %(size)d MB.")
            raise Refusal(message % {"size": MOST_BYTES // 1_000_000})

    def _mapping(self, node: yaml.MappingNode, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, child in node.value:
            value = self.build(child, depth + 1)
            if key.tag.endswith(":merge") and isinstance(value, dict):
                merged |= value
            elif not isinstance(key.value, str) or key.value in own:
                raise Refusal(
                    _("Line %(line)d: a name is given twice, or is not text.") % {"line": key.start_mark.line + 1}
                )
            else:
                self._count_text(key.value)
                own[key.value] = value
        return merged | own
