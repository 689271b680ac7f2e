"""The study of which discount hours each lot should ask for: see docs/discount-hours.md."""
