"""Commands and the API answer in English here, and what they leave on the pages is in the district's Portuguese."""

import pytest
from django.core.management import CommandError

from irrigation.access.models import Change
from irrigation.district.models import District, Farmer, Outorga, Upload
from scheduling.farmers.erasure import erase_farmer
from scheduling.models import Run
from scheduling.runs.worker import execute
from tests.factories import DATE, DAY, HEADER, load_demand, make_user
from tests.support.pages import submit, words

DAY_PAGE = f"/days/{DATE}/"
AUDIT_PAGE = "/access/audit/"
USUAL_SHEET = HEADER + "".join(f"Lote {number};Ana Lima;Setor 1;1;3;2\n" for number in range(1, 10))
DOUBTFUL_SHEET = (
    "Lote;Irrigante;Setor;Vazão (m³/h);Potência (kW);Horas;Data\n"
    "Lote 1;Ana Lyma;Setor 1;1;3;2;01/03/2027\n"
    "Lote 2;Pedro Rocha;Setor 1;1;3;2;01/03/2027\n"
    "Lote 3;Ana Lima;Setor 1;1;3;2;01/03/2027\n"
)
WARNINGS = {
    "The date column says": "A coluna de data",
    "far fewer than the usual": "bem menos que",
    "keep their registered farmer": "Ana Lyma",
    "pass to another farmer": "Pedro Rocha",
    "farmers who were erased": "apagados",
}


@pytest.fixture
def office(client, district):
    """An administrator who reads Portuguese."""
    client.force_login(make_user("chefe", "administrator"))
    return client


@pytest.fixture(params=["command", "API"])
def send(request, manage, api, tmp_path):
    """Imports a sheet in English, and returns the answer."""

    def by_command(kind, sheet):
        file = tmp_path / "planilha.csv"
        file.write_text(sheet)
        return "".join(manage("import_data", kind, file, "--date", DATE))

    def by_api(kind, sheet):
        path = f"demand/{DATE}/" if kind == "demand" else f"{kind}/"
        return api.send(path, sheet, content_type="text/csv").text

    return by_command if request.param == "command" else by_api


def test_a_files_warnings(office, send):
    load_demand(USUAL_SHEET, DATE - DAY)
    erase_farmer(Farmer.objects.get(properties__name="Lote 3"), "chefe")
    Farmer.objects.filter(is_erased=False).update(name="Ana Lymma")
    answer = send("demand", DOUBTFUL_SHEET)
    page = words(office.get(DAY_PAGE))
    assert [english for english in WARNINGS if english not in answer] == []
    assert [english for english in WARNINGS if english in page] == []
    assert [portuguese for portuguese in WARNINGS.values() if portuguese not in page] == []


@pytest.mark.parametrize(
    ("kind", "sheet", "english", "portuguese"),
    [
        ("demand", USUAL_SHEET, "Demand of 2027-03-09", "Demanda de 09/03/2027"),
        ("register", "Lote;Setor;Vazão (m³/h);Potência (kW)\nA;1;10;3\n", "Register. Farmers", "Cadastro. Irrigantes"),
        ("weather", "Data;Tmax;Tmin\n01/03/2027;30;20\n", "Weather of A1", "Clima de A1, de 01/03/2027"),
    ],
    ids=["demand", "register", "weather"],
)
def test_an_imports_summary(office, api, send, kind, sheet, english, portuguese):
    api.send("stations/", {"name": "A1"})
    assert english in send(kind, sheet)
    page = words(office.get(AUDIT_PAGE))
    assert english not in page
    assert portuguese in page


def test_an_english_district_stores_english_from_a_portuguese_terminal(district, send, monkeypatch):
    District.objects.update(language="en")
    monkeypatch.setenv("LANGUAGE", "pt_BR")
    send("demand", DOUBTFUL_SHEET)
    assert Upload.objects.get().doubts[0].startswith("The date column says")
    assert Change.objects.last().details.startswith("Demand of")


def test_issuing_by_command(office, manage):
    load_demand()
    answer, _warnings = manage("issue_schedule", "--date", DATE)
    page = words(office.get(AUDIT_PAGE))
    assert answer.startswith("Issued version 1")
    assert "versão 1 de 09/03/2027" in page
    assert "Programar e emitir, método habitual" in page


def test_tokens_and_records(office, manage, api):
    manage("create_token", "leitor", "--role", "viewer")
    canal = api.send("canals/", {"name": "Norte"}).json()
    api.send(f"canals/{canal['id']}/", {"name": "Sul"}, method="patch")
    farmer = api.send("farmers/", {"name": "Ana"}).json()
    api.send(f"farmers/{farmer['id']}/", method="delete")
    page = words(office.get(AUDIT_PAGE))
    assert "nome: Norte → Sul" in page
    assert page.count(f"irrigante #{farmer['id']}") == 2
    assert "viewer" not in page.lower()


def test_a_user_saved_on_an_english_page(office):
    office.cookies["django_language"] = "en"
    user = make_user("rui")
    submit(office, f"/access/users/{user.pk}/", {"email": "rui@example.org", "role": "viewer"})
    assert Change.objects.last().subject == "usuário rui"
    assert "role" not in Change.objects.last().details.lower()


def test_a_run_that_fails_by_command(office, manage, time_machine):
    load_demand()
    time_machine.shift(DAY + 3 * DAY / 24 - DAY / 24 / 60)  # a minute before the day's last hour
    with pytest.raises(CommandError, match="has no hour left to plan"):
        manage("issue_schedule", "--date", DATE, "--seconds", 120)
    page = words(office.get(DAY_PAGE))
    assert "has no hour left" not in page
    assert "O dia 09/03/2027 não tem" in page


def test_a_run_that_fails_for_a_program(office, api, monkeypatch):
    monkeypatch.setattr("scheduling.api.runs.dispatch", lambda run: None)
    load_demand()
    run_id = api.send("runs/", {"date": str(DATE)}).json()["id"]
    Outorga.objects.update(valid_until=DATE - DAY)
    execute(run_id)
    assert api.read(f"runs/{run_id}/").json()["error"] == "No outorga is valid on 2027-03-09."
    assert Run.objects.get().error.startswith("Nenhuma outorga")
    assert "No outorga" not in words(office.get(DAY_PAGE))


def test_a_failed_what_if_shows_its_error(office, schedule):
    run = Run.objects.create(date=DATE, author="chefe", language="en", purpose=Run.Purpose.WHAT_IF)
    Outorga.objects.update(valid_until=DATE - DAY)
    execute(run.pk)
    assert "Falhou. Nenhuma outorga" in words(office.get(f"{DAY_PAGE}what-if/"))
