"""Plans as they are stored: the draft, the issued versions, and what differs between them."""
