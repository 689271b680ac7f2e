import pytest

from irrigation.district.models import District, Farmer
from tests.factories import issue_day, load_demand
from tests.scheduling.messages.mail_steps import ANA, JOSE
from tests.servers import MailServer


@pytest.fixture
def server(district, settings):
    """A real mail server, with an issued day's two messages waiting for it."""
    District.objects.update(language="en")
    load_demand()
    Farmer.objects.filter(name="Ana").update(email=ANA)
    Farmer.objects.filter(name="José").update(email=JOSE)
    issue_day()
    with MailServer() as server:
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        settings.DEFAULT_FROM_EMAIL = "office@district.test"
        settings.PUBLIC_URL = "https://district.example"
        yield server
