"""The demo's 7,360 sectors with a year of schedules stored: pages, paper, the water balance, and farmers at dawn."""

import argparse
import datetime as dt
import json
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median, quantiles

import django
from playwright.sync_api import sync_playwright

from benchmarks.district import Server, scratch_folder, serving
from benchmarks.measuring import measure, print_head, print_row

FARMERS_AT_ONCE = 50


def pages(server: Server, cookie: str, date: dt.date, link: str) -> None:
    day, year = f"/days/{date}/", f"?first={date - dt.timedelta(days=365)}&last={date}"
    paths = [
        "/healthz",
        day,
        *(
            day + each
            for each in ("?q=Lote+1200", "?canal=2", "demand/", "orders/", "versions/", "what-if/", "sectors/9/")
        ),
    ]
    paths += [
        f"/register/{each}" for each in ("lots/", "lots/9/", "sectors/", "sectors/9/", "sectors/9/balance/", "farmers/")
    ]
    paths += [
        "/rules/outorgas/1/",
        "/rules/tariffs/1/",
        "/weather/",
        "/files/",
        "/access/audit/",
        "/reports/",
        "/reports/" + year,
        link,
    ]
    print_head("page", "median of 5", "size")
    for path in paths:
        answers = [server.ask(path, Cookie=f"sessionid={cookie}") for _ in range(5)]
        shown = path.replace(link, "/f/…/").replace(year, "?(a year)").replace(str(date), "D")
        print_row(
            f"`{shown}`", f"{1000 * median(each[1] for each in answers):.0f} ms", f"{len(answers[0][0]) / 1000:.0f} kB"
        )


def in_a_browser(server: Server, cookie: str, date: dt.date) -> float:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.context.add_cookies([{"name": "sessionid", "value": cookie, "url": f"http://127.0.0.1:{server.port}"}])
        page.goto(f"http://127.0.0.1:{server.port}/days/{date}/")
        return float(page.evaluate("performance.getEntriesByType('navigation')[0].loadEventEnd"))


def farmers_at_dawn(server: Server, links: list[str], token: str, date: dt.date) -> None:
    own = {"Authorization": f"Token {token}", "Content_Type": "application/json"}
    run = json.loads(server.ask("/api/v1/runs/", json.dumps({"date": str(date), "seconds": 300}).encode(), **own)[0])
    while not json.loads(server.ask(f"/api/v1/runs/{run['id']}/", **own)[0])["iterations"]:
        time.sleep(0.3)
    started = time.monotonic()
    with ThreadPoolExecutor(FARMERS_AT_ONCE) as pool:
        times = [seconds for _page, seconds in pool.map(server.ask, links)]  # an error ends the benchmark
    whole = time.monotonic() - started
    assert json.loads(server.ask(f"/api/v1/runs/{run['id']}/", **own)[0])["state"] == "running"
    title = f"{len(links):,} farmers, {FARMERS_AT_ONCE} at a time, during a solve"
    print_row(title, f"all in {whole:.0f} s, no error; 95 % within {1000 * quantiles(times, n=20)[-1]:.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    days = parser.parse_args().days
    with scratch_folder() as folder:
        measure("manage.py", "demo", "--no-serve")
        django.setup()
        from django.contrib.auth.models import User
        from django.test import Client
        from django.utils import timezone

        from benchmarks.year import store_past_days
        from irrigation.access.tokens import create_token
        from irrigation.agronomy.computed_demand import compute_demand
        from irrigation.district.models import Farmer
        from scheduling.models import Schedule
        from scheduling.planning.water_given import ScheduledWater

        date, database, client = Schedule.objects.latest("date").date, folder / "district.sqlite3", Client()
        before, after = database.stat().st_size, date + dt.timedelta(days=1)
        store_past_days(days)
        grown, started = database.stat().st_size - before, time.monotonic()
        compute_demand(after, ScheduledWater(), timezone.now())
        balance = time.monotonic() - started
        client.force_login(User.objects.get())
        cookie, links = client.cookies["sessionid"].value, [f"/f/{each.link_key}/" for each in Farmer.objects.all()]
        with serving() as server:
            pages(server, cookie, date, links[0])
            print_head("what", "measured")
            print_row(
                "the timetable loaded in Chromium, with an empty cache", f"{in_a_browser(server, cookie, date):.0f} ms"
            )
            paper, seconds = server.ask(f"/days/{date}/orders.pdf", Cookie=f"sessionid={cookie}")
            print_row(
                "all orders as PDF",
                f"{seconds:.1f} s, {len(paper) / 1e6:.0f} MB; the server's peak is {server.peak_megabytes():.0f} MB",
            )
            print_row("a night's water balance and demand, with the database", f"{balance:.1f} s")
            print_row(f"{days} days of demand and schedules in SQLite", f"{grown / 1e6:.0f} MB")
            farmers_at_dawn(server, links, create_token("benchmark", "operator", "benchmark"), after)


if __name__ == "__main__":
    main()
