"""Roles, API tokens, limits on guessing, and the audit trail."""
