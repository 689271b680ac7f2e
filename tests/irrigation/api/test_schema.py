"""The API against its own schema, through the WSGI application."""

import pytest
import schemathesis
from django.core import signals
from django.db import close_old_connections, transaction
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from irrigation.district.models import (
    Canal,
    Crop,
    Event,
    Farmer,
    Holiday,
    Outorga,
    Property,
    Restriction,
    Sector,
    Soil,
    Station,
    Tariff,
    TariffFlag,
    WaterRequest,
)
from irrigation.wsgi import application
from scheduling.models import Run
from tests.factories import DATE, DAY, at
from tests.support.api import ROOT

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
EXAMPLES = 6
MODELS_BY_PREFIX = {
    "farmers": Farmer,
    "properties": Property,
    "sectors": Sector,
    "canals": Canal,
    "crops": Crop,
    "soils": Soil,
    "stations": Station,
    "tariffs": Tariff,
    "tariff-flags": TariffFlag,
    "holidays": Holiday,
    "outorgas": Outorga,
    "restrictions": Restriction,
    "runs": Run,
    "requests": WaterRequest,
    "events": Event,
}


def test_the_schema_is_valid_and_made_without_a_warning(api, capsys):
    GENERATOR_STATS.reset()
    schema = api.read("schema/").json()
    validate_schema(schema)
    assert not GENERATOR_STATS, capsys.readouterr().err
    assert schema["openapi"].startswith("3.")
    (date,) = schema["paths"][ROOT + "schedules/{date}/"]["get"]["parameters"]
    assert date["schema"] == {"type": "string", "format": "date"}


@pytest.fixture
def schema(api, ids):
    """Django's client puts these signals back, so it is used first. They would close the test's connection."""
    loaded = schemathesis.openapi.from_dict(api.read("schema/").json())
    loaded.app = application
    for signal in signals.request_started, signals.request_finished:
        signal.disconnect(close_old_connections)
    yield loaded
    for signal in signals.request_started, signals.request_finished:
        signal.connect(close_old_connections)


@pytest.fixture
def ids(api, schedule):
    """A record of each kind, so that requests get past the look-up."""
    Canal.objects.create(name="CP")
    Holiday.objects.create(name="Padroeira", date=DATE)
    TariffFlag.objects.create(name="Amarela")
    Restriction.objects.create(kind="no-abstraction", starts=at(12), ends=at(13))
    Event.objects.create(kind="rain", first_day=DATE + DAY, last_day=DATE + DAY)
    api.send("requests/", {"property": "Lote 2", "kind": "skip", "first_day": str(DATE + DAY)})
    api.send("weather/?station=A539", [{"date": "2027-03-07", "rain_mm": 1.5}])
    return {prefix: model.objects.earliest("pk").pk for prefix, model in MODELS_BY_PREFIX.items()}


def test_no_request_fails_the_server_or_is_answered_off_the_schema(api, ids, schema):
    headers = {"Authorization": api.defaults["HTTP_AUTHORIZATION"]}
    statuses = set()

    def try_out(operation):
        real = {"date": str(DATE), "id": ids.get(operation.path.split("/")[3])}
        valid = operation.as_strategy(schemathesis.GenerationMode.POSITIVE)
        invalid = operation.as_strategy(schemathesis.GenerationMode.NEGATIVE)
        is_put = operation.method == "put"  # a PATCH goes through the same code, with fewer checks before it

        @settings(max_examples=2 if is_put else EXAMPLES, phases=[Phase.generate])
        @given(valid | invalid if operation.method == "post" else valid)
        def run(case):
            case.path_parameters = {name: real[name] for name in case.path_parameters or ()}
            with transaction.atomic():
                statuses.add(case.call_and_validate(headers=headers, checks=CHECKS).status_code)
                transaction.set_rollback(True)

        run()

    for operation in schema.get_all_operations():
        try_out(operation.ok())
    assert statuses >= {200, 201, 204, 400}
    assert 401 not in statuses
