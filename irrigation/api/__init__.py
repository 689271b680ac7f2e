"""The REST API for all that the district knows, and what every route of it shares."""
