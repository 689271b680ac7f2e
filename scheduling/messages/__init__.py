"""Sending an order or a warning. `outbox` decides who is told; each way of sending has a file or folder beside it."""
