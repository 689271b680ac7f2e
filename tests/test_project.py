"""Files that must agree with each other."""

import ast
import gettext
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from django.core.management import call_command
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from irrigation.config.databases import wal_is_safe
from tests.servers import missing

ROOT = Path(__file__).parents[1]
CATALOGUE = Path("locale/pt_BR/LC_MESSAGES")


def messages(path):
    with path.open("rb") as file:
        return {key: text for key, text in gettext.GNUTranslations(file)._catalog.items() if key}


@pytest.mark.parametrize("name", ["requirements.txt", "requirements-dev.txt"])
def test_the_requirements_pin_what_pyproject_asks(name):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    asked = project["dependency-groups"]["dev"] if "dev" in name else project["project"]["dependencies"]
    lines = [line for line in (ROOT / name).read_text().splitlines() if not line.lstrip().startswith("#")]
    pins = [re.match(r"([\w.-]+)==(\S+)", line).groups() for line in lines]
    for need in map(Requirement, asked):
        versions = [version for package, version in pins if package == canonicalize_name(need.name)]
        assert versions, need
        assert all(version in need.specifier for version in versions), need


def test_every_string_is_translated_and_compiled(tmp_path, monkeypatch, settings):
    if not shutil.which("msgfmt"):
        missing("gettext is not installed")
    for folder in ("irrigation", "scheduling", "templates", "locale"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.chdir(tmp_path)
    settings.LOCALE_PATHS = [tmp_path / "locale"]
    call_command("makemessages", locale=["pt_BR"], no_obsolete=True, no_wrap=True, verbosity=0)
    source = CATALOGUE / "django.po"
    for kind in ("--untranslated", "--only-fuzzy"):
        assert subprocess.check_output(["msgattrib", kind, source], text=True) == ""
    subprocess.run(["msgfmt", "--check-format", "-o", "fresh.mo", source], check=True)
    assert messages(ROOT / CATALOGUE / "django.mo") == messages(Path("fresh.mo"))


def test_no_string_hides_from_the_extractor():
    """xgettext does not look inside f-strings."""
    marked = {
        node.args[0].value
        for package in ("irrigation", "scheduling")
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("_", "gettext_noop")
        if isinstance(node.args[0], ast.Constant)
    }
    assert marked - messages(ROOT / CATALOGUE / "django.mo").keys() == set()


@pytest.mark.parametrize(
    ("version", "safe"),
    [((3, 40, 1), False), ((3, 44, 6), True), ((3, 45, 0), False), ((3, 50, 7), True), ((3, 51, 2), False)],
)
def test_the_write_ahead_log_is_used_only_where_it_is_mended(version, safe):
    assert wal_is_safe(version) is safe
