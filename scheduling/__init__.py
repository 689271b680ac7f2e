"""What the district decides: runs, schedules and service orders."""
