"""Timed problems in plain Python: pump by pump, to the minute. The compiled search is in `search.timed`."""
