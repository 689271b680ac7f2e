"""A district small enough to check by hand."""

import datetime as dt
from decimal import Decimal
from io import BytesIO
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from pypdf import PdfReader

from irrigation.district.demand import import_demand
from irrigation.district.founding import found_district
from irrigation.district.models import District
from scheduling.runs import run_here

DATE = dt.date(2027, 3, 9)  # a Tuesday
DAY = dt.timedelta(days=1)
HEADER = "Lote;Irrigante;Setor;Vazão (m³/h);Potência (kW);Horas\n"
# The outorga of 50 m³/h holds all three at once, so all 9 hours fit in the cheap band: 170 m³ and 51 kWh.
SHEET = HEADER + "Lote 1;Ana;Setor 1;10;3;4\nLote 1;Ana;Setor 2;20;6;2\nLote 2;José;Setor 1;30;9;3\n"


def at(hour, minute=0, date=DATE, zone="America/Sao_Paulo"):
    return dt.datetime.combine(date, dt.time(hour, minute), ZoneInfo(zone)).astimezone(dt.UTC)


def make_district(flow_limit=50, **fields):
    return found_district(District(**{"name": "Jaíba", **fields}), Decimal(flow_limit))


def load_demand(sheet=SHEET, date=DATE, **options):
    return import_demand(sheet.encode(), "sheet.csv", date, **options)


def issue_day(date=DATE, method="grasp"):
    return run_here(date, method, 5).schedule


def make_user(name="operator"):
    return User.objects.create_user(name)


def pdf_pages(response):
    assert response["Content-Type"] == "application/pdf"
    return [page.extract_text() for page in PdfReader(BytesIO(response.getvalue())).pages]
