"""English dates with the month in letters, so that 03/04 is never misread beside Portuguese ones."""
