"""Use an install from inside its process, as a browser, an API client or a terminal would."""

import io
from html.parser import HTMLParser
from typing import Any

from django.core.management import call_command
from django.test import Client


def visitor(token: str = "") -> Client:
    headers = {"Host": "localhost"} | ({"Authorization": f"Token {token}"} if token else {})
    return Client(headers=headers, raise_request_exception=False)


def logged_in(username: str, password: str) -> Client:
    client = visitor()
    client.post("/login/", {"username": username, "password": password})
    return client


def command_output(*arguments: object) -> str:
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output)
    return output.getvalue()


class Page(HTMLParser):
    """A page's text, and what its inputs would send."""

    def __init__(self, response: Any) -> None:
        super().__init__()
        self.text = ""
        self.inputs: dict[str, list[str]] = {}
        self.feed(response.getvalue().decode())

    def handle_data(self, data: str) -> None:
        self.text += f" {data}"

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        is_checkbox = attributes.get("type") == "checkbox"
        if tag == "input" and attributes.get("name") and ("checked" in attributes or not is_checkbox):
            value = attributes.get("value") or ("on" if is_checkbox else "")
            self.inputs.setdefault(str(attributes["name"]), []).append(value)


def submit(client: Client, page: str, action: str, **fields: object) -> Any:
    """Post a form of `page`, with the stamp by which the page tells that nothing has changed meanwhile."""
    stamp = Page(client.get(page)).inputs.get("seen", [""])[0]
    return client.post(action, {"seen": stamp} | fields)
