"""Render the plain-text templates in `templates/messages/`. Nothing in them is escaped."""

from django.template import Engine

from irrigation.config.folders import ASSETS_DIR

_engine = Engine(
    dirs=[str(ASSETS_DIR / "templates")],
    loaders=[("django.template.loaders.cached.Loader", ["irrigation.formatting.template_loader.UnindentedLoader"])],
    libraries={"i18n": "django.templatetags.i18n"},
    autoescape=False,
)


def render_text(template_name: str, context: dict[str, object]) -> str:
    """Returns the text with no space around it, and not marked as safe for HTML."""
    return _engine.render_to_string(template_name, context).strip()
