"""The REST API for all that the district knows, and what every route of it shares.

The docstrings of views and serializers are published in the OpenAPI schema, and so are the names of serializers.
Notes for developers on those classes are therefore comments.
"""
