"""What a failed run stores: its error for the pages, and for the command or program that asked for it."""

from django.utils import translation

from irrigation.access.stored_language import stored_language
from irrigation.formatting.translatable import retranslated
from scheduling.models import DiscountStudy, Run


def error_fields(run: Run | DiscountStudy, message: str) -> dict[str, object]:
    """Return the values of the run's fields for a `translatable` message."""
    with stored_language():
        error = retranslated(message)
    with translation.override(run.language):
        error_for_author = retranslated(message)
    return {"error": error, "translated_error": error_for_author}
