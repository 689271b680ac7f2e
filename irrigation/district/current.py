"""The district that this install serves."""

from typing import Any

from django.db import connection
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from irrigation.commands import database_is_current
from irrigation.district.models import District
from irrigation.refusal import RefusalError


def has_tables() -> bool:
    return District._meta.db_table in connection.introspection.table_names()


def require_district() -> District:
    """For commands, which may meet a database that is empty or older than the code."""
    if has_tables():
        if not database_is_current():
            raise RefusalError(_("The database is from an earlier version. Run the migrate command first."))
        if district := District.objects.first():
            return district
    raise RefusalError(_("There is no district yet. Make it with: init_district --name NAME --flow-limit M3H"))


def lock_district() -> District:
    """Inside a transaction, wait for any other that changes demand or issues a schedule.

    SQLite ignores the lock and needs none: there, transactions already take turns.
    """
    return District.objects.select_for_update().get()


def district_context(request: HttpRequest) -> dict[str, Any]:
    return {"district": SimpleLazyObject(District.objects.first)}
