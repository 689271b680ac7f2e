"""A text that is stored for pages is read by the whole office, so it is in the district's language."""

from django.conf import settings
from django.utils import translation
from django.utils.module_loading import import_string


def stored_language() -> translation.override:
    """Return a context in which to write such a text. A setting names the source, which is in a higher layer."""
    read_language = import_string(settings.STORED_LANGUAGE_SOURCE)
    return translation.override(read_language())
