"""Large files are printed by another process."""

import sqlite3
from contextlib import closing
from unittest import mock

import pytest
from django.db import connection

from irrigation.web import own_process
from scheduling.reports import order_downloads
from tests.factories import DATE, pdf_pages
from tests.support.schedules import canal_for

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def get_from_a_process(operator, monkeypatch, tmp_path):
    def get(path):
        monkeypatch.setattr(order_downloads, "MOST_ORDERS_IN_A_THREAD", -1)
        if connection.vendor == "sqlite":  # the tests' database is in memory, so the process is given a copy
            with closing(sqlite3.connect(tmp_path / "copy.sqlite3")) as copy:
                connection.connection.backup(copy)
            monkeypatch.setitem(connection.settings_dict, "NAME", tmp_path / "copy.sqlite3")
        with mock.patch.object(own_process.subprocess, "run", wraps=own_process.subprocess.run) as run:
            response = operator.get(path)
        assert run.called
        return response

    return get


@pytest.mark.parametrize(("name", "language"), [("orders.pdf?q=ana", "pt-br"), ("timetable.pdf", "en")])
def test_another_process_prints_the_same_pages(operator, schedule, get_from_a_process, name, language):
    operator.cookies["django_language"] = language
    from_a_thread = pdf_pages(operator.get(f"/days/{DATE}/{name}"))
    assert pdf_pages(get_from_a_process(f"/days/{DATE}/{name}")) == from_a_thread


def test_its_refusal_reaches_the_user(operator, schedule, get_from_a_process):
    path = f"/days/{DATE}/canals.pdf?canal={canal_for('Lote 1').pk}"
    status = operator.get(path).status_code
    response = get_from_a_process(path)
    assert response.status_code == status
    assert "No canal matches" in response.text
