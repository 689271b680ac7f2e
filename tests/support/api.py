import pytest
from django.test import Client

from irrigation.access.tokens import create_token

ROOT = "/api/v1/"


class Api(Client):
    """A client that calls as a program does: with a token, in JSON, and with no CSRF token."""

    def __init__(self, secret=None):
        headers = {"Accept-Language": "en"}
        if secret:
            headers["Authorization"] = f"Token {secret}"
        super().__init__(enforce_csrf_checks=True, headers=headers)

    def read(self, path):
        return self.get(ROOT + path)

    def send(self, path, body=None, method="post", content_type="application/json"):
        return getattr(self, method)(ROOT + path, body, content_type=content_type)


@pytest.fixture
def api(district):
    return Api(create_token("intec", "operator", "maria"))
