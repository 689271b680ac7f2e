import argparse
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from irrigation.access.first_user import setup_key
from irrigation.cli.arguments import number_argument
from irrigation.cli.base_command import ProductCommand
from irrigation.config.migrate import migrate
from scheduling.server.serve import LOOPBACK, MAX_PORT, address, listen, serve


class Command(ProductCommand):
    help = "Run the web server. With no REDIS_URL, run the worker and the nightly clock too."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--port", type=number_argument(int, 0, MAX_PORT), help="(default: 8000, or a free one)")
        parser.add_argument("--host", default=LOOPBACK, help="the address to listen on (default: %(default)s)")

    def handle(self, *, host: str, port: int | None, **options: Any) -> None:
        listener = listen(host, port)
        migrate()
        if settings.REDIS_URL:
            self.note(_("REDIS_URL is set, so the Celery worker and beat must be started apart."))

        def announce() -> None:
            if key := setup_key():
                site = settings.PUBLIC_URL or address(listener).rstrip("/")
                link = site + reverse("setup", args=[key])
                self.stdout.write(_("Make the first administrator at: %(link)s") % {"link": link})
            self.stdout.write(_("Address: %(address)s") % {"address": address(listener)})
            self.stdout.flush()

        serve(listener, announce)
