import pytest

from irrigation.district import sheet_exports
from irrigation.district.imports.register_import import import_register
from irrigation.district.imports.uploads import FileRefusedError
from irrigation.district.models import Property
from irrigation.spreadsheets.writers import WRITERS
from tests.factories import sent
from tests.irrigation.district.test_register_import import exported

pytestmark = pytest.mark.usefixtures("district")
HEADER = "Lote;Setor;Vazão (m³/h);Potência (kW);Cota mensal (m³)\n"
REGISTER = HEADER + "A;1;10,5;3;1.500\nA;2;10;3;\nB;1;10;3;0\nC;1;10;3;\n"


def quotas():
    return dict(Property.objects.values_list("name", "monthly_quota_m3"))


@pytest.mark.parametrize("form", WRITERS)
def test_quotas_are_read_and_come_back_from_an_export(form):
    import_register(sent(REGISTER))
    content = exported(sheet_exports.register_table, form, "pt-br")
    Property.objects.update(monthly_quota_m3=None)
    import_register(content)
    assert quotas() == {"A": 1500, "B": 0, "C": None}


@pytest.mark.parametrize(
    ("rows", "words"),
    [("A;1;10;3;-5", "is negative"), ("A;1;10;3;500\nA;2;10;3;600", "differs"), ("A;1;10;3;1.500", "may mean")],
)
def test_a_doubtful_quota_is_refused(rows, words):
    with pytest.raises(FileRefusedError, match=words):
        import_register(sent(HEADER + rows))
