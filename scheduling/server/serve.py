"""Serve the application from one process: the web server and, with no Redis, the worker and the clock as well."""

import errno
import logging
import signal
import socket
import sys
import threading
from collections.abc import Callable

from celery.beat import Service
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.utils.translation import gettext as _

from irrigation.celery import app
from irrigation.refusal import RefusalError
from scheduling.runs import liveness
from scheduling.runs.lease import give_back_claims
from scheduling.server.web_server import WebServer
from scheduling.tasks import tick

LOOPBACK = "127.0.0.1"
LOOPBACK_OF_WILDCARD = {"0.0.0.0": LOOPBACK, "::": "::1"}
DEFAULT_PORT = 8000
ANY_FREE_PORT = 0
MAX_PORT = 65535
WORKER_THREADS = 4


def listen(host: str, port: int | None) -> socket.socket:
    """With no port given it takes the usual one or, if that is in use, any that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, DEFAULT_PORT if port is None else port), family=family)
    except OSError as error:
        if port is None and error.errno == errno.EADDRINUSE:
            return listen(host, ANY_FREE_PORT)
        raise RefusalError(
            _("Cannot listen on %(host)s, port %(port)s: %(error)s. Choose another with --port.")
            % {"host": host, "port": port or DEFAULT_PORT, "error": error.strerror}
        ) from None


def address(listener: socket.socket) -> str:
    """Returns the URL at which a browser on this machine finds the server."""
    host, port = listener.getsockname()[:2]
    host = LOOPBACK_OF_WILDCARD.get(host, host)
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}/"


def serve(listener: socket.socket, on_ready: Callable[[], None]) -> None:
    """Serves until Ctrl-C or SIGTERM. A run that is cut short goes back to the queue."""
    server = WebServer(get_wsgi_application(), listener, settings.PROXIES)
    if not settings.REDIS_URL:
        _start_worker_and_clock()
    signal.signal(signal.SIGTERM, lambda *_details: sys.exit())
    on_ready()
    try:
        server.run()
    finally:
        give_back_claims()
        logging.getLogger("celery").setLevel(logging.CRITICAL + 1)  # a last tick finds its pool closed, and says so


def _start_worker_and_clock() -> None:
    """Starts Celery's own worker and beat, in threads, joined by its in-memory transport."""
    app.set_default()  # the current application is a thread's own, and the new threads would have none
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=WORKER_THREADS,
        prefetch_multiplier=100,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    clock = Service(app, scheduler_cls=app.conf.beat_scheduler)
    threading.Thread(target=clock.start, name="clock", daemon=True).start()
    liveness.beat(liveness.CLOCK)
    tick.delay()  # beat's first comes only after its interval
