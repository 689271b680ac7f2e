"""Live through a few days in two made-up districts. `pin` runs this inside a release, and no test does.

Each function returns the district's facts.json.
"""

import datetime as dt
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import time_machine
from celery import current_app
from django.apps import apps
from django.contrib.auth import get_user_model

from .browsing import Page, command_output, logged_in, submit, visitor

# Nothing public sends the outbox or gives a link's key, so a later release may need other internal names in this file.
SEND_MAIL = "scheduling.outbox:send_due"
TELL_OPERATORS = "scheduling.outbox:tell_operators"
FARMER_MODEL, LOT_MODEL = "district.Farmer", "district.Property"

PASSWORDS = {"alice": "três rios e um canal", "otavio": "bomba-dágua-27", "vera": "só de olhar 2027"}
REFUSED_ADDRESS = "bento@district.test"  # by the mail server
MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY = (f"2027-03-{day:02}" for day in range(8, 14))
NEXT_MONDAY = "2027-03-15"

REGISTER = f"""\
Lote;Irrigante;Código do irrigante;E-mail;Telefone;Canal;Tarifa;Setor;Vazão (m³/h);Potência (kW);Bomba
Lote 1;Ana Conceição;A1;ana@district.test;(38) 99999-0001;CS-1;;Setor 1A;12,5;3,7;B1
Lote 1;Ana Conceição;A1;ana@district.test;(38) 99999-0001;CS-1;;Setor 1B;20;6;B1
Lote 2;Bento D'Ávila;B2;{REFUSED_ADDRESS};;CS-2;Cooperativa;Setor 2A;30;9;
Lote 3;Célia Vendedora;C3;celia@district.test;;CS-1;;Setor 3A;15;4,5;
Lote 4;Davi Apagado;D4;davi@district.test;(38) 99999-0004;CS-1;;Setor 4A;10;3;
Lote 5;;;;;CS-1;Cooperativa;Setor 5A;18;5,5;
"""
HOURS = {
    "Lote 1;Ana Conceição;Setor 1A": 4,
    "Lote 1;Ana Conceição;Setor 1B": 7,
    "Lote 2;Bento D'Ávila;Setor 2A": 6,
    "Lote 3;;Setor 3A": 5,
    "Lote 4;;Setor 4A": 2,
    "Lote 5;;Setor 5A": 3,
}


class Office:
    """A new district, and the people who keep it."""

    def __init__(self, name: str, clock: Any) -> None:
        self.clock = clock
        command_output("init_district", "--name", name, "--flow-limit", 60)
        get_user_model().objects.create_superuser("alice", "alice@district.test", PASSWORDS["alice"])
        self.browser = logged_in("alice", PASSWORDS["alice"])
        self.tokens = {role: self.new_token(role, role) for role in ("operator", "viewer")}
        self.api = visitor(self.tokens["operator"])
        current_app.conf.task_always_eager = True

    def move_to(self, day: str, time: str) -> None:
        self.clock.move_to(dt.datetime.fromisoformat(f"{day}T{time}-03:00"))

    def new_token(self, name: str, role: str) -> str:
        return command_output("create_token", name, "--role", role).strip()

    def save(self, route: str, **fields: object) -> Any:
        """Add a record or, if the route ends in an id, change it."""
        send = self.api.patch if route[-1].isdigit() else self.api.post
        response = send(f"/api/v1/{route}/", fields, "application/json")
        assert response.status_code < 300, response.content
        return response.json()["id"]

    def id_of(self, route: str, name: str) -> Any:
        return self.api.get(f"/api/v1/{route}/", {"name": name}).json()["results"][0]["id"]

    def post(self, route: str, **fields: object) -> None:
        response = submit(self.browser, route, route, **fields)
        assert response.status_code == 302, Page(response).text

    def import_sheet(self, kind: str, text: str, *options: str) -> None:
        file = Path(f"{kind}.csv")
        file.write_text(text, encoding="utf-8")
        command_output("import_data", kind, file, *options)

    def import_demand(self, day: str, hours: dict[str, int]) -> None:
        rows = "".join(f"{sector};{count}\n" for sector, count in hours.items())
        self.import_sheet("demand", "Lote;Irrigante;Setor;Horas\n" + rows, "--date", day)

    def plan(self, day: str, **fields: object) -> None:
        submit(self.browser, f"/days/{day}/", f"/days/{day}/runs/", method="auto", seconds=2, **fields)

    def move_sector(self, day: str, name: str, windows: list[int], **fields: object) -> None:
        self.post(f"/days/{day}/sectors/{self.id_of('sectors', name)}/", window=windows, **fields)

    def facts(self, **facts: object) -> dict[str, Any]:
        holders = [*apps.get_model(FARMER_MODEL).objects.all(), *apps.get_model(LOT_MODEL).objects.all()]
        return {
            "now": dt.datetime.now(dt.UTC).isoformat(),
            "administrator": "alice",
            "passwords": {user.username: PASSWORDS[user.username] for user in get_user_model().objects.all()},
            "tokens": self.tokens,
            "links": {holder.name: _link(holder) for holder in holders if not getattr(holder, "farmer", None)},
            **facts,
        }


def _link(holder: Any) -> str:
    return f"/f/{holder.link_key}/"


@contextmanager
def _office(name: str) -> Iterator[Office]:
    with time_machine.travel(dt.datetime.fromisoformat("2027-03-07T15:00-03:00"), tick=False) as clock:
        yield Office(name, clock)


def _bands(day_price: float, night_price: float, water_price: float = 0, closes_peak: bool = False) -> list[Any]:
    by_day = {"energy_price": day_price, "water_price": water_price}
    return [
        {"starts": "06:00", "ends": "17:00", **by_day},
        {"starts": "17:00", "ends": "20:00", "days": "working", "is_closed": closes_peak, **by_day},
        {"starts": "17:00", "ends": "20:00", "days": "off", **by_day},
        {"starts": "20:00", "ends": "21:30", **by_day},
        {"starts": "21:30", "ends": "06:00", "energy_price": night_price, "water_price": water_price},
    ]


def district() -> dict[str, Any]:
    """A week with one of everything."""
    with _office("Perímetro São João") as office:
        _add_people(office)
        _add_rules(office)
        _add_land(office)
        erased_link = _monday_and_an_erasure(office)
        _tuesday_with_a_sale_and_a_new_lot(office)
        _wednesday_with_a_shut_canal(office)
        _days_to_come(office)
        office.move_to(WEDNESDAY, "15:00")
        uploads = apps.get_model("district.Upload").objects.order_by("pk")
        facts = office.facts(
            issued_days=[MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY],
            days_to_come=[THURSDAY, FRIDAY, SATURDAY],
            draft_day=FRIDAY,
            unplanned_day=NEXT_MONDAY,
            has_weather=True,
            original_files=[f"/files/{upload.pk}/" for upload in uploads],
            other_pages=[f"/register/sectors/{office.id_of('sectors', 'Setor 6A')}/balance/"],
        )
        facts["links"]["from before the erasure"] = erased_link
        return facts


def _add_people(office: Office) -> None:
    for name, role in ("otavio", "operator"), ("vera", "viewer"):
        passwords = {"password1": PASSWORDS[name], "password2": PASSWORDS[name]}
        office.post(
            "/access/users/new/", username=name, email=f"{name}@district.test", role=role, is_active=1, **passwords
        )
    office.tokens["revoked"] = office.new_token("old", "operator")
    office.post("/access/tokens/3/revoke/")


def _add_rules(office: Office) -> None:
    office.save("tariffs/1", name="Rural", valid_from="2026-01-01", bands=_bands(0.8, 0.3, 0.04, closes_peak=True))
    office.save("tariffs", name="Rural", is_default=True, valid_from=WEDNESDAY, bands=_bands(0.92, 0.31, 0.05, True))
    office.save("tariffs", name="Cooperativa", valid_until="2027-12-31", bands=_bands(0.7, 0.45))
    office.save("tariff-flags", name="Amarela", valid_from="2027-03-01", valid_until="2027-03-31", energy_price=0.01885)
    office.save("holidays", name="Padroeiro", date="2027-06-24")
    office.save("holidays", name="Inauguração", date="2027-08-03", is_yearly=False)
    months = [{"month": month, "flow": 60, "monthly_m3": 20000} for month in range(1, 13)]
    office.save("outorgas/1", name="Portaria 123/2026", valid_from="2026-07-01", yearly_m3=200000, months=months)


def _add_land(office: Office) -> None:
    station = office.save(
        "stations", name="A539", place="Mocambinho", latitude=-15.08, longitude=-44.01, altitude_m=454
    )
    settings = Page(office.browser.get("/rules/district/")).inputs
    settings = {name: values[0] for name, values in settings.items()}
    settings |= {"holiday_region": "BR-MG", "currency": "R$", "time_zone": "America/Sao_Paulo", "station": station}
    office.post("/rules/district/", **settings, language="pt-br", at_cutoff="reuse", refill="daily")
    main_canal = office.save("canals", name="CP", capacity_m3h=500)
    office.save("canals", name="CS-1", parent=main_canal, capacity_m3h=55.5)
    office.save("canals", name="CS-2", parent=main_canal)
    office.import_sheet("register", REGISTER)
    apps.get_model("district.ColumnName").objects.create(kind="demand", title="Gleba", field="property")
    office.save(f"sectors/{office.id_of('sectors', 'Setor 3A')}", allowed_hours="18:00-06:00", max_blocks=1)
    ana = office.id_of("farmers", "Ana Conceição")
    lot = office.save("properties", name="Lote 6", farmer=ana, station=station)
    field = {"crop": 1, "soil": 1, "planted_on": "2027-01-25", "area_ha": 1.5}
    office.save("sectors", name="Setor 6A", property=lot, flow_m3h=16, power_kw=5, **field)
    _import_weather(office, range(1, 7))


def _import_weather(office: Office, days: range) -> None:
    rows = "".join(f"2027-03-{day:02};{'6,5' if day == 3 else 0};{31 + day % 3},4;{19 + day % 2},2\n" for day in days)
    office.import_sheet("weather", "date;rain_mm;tmax_c;tmin_c\n" + rows, "--station", "A539")


def _start_day(office: Office, day: str, hours: dict[str, int]) -> None:
    office.import_demand(day, hours)
    office.post(f"/days/{day}/demand/", compute=1)
    office.plan(day)


def _monday_and_an_erasure(office: Office) -> str:
    """Returns the link that the erased farmer had."""
    office.move_to(MONDAY, "02:00")
    _import_weather(office, range(7, 8))
    _start_day(office, MONDAY, HOURS)
    pkgutil.resolve_name(TELL_OPERATORS)(dt.date.fromisoformat(MONDAY), "weather", "O tempo de ontem não chegou.")
    office.move_to(MONDAY, "02:01")
    pkgutil.resolve_name(SEND_MAIL)()
    farmer = apps.get_model(FARMER_MODEL).objects.get(code="D4")
    office.post(f"/register/farmers/{farmer.pk}/erase/")
    return _link(farmer)


def _tuesday_with_a_sale_and_a_new_lot(office: Office) -> None:
    office.move_to(TUESDAY, "04:00")
    buyer = office.save("farmers", name="Eva Compradora", email="eva@district.test")
    office.save(f"properties/{office.id_of('properties', 'Lote 3')}", farmer=buyer)
    _import_weather(office, range(8, 9))
    _start_day(office, TUESDAY, HOURS)
    office.move_to(TUESDAY, "05:00")
    lot = office.save("properties", name="Lote 7", farmer=office.save("farmers", name="Fábio Novo"))
    office.save("sectors", name="Setor 7A", property=lot, flow_m3h=8, power_kw=2.2)
    office.import_demand(TUESDAY, HOURS | {"Lote 7;Fábio Novo;Setor 7A": 3})
    office.plan(TUESDAY, reason="Lote novo", keeps_orders=1)
    office.move_to(TUESDAY, "09:00")
    pkgutil.resolve_name(SEND_MAIL)()
    ana = apps.get_model(FARMER_MODEL).objects.get(code="A1")
    reported = visitor().post(f"{_link(ana)}{MONDAY}/{office.id_of('properties', 'Lote 1')}/missed/")
    assert reported.status_code == 302


def _wednesday_with_a_shut_canal(office: Office) -> None:
    office.move_to(WEDNESDAY, "02:00")
    _import_weather(office, range(9, 10))
    _start_day(office, WEDNESDAY, HOURS)
    office.move_to(WEDNESDAY, "10:30")
    period = {"starts": f"{WEDNESDAY}T14:00-03:00", "ends": f"{FRIDAY}T02:00-03:00"}
    office.save(
        "restrictions", kind="canal-shut", canal=office.id_of("canals", "CS-2"), reason="Comporta quebrada", **period
    )
    office.plan(WEDNESDAY, reason="Canal fechado")
    pkgutil.resolve_name(SEND_MAIL)()


def _days_to_come(office: Office) -> None:
    """Thursday is moved by hand, Friday keeps a draft, and Saturday's demand changes after it is issued."""
    office.move_to(WEDNESDAY, "11:00")
    for day in THURSDAY, FRIDAY, SATURDAY:
        _start_day(office, day, HOURS)
    office.move_to(WEDNESDAY, "11:30")
    office.move_sector(THURSDAY, "Setor 4A", [2, 5])
    submit(office.browser, f"/days/{THURSDAY}/", f"/days/{THURSDAY}/draft/", reason="A pedido")
    office.move_sector(FRIDAY, "Setor 5A", [1, 2, 3], pinned=1)
    office.move_sector(FRIDAY, "Setor 4A", [7, 8], pinned=1)
    sector = office.id_of("sectors", "Setor 4A")
    office.post(f"/days/{SATURDAY}/demand/", sector=sector, **{f"hours{sector}": 5, f"was{sector}": 2})
    office.post(f"/days/{THURSDAY}/what-if/", method="auto", seconds=1, flow_m3h=40, tariff=3)
    office.import_demand(NEXT_MONDAY, HOURS)


def two_defaults() -> dict[str, Any]:
    """Two tariffs are marked default. Verde began later, so it is in force. A lot names each, and one names none."""
    with _office("Dois padrões") as office:
        office.save("tariffs/1", name="Verde", valid_from="2027-02-01", bands=_bands(0.9, 0.2, 0.05))
        office.save("tariffs", name="Azul", is_default=True, valid_from="2026-01-01", bands=_bands(0.5, 0.6, 0.11))
        for number, tariff in enumerate(["", "Verde", "Azul"], 1):
            lot = office.save("properties", name=f"Lote {number}", tariff=tariff)
            office.save("sectors", name=f"Setor {number}A", property=lot, flow_m3h=10, power_kw=3)
        for day in MONDAY, TUESDAY:
            office.import_demand(day, {f"Lote {number};;Setor {number}A": 3 for number in (1, 2, 3)})
        office.plan(MONDAY)
        return office.facts(
            issued_days=[MONDAY],
            days_to_come=[MONDAY],
            draft_day=None,
            unplanned_day=TUESDAY,
            has_weather=False,
            original_files=[],
            other_pages=[],
        )
