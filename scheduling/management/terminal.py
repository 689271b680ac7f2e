"""What the scheduling commands write to a terminal or a pipe."""

import json
import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management.base import OutputWrapper
from django.utils.translation import gettext as _

from irrigation.refusal import RefusalError
from scheduling.reports.exports import as_json_value
from scheduling.solver import Progress

ZIP_SIGNATURE = b"PK"  # a workbook is a ZIP file
REDRAW_SECONDS = 0.2
CLEAR_LINE = "\r\x1b[K"


def write_json(stdout: OutputWrapper, data: object) -> None:
    """The JSON is escaped to ASCII, so that it reads the same whatever encoding the pipe has."""
    stdout.write(json.dumps(data, allow_nan=False, default=as_json_value))


def write_bytes(content: bytes) -> None:
    if sys.stdout.isatty() and content.startswith(ZIP_SIGNATURE):
        raise RefusalError(_("A workbook cannot be shown on a terminal. Send it to a file with > NAME.xlsx."))
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


class ProgressLine:
    """One line on standard error that rewrites itself. It stays silent unless that is a terminal."""

    def __init__(self) -> None:
        self.shown_at = -math.inf

    def __call__(self, progress: Progress) -> None:
        if not sys.stderr.isatty() or progress.seconds < self.shown_at + REDRAW_SECONDS:
            return
        self.shown_at = progress.seconds
        line = f"{progress.seconds:.1f} s  iteration {progress.iterations}"
        if progress.objective is not None:
            line += f"  best {progress.objective:,.2f}"
        if progress.lower_bound is not None:
            line += f"  bound {progress.lower_bound:,.2f}"
        print(CLEAR_LINE + line, end="", file=sys.stderr, flush=True)


@contextmanager
def progress_line() -> Iterator[ProgressLine]:
    line = ProgressLine()
    try:
        yield line
    finally:
        if line.shown_at >= 0:
            print(file=sys.stderr)
