r"""Render the plain-text templates in `templates/messages/`. Nothing in them is escaped.

So that they can be laid out like code, indentation is dropped, a line that holds only a comment or a tag such as
`{% if %}` leaves no empty line, and a line that ends in `\` is joined to the next. The values that fill a template
are not touched by this.
"""

import re

from django.template import Engine, Origin
from django.template.loaders import filesystem

from irrigation.config.folders import ASSETS_DIR

_INDENTATION = re.compile(r"^ +", re.MULTILINE)
_SILENT_LINE = re.compile(r"^(\{#.*#\}|\{% (load|if|elif|else|for|empty|with|end\w+)\b[^%\n]*%\})\n", re.MULTILINE)


class LayoutLoader(filesystem.Loader):
    def get_contents(self, origin: Origin) -> str:
        source = _INDENTATION.sub("", super().get_contents(origin))
        source = _SILENT_LINE.sub(r"\1", source)
        return source.replace("\\\n", "")


_engine = Engine(
    dirs=[str(ASSETS_DIR / "templates")],
    loaders=[("django.template.loaders.cached.Loader", [f"{__name__}.LayoutLoader"])],
    libraries={"i18n": "django.templatetags.i18n"},
    autoescape=False,
)


def render_text(template_name: str, context: dict[str, object]) -> str:
    """Returns the text with no space around it, and not marked as safe for HTML."""
    return _engine.render_to_string(template_name, context).strip()
