from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from irrigation.cli.base_command import ProductCommand
from irrigation.refusal import RefusalError
from scheduling.runs.liveness import CLOCK, alive


class Command(ProductCommand):
    help = "Fail if the nightly clock has not ticked in the last minute. For a health check."

    def handle(self, **options: Any) -> None:
        if not alive(timezone.now())[CLOCK]:
            raise RefusalError(_("The nightly clock is not running."))
