"""From what the district knows of a day to a plan: the day's problem, the planner and the fairness ledger."""
