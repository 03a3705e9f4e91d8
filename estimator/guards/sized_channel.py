"""Keeps waitress, the server of `serve`, from storing a body that the site will refuse.

Waitress takes in a whole request before the site sees any of it. Here an oversized one is passed on with its length
and no body, so that the site answers with its own page, and the connection is then closed.
"""

from __future__ import annotations

from django.urls import Resolver404, resolve
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from estimator.guards.request_size import most_bytes_for


class _SizedRequest(HTTPRequestParser):
    path: str
    _most_bytes = 0
    _is_cut_off = False

    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self._most_bytes = most_bytes_for(_view_name(self.path))
            if self.content_length > self._most_bytes:
                self._cut_off(self.content_length)

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        # Chunks state no length, so they are counted as they come.
        if not self.completed and self.body_bytes_received > self._most_bytes:
            self._cut_off(self.body_bytes_received)
        # What is left of the body must not be taken for the next request.
        return len(data) if self._is_cut_off else consumed

    def _cut_off(self, size_bytes: int) -> None:
        self.close()
        self.body_rcv = None
        self.content_length = 0
        self.headers = {**self.headers, "CONTENT_LENGTH": str(size_bytes), "CONNECTION": "close"}
        self.expect_continue = False
        self.completed = self._is_cut_off = True


def _view_name(path: str) -> str:
    try:
        return resolve("/" + path.lstrip("/")).view_name
    except Resolver404:
        return ""


class SizedChannel(HTTPChannel):
    parser_class = _SizedRequest
