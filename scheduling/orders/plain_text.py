"""Service orders as plain text, for e-mail and WhatsApp. The wording is in `templates/messages/orders.txt`."""

from collections.abc import Sequence

from irrigation.district.models import District
from irrigation.formatting.figures import figure
from scheduling.models import OrderLine, Schedule, ServiceOrder
from scheduling.orders.notes import line_notes, schedule_notes
from scheduling.orders.restrictions import restriction_notes_on
from scheduling.orders.text_templates import render_text
from scheduling.orders.times import line_times, long_date


def orders_as_text(district: District, orders: Sequence[ServiceOrder], link: str) -> str:
    """Returns the text of one farmer's orders of one day."""
    schedule = orders[0].schedule
    context = {
        "district": district,
        "date": long_date(schedule.date),
        "version": schedule.version,
        "schedule_notes": schedule_notes(district, schedule),
        "orders": [_order_context(schedule, order) for order in orders],
        "link": link,
    }
    return render_text("messages/orders.txt", context)


def _order_context(schedule: Schedule, order: ServiceOrder) -> dict[str, object]:
    return {
        "property_name": order.property_name,
        "number": order.number,
        "is_replacement": order.is_replacement,
        "hours": order.hours,
        "restriction_notes": restriction_notes_on(schedule, order.canal_key),
        "lines": [_line_context(schedule, line) for line in order.lines.all()],
    }


def _line_context(schedule: Schedule, line: OrderLine) -> dict[str, object]:
    return {
        "sector_name": line.sector_name,
        "times": line_times(schedule.day, line),
        "depth_mm": figure(round(line.depth_mm, 1)) if line.depth_mm else "",
        "notes": line_notes(line),
    }
