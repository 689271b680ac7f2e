"""A text that is needed in two languages: the caller's for the answer, and the district's for what is stored."""

from collections.abc import Callable


class _Translatable(str):
    render: Callable[[], str]


def translatable(render: Callable[[], str]) -> str:
    """Return the text in the active language, as a string that `retranslated` can render again."""
    text = _Translatable(render())
    text.render = render
    return text


def retranslated(text: str) -> str:
    """Return a `translatable` text in the language that is active now, and any other as it is."""
    return text.render() if isinstance(text, _Translatable) else text
