"""Thin callers of the plain functions beside this package."""
