"""What holds for all pages alike."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from icalendar import Calendar

from irrigation.access.tokens import create_token
from irrigation.console.record_kinds import RECORD_KINDS
from irrigation.district.models import Canal, District, Farmer, Property, Sector
from scheduling.outlook import kept_week
from tests.factories import DATE, HEADER, SHEET, issue_day, load_demand, make_user, pdf_pages, qr_codes
from tests.support.pages import issue_draft, move, sheet_rows

DAY_PAGE = f"/days/{DATE}/"
MARKUP = '<b>Zé & "Filhos"</b>'
FORMULA = "=1+1"


def pages():
    sector = Sector.objects.order_by("pk").first()
    of_the_day = ["", "demand/", "orders/", "versions/", "what-if/", "events/", f"sectors/{sector.pk}/"]
    return [
        *(DAY_PAGE + tab for tab in of_the_day),
        f"{DAY_PAGE}sectors/{sector.pk}/pump/",
        *(f"/{kind.section}/{kind.slug}/" for kind in RECORD_KINDS),
        f"/register/sectors/{sector.pk}/",
        f"/register/lots/{sector.property_id}/",
        f"/register/farmers/{sector.property.farmer_id}/",
        f"/f/{sector.property.farmer.link_key}/",
        *(
            "/register/weekly/",
            "/requests/",
            f"/requests/lots/{sector.property_id}/",
            "/reports/",
            "/reports/week/",
            "/reports/volume/",
            "/files/",
            "/files/mail/",
            "/rules/district/",
        ),
    ]


def query_counts(client):
    counts = {}
    for path in [*pages(), DAY_PAGE + "orders.pdf", DAY_PAGE + "timetable.pdf", "/reports/properties.csv"]:
        kept_week._kept.clear()  # so that working it out is counted at both sizes
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200, path
        counts[path] = len(queries)
    return counts


def test_the_queries_do_not_grow_with_the_district(operator, schedule):
    Farmer.objects.update(email="farmer@example.org")
    canal = Canal.objects.create(name="C", capacity_m3h=50)
    move(operator, "Lote 2", [0, 1, 2])
    issue_draft(operator)
    small = query_counts(operator)
    load_demand(SHEET + "".join(f"L{number};F{number};S;1;0,3;2\n" for number in range(120)))
    Farmer.objects.update(email="farmer@example.org")
    Property.objects.update(canal=canal)
    Property.objects.filter(name__in=["L1", "L2", "L3"]).update(farmer=Farmer.objects.get(name="Ana"))
    issue_day()
    large = query_counts(operator)
    assert {path: count for path, count in large.items() if count > small[path]} == {}


def test_a_viewer_is_offered_no_change_and_no_private_link(client, schedule):
    client.force_login(make_user("viewer", "viewer"))
    key = Farmer.objects.get(name="Ana").link_key
    viewers_pages = [path for path in pages() if f"{DATE}/sectors" not in path and key not in path]
    for path in viewers_pages:
        response = client.get(path)
        assert response.status_code == 200, path
        assert not re.search(rf'<button class="(primary|danger)"|{key}', response.text), path


def files_and_answers():
    property_id = Property.objects.get(name="Lote 1").pk
    of_the_day = ["orders.pdf", f"orders/{property_id}.pdf", "timetable.pdf", "timetable.csv", "demand.csv"]
    of_the_api = ["farmers/", "properties/", f"schedules/{DATE}/orders/", f"schedules/{DATE}/orders.pdf"]
    return [
        *(DAY_PAGE + name for name in of_the_day),
        *("/api/v1/" + name for name in of_the_api),
        *("/register/all.csv", "/reports/properties.csv"),
    ]


@pytest.mark.parametrize(("role", "files_with_links"), [("viewer", 0), ("operator", 3)])
def test_only_an_operators_files_hold_private_links(client, schedule, role, files_with_links):
    client.force_login(make_user(role, role))
    key = Farmer.objects.get(name="Ana").link_key
    paths_with_links = []
    for path in files_and_answers():
        with qr_codes() as codes:
            response = client.get(path)
        assert response.status_code == 200, path
        texts = pdf_pages(response) if path.endswith(".pdf") else [response.getvalue().decode()]
        if key in "".join(texts + codes):
            paths_with_links.append(path)
    assert len(paths_with_links) == files_with_links, paths_with_links


@pytest.mark.parametrize(("role", "count"), [("viewer", 0), ("operator", 2)])
def test_only_an_operators_token_prints_qr_codes(client, schedule, role, count):
    headers = {"Authorization": f"Token {create_token('intec', role, 'maria')}"}
    with qr_codes() as codes:
        assert len(pdf_pages(client.get(f"/api/v1/schedules/{DATE}/orders.pdf", headers=headers))) == 2
    assert len(codes) == count


@pytest.fixture
def odd_names(operator, district):
    quoted = '"' + MARKUP.replace('"', '""') + '"'
    load_demand(HEADER + f"{quoted};{quoted};{quoted};10;3;2\n{FORMULA};{FORMULA};{FORMULA};10;3;2\n")
    District.objects.update(name=MARKUP)
    Property.objects.update(canal=Canal.objects.create(name=MARKUP, capacity_m3h=40))
    issue_day(reason=MARKUP)
    assert "&lt;b&gt;Zé" in move(operator, MARKUP, [0, 1], MARKUP).text
    issue_draft(operator, reason=MARKUP)


def test_names_stay_text_on_pages(operator, odd_names):
    for path in pages():
        text = operator.get(path).text
        assert "&lt;b&gt;Zé &amp; &quot;Filhos&quot;&lt;/b&gt;" in text, path
        assert "<b>Zé" not in text, path


def test_names_stay_text_in_files(operator, odd_names):
    for name in "orders.pdf", "timetable.pdf":
        text = "".join(pdf_pages(operator.get(DAY_PAGE + name)))
        assert MARKUP in text
        assert FORMULA in text
    feed = operator.get(f"/f/{Farmer.objects.get(name=MARKUP).link_key}/calendar.ics").content
    summaries = {str(event["summary"]) for event in Calendar.from_ical(feed).walk("VEVENT")}
    assert summaries == {f"{MARKUP}: {MARKUP}", f"CANCELLED: {MARKUP}: {MARKUP}"}
    for path in DAY_PAGE + "timetable", "/reports/properties":
        assert {MARKUP, FORMULA} <= {cell for row in sheet_rows(operator.get(path + ".xlsx")) for cell in row}
        text = operator.get(path + ".csv").getvalue().decode("utf-8-sig")
        assert FORMULA in text
        assert not re.search(r'(^|[;,])"?=', text, re.M)
