"""Requests to skip, set or add time: whether there is room for one, its answer, and the orders that follow."""
