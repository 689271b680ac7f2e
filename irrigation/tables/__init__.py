"""Spreadsheets in: bytes to typed rows. No Django."""
