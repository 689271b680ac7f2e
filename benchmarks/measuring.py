"""What the benchmarks share: the reference folder, a measured process, and a table to print."""

import csv
import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[1]


class Reference:
    """A folder with `problems/`, their `reference.csv`, and two judges that share no code with ours."""

    def __init__(self, folder: str) -> None:
        self.problems = Path(folder) / "problems"
        sys.path.append(folder)  # one judge imports the other
        self._times_judge = runpy.run_path(str(Path(folder) / "check_times.py"))
        self._judge = runpy.run_path(str(Path(folder) / "check_plan.py"))
        with (self.problems / "reference.csv").open(encoding="utf-8") as file:
            self.known = {row["problem"]: row for row in csv.DictReader(file)}

    def path(self, name: str) -> Path:
        return next(self.problems.glob(f"{name}.json*"))

    def problem(self, name: str) -> dict[str, Any]:
        return dict(self._judge["load"](self.path(name)))

    def judge(self, name: str, plan: dict[str, Any]) -> dict[str, float]:
        figures, broken = self._judge["check"](self.problem(name), plan)
        if broken:
            sys.exit(f"{name}: the plan is not valid: {broken[:3]}")
        return dict(figures)

    def judge_times(self, problem: dict[str, Any], plan: dict[str, Any]) -> dict[str, float]:
        figures, broken = self._times_judge["check"](problem, plan)
        if broken:
            sys.exit(f"the plan is not valid: {broken[:3]}")
        return dict(figures)

    def above_best(self, name: str, objective: float) -> str:
        return f"{100 * (objective / float(self.known[name]['best_known']) - 1):+.4f} %"


class Measured(NamedTuple):
    output: bytes
    seconds: float
    megabytes: float  # the peak of resident memory


def measure(*arguments: object, check: bool = True, checkout: Path = ROOT) -> Measured:
    """Run Python with these arguments."""
    with tempfile.TemporaryFile() as output:
        started = time.monotonic()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=output, cwd=checkout)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if check and process.returncode:
            sys.exit(f"failed: {arguments}")
        output.seek(0)
        return Measured(output.read(), seconds, usage.ru_maxrss / 1024)


class Solved(NamedTuple):
    plan: dict[str, Any]
    process: Measured


def solve_by_command(problem: Path, *options: object) -> Solved:
    measured = measure("manage.py", "solve", problem, *options, check=False)
    return Solved(json.loads(measured.output), measured)


def gap(plan: dict[str, Any]) -> str:
    return f"{100 * (1 - plan['lower_bound'] / plan['objective']):.4f} %"


def print_head(*titles: object) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
