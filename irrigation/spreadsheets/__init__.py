"""Spreadsheets in and out: bytes to typed rows, and back. No Django."""
