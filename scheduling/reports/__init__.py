"""What operators read: a day's status and timetable, a period's figures, and exports."""
