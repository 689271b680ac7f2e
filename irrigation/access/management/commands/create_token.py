import argparse
from typing import Any

from irrigation.access import audit
from irrigation.access.roles import Role
from irrigation.access.tokens import create_token
from irrigation.cli.arguments import name_argument
from irrigation.cli.base_command import ProductCommand
from irrigation.config.migrate import migrate


class Command(ProductCommand):
    help = "Make an API token and print it. It cannot be shown again."

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("name", type=name_argument)
        parser.add_argument("--role", required=True, choices=[Role.VIEWER.value, Role.OPERATOR.value])

    def handle(self, *, name: str, role: str, **options: Any) -> None:
        migrate()
        self.stdout.write(create_token(name, role, audit.COMMAND))
