"""The irrigator's discount: where it may lie, a tariff with it moved, and putting lots on such a tariff."""
