"""Add the series beside the names that it replaces. PostgreSQL cannot alter a table in the transaction that fills it,
so filling it and dropping the names are migrations of their own."""

import django.db.models.deletion
from django.db import migrations, models

import irrigation.district.models.records


class Migration(migrations.Migration):
    dependencies = [("district", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="TariffSeries",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "is_default",
                    models.BooleanField(default=False, verbose_name="default: for every lot that names no other"),
                ),
                ("was_default_until", models.DateTimeField(blank=True, editable=False, null=True)),
            ],
            options={
                "verbose_name": "tariff",
                "verbose_name_plural": "tariffs",
                "ordering": ["key", "id"],
                "constraints": [
                    models.UniqueConstraint(fields=("name",), name="tariff_name_once"),
                    models.UniqueConstraint(
                        condition=models.Q(("is_default", True)), fields=("is_default",), name="one_default"
                    ),
                ],
            },
        ),
        migrations.AddField(
            model_name="tariff",
            name="series",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tariffs",
                to="district.tariffseries",
            ),
        ),
        migrations.RenameField(model_name="property", old_name="tariff", new_name="tariff_name"),
        migrations.AddField(
            model_name="property",
            name="tariff",
            field=models.ForeignKey(
                blank=True,
                help_text="Blank means the default.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="properties",
                to="district.tariffseries",
                verbose_name="tariff",
            ),
        ),
    ]
