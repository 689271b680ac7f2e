"""The district that this install serves."""

from django.conf import settings
from django.db import connection
from django.utils.translation import gettext as _

from irrigation.config.migrate import database_is_current
from irrigation.district.models import District
from irrigation.refusal import RefusalError


def has_tables() -> bool:
    return District._meta.db_table in connection.introspection.table_names()


def require_district() -> District:
    """Return the district to a command, which may meet a database that is empty or older than the code."""
    if has_tables():
        if not database_is_current():
            raise RefusalError(_("The database is from an earlier version. Run the migrate command first."))
        if district := District.objects.first():
            return district
    raise RefusalError(_("There is no district yet. Make it with: init_district --name NAME --flow-limit M3H"))


def the_district() -> District:
    if district := District.objects.first():
        return district
    raise RefusalError(_("There is no district yet."))


def district_language() -> str:
    """Return the district's language or, while there is no district, the one that pages start in."""
    return District.objects.values_list("language", flat=True).first() or settings.LANGUAGE_CODE


def lock_district() -> District:
    """Inside a transaction, wait for any other that changes the district's records or schedules.

    SQLite ignores the lock and needs none: there, transactions already take turns.
    """
    if connection.vendor == "postgresql":  # a worker that freezes while it holds the lock must not hold up the night
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = '2min'")
    district = District.objects.select_for_update().first()
    if district is None:
        raise RefusalError(_("There is no district yet."))
    return district
