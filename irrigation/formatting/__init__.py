"""Numbers, money and dates as people read them."""
