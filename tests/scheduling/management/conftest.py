from io import StringIO

import pytest
from django.core.management import call_command


@pytest.fixture
def manage():
    """Run a command here; gives its standard output and its standard error."""

    def call(*arguments):
        out, err = StringIO(), StringIO()
        call_command(*map(str, arguments), stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    return call
