"""The holidays that a tariff counts."""

import datetime as dt

from dateutil.easter import easter

# ANEEL's off-peak days. State and town holidays are not among them, and whether 20 November is we could not confirm.
ANEEL_MONTHS_AND_DAYS = ((1, 1), (4, 21), (5, 1), (9, 7), (10, 12), (11, 2), (11, 15), (12, 25))
ANEEL_DAYS_FROM_EASTER = {"Carnival Tuesday": -47, "Good Friday": -2, "Corpus Christi": 60}


def tariff_holidays(region: str, year: int) -> set[dt.date]:
    """Return ANEEL's holidays in Brazil, and elsewhere the public ones. An unknown region is a NotImplementedError."""
    country, _dash, state = region.upper().partition("-")
    if country in ("BR", "BRA", "BRAZIL"):
        fixed = {dt.date(year, month, day) for month, day in ANEEL_MONTHS_AND_DAYS}
        return fixed | {easter(year) + dt.timedelta(days=days) for days in ANEEL_DAYS_FROM_EASTER.values()}

    import holidays  # slow to load, and every command loads this module

    return set(holidays.country_holidays(country, subdiv=state or None, years=year))
