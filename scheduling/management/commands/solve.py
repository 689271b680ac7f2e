import argparse
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from irrigation.cli.arguments import number_argument
from irrigation.cli.base_command import ProductCommand
from scheduling.management.terminal import progress_line, write_json
from scheduling.solver import METHODS, ProblemError, Stop, read_problem, solve

MIN_SECONDS = 0.001


class Command(ProductCommand):
    help = "Plan a problem file (.json or .json.gz) and write the plan to standard output. Needs no database."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("problem", type=Path)
        parser.add_argument("--method", choices=METHODS, default="auto")
        parser.add_argument("--seconds", type=number_argument(float, MIN_SECONDS), help="the time limit")
        parser.add_argument("--iterations", type=number_argument(int, 1), help="stop after this many, repeatably")
        parser.add_argument("--seed", type=number_argument(int, 0), default=0)

    def handle(self, *, problem: Path, method: str, seed: int, **options: Any) -> None:
        stop = Stop(options["seconds"], options["iterations"])
        try:
            with progress_line() as show_progress:
                plan = solve(read_problem(problem), method, stop, seed, on_progress=show_progress)
        except ProblemError as error:
            raise CommandError(f"{problem}: {error}") from None
        write_json(self.stdout, vars(plan))
        if not plan.found:
            raise CommandError(f"{method} gives no plan: the status is {plan.status}")
