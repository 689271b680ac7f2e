"""Keep the secrets of private links out of the log."""

import logging

from irrigation.web.security_headers import PRIVATE_PATH


class DiscreetFormatter(logging.Formatter):
    """Leaves the secret of a private link out of the line and its traceback."""

    def format(self, record: logging.LogRecord) -> str:
        return PRIVATE_PATH.sub(r"\g<prefix>…", super().format(record))
