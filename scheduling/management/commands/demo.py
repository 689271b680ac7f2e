import argparse
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from irrigation.cli.arguments import number_argument
from irrigation.cli.base_command import ProductCommand
from scheduling.management.demo_data import SAMPLES, USERNAME, new_demo_password, prepare_demo, study_the_demo
from scheduling.server.serve import LOOPBACK, MAX_PORT, address, listen, serve


class Command(ProductCommand):
    help = "Load a sample district, issue the running and the coming day, and serve them on this machine alone."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--sample", choices=list(SAMPLES), default="made-up", help="(default: %(default)s)")
        parser.add_argument("--port", type=number_argument(int, 0, MAX_PORT), help="(default: 8000, or a free one)")
        parser.add_argument("--no-serve", action="store_true", help="stop after issuing")

    def handle(self, *, sample: str, port: int | None, no_serve: bool, **options: Any) -> None:
        listener = None if no_serve else listen(LOOPBACK, port)  # a port that is taken is told before the wait
        prepare_demo(sample, self.note)
        study_the_demo(is_served=listener is not None, say=self.note)
        password = new_demo_password()

        def announce() -> None:
            self.stdout.write(_("Data: %(folder)s") % {"folder": settings.DATA_DIR})
            if listener:
                self.stdout.write(_("Address: %(address)s") % {"address": address(listener)})
            self.stdout.write(_("User: %(user)s") % {"user": USERNAME})
            self.stdout.write(_("Password: %(password)s") % {"password": password})
            self.stdout.flush()

        if listener:
            serve(listener, announce)
        else:
            announce()
