"""Compile the kernels ahead of the first real solve."""

from scheduling.solver.entry import solve, solve_timed
from scheduling.solver.problem import Problem, Sector
from scheduling.solver.stop import Stop
from scheduling.solver.timed.commitments import Commitments


def compile_kernels() -> None:
    """A kernel is compiled and cached at its first call, so solve a small problem with methods that call them all."""
    sectors = [Sector(str(hours), "property", 4 + hours / 7, 9 - hours, hours) for hours in range(1, 6)]
    for limit in (16, 7):  # enough water, then a shortage
        problem = Problem([1, 1, 2, 2, 3, 1], [0] * 6, [limit] * 6, sectors)
        for method in ("ils", "auto"):
            solve(problem, method, Stop(iterations=30))
    for limit in (16, 6):
        timed = Problem([1, 1, 2, 2, 3, 1], [0] * 6, [limit] * 6, sectors[:3], window_minutes=30)
        plan = solve(timed, stop=Stop(iterations=30))
        solve_timed(timed, Commitments(plan.times, are_issued=True), Stop(iterations=1))
    late = {"late": [3, 3, 3, 2, 1, 1]}
    choosing = Problem([1, 1, 2, 2, 3, 1], [0] * 6, [99] * 6, sectors, tariffs=late, tariff_choices=list(late))
    solve(choosing, stop=Stop(iterations=2))
