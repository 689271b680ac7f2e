"""Service orders as plain text, for e-mail and WhatsApp. The wording is in `templates/messages/orders.txt`."""

from collections.abc import Sequence

from irrigation.district.models import District
from scheduling.models import Schedule, ServiceOrder
from scheduling.orders.notes import clock_change_notes, schedule_notes
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.same_as_yesterday import (
    DayRoutine,
    is_same_as_yesterday,
    routines_before,
    same_as_yesterday_note,
)
from scheduling.orders.sector_summaries import sector_summary
from scheduling.orders.steps import order_steps
from scheduling.orders.text_templates import render_text
from scheduling.orders.times import long_date


def orders_as_text(
    district: District, orders: Sequence[ServiceOrder], link: str, routines: set[DayRoutine] | None = None
) -> str:
    """Returns the text of one farmer's orders of one day, which must be addressed to that farmer.

    Whoever writes many texts reads the `routines` of the day before once for all of them.
    """
    schedule = orders[0].schedule
    if routines is None:
        routines = routines_before([schedule.date], [order.property_id for order in orders])
    context = {
        "district": district,
        "date": long_date(schedule.date),
        "version": schedule.version,
        "schedule_notes": schedule_notes(district, schedule),
        "orders": [_order_context(schedule, order, routines) for order in orders],
        "link": link,
    }
    return render_text("messages/orders.txt", context)


def _order_context(schedule: Schedule, order: ServiceOrder, routines: set[DayRoutine]) -> dict[str, object]:
    day, lines = schedule.day, order.lines.all()
    steps = order_steps(day, lines)
    notes = [*restriction_notes_on(schedule, order.canal_key, order.property_id), *clock_change_notes(day, steps)]
    if is_same_as_yesterday(day, order, steps, order.farmer_id, routines):
        notes.insert(0, same_as_yesterday_note(day.date))
    return {
        "property_name": order.property_name,
        "number": order.number,
        "is_replacement": order.is_replacement,
        "notes": notes,
        "steps": steps,
        "sectors": [sector_summary(day, line) for line in lines],
    }
