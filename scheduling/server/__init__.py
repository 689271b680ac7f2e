"""The web server and, with no Redis, the worker and the clock in the same process."""
