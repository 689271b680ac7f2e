import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from irrigation.cli.arguments import number_argument
from irrigation.cli.base_command import ProductCommand
from scheduling.management.terminal import progress_line, write_json
from scheduling.solver import METHODS, ProblemError, Stop, read_problem, solve
from scheduling.solver.plan_file import read_previous_plan

MIN_SECONDS = 0.001


class Command(ProductCommand):
    help = "Plan a problem file (.json or .json.gz) and write the plan to standard output. Needs no database."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("problem", type=Path)
        parser.add_argument("--method", choices=METHODS, default="auto")
        parser.add_argument("--seconds", type=number_argument(float, MIN_SECONDS), help="the time limit")
        parser.add_argument("--iterations", type=number_argument(int, 1), help="stop after this many, repeatably")
        parser.add_argument("--seed", type=number_argument(int, 0), default=0)
        parser.add_argument("--previous", type=Path, metavar="PLAN", help="prefer the times of this earlier plan")

    def handle(self, *, problem: Path, method: str, seed: int, **options: Any) -> None:
        stop = Stop(options["seconds"], options["iterations"])
        with _faults_of(options["previous"]):
            previous = read_previous_plan(options["previous"]) if options["previous"] else None
        with _faults_of(problem), progress_line() as show_progress:
            plan = solve(read_problem(problem), method, stop, seed, on_progress=show_progress, previous=previous)
        write_json(self.stdout, vars(plan))
        if not plan.found:
            raise CommandError(f"{method} gives no plan: the status is {plan.status}")


@contextmanager
def _faults_of(path: Path | None) -> Iterator[None]:
    try:
        yield
    except ProblemError as error:
        raise CommandError(f"{path}: {error}") from None
