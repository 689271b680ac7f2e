r"""Load templates without their layout, so that laying one out for reading adds nothing to a page or a message.

Indentation is dropped. A line that holds only a comment or a tag such as `{% if %}` leaves no empty line. In plain
text, where line breaks matter, a line that ends in `\` is joined to the next.
"""

import re

from django.template import Origin
from django.template.loaders import filesystem

_INDENTATION = re.compile(r"^ +", re.MULTILINE)
_SILENT_TAGS = "load|if|elif|else|endif|for|empty|endfor|with|endwith"
_SILENT_LINE = re.compile(r"^(\{#.*#\}|\{% (?:" + _SILENT_TAGS + r")\b[^%\n]*%\})\n", re.MULTILINE)


class UnindentedLoader(filesystem.Loader):
    """Only a template's own text is changed, never a value that is put into it."""

    def get_contents(self, origin: Origin) -> str:
        source = _INDENTATION.sub("", super().get_contents(origin))
        source = _SILENT_LINE.sub(r"\1", source)
        return source.replace("\\\n", "") if origin.name.endswith(".txt") else source
