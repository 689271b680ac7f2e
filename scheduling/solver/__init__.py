"""Problem in, Plan out. This package knows windows and sectors, never Django or the time of day.

Importing it is cheap: the compiled search is loaded by the first call of `solve`.
"""

from scheduling.solver.check import BrokenPlanError, check_plan
from scheduling.solver.entry import solve
from scheduling.solver.methods import METHODS
from scheduling.solver.plan import Plan, Progress
from scheduling.solver.problem import Canal, Problem, ProblemError, Pump, Sector
from scheduling.solver.problem_file import dump_problem, parse_problem, read_problem
from scheduling.solver.stop import Stop

__all__ = [
    "METHODS",
    "BrokenPlanError",
    "Canal",
    "Plan",
    "Problem",
    "ProblemError",
    "Progress",
    "Pump",
    "Sector",
    "Stop",
    "check_plan",
    "dump_problem",
    "parse_problem",
    "read_problem",
    "solve",
]
