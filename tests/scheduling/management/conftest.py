from io import StringIO

import pytest
from django.core.management import call_command


@pytest.fixture
def manage():
    """Runs a command in this process, and returns its standard output and its standard error."""

    def call(*arguments):
        out = StringIO()
        err = StringIO()
        call_command(*map(str, arguments), stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    return call
