from typing import Any

from irrigation.cli.base_command import ProductCommand
from scheduling.solver.warm_up import compile_kernels


class Command(ProductCommand):
    help = "Compile the solver now, so that the first run does not have to."

    def handle(self, **options: Any) -> None:
        compile_kernels()
