"""The REST API for runs, schedules and orders."""
