"""From upload to printed orders through the API, for a district of Jaíba's size and for ten times that."""

import argparse
import random
import time

from benchmarks.district import POLL_SECONDS, Server, api_headers, running_server, scratch_folder, unplanned_date
from benchmarks.measuring import measure, print_head, print_row
from irrigation.spreadsheets.writers import WRITERS, Table

SECTORS_A_PROPERTY = 4
OUTORGA_M3H_A_SECTOR = 6


def sheet(sectors: int, file_format: str) -> bytes:
    rng = random.Random(0)
    flows = [rng.randint(80, 450) / 10 for _ in range(sectors)]
    rows = []
    for index, flow in enumerate(flows):
        property, sector = divmod(index, SECTORS_A_PROPERTY)
        power = round(flow * rng.uniform(0.1, 0.25), 2)
        hours = rng.randint(2, 5)
        rows.append((f"Lote {property}", f"Irrigante {property}", f"Setor {sector}", flow, power, hours))
    return WRITERS[file_format](Table(["Lote", "Irrigante", "Setor", "Vazão (m³/h)", "Potência (kW)", "Horas"], rows))


def init_district(sectors: int) -> None:
    measure("manage.py", "init_district", "--name", "Exemplo", "--flow-limit", OUTORGA_M3H_A_SECTOR * sectors)


def print_imports(sizes: list[int]) -> None:
    print_head("`import_data demand`, all sectors new", "whole command", "less the start of Django", "memory")
    for sectors in sizes:
        for file_format in WRITERS:
            with scratch_folder() as folder:
                init_district(sectors)
                (folder / "sheet").write_bytes(sheet(sectors, file_format))
                start = measure("manage.py", "export_data", "register").seconds
                run = measure("manage.py", "import_data", "demand", folder / "sheet", "--date", unplanned_date())
                print_row(
                    f"{sectors:,} rows, {file_format}",
                    f"{run.seconds:.1f} s",
                    f"{run.seconds - start:.1f} s",
                    f"{run.megabytes:.0f} MB",
                )


def time_night(server: Server, token: str, csv: bytes) -> list[float]:
    """Return the seconds to upload, to plan and issue, and to print."""
    date = unplanned_date()
    upload = server.request(f"/api/v1/intecperimetro/demand/{date}/", api_headers(token, "text/csv"), csv)

    started = time.monotonic()
    run_id = server.start_run(token, date=str(date), issue=True)
    while (run := server.read_run(token, run_id))["state"] in ("queued", "running"):
        time.sleep(POLL_SECONDS)
    assert run["state"] == "done", run
    plan_seconds = time.monotonic() - started

    pdf = server.request(f"/api/v1/schedules/{date}/orders.pdf", api_headers(token))
    return [upload.seconds, plan_seconds, pdf.seconds]


def print_nights(sizes: list[int]) -> None:
    print_head(
        "sectors", "upload", "plan (10 s of search) and issue", "all orders as PDF", "in all", "memory of `serve`"
    )
    for sectors in sizes:
        with scratch_folder():
            init_district(sectors)
            token = measure("manage.py", "create_token", "benchmark", "--role", "operator").output.decode().strip()
            with running_server() as server:
                times = time_night(server, token, sheet(sectors, "csv"))
                cells = [f"{seconds:.1f} s" for seconds in [*times, sum(times)]]
                print_row(f"{sectors:,}", *cells, f"{server.peak_megabytes():.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[7360, 73600])
    sizes = parser.parse_args().sizes
    print_imports(sizes)
    print_nights(sizes)


if __name__ == "__main__":
    main()
