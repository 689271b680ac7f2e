"""The real sheet of Jaíba. Its credit and its faults are in README.md, beside it."""

import datetime as dt
from decimal import Decimal
from pathlib import Path

from irrigation.access import audit
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.uploads import SentFile
from irrigation.district.models import District
from irrigation.district.new_district import create_simple_district

SHEET = Path(__file__).with_name("jaiba-sectors.csv")
FLOW_LIMIT_M3H = Decimal(33_000)  # assumed: the district's hourly limit is not published


def create_sample(today: dt.date) -> District:
    return create_simple_district(District(name="Jaíba", sample=District.Sample.JAIBA), FLOW_LIMIT_M3H)


def load_demand(date: dt.date) -> None:
    import_demand(SentFile(SHEET.read_bytes(), SHEET.name, audit.COMMAND, flow_unit="m3/h"), date)
