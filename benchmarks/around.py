"""Printing, moving, a night and a year of storage on the demo's 7,360 sectors, beside another checkout's figures."""

import argparse
import datetime as dt
import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlencode

from benchmarks.district import Server, running_server, scratch_folder
from benchmarks.measuring import ROOT, measure, print_head, print_row

MOVES = 8
REQUESTS_A_PAGE = 5
PAUSE_SECONDS = 0.1  # between two requests for the other page
OTHER_PAGE = "/register/sectors/"
SEARCH_SECONDS = 10
LEAST_DAYS = 44  # their second half must lie beyond the days that stay unpacked
CSRF_SECRET = "b" * 32

Figures = dict[str, str]  # by title


def run_step(checkout: Path, name: str, *arguments: object) -> str:
    """Call a function of `in_checkout.py`, and return what it prints."""
    steps = f"runpy.run_path({str(ROOT / 'benchmarks/in_checkout.py')!r})"
    code = f"import runpy; {steps}[{name!r}](*{arguments!r})"
    return measure("manage.py", "shell", "--no-imports", "-c", code, checkout=checkout).output.decode()


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:,.0f} ms"


def time_printing(server: Server, headers: dict[str, str], date: str) -> Figures:
    path = f"/days/{date}/orders.pdf"
    idle = median(server.request(OTHER_PAGE, headers).seconds for _ in range(REQUESTS_A_PAGE))
    alone = server.request(path, headers)
    waits = []
    with ThreadPoolExecutor(1) as pool:
        download = pool.submit(server.request, path, headers)
        time.sleep(PAUSE_SECONDS)
        while not download.done():
            waits.append(server.request(OTHER_PAGE, headers).seconds)
            time.sleep(PAUSE_SECONDS)
        download.result()
    return {
        "all orders as PDF": f"{alone.seconds:.1f} s",
        "another page, with the server idle": milliseconds(idle),
        "that page during the download: median, worst": f"{milliseconds(median(waits))}, {milliseconds(max(waits))}",
    }


def time_moves(server: Server, headers: dict[str, str], date: str, starts: list[tuple[int, int]]) -> Figures:
    """Drag each pump's first run to the start of the day. A drag that is refused is left out."""

    def stamp(path: str) -> str:
        return str(re.findall(r'name="seen"\s+value="([^"]*)"', server.request(path, headers).content.decode())[0])

    form_headers = headers | {"Content-Type": "application/x-www-form-urlencoded", "X-CSRFToken": CSRF_SECRET}
    saved: list[float] = []
    for sector_id, minute in starts:
        path = f"/days/{date}/sectors/{sector_id}/pump/"
        seen = stamp(path)
        reply = server.request(path, form_headers, urlencode({"seen": seen, "run": minute, "start": 0}).encode())
        if stamp(path) != seen:
            saved.append(reply.seconds)
        if len(saved) > MOVES:
            break
    return {
        "saving the first move, which makes the draft": milliseconds(saved[0]),
        f"saving a move, median of {MOVES}": milliseconds(median(saved[1:])),
    }


def measure_checkout(checkout: Path, timing: str, days: int) -> Figures:
    with scratch_folder():
        run_step(checkout, "create_district", timing)
        measure("manage.py", "demo", "--no-serve", checkout=checkout)
        facts: dict[str, Any] = json.loads(run_step(checkout, "print_facts"))
        date = facts["date"]
        headers = {"Cookie": f"sessionid={facts['session']}; csrftoken={CSRF_SECRET}"}
        with running_server(checkout) as server:
            figures = time_printing(server, headers, date) | time_moves(server, headers, date, facts["starts"])

        next_date = dt.date.fromisoformat(date) + dt.timedelta(days=1)
        night = measure(
            "manage.py", "issue_schedule", "--date", next_date, "--seconds", SEARCH_SECONDS, checkout=checkout
        )
        figures[f"`issue_schedule --seconds {SEARCH_SECONDS}`"] = f"{night.seconds:.1f} s"
        title = "365 days in SQLite" + ("" if days == 365 else f", extrapolated from {days}")
        return figures | {title: f"{float(run_step(checkout, 'print_year', days)):.0f} MB"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", type=Path, help="a checkout of another commit, whose packages are installed too")
    parser.add_argument("--timing", choices=["hours", "minutes"], nargs="+", default=["hours", "minutes"])
    parser.add_argument("--days", type=int, default=LEAST_DAYS, help="stored for the year (default: %(default)s)")
    options = parser.parse_args()
    if not LEAST_DAYS <= options.days <= 365:
        parser.error(f"--days is from {LEAST_DAYS} to 365")
    checkouts = {"beside": options.beside.resolve()} if options.beside else {}
    checkouts["this checkout"] = ROOT
    for timing in options.timing:
        columns = [measure_checkout(checkout, timing, options.days) for checkout in checkouts.values()]
        print_head(timing, *checkouts)
        for title in columns[0]:
            print_row(title, *(figures[title] for figures in columns))


if __name__ == "__main__":
    main()
