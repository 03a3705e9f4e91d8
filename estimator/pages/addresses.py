"""Addresses that are given to members, who cannot reach the host that staff may be on."""

from __future__ import annotations

from django.conf import settings
from django.http import HttpRequest
from django.http.request import split_domain_port

_THIS_COMPUTER = ("127.0.0.1", "localhost", "[::1]")


def public_url(request: HttpRequest, path: str) -> str:
    """On `PUBLIC_URL`, or else the first trusted origin, or else a public site's first host."""
    if origins := [url for url in (settings.PUBLIC_URL, *settings.CSRF_TRUSTED_ORIGINS) if url and "*" not in url]:
        origin = origins[0] if "://" in origins[0] else f"https://{origins[0]}"
        return origin.rstrip("/") + path
    hosts = [host for host in settings.ALLOWED_HOSTS if host not in _THIS_COMPUTER and not host.startswith(("*", "."))]
    if settings.IS_PUBLIC and hosts and hosts[0] != split_domain_port(request.get_host())[0]:
        return f"{'https' if settings.HTTPS_ONLY else 'http'}://{hosts[0]}{path}"
    return request.build_absolute_uri(path)
