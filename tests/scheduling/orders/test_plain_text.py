import pytest
from django.utils import translation
from django.utils.safestring import SafeData

from irrigation.district.models import Restriction
from scheduling.models import OrderLine
from scheduling.orders.plain_text import orders_as_text
from tests.factories import HEADER, at, issue_day, load_demand

LINK = "https://district.example/f/key/?d=1&v=2"
ENGLISH = f"""\
Jaíba
Irrigation of Tuesday, 9 Mar 2027

A <b> & Cia: order no. 1, version 1
The district's volume cut by 5 per cent, all day: Portaria 9.

21:00 Turn on sector Norte
06:00 Turn off sector Norte (Wednesday)

Norte: 9 h · 90 m³.

B: order no. 2, version 1
The district's volume cut by 5 per cent, all day: Portaria 9.
No irrigation on this day.
Sul: Do not turn on. 2 h not served: its flow is above the whole outorga.

{LINK}"""


@pytest.fixture
def issued(district):
    load_demand(HEADER + "A <b> & Cia;Ana;Norte;10;3;9\nB;Ana;Sul;51;3;2")
    Restriction.objects.create(kind="volume-cut", amount=5, starts=at(0), reason="Portaria 9")
    return issue_day()


def text_of(district, schedule):
    return orders_as_text(district, list(schedule.orders.all()), LINK)


def test_the_whole_text(district, issued):
    assert text_of(district, issued) == ENGLISH


def test_the_text_is_in_the_active_language(district, issued):
    with translation.override("pt-br"):
        assert "\n06:00 Desligar o setor Norte (quarta)\n" in text_of(district, issued)


def test_a_line_gives_its_time_and_volume_and_then_its_depth(district, issued):
    OrderLine.objects.filter(sector_name="Norte").update(windows=0b1011, depth_mm=4.56)
    line = "Norte: 3 h · 30 m³ · 4.6 mm."
    assert line in text_of(district, issued).splitlines()


def test_a_page_would_still_escape_the_text(district, issued):
    assert not isinstance(text_of(district, issued), SafeData)
