"""Recognise a farmer, a property or a sector under an old, misspelt or erased name."""
