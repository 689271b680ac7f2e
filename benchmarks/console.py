"""The demo's 7,360 sectors with a year of schedules stored: pages, the water balance, and farmers at dawn."""

import argparse
import datetime as dt
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median, quantiles

import django
from playwright.sync_api import sync_playwright

from benchmarks.district import POLL_SECONDS, Server, running_server, scratch_folder
from benchmarks.measuring import measure, print_head, print_row

FARMERS_AT_ONCE = 50
REQUESTS_A_PAGE = 5
DAY_PAGES = ("", "?q=Lote+1200", "?canal=2", "demand/", "orders/", "versions/", "what-if/", "sectors/9/pump/")
REGISTER_PAGES = ("lots/", "lots/9/", "sectors/", "sectors/9/", "sectors/9/balance/", "farmers/")
OTHER_PAGES = ("/rules/outorgas/1/", "/rules/tariffs/1/", "/weather/", "/files/", "/access/audit/", "/reports/")


def print_pages(server: Server, cookie: str, date: dt.date, link: str) -> None:
    year = f"?first={date - dt.timedelta(days=365)}&last={date}"
    paths = [
        "/healthz",
        *(f"/days/{date}/{page}" for page in DAY_PAGES),
        *(f"/register/{page}" for page in REGISTER_PAGES),
        *OTHER_PAGES,
        f"/reports/{year}",
        link,
    ]
    print_head("page", f"median of {REQUESTS_A_PAGE}", "size")
    for path in paths:
        replies = [server.request(path, {"Cookie": f"sessionid={cookie}"}) for _ in range(REQUESTS_A_PAGE)]
        seconds = median(reply.seconds for reply in replies)
        shown = path.replace(link, "/f/…/").replace(year, "?(a year)").replace(str(date), "D")
        print_row(f"`{shown}`", f"{1000 * seconds:.0f} ms", f"{len(replies[0].content) / 1000:.0f} kB")


def browser_load_ms(server: Server, cookie: str, date: dt.date) -> float:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.context.add_cookies([{"name": "sessionid", "value": cookie, "url": f"http://127.0.0.1:{server.port}"}])
        page.goto(f"http://127.0.0.1:{server.port}/days/{date}/")
        return float(page.evaluate("performance.getEntriesByType('navigation')[0].loadEventEnd"))


def print_farmers_load(server: Server, links: list[str], token: str, date: dt.date) -> None:
    """Every farmer opens their page while a solve runs."""
    run_id = server.start_run(token, date=str(date), seconds=300)
    while not server.read_run(token, run_id)["iterations"]:
        time.sleep(POLL_SECONDS)
    started = time.monotonic()
    with ThreadPoolExecutor(FARMERS_AT_ONCE) as pool:
        times = [reply.seconds for reply in pool.map(server.request, links)]  # an error ends the benchmark
    total_seconds = time.monotonic() - started
    assert server.read_run(token, run_id)["state"] == "running"
    percentile_95 = quantiles(times, n=20)[-1]
    title = f"{len(links):,} farmers, {FARMERS_AT_ONCE} at a time, during a solve"
    print_row(title, f"all in {total_seconds:.0f} s, no error; 95 % within {1000 * percentile_95:.0f} ms")


def measure_demo(days: int) -> None:
    # These need Django, which can be set up only once the scratch folder is there.
    from django.contrib.auth.models import User
    from django.test import Client
    from django.utils import timezone

    from benchmarks.year import store_past_days
    from irrigation.access.tokens import create_token
    from irrigation.agronomy.computed_demand import compute_demand
    from irrigation.district.models import Farmer
    from scheduling.models import Schedule
    from scheduling.planning.water_given import ScheduledWater

    date = Schedule.objects.latest("date").date
    next_date = date + dt.timedelta(days=1)

    store_past_days(days)

    started = time.monotonic()
    compute_demand(next_date, ScheduledWater(), timezone.now())
    balance_seconds = time.monotonic() - started

    client = Client()
    client.force_login(User.objects.get())
    cookie = client.cookies["sessionid"].value
    links = [f"/f/{farmer.link_key}/" for farmer in Farmer.objects.all()]
    with running_server() as server:
        print_pages(server, cookie, date, links[0])
        print_head("what", "measured")
        load_ms = browser_load_ms(server, cookie, date)
        print_row("the timetable loaded in Chromium, with an empty cache", f"{load_ms:.0f} ms")
        print_row("a night's water balance and demand, with the database", f"{balance_seconds:.1f} s")
        print_farmers_load(server, links, create_token("benchmark", "operator", "benchmark"), next_date)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    days = parser.parse_args().days
    with scratch_folder():
        measure("manage.py", "demo", "--no-serve")
        django.setup()
        measure_demo(days)


if __name__ == "__main__":
    main()
