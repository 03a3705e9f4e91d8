from __future__ import annotations

import secrets
import signal
import socket
from argparse import ArgumentParser
from contextlib import nullcontext
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.utils.translation import gettext as _
from waitress.server import create_server

from estimator.accounts import demo
from estimator.guards.sized_channel import SizedChannel
from estimator.jobs.own_worker import own_workers, repeating
from estimator.management.plain_command import PlainCommand
from estimator.tasks import sweep
from tariffs.engine.refusal import Refusal

HOST = "127.0.0.1"
THREADS = 8
FIRST_ADMIN = "admin"


class Command(PlainCommand):
    help = _("Run setup, then serve the site on this computer, with its own worker unless REDIS_URL is set.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help=_("The default is 8000; 0 takes any free port."))
        parser.add_argument("--demo", action="store_true", help=_("Add made-up accounts and a service rep's login."))

    def handle(self, *args: Any, **options: Any) -> None:
        listener = _listen(options["port"])
        call_command("setup", stdout=self.stdout)
        self._create_first_admin()
        if options["demo"]:
            self._add_demo()
        # Waitress would otherwise strip the headers by which a proxy tells us the scheme and the client's address.
        strip = not settings.TRUSTED_PROXIES
        server = create_server(
            get_wsgi_application(), sockets=[listener], threads=THREADS, clear_untrusted_proxy_headers=strip
        )
        server.channel_class = SizedChannel  # type: ignore[union-attr]  # One socket gives one server.
        # A service manager's stop is handled as Ctrl+C is: running jobs get time to finish.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with nullcontext() if settings.REDIS_URL else own_workers(), repeating(sweep, settings.SWEEP_SECONDS):
            url = f"http://{HOST}:{listener.getsockname()[1]}/"
            self._announce(_("Rate Advisor is at %(url)s and its admin at %(url)sadmin/") % {"url": url})
            self._announce(_("Press Ctrl+C to stop."))
            server.run()

    def _create_first_admin(self) -> None:
        if not User.objects.exists():
            password = secrets.token_urlsafe(15)
            User.objects.create_superuser(FIRST_ADMIN, password=password)
            self._announce(_("Created the administrator. Keep the password: it is shown only this once."))
            self._announce_login(FIRST_ADMIN, password)

    def _add_demo(self) -> None:
        coop = demo.demo_coop()
        demo.add_demo_accounts(coop)
        self._announce(_('%(coop)s has made-up accounts. Search for "made-up" at /desk/.') % {"coop": coop.name})
        if password := demo.add_demo_rep(coop):
            self._announce(_("Created a service rep. Keep the password: it is shown only this once."))
            self._announce_login(demo.REP, password)

    def _announce_login(self, username: str, password: str) -> None:
        self._announce(_("  Username: %(name)s") % {"name": username})
        self._announce(_("  Password: %(password)s") % {"password": password})

    def _announce(self, message: str) -> None:
        self.stdout.write(message)
        self.stdout.flush()


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise Refusal(_("--port takes a number from 0 to 65535."))
    try:
        return socket.create_server((HOST, port))
    except OSError:
        raise Refusal(_("Port %(port)s is in use or not allowed. Pick another with --port.") % {"port": port}) from None
