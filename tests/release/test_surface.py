"""No route, field, flag, setting or exported name of a release is lost."""

import json

import pytest
from django.urls import is_valid_path

from scheduling import solver
from tests.release import surface
from tests.release.browsing import command_output, visitor
from tests.release.comparing import losses, new_requirements
from tests.release.installs import Install
from tests.release.openapi import broken_promises
from tests.release.pinned import RELEASES, read_json


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


@pytest.fixture
def released(release):
    return read_json(release / "surface.json")


def test_no_route_is_lost(released):
    assert [address for address in released["routes"] if not is_valid_path(address)] == []


def test_the_api_keeps_every_promise_of_its_schema(release, admin_user):
    client = visitor()
    client.force_login(admin_user)
    schema = client.get("/api/v1/schema/", {"format": "json"}).json()
    assert broken_promises(read_json(release / "openapi.json.gz"), schema) == []


def test_no_command_flag_or_choice_is_lost(released):
    assert losses(released["commands"], surface.commands()) == []


def test_no_command_needs_a_new_argument(released):
    current = surface.commands()
    needed = {name: new_requirements(arguments, current[name]) for name, arguments in released["commands"].items()}
    assert {name: arguments for name, arguments in needed.items() if arguments} == {}


def test_every_setting_is_still_read(released, tmp_path):
    variables = {name: setting["value"] for name, setting in released["settings"].items()}
    shown = Install(tmp_path, variables=variables).manage("diffsettings")
    assert [name for name, setting in released["settings"].items() if setting["shown"] not in shown] == []


def test_the_solver_keeps_its_names_parameters_and_fields(released):
    assert losses(released["solver"], surface.solver_exports()) == []


def test_no_export_of_the_solver_needs_a_new_argument(released):
    current = surface.solver_exports()
    needed = {
        name: new_requirements(export.get("parameters", {}), current[name].get("parameters", {}))
        for name, export in released["solver"].items()
    }
    assert {name: parameters for name, parameters in needed.items() if parameters} == {}


def test_the_old_plan_passes_the_checker(release):
    solver.check_plan(solver.read_problem(release / "problem.json"), solver.Plan(**read_json(release / "plan.json")))


def test_the_old_problem_is_written_back_whole(release):
    written = json.loads(json.dumps(solver.dump_problem(solver.read_problem(release / "problem.json"))))
    assert losses(read_json(release / "problem.json"), written) == []


@pytest.fixture
def new_plan(release):
    return json.loads(command_output("solve", release / "problem.json", "--iterations", 5))


def test_the_old_problem_is_solved_with_the_same_shortage(release, new_plan):
    assert new_plan["unserved_hours"] == read_json(release / "plan.json")["unserved_hours"]


def test_a_plan_file_keeps_its_keys(release, new_plan):
    assert read_json(release / "plan.json").keys() <= new_plan.keys()
