"""What differs between two versions of a day."""

from scheduling.models import Schedule


def changed_properties(old: Schedule, new: Schedule) -> list[int]:
    """In the order of delivery."""
    before, after = (dict(each.orders.values_list("property_id", "signature")) for each in (old, new))
    return [lot for lot in after | before if before.get(lot) != after.get(lot)]
