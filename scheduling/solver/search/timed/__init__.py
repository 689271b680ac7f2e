"""`auto` for timed problems. What is planned is the pump: its sectors end to end, in one or a few runs."""
