"""A management command that answers in the user's language, and refuses without a traceback."""

import os
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils import translation

from irrigation.refusal import RefusalError


class ProductCommand(BaseCommand):
    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        with translation.override(terminal_language()):
            try:
                return super().execute(*args, **options)
            except RefusalError as refusal:
                raise CommandError(str(refusal)) from None

    def note(self, text: str) -> None:
        """Write to standard error without the colour of a failure."""
        self.stderr.write(text, style_func=str)


def terminal_language() -> str:
    """Return the language of the terminal's locale, which commands follow as other programs do."""
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if locale := os.environ.get(variable):
            return "pt-br" if locale.lower().startswith("pt") else "en"
    return "en"
