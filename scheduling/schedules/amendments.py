"""Store a change to one property: in the draft, which is first copied from the current version if there is none."""

import copy
from collections import Counter
from collections.abc import Mapping

from django.db import connection
from django.db.models import Model

from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.models.stored_lists import QUOTA, Shortage
from scheduling.schedules import storage
from scheduling.schedules.storage import CheckedPlan
from scheduling.schedules.totals import Totals
from scheduling.solver.times import hours_rounded_up


def copy_as_draft(current: Schedule) -> Schedule:
    """The rows are copied inside the database, in a tenth of the time that it takes to make them."""
    draft = copy.copy(current)
    draft.pk, draft.version, draft.is_current, draft.reason = None, None, False, ""
    draft.save(force_insert=True)
    orders, lines = ServiceOrder._meta.db_table, OrderLine._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(
            f"""{_insert_copies(ServiceOrder, "source", {"schedule_id": "%s"})}
            FROM {orders} AS source WHERE source.schedule_id = %s ORDER BY source.number""",
            [draft.pk, current.pk],
        )
        cursor.execute(
            f"""{_insert_copies(OrderLine, "line", {"order_id": "target.id"})}
            FROM {orders} AS source
            JOIN {orders} AS target ON target.schedule_id = %s AND target.property_id = source.property_id
            JOIN {lines} AS line ON line.order_id = source.id
            WHERE source.schedule_id = %s ORDER BY line.id""",
            [draft.pk, current.pk],
        )
    return draft


def _insert_copies(model: type[Model], alias: str, instead: Mapping[str, str]) -> str:
    """`INSERT … SELECT …` of all columns but the id, with the SQL of `instead` for some."""
    quote = connection.ops.quote_name
    columns = [str(field.column) for field in model._meta.concrete_fields if not field.primary_key]
    values = [instead.get(column, f"{alias}.{quote(column)}") for column in columns]
    return f"INSERT INTO {model._meta.db_table} ({', '.join(map(quote, columns))}) SELECT {', '.join(values)}"


def amend(draft: Schedule, property_id: int, before: CheckedPlan, after: CheckedPlan, author: str) -> None:
    """`before` and `after` are of a part of the day, with the flows of the whole.

    The day's totals move by those of the order, which are rounded. They are added up afresh when it is issued.
    """
    orders = draft.orders.filter(property=property_id).prefetch_related("lines")
    old_order = orders.get()
    storage.rewrite_order(draft, after, property_id)
    new_order = orders.get()

    totals = Totals._make(
        getattr(draft, name) - getattr(old_order, name) + getattr(new_order, name) for name in Totals._fields
    )
    for name, value in totals.as_fields().items():
        setattr(draft, name, value)
    draft.shortages = [list(shortage) for shortage in _shortages(draft, old_order, new_order)]
    draft.baseline_cost += after.day_totals.baseline_cost - before.day_totals.baseline_cost
    draft.flows = after.day_totals.flows
    flows_by_canal = {canal.id: canal.flows for canal in after.day_totals.canals}
    draft.canals = [canal._replace(flows=flows_by_canal[canal.id])._asdict() for canal in draft.stored_canals]

    draft.objective += (after.candidate.plan.objective or 0) - (before.candidate.plan.objective or 0)
    keeps_its_bound = draft.lower_bound is not None and after.candidate.plan.lower_bound is not None
    draft.lower_bound = min(draft.lower_bound or 0, draft.objective) if keeps_its_bound else None
    draft.edits, draft.author, draft.made_at = after.candidate.edits, author, after.made_at
    draft.save()


def _shortages(draft: Schedule, old_order: ServiceOrder, new_order: ServiceOrder) -> list[Shortage]:
    minutes, sectors = Counter[tuple[str, str | None]](), Counter[tuple[str, str | None]]()
    for shortage in draft.stored_shortages:
        minutes[shortage.rule, shortage.canal_name] = shortage.minutes
        sectors[shortage.rule, shortage.canal_name] = shortage.sector_count
    for order, sign in (old_order, -1), (new_order, 1):
        for cause in (cause for line in order.lines.all() for cause in line.stored_causes):
            minutes[cause.rule, cause.canal_name] += sign * cause.minutes
            sectors[cause.rule, cause.canal_name] += sign
    return [
        Shortage(rule, canal_name, hours_rounded_up(lost), sectors[rule, canal_name], lost)
        for (rule, canal_name), lost in minutes.most_common()
        if lost > 0 and rule != QUOTA
    ]
