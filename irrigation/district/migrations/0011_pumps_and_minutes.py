import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import irrigation.district.models.pumps
import irrigation.district.models.records


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0010_timing_and_pump_defaults"),
    ]

    operations = [
        migrations.AddField(
            model_name="sector",
            name="position",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="Sectors with none come last, by name.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(999)],
                verbose_name="place in its pump's order",
            ),
        ),
        migrations.AddField(
            model_name="sectordemand",
            name="minutes",
            field=models.PositiveSmallIntegerField(default=0),
            preserve_default=False,
        ),
        migrations.CreateModel(
            name="Pump",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "in_order",
                    models.BooleanField(
                        blank=True,
                        choices=[(None, "as the district"), (True, "yes"), (False, "no")],
                        help_text="Each sector is finished before the next begins.",
                        null=True,
                        verbose_name="sectors in order",
                    ),
                ),
                (
                    "max_starts",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Blank means the district's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(24),
                        ],
                        verbose_name="most starts a day",
                    ),
                ),
                (
                    "quiet_hours",
                    models.CharField(
                        blank=True,
                        help_text=(
                            "For a pump switched by hand, such as 23:00-05:00. It may run then, but is not switched."
                        ),
                        max_length=32,
                        validators=[irrigation.district.models.pumps.validate_one_stretch],
                        verbose_name="quiet hours",
                    ),
                ),
                (
                    "property",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pumps",
                        to="district.property",
                        verbose_name="lot",
                    ),
                ),
            ],
            options={
                "verbose_name": "pump",
                "verbose_name_plural": "pumps",
                "ordering": ["key", "id"],
                "constraints": [models.UniqueConstraint(fields=("property", "name"), name="pump_name_once_a_property")],
            },
        ),
    ]
