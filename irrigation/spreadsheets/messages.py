"""What a reader has to say, kept as a template and its values so that the caller can translate it."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

MOST_LISTED = 20


def gettext_noop(template: str) -> str:
    """Mark a template for the translation catalogue."""
    return template


class Message:
    def __init__(self, template: str, **values: object) -> None:
        self.template = template
        self.values = values

    def render(
        self,
        translate: Callable[[str], str] = str,
        decimal_mark: str = ".",
        show_date: Callable[[dt.date], str] = "{:%d/%m/%Y}".format,
    ) -> str:
        def shown(value: object) -> object:
            if isinstance(value, Decimal):
                return f"{value.normalize():f}".replace(".", decimal_mark)
            if isinstance(value, dt.date):
                return show_date(value)
            if isinstance(value, list):
                return listing([str(shown(item)) for item in value[: MOST_LISTED + 1]])
            if isinstance(value, Message):
                return value.render(translate, decimal_mark, show_date)
            return value

        return translate(self.template) % {name: shown(value) for name, value in self.values.items()}


class TableError(Exception):
    """The file is refused, for all of these reasons."""

    def __init__(self, *messages: Message) -> None:
        super().__init__("\n".join(message.render() for message in messages))
        self.messages = messages


class CellError(Exception):
    """One cell cannot be read. Whoever catches it knows the row and the column."""

    def __init__(self, template: str, **values: object) -> None:
        super().__init__(template)
        self.message = Message(template, **values)


def excerpt(text: str, most: int = 60) -> str:
    """Return a cell as it is quoted back: short, and with nothing that a terminal would obey."""
    shown = "".join(character if character.isprintable() else "?" for character in text[:most])
    return shown + "…" if len(text) > most else shown


def listing(names: Sequence[str], most: int = MOST_LISTED) -> str:
    listed = ", ".join(names[:most])
    return f"{listed}, …" if len(names) > most else listed


def findings(names_by_template: Mapping[str, Sequence[object]]) -> list[Message]:
    """Return a message for each list that is not empty, with its `count` and some of its `names`."""
    return [
        Message(template, count=len(names), names=list(names)) for template, names in names_by_template.items() if names
    ]
