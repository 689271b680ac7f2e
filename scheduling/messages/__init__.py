"""Ways of sending an order or a warning: the outbox, and the files of each channel."""
