"""The farmer's private page, what they report on it, and their personal data."""
