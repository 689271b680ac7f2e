"""Load HTML templates without their indentation, so that laying one out for reading adds nothing to its page."""

import re

from django.template import Origin
from django.template.loaders import filesystem

INDENTATION = re.compile(r"^ +", re.MULTILINE)
# A line with only one of these needs no line break of its own: the line before has ended in one.
CONTROL_TAGS = "if|elif|else|endif|for|empty|endfor|with|endwith"
CONTROL_TAG_LINE = re.compile(r"^(\{% (?:" + CONTROL_TAGS + r")\b[^%\n]*%\})\n", re.MULTILINE)


class UnindentedLoader(filesystem.Loader):
    """Only a template's own text is changed, never a value that is put into it."""

    def get_contents(self, origin: Origin) -> str:
        source = super().get_contents(origin)
        if not origin.name.endswith(".html"):
            return source
        return CONTROL_TAG_LINE.sub(r"\1", INDENTATION.sub("", source))
