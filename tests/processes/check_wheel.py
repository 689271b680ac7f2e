"""The wheel, as a user installs it. CI names this file: it compiles the solver afresh."""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from tests.processes.install import ROOT
from tests.servers import Process, fetch

pytestmark = pytest.mark.processes

FONT = "static/vendor/source-sans/SourceSansPro-Regular.ttf"


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT], check=True)
    [built] = folder.glob("*.whl")
    return built


def test_it_holds_every_file_that_the_product_reads(wheel):
    def names(*folders):
        found = (path for folder in folders for path in (ROOT / folder).rglob("*") if path.is_file())
        return {path.relative_to(ROOT).as_posix() for path in found if "__pycache__" not in path.parts}

    wanted = names("irrigation", "scheduling") | {f"irrigation/{n}" for n in names("templates", "static", "locale")}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == wanted
    assert {f"irrigation/{FONT}", "irrigation/locale/pt_BR/LC_MESSAGES/django.mo"} <= wanted


def test_an_install_from_a_git_url_has_its_files_too(tmp_path):
    options = ["-q", "--no-deps", "--no-build-isolation", "--no-compile", "--target", tmp_path]
    command = [sys.executable, "-m", "pip", "install", *options, f"git+{ROOT.as_uri()}"]
    subprocess.run(command, check=True)
    inside = [FONT, "templates/base.html", "locale/pt_BR/LC_MESSAGES/django.mo", "district/samples/jaiba-sectors.csv"]
    assert [name for name in inside if not (tmp_path / "irrigation" / name).is_file()] == []
    assert (tmp_path / "bin/irrigation").is_file()


def test_demo_and_serve_run_from_any_folder_and_write_only_to_the_data_folder(wheel, tmp_path):
    site, home, elsewhere = (tmp_path / name for name in ("site", "home", "elsewhere"))
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", site, wheel], check=True)
    home.mkdir()
    elsewhere.mkdir()
    installed = files_in(site)
    environment = {"PATH": os.environ["PATH"], "HOME": str(home), "PYTHONPATH": str(site), "LANGUAGE": "en"}
    environment["NUMBA_OPT"] = "0"  # where the solver is compiled to matters here, and not how fast it runs

    def start(*arguments):
        command = [sys.executable, site / "bin/irrigation", *arguments, "--port", 0]
        return Process(command, env=environment, cwd=elsewhere)

    with start("demo", "--sample", "jaiba") as demo:
        demo.wait_to_say("Password: ", seconds=600)
        address = re.search(r"Address: (\S+)", demo.output())[1]
        assert b'"issued": true' in fetch(address + "status")[1]
        assert b"Senha" in fetch(address + "login/")[1]
        assert fetch(address + FONT) == (200, (ROOT / FONT).read_bytes())
        data = {"IRRIGATION_DATA_DIR": str(home / ".irrigation/demo-jaiba")}
        command = [sys.executable, site / "bin/irrigation", "create_token", "check", "--role", "viewer"]
        token = subprocess.check_output(command, env=environment | data, cwd=elsewhere, text=True).strip()
        date = re.search(r"Planning (\S+)", demo.output())[1]
        status, pdf = fetch(f"{address}api/v1/schedules/{date}/orders.pdf", {"Authorization": f"Token {token}"})
        assert status == 200
        assert pdf[:5] == b"%PDF-"

    with start("serve") as server:
        server.wait_to_say("Address: ")
        assert fetch(re.search(r"http\S+/setup/\S+", server.output())[0])[0] == 200

    assert [path.name for path in home.iterdir()] == [".irrigation"]
    assert (home / ".irrigation/district.sqlite3").exists()
    assert files_in(elsewhere) == {}
    assert files_in(site) == installed
