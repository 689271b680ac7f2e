"""What an install answers. The same questions are put to a release, once, and to today's code in every test run.

`facts` is a district's facts.json: the time at which to look, its days, and the passwords, tokens and links to try.
"""

import csv
import datetime as dt
import hashlib
import io
import json
import re
from typing import Any

import time_machine
from django.apps import apps
from django.test import Client
from icalendar import Calendar
from pypdf import PdfReader

from .browsing import Page, command_output, logged_in, submit, visitor

Facts = dict[str, Any]

API_LISTS = (
    *("farmers", "properties", "sectors", "canals", "crops", "soils", "stations"),
    *("tariffs", "tariff-flags", "holidays", "outorgas", "restrictions", "runs", "schedules"),
)
PAGES = ("/files/", "/files/mail/", "/reports/", "/weather/", "/register/lots/", "/rules/tariffs/", "/access/audit/")
PAGES_OF_A_DAY = ("", "orders/", "versions/", "demand/", "what-if/", "timetable.pdf")
PAGES_BY_ROLE = ("/files/", "/files/demand/", "/access/users/")  # for a viewer, an operator and an administrator
DJANGOS_OWN_TABLES = ("auth.Permission", "contenttypes.ContentType", "sessions.Session")
SECTOR = r"Setor \d+[A-Z]"  # every sector of the fixtures has a name of its own in this form


def upgrade_and_observe(commands: list[list[str]], facts: Facts, new_backup: str) -> dict[str, Any]:
    """All at the district's own frozen time, since a migration too may ask which days are still to come."""
    with time_machine.travel(dt.datetime.fromisoformat(facts["now"]), tick=False):
        for command in commands:
            command_output(*command)
        rows = stored_rows()
        command_output("backup", new_backup)
        return observe(facts) | {"rows": rows}


def restore_and_read_rows(backup: str) -> dict[str, Any]:
    command_output("restore", backup)
    return stored_rows()


def stored_rows() -> dict[str, Any]:
    def as_text(value: object) -> str:
        return hashlib.sha256(value).hexdigest() if isinstance(value, (bytes, memoryview)) else str(value)

    tables = {
        model._meta.label: list(model._base_manager.order_by("pk").values())
        for model in apps.get_models()
        if model._meta.label not in DJANGOS_OWN_TABLES
    }
    return dict(json.loads(json.dumps(tables, default=as_text)))


def observe(facts: Facts) -> dict[str, Any]:
    """This ends by issuing the draft, so it can be done once to a database."""
    api = visitor(facts["tokens"]["operator"])
    browsers = {name: logged_in(name, password) for name, password in facts["passwords"].items()}
    administrator = browsers[facts["administrator"]]
    return {
        "api": _api(api, facts),
        "outdated": {day: _json(api, f"schedules/{day}/").get("is_outdated") for day in facts["days_to_come"]},
        "exports": _exports(administrator, facts),
        "prices": _energy_prices(facts["unplanned_day"]),
        "pages": _pages(administrator, facts),
        "logins": {name: _statuses(browser, PAGES_BY_ROLE) for name, browser in browsers.items()},
        "tokens": {name: _token_rights(token) for name, token in facts["tokens"].items()},
        "links": {name: visitor().get(link).status_code for name, link in facts["links"].items()},
        "printed_times": _printed_times(api, facts),
        "calendars": {name: _calendar(link) for name, link in facts["links"].items()},
        "draft": _draft(administrator, api, facts["draft_day"]) if facts["draft_day"] else {},
    }


def _json(api: Client, route: str) -> Any:
    response = api.get(f"/api/v1/{route}", {"page_size": 1000})
    if response.status_code != 200:
        return {"status": response.status_code}
    body = response.json()
    return body.get("results", body) if isinstance(body, dict) else body


def _api(api: Client, facts: Facts) -> dict[str, Any]:
    routes = [f"{name}/" for name in API_LISTS] + ["weather/"] * facts["has_weather"]
    for day in facts["issued_days"]:
        routes += [f"demand/{day}/", f"schedules/{day}/", f"schedules/{day}/orders/", f"intecperimetro/schedule/{day}/"]
    return {route: _json(api, route) for route in routes}


def _exports(administrator: Client, facts: Facts) -> dict[str, Any]:
    commands = ["register"] + ["weather"] * facts["has_weather"]
    sheets = ["/register/all.csv"] + ["/weather/1.csv"] * facts["has_weather"]
    for day in facts["issued_days"]:
        commands += [f"{kind} --date {day}" for kind in ("demand", "problem", "plan", "schedule")]
        sheets += [f"/days/{day}/demand.csv", f"/days/{day}/timetable.csv"]
    exports = {command: json.loads(command_output("export_data", *command.split())) for command in commands}
    for route in sheets:
        text = administrator.get(route).getvalue().decode("utf-8-sig")
        exports[route] = list(csv.DictReader(io.StringIO(text), delimiter=";"))
    for route in facts["original_files"]:
        response = administrator.get(route)
        exports[route] = response.getvalue().decode() if response.status_code == 200 else response.status_code
    return exports


def _energy_prices(day: str) -> dict[str, Any]:
    """What each sector would pay in each window, however the problem names its tariff."""
    problem = json.loads(command_output("export_data", "problem", "--date", day))
    prices = {"default": problem["energy_price"], "water": problem["water_price"]}
    for sector in problem["sectors"]:
        tariff = sector.get("tariff")
        prices[sector["id"]] = problem["tariffs"][tariff] if tariff else problem["energy_price"]
    return prices


def _statuses(client: Client, routes: Any) -> dict[str, int]:
    return {route: client.get(route).status_code for route in routes}


def _pages(administrator: Client, facts: Facts) -> dict[str, int]:
    of_days = [f"/days/{day}/{page}" for day in facts["issued_days"] for page in PAGES_OF_A_DAY]
    return _statuses(administrator, [*PAGES, *of_days, *facts["other_pages"]])


def _token_rights(token: str) -> dict[str, int]:
    """An empty record gets 400 from whoever may write, and stores nothing."""
    api = visitor(token)
    return {
        "read": api.get("/api/v1/canals/").status_code,
        "write": api.post("/api/v1/canals/", {}, "application/json").status_code,
    }


def _printed_times(api: Client, facts: Facts) -> dict[str, Any]:
    printed = {day: _times_in_pdf(api.get(f"/api/v1/schedules/{day}/orders.pdf")) for day in facts["issued_days"]}
    for name, link in facts["links"].items():
        printed[f"page of {name}"] = _times_by_sector(Page(visitor().get(link)).text)
        for day in facts["issued_days"]:
            printed[f"{day} of {name}"] = _times_in_pdf(visitor().get(f"{link}{day}.pdf"))
    return {where: times for where, times in printed.items() if times}


def _times_in_pdf(response: Any) -> dict[str, list[str]]:
    if response.status_code != 200:
        return {}
    times: dict[str, list[str]] = {}
    for page in PdfReader(io.BytesIO(response.getvalue())).pages:
        times |= _times_by_sector(page.extract_text())
    return times


def _times_by_sector(text: str) -> dict[str, list[str]]:
    """The times of day that follow each sector's name, whatever words stand between."""
    times: dict[str, list[str]] = {}
    _before, *parts = re.split(f"({SECTOR})", text)
    for sector, following in zip(parts[::2], parts[1::2], strict=True):
        for time in re.findall(r"\d\d:\d\d", following):
            times.setdefault(sector, []).append(time)
    return times


def block_name(sector: str, start: dt.datetime, end: dt.datetime) -> str:
    return f"{sector} from {start.astimezone(dt.UTC)} to {end.astimezone(dt.UTC)}"


def _calendar(link: str) -> list[str]:
    """Each block that the feed tells a farmer to run."""
    response = visitor().get(f"{link}calendar.ics")
    if response.status_code != 200:
        return []
    blocks = []
    for event in Calendar.from_ical(response.getvalue()).walk("VEVENT"):
        sector = re.search(SECTOR, str(event.get("summary")))
        if sector and event.get("status") != "CANCELLED":
            blocks.append(block_name(sector[0], event.start, event.end))
    return sorted(blocks)


def _draft(administrator: Client, api: Client, day: str) -> dict[str, Any]:
    sectors = [line["sector"] for order in _json(api, f"schedules/{day}/orders/") for line in order["lines"]]

    def placements() -> dict[int, Any]:
        forms = {sector: Page(administrator.get(f"/days/{day}/sectors/{sector}/")).inputs for sector in sectors}
        return {
            sector: {"windows": form.get("window"), "is_pinned": "pinned" in form} for sector, form in forms.items()
        }

    before = placements()
    submit(administrator, f"/days/{day}/", f"/days/{day}/draft/", reason="Aprovado")
    return {
        "placements": before,
        "issued": {
            "version": _json(api, f"schedules/{day}/").get("version"),
            "orders": _json(api, f"schedules/{day}/orders/"),
            "placements": placements(),
        },
    }
