"""A district small enough to check by hand."""

import datetime as dt
from contextlib import contextmanager
from decimal import Decimal
from io import BytesIO
from unittest import mock
from zoneinfo import ZoneInfo

import zxingcpp
from django.contrib.auth.models import User
from pypdf import PdfReader

from irrigation.access.roles import give_role
from irrigation.district.imports.demand_import import import_demand
from irrigation.district.imports.uploads import SentFile
from irrigation.district.models import District
from irrigation.district.new_district import create_simple_district
from scheduling.models import Run
from scheduling.runs.worker import run_here

DATE = dt.date(2027, 3, 9)  # a Tuesday
DAY = dt.timedelta(days=1)
HEADER = "Lote;Irrigante;Setor;Vazão (m³/h);Potência (kW);Horas\n"
# The outorga of 50 m³/h holds all three at once, so all 9 hours fit in the cheap band: 170 m³ and 51 kWh.
SHEET = HEADER + "Lote 1;Ana;Setor 1;10;3;4\nLote 1;Ana;Setor 2;20;6;2\nLote 2;José;Setor 1;30;9;3\n"


def at(hour, minute=0, date=DATE, zone="America/Sao_Paulo"):
    return dt.datetime.combine(date, dt.time(hour, minute), ZoneInfo(zone)).astimezone(dt.UTC)


def make_district(flow_limit=50, **fields):
    return create_simple_district(District(**{"name": "Jaíba", **fields}), Decimal(flow_limit))


def sent(text, **options):
    return SentFile(text.encode(), "sheet.csv", "maria", **options)


def load_demand(sheet=SHEET, date=DATE, **options):
    return import_demand(sent(sheet, **options), date)


def issue_day(date=DATE, **fields):
    return run_here(Run(date=date, author="maria", **fields)).schedule


def make_user(name="operator", role="operator", **fields):
    user = User(username=name, **fields)
    give_role(user, role)
    user.save()
    return user


def pdf_pages(response):
    assert response["Content-Type"] == "application/pdf"
    return [page.extract_text() for page in PdfReader(BytesIO(response.getvalue())).pages]


@contextmanager
def qr_codes():
    """Collects the text of each one that is printed."""
    codes, make = [], zxingcpp.create_barcode

    def recording(text, *arguments, **options):
        codes.append(text)
        return make(text, *arguments, **options)

    with mock.patch.object(zxingcpp, "create_barcode", recording):
        yield codes
