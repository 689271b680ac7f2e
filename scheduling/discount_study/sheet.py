"""A study's choices as a spreadsheet, a row a lot."""

from django.utils.translation import gettext as _

from irrigation.spreadsheets.writers import Table
from scheduling.discount_study.findings import Findings


def choices_table(findings: Findings) -> Table:
    titles = {
        "rank": _("Place in the list"),
        "property": _("Lot"),
        "farmer": _("Farmer"),
        "hours_before": _("Present discount hours"),
        "hours_after": _("Hours to ask for"),
        "cost_before": _("Cost a day now"),
        "cost_after": _("Cost a day after"),
        "saving": _("Saving a day"),
        "m3_before": _("Water a day now (m³)"),
        "m3_after": _("Water a day after (m³)"),
        "nights_before": _("Nights up now"),
        "nights_after": _("Nights up after"),
        "applied_from": _("Applied from"),
    }
    lots = map(findings.of_lot, findings.lots())
    return Table(list(titles.values()), [[getattr(lot, name) for name in titles] for lot in lots])
