"""The first release kept no former names. Its orders, stored files and audit trail tell what they were."""

import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.db import migrations

from irrigation.tables import demand, register
from irrigation.tables.directory import plain
from irrigation.tables.messages import TableError
from irrigation.tables.records import MAX_NAME, Sheet


def mark_erased_farmers(apps: Any, schema_editor: Any) -> None:
    """Unless someone has named the record again since."""
    farmers = apps.get_model("district", "Farmer").objects
    for subject in apps.get_model("access", "Change").objects.filter(action="erased").values_list("subject", flat=True):
        number = subject.rpartition("#")[2]
        if number.isdecimal():
            farmers.filter(pk=number, name__endswith=f" {number}").update(is_erased=True)


def names_from_orders(apps: Any, schema_editor: Any) -> None:
    former_name = apps.get_model("district", "FormerName")
    for model, owner in ("ServiceOrder", "farmer"), ("ServiceOrder", "property"), ("OrderLine", "sector"):
        rows = apps.get_model("scheduling", model).objects.exclude(**{owner: None}).order_by()
        former_name.objects.bulk_create(
            former_name(name=printed, **{f"{owner}_id": pk})
            for pk, printed, present in rows.values_list(owner, f"{owner}_name", f"{owner}__name").distinct()
            if printed and printed != present
        )


def names_from_files(apps: Any, schema_editor: Any) -> None:
    """A sheet registered each farmer that it named. So a name that nobody has now is the holder's old one."""
    former_names = apps.get_model("district", "FormerName").objects
    farmers, lots = apps.get_model("district", "Farmer").objects, apps.get_model("district", "Property").objects
    living = farmers.filter(is_erased=False)
    if not living.exists():
        return
    by_code = {code.casefold(): pk for code, pk in living.exclude(code="").values_list("code", "pk")}
    by_lot = {
        plain(lot): farmer_id
        for lot, farmer_id in [
            *former_names.filter(property__farmer__in=living).values_list("name", "property__farmer"),
            *lots.filter(farmer__in=living).values_list("name", "farmer"),
        ]
    }
    known = {
        plain(name)
        for rows in (farmers, former_names.exclude(farmer=None))
        for name in rows.values_list("name", flat=True)
    }
    found = {
        (by_code.get(code.casefold()) or by_lot.get(plain(lot)), name[:MAX_NAME])
        for name, lot, code in _farmers_in_files(apps)
        if plain(name) not in known
    }
    for farmer_id, name in sorted(pair for pair in found if pair[0]):
        former_names.create(farmer_id=farmer_id, name=name)


def _farmers_in_files(apps: Any) -> Iterator[tuple[str, str, str]]:
    """Each one's name, lot and code."""
    uploads = apps.get_model("district", "Upload").objects.filter(is_imported=True, names_farmers=True)
    column_names = apps.get_model("district", "ColumnName").objects
    for pk, kind in uploads.exclude(packed=None).values_list("pk", "kind"):
        meanings = dict(column_names.filter(kind=kind).values_list("title", "field"))
        vocabulary = (demand if kind == "demand" else register).VOCABULARY.mapped(meanings)
        with suppress(TableError):
            for record in Sheet(zlib.decompress(uploads.get(pk=pk).packed), vocabulary).records:
                if name := record.text("farmer"):
                    yield name, record.text("property") or record.text("sector"), record.text("code")


class Migration(migrations.Migration):
    dependencies = [("district", "0002_farmer_names"), ("access", "0001_initial"), ("scheduling", "0001_initial")]

    operations = [
        migrations.RunPython(mark_erased_farmers, migrations.RunPython.noop),
        migrations.RunPython(names_from_orders, migrations.RunPython.noop),
        migrations.RunPython(names_from_files, migrations.RunPython.noop),
    ]
