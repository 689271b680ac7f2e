"""The dates that commands, forms and routes take."""

import datetime as dt

FIRST_DATE = dt.date(2000, 1, 1)
LAST_DATE = dt.date(2200, 12, 31)
