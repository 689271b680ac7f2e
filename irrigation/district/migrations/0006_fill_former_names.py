"""The first release kept no former names. Its orders and audit trail tell what they were."""

from typing import Any

from django.db import migrations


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


class Migration(migrations.Migration):
    dependencies = [("district", "0005_former_names"), ("access", "0001_initial"), ("scheduling", "0001_initial")]

    operations = [
        migrations.RunPython(mark_erased_farmers, migrations.RunPython.noop),
        migrations.RunPython(names_from_orders, migrations.RunPython.noop),
    ]
