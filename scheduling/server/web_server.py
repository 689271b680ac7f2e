"""Waitress, made to live with idle connections and with a chain of proxies."""

import socket
import time
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress.server import TcpWSGIServer

from irrigation.spreadsheets.cells import MAX_BYTES

THREADS = 4
MAX_BODY_BYTES = 8 * MAX_BYTES
CONNECTION_LIMIT = 500
CROWDED_FROM = 400  # connections; beyond these, idle ones make room
IDLE_AFTER_SECONDS = 1  # a connection that has just opened has its request on the way


class WebServer(TcpWSGIServer):  # type: ignore[misc]
    def __init__(self, application: WSGIApplication, listener: socket.socket, proxies: int) -> None:
        options: dict[str, Any] = {
            "threads": THREADS,
            "ident": "",
            "connection_limit": CONNECTION_LIMIT,
            "max_request_body_size": MAX_BODY_BYTES,
        }
        if proxies:
            headers = {"x-forwarded-for", "x-forwarded-proto"}
            options |= {"trusted_proxy": "*", "trusted_proxy_count": proxies, "trusted_proxy_headers": headers}
        sockinfo = (listener.family, listener.type, listener.proto, listener.getsockname())
        super().__init__(application, _sock=listener, sockinfo=sockinfo, bind_socket=False, **options)
        if proxies:  # outside waitress's own reading of the headers
            self.application: WSGIApplication = _with_one_scheme(self.application, proxies)

    def readable(self) -> bool:
        """Waitress asks this at each turn of its loop, and says no while it is at its limit."""
        if len(self.active_channels) > CROWDED_FROM:
            self._close_longest_idle()
        return bool(super().readable())

    def _close_longest_idle(self) -> None:
        now = time.time()

        def silent_seconds(channel: Any) -> float:
            return float(abs(now - channel.last_activity))  # the clock may have been set back

        staying = [channel for channel in self.active_channels.values() if not channel.will_close]
        waiting = [channel for channel in staying if not _is_busy(channel)]
        idle = [channel for channel in waiting if silent_seconds(channel) >= IDLE_AFTER_SECONDS]
        excess = max(len(staying) - CROWDED_FROM, 0)
        for channel in sorted(idle, key=silent_seconds, reverse=True)[:excess]:
            channel.will_close = True


def _is_busy(channel: Any) -> bool:
    """Tells whether a connection is receiving a request, has one waiting, or has a response left to send."""
    return bool(channel.request or channel.requests or channel.total_outbufs_len)


def _with_one_scheme(application: WSGIApplication, proxies: int) -> WSGIApplication:
    """Each proxy may add to X-Forwarded-Proto, and waitress refuses a list. The outermost proxy's word counts."""

    def with_one_scheme(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if schemes := environ.get("HTTP_X_FORWARDED_PROTO", "").replace(",", " ").split():
            from_our_proxies = schemes[-proxies:]
            environ["HTTP_X_FORWARDED_PROTO"] = from_our_proxies[0]
        return application(environ, start_response)

    return with_one_scheme
