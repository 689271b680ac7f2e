"""The link from a service order to the farmer's private page."""

from django.urls import reverse

from scheduling.models import ServiceOrder


def order_link(site: str, order: ServiceOrder) -> str:
    """The link names the version, so that the page can tell whoever holds an old paper that it was replaced."""
    holder = order.farmer or order.property.farmer or order.property
    query = {"d": order.schedule.date, "v": order.schedule.version}
    return site + reverse("farmer", args=[holder.link_key], query=query)
