"""How large a tree some XML would make, told from its bytes before any of it is built."""

from __future__ import annotations

import re

from estimator.usage.readers import limits
from tariffs.engine.language import gettext as _

_ALL_BUT_TAGS_AND_ATTRIBUTES = bytes(set(range(256)) - set(b"<="))
_ATTRIBUTE = rb"""\s++[^\s=<>]++\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+')"""
_CROWDED_TAG = re.compile(rb"<[^\s<>]++(?:%b){%d}" % (_ATTRIBUTE, limits.MAX_ATTRIBUTES_OF_A_TAG + 1))
_LONG_NAMESPACE = re.compile(
    rb"""xmlns(?<=\sxmlns)[^\s=<]*+\s*+=\s*+(?:"[^"<]{%(bytes)d}|'[^'<]{%(bytes)d})"""
    % {b"bytes": limits.MAX_NAMESPACE_BYTES + 1}
)
_CHUNK_BYTES = 1 << 20
_NEVER_READ = (
    (re.compile(rb"<!--[^<>]*-->"), b""),
    (re.compile(rb">\s++<"), b"><"),
    (re.compile(rb' ss:(?:Type|StyleID|Height|AutoFitHeight)="[^"<]*+"'), b""),
)


def xml_within_limits(utf8: bytes, allowance: limits.Allowance) -> bytes:
    """The XML to parse. If it fits only without its comments, indents and cell styles, it is given without them."""
    outline = utf8.translate(None, _ALL_BUT_TAGS_AND_ATTRIBUTES)
    allowance.add_tags(outline.count(b"<"))
    _check_attributes(utf8, outline)
    nodes = _most_nodes(utf8)
    if allowance.nodes + nodes > limits.MAX_XML_NODES:
        utf8 = _thinned(utf8, allowance)
        nodes = _most_nodes(utf8)
    allowance.add_nodes(nodes)
    return utf8


def _check_attributes(utf8: bytes, outline: bytes) -> None:
    """The parser's time grows with the square of a tag's attributes. Namespaces are declared as attributes."""
    most = limits.MAX_ATTRIBUTES_OF_A_TAG
    # The outline is quick to search, but a rule of equals signs in a comment looks the same there.
    if b"=" * (most + 1) in outline and _CROWDED_TAG.search(utf8):
        limits.enforce(most + 1, most, _("attributes in one XML tag"))
    if _LONG_NAMESPACE.search(utf8):
        limits.enforce(limits.MAX_NAMESPACE_BYTES + 1, limits.MAX_NAMESPACE_BYTES, _("bytes in an XML namespace"))


def _most_nodes(utf8: bytes) -> int:
    """Never too few. An attribute is two nodes, its name and its value."""
    elements = utf8.count(b"<") - utf8.count(b"</")
    texts = utf8.count(b">") - utf8.count(b"><")
    return elements + texts + 2 * utf8.count(b"=")


def _thinned(utf8: bytes, allowance: limits.Allowance) -> bytes:
    """A chunk at a time, since `sub` holds every piece. It stops as soon as even the thinned XML is too large."""
    trial = limits.Allowance(nodes=allowance.nodes)
    chunks = []
    for begin in range(0, len(utf8), _CHUNK_BYTES):
        chunk = utf8[begin : begin + _CHUNK_BYTES]
        for pattern, replacement in _NEVER_READ:
            chunk = pattern.sub(replacement, chunk)
        trial.add_nodes(_most_nodes(chunk))
        chunks.append(chunk)
    return b"".join(chunks)
