"""The default method: column generation prices the limits, then randomised rounding and annealing find the plan."""
