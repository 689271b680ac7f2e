"""From upload to printed orders through the API, for a district of Jaíba's size and for ten times that."""

import argparse
import json
import random
import time

from benchmarks.district import later, scratch_folder, serving
from benchmarks.measuring import measure, print_head, print_row
from irrigation.spreadsheets.writers import WRITERS, Table


def sheet(sectors: int, form: str) -> bytes:
    chance = random.Random(0)
    flows = [chance.randint(80, 450) / 10 for _ in range(sectors)]
    rows = [
        (
            f"Lote {n // 4}",
            f"Irrigante {n // 4}",
            f"Setor {n % 4}",
            flow,
            round(flow * chance.uniform(0.1, 0.25), 2),
            chance.randint(2, 5),
        )
        for n, flow in enumerate(flows)
    ]
    return WRITERS[form](Table(["Lote", "Irrigante", "Setor", "Vazão (m³/h)", "Potência (kW)", "Horas"], rows))


def found(sectors: int) -> None:
    measure("manage.py", "init_district", "--name", "Exemplo", "--flow-limit", 6 * sectors)


def imports(sizes: list[int]) -> None:
    print_head("`import_data demand`, all sectors new", "whole command", "less the start of Django", "memory")
    for sectors in sizes:
        for form in WRITERS:
            with scratch_folder() as folder:
                found(sectors)
                (folder / "sheet").write_bytes(sheet(sectors, form))
                start = measure("manage.py", "export_data", "register").seconds
                run = measure("manage.py", "import_data", "demand", folder / "sheet", "--date", later())
                print_row(
                    f"{sectors:,} rows, {form}",
                    f"{run.seconds:.1f} s",
                    f"{run.seconds - start:.1f} s",
                    f"{run.megabytes:.0f} MB",
                )


def whole_nights(sizes: list[int]) -> None:
    print_head(
        "sectors", "upload", "plan (10 s of search) and issue", "all orders as PDF", "in all", "memory of `serve`"
    )
    for sectors in sizes:
        with scratch_folder():
            found(sectors)
            token = measure("manage.py", "create_token", "benchmark", "--role", "operator").output.decode().strip()
            own, content = (
                {"Authorization": f"Token {token}", "Content_Type": "application/json"},
                sheet(sectors, "csv"),
            )
            with serving() as server:
                upload = server.ask(
                    f"/api/v1/intecperimetro/demand/{later()}/", content, **own | {"Content_Type": "text/csv"}
                )[1]
                started, asked = time.monotonic(), json.dumps({"date": str(later()), "issue": True}).encode()
                run = json.loads(server.ask("/api/v1/runs/", asked, **own)[0])
                while run["state"] in ("queued", "running"):
                    time.sleep(0.3)
                    run = json.loads(server.ask(f"/api/v1/runs/{run['id']}/", **own)[0])
                assert run["state"] == "done", run
                times = [
                    upload,
                    time.monotonic() - started,
                    server.ask(f"/api/v1/schedules/{later()}/orders.pdf", **own)[1],
                ]
                print_row(
                    f"{sectors:,}",
                    *(f"{each:.1f} s" for each in [*times, sum(times)]),
                    f"{server.peak_megabytes():.0f} MB",
                )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[7360, 73600])
    sizes = parser.parse_args().sizes
    imports(sizes)
    whole_nights(sizes)


if __name__ == "__main__":
    main()
