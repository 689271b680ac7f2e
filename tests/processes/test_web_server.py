from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from scheduling.server.web_server import CONNECTION_LIMIT
from tests.processes.install import Install
from tests.servers import fetch

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """Of a server behind two proxies."""
    settings = {"IRRIGATION_URL": "https://district.example", "IRRIGATION_PROXIES": "2"}
    with Install(tmp_path_factory.mktemp("web") / "data", **settings) as install:
        yield install.serve()


@pytest.mark.parametrize(
    ("schemes", "status"),
    [
        ("https", 200),
        ("https, https", 200),
        ("HTTPS,http", 200),
        ("http, https, http", 200),
        ("http, https", 301),
        ("https, http, http", 301),  # the first is the visitor's own word
    ],
)
def test_the_outermost_proxy_says_whether_a_request_came_by_https(address, schemes, status):
    assert fetch(address + "static/icon.svg", {"X-Forwarded-Proto": schemes})[0] == status


def test_idle_connections_make_room_for_new_ones_and_an_unfinished_request_stays(address):
    with ExitStack() as opened:

        def connect():
            """Its limit is under the two minutes after which waitress drops an idle connection by itself."""
            return opened.enter_context(closing(HTTPConnection(urlsplit(address).netloc, timeout=60)))

        unfinished = connect()
        unfinished.send(b"GET /healthz HTTP/1.1\r\nHost: 127.0.0.1\r\n")
        for _ in range(CONNECTION_LIMIT + 20):
            connection = connect()
            connection.request("GET", "/healthz")
            assert connection.getresponse().read() == b'{"database": "up"}'
        unfinished.send(b"\r\n")
        assert unfinished.sock.recv(1024).startswith(b"HTTP/1.1 200")
