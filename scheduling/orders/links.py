"""The link from a service order to the farmer's private page."""

from django.urls import get_script_prefix

from scheduling.models import ServiceOrder


def order_link(site: str, order: ServiceOrder) -> str:
    """The link names the version, so that the page can tell whoever holds an old paper that it was replaced.

    Its form is on paper, and so is fixed. `reverse` would have the process that prints load every view first.
    """
    holder = order.farmer or order.property.farmer or order.property
    return f"{site}{get_script_prefix()}f/{holder.link_key}/?d={order.schedule.date}&v={order.schedule.version}"
