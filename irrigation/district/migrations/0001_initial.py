import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="DayDemand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(unique=True)),
                ("digest", models.CharField(max_length=64)),
                ("source", models.CharField(max_length=255)),
                ("updated_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Farmer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120)),
            ],
        ),
        migrations.CreateModel(
            name="District",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=120)),
                ("time_zone", models.CharField(default="America/Sao_Paulo", max_length=64)),
                ("day_start_hour", models.PositiveSmallIntegerField(default=6)),
                ("currency", models.CharField(blank=True, max_length=8)),
                (
                    "sample",
                    models.CharField(blank=True, choices=[("made-up", "made-up"), ("jaiba", "jaiba")], max_length=16),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_district"),
                    models.CheckConstraint(
                        condition=models.Q(("day_start_hour__lt", 24)), name="day_starts_at_an_hour"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Outorga",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("valid_from", models.DateField(blank=True, null=True)),
                ("valid_until", models.DateField(blank=True, null=True)),
                ("name", models.CharField(max_length=120)),
            ],
            options={
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("valid_from__lte", models.F("valid_until"))),
                        name="outorga_begins_before_it_ends",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Property",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, unique=True)),
                (
                    "farmer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="properties",
                        to="district.farmer",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "properties",
            },
        ),
        migrations.CreateModel(
            name="Sector",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("flow_m3h", models.DecimalField(decimal_places=3, max_digits=10)),
                ("power_kw", models.DecimalField(decimal_places=3, max_digits=10)),
                ("name", models.CharField(max_length=120)),
                ("added_for", models.DateField(blank=True, editable=False, null=True)),
                (
                    "property",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sectors",
                        to="district.property",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="SectorDemand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("flow_m3h", models.DecimalField(decimal_places=3, max_digits=10)),
                ("power_kw", models.DecimalField(decimal_places=3, max_digits=10)),
                ("hours", models.PositiveSmallIntegerField()),
                (
                    "day",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rows",
                        to="district.daydemand",
                    ),
                ),
                (
                    "sector",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="demands", to="district.sector"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Tariff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("valid_from", models.DateField(blank=True, null=True)),
                ("valid_until", models.DateField(blank=True, null=True)),
                ("name", models.CharField(max_length=120)),
            ],
            options={
                "abstract": False,
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("valid_from__lte", models.F("valid_until"))),
                        name="tariff_begins_before_it_ends",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="TariffBand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("starts", models.TimeField()),
                ("ends", models.TimeField()),
                ("energy_price", models.DecimalField(decimal_places=6, max_digits=12)),
                ("water_price", models.DecimalField(decimal_places=6, max_digits=12)),
                (
                    "tariff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="bands", to="district.tariff"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="FlowLimit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.PositiveSmallIntegerField()),
                ("flow_m3h", models.DecimalField(decimal_places=3, max_digits=13)),
                (
                    "outorga",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="flow_limits", to="district.outorga"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("outorga", "month"), name="one_flow_limit_a_month"),
                    models.CheckConstraint(
                        condition=models.Q(("flow_m3h__gte", 0), ("month__range", (1, 12))), name="flow_limit_is_sane"
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="sector",
            constraint=models.CheckConstraint(
                condition=models.Q(("flow_m3h__gt", 0), ("power_kw__gte", 0)), name="sector_draws_water"
            ),
        ),
        migrations.AddConstraint(
            model_name="sector",
            constraint=models.UniqueConstraint(fields=("property", "name"), name="sector_name_once_a_property"),
        ),
        migrations.AddConstraint(
            model_name="sectordemand",
            constraint=models.CheckConstraint(
                condition=models.Q(("flow_m3h__gt", 0), ("power_kw__gte", 0)), name="sectordemand_draws_water"
            ),
        ),
        migrations.AddConstraint(
            model_name="sectordemand",
            constraint=models.UniqueConstraint(fields=("day", "sector"), name="one_demand_a_sector_and_day"),
        ),
        migrations.AddConstraint(
            model_name="sectordemand",
            constraint=models.CheckConstraint(condition=models.Q(("hours__lte", 24)), name="hours_fit_in_a_day"),
        ),
        migrations.AddConstraint(
            model_name="tariffband",
            constraint=models.CheckConstraint(
                condition=models.Q(("energy_price__gte", 0), ("water_price__gte", 0)), name="prices_are_not_negative"
            ),
        ),
    ]
