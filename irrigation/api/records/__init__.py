"""What the routes of the register and of the rules share."""
