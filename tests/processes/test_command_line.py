import json
import os
import subprocess
import sys

import pytest

from irrigation.district.samples.jaiba import SHEET
from scheduling.solver import Plan, check_plan, parse_problem
from tests.processes.install import LATER, ROOT, Install

pytestmark = pytest.mark.processes


@pytest.fixture(scope="module")
def jaiba(tmp_path_factory):
    with Install(tmp_path_factory.mktemp("jaiba")) as install:
        install.manage("init_district", "--name", "Jaíba", "--flow-limit", 33000)
        install.manage("import_data", "demand", SHEET, "--date", LATER, "--flow-unit", "m3/h")
        install.manage("issue_schedule", "--date", LATER, "--seconds", 2)
        return install.export("problem"), install.export("plan")


def test_the_real_sheet_is_served_whole(jaiba):
    problem, plan = jaiba
    check_plan(parse_problem(problem), Plan(**plan))
    assert len(plan["windows"]) == 1144
    assert sum(map(len, plan["windows"].values())) == 7471
    assert plan["unserved_hours"] == {}


def test_the_outside_judge_accepts_it(jaiba, judge):
    figures, broken = judge(*jaiba)
    assert broken == []
    assert figures["unserved_m3"] == 0


def test_a_refusal_has_a_message_and_no_traceback(install):
    done = install.run("issue_schedule", "--date", LATER)
    assert done.returncode == 1
    assert done.stdout == ""
    assert done.stderr.startswith("CommandError: There is no district yet")


def test_a_database_that_cannot_be_used_gives_no_traceback(install):
    install.folder.mkdir()
    (install.folder / "district.sqlite3").write_text("not a database" * 99)
    assert install.run("export_data", "plan").stderr.startswith("The database cannot be used: file is not a database")


def test_commands_speak_the_terminals_language(install):
    assert "Ainda não há distrito" in install.run("export_data", "plan", LANGUAGE="pt_BR").stderr


def test_solve_needs_no_database(install):
    plan = json.loads(install.manage("solve", ROOT / "tests/scheduling/solver/table-3-1.json", "--method", "grasp"))
    assert plan["status"] == "feasible"
    assert plan["iterations"] == 100
    assert not list(install.folder.glob("*.sqlite3"))


def test_the_demo_leaves_a_real_district_alone(install):
    install.init_with_demand()
    before = (install.folder / "district.sqlite3").read_bytes()
    done = install.run("demo", "--no-serve")
    assert done.returncode == 1
    assert "will not touch it" in done.stderr
    assert (install.folder / "district.sqlite3").read_bytes() == before


def test_each_install_has_a_secret_key_of_its_own_and_no_debug(tmp_path):
    def settings_of(folder):
        code = "from irrigation.settings import *; print(SECRET_KEY, DEBUG)"
        environment = os.environ | {"IRRIGATION_DATA_DIR": str(tmp_path / folder)}
        return subprocess.check_output([sys.executable, "-c", code], env=environment, cwd=ROOT, text=True).split()

    assert settings_of("a") == settings_of("a") != settings_of("b")
    assert settings_of("a")[1] == "False"


def test_the_web_process_does_not_load_numba(install):
    code = "import sys, irrigation.wsgi, irrigation.urls; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], env=install.environment, cwd=ROOT).strip() == b"False"
