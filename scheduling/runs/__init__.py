"""Requests to plan a day, the worker that carries them out, and the night that makes them."""
