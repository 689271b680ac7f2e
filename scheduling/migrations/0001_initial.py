import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("district", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Schedule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("volume_m3", models.DecimalField(decimal_places=3, max_digits=18)),
                ("energy_kwh", models.DecimalField(decimal_places=3, max_digits=18)),
                ("cost", models.DecimalField(decimal_places=2, max_digits=22)),
                ("hours", models.PositiveIntegerField()),
                ("unserved_hours", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("version", models.PositiveIntegerField()),
                ("is_current", models.BooleanField(default=True)),
                ("issued_at", models.DateTimeField()),
                ("demand_digest", models.CharField(max_length=64)),
                ("starts_at", models.DateTimeField()),
                ("time_zone", models.CharField(max_length=64)),
                ("currency", models.CharField(blank=True, max_length=8)),
                ("sector_count", models.PositiveIntegerField()),
                ("objective", models.FloatField()),
                ("lower_bound", models.FloatField(blank=True, null=True)),
                ("energy_prices", models.JSONField()),
                ("flow_limits", models.JSONField()),
                ("flows", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(db_index=True)),
                (
                    "origin",
                    models.CharField(
                        choices=[("night", "the nightly run"), ("operator", "an operator"), ("command", "a command")],
                        max_length=16,
                    ),
                ),
                ("language", models.CharField(max_length=8)),
                ("method", models.CharField(max_length=16)),
                ("seconds", models.FloatField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Waiting for a worker"),
                            ("running", "Planning"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=16,
                    ),
                ),
                ("attempt", models.PositiveSmallIntegerField(default=0)),
                ("lease_until", models.DateTimeField(blank=True, null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                ("elapsed", models.FloatField(default=0)),
                ("iterations", models.PositiveIntegerField(default=0)),
                ("objective", models.FloatField(blank=True, null=True)),
                ("lower_bound", models.FloatField(blank=True, null=True)),
                ("error", models.TextField(blank=True)),
                (
                    "requested_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SolvedProblem",
            fields=[
                (
                    "schedule",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="solved",
                        serialize=False,
                        to="scheduling.schedule",
                    ),
                ),
                ("problem", models.BinaryField()),
                ("plan", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="schedule",
            name="run",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="schedule", to="scheduling.run"
            ),
        ),
        migrations.CreateModel(
            name="ServiceOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("volume_m3", models.DecimalField(decimal_places=3, max_digits=18)),
                ("energy_kwh", models.DecimalField(decimal_places=3, max_digits=18)),
                ("cost", models.DecimalField(decimal_places=2, max_digits=22)),
                ("hours", models.PositiveIntegerField()),
                ("unserved_hours", models.PositiveIntegerField()),
                ("number", models.PositiveIntegerField()),
                ("property_name", models.CharField(max_length=120)),
                ("farmer_name", models.CharField(blank=True, max_length=120)),
                ("search_text", models.TextField()),
                (
                    "farmer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orders",
                        to="district.farmer",
                    ),
                ),
                (
                    "property",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="orders", to="district.property"
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="orders",
                        to="scheduling.schedule",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="OrderLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("flow_m3h", models.DecimalField(decimal_places=3, max_digits=10)),
                ("power_kw", models.DecimalField(decimal_places=3, max_digits=10)),
                ("sector_name", models.CharField(max_length=120)),
                ("windows", models.BigIntegerField()),
                ("unserved_hours", models.PositiveSmallIntegerField()),
                (
                    "sector",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="order_lines", to="district.sector"
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="scheduling.serviceorder"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ("queued", "running"))), fields=("date",), name="one_active_run_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="schedule",
            constraint=models.UniqueConstraint(fields=("date", "version"), name="versions_count_within_a_day"),
        ),
        migrations.AddConstraint(
            model_name="schedule",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)), fields=("date",), name="one_current_version"
            ),
        ),
        migrations.AddConstraint(
            model_name="serviceorder",
            constraint=models.UniqueConstraint(fields=("schedule", "property"), name="one_order_a_property"),
        ),
        migrations.AddConstraint(
            model_name="orderline",
            constraint=models.CheckConstraint(
                condition=models.Q(("flow_m3h__gt", 0), ("power_kw__gte", 0)), name="orderline_draws_water"
            ),
        ),
    ]
