import pytest

pytest.register_assert_rewrite("tests.processes.days", "tests.processes.install")
