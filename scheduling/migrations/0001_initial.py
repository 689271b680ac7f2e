from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("district", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Pulse",
            fields=[
                ("name", models.CharField(max_length=16, primary_key=True, serialize=False)),
                ("at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(db_index=True)),
                ("author", models.CharField(max_length=150)),
                ("language", models.CharField(max_length=8)),
                (
                    "purpose",
                    models.CharField(
                        choices=[("issue", "issue"), ("draft", "draft"), ("what-if", "what-if")],
                        default="issue",
                        max_length=8,
                    ),
                ),
                ("method", models.CharField(default="auto", max_length=16)),
                ("seconds", models.FloatField(default=10)),
                ("reason", models.CharField(blank=True, max_length=200)),
                ("keeps_orders", models.BooleanField(default=False)),
                ("flow_m3h", models.DecimalField(blank=True, decimal_places=3, max_digits=13, null=True)),
                ("tariff_key", models.BigIntegerField(blank=True, null=True)),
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
                        db_index=True,
                        default="queued",
                        max_length=16,
                    ),
                ),
                ("attempt", models.PositiveSmallIntegerField(default=0)),
                ("lease_until", models.DateTimeField(blank=True, null=True)),
                ("is_stopping", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                ("elapsed", models.FloatField(default=0)),
                ("iterations", models.PositiveIntegerField(default=0)),
                ("objective", models.FloatField(blank=True, null=True)),
                ("lower_bound", models.FloatField(blank=True, null=True)),
                ("history", models.JSONField(default=list)),
                ("error", models.TextField(blank=True)),
                ("findings", models.JSONField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("volume_m3", models.DecimalField(decimal_places=3, max_digits=18)),
                ("unserved_m3", models.DecimalField(decimal_places=3, max_digits=18)),
                ("energy_kwh", models.DecimalField(decimal_places=3, max_digits=18)),
                ("cost", models.DecimalField(decimal_places=2, max_digits=22)),
                ("hours", models.PositiveIntegerField()),
                ("cheap_hours", models.PositiveIntegerField()),
                ("unserved_hours", models.PositiveIntegerField()),
                ("date", models.DateField()),
                ("version", models.PositiveIntegerField(blank=True, null=True)),
                ("is_current", models.BooleanField(default=False)),
                ("edits", models.PositiveIntegerField(default=0)),
                ("made_at", models.DateTimeField()),
                ("author", models.CharField(max_length=150)),
                ("reason", models.CharField(blank=True, max_length=200)),
                ("inputs", models.JSONField()),
                ("reused_from", models.DateField(blank=True, null=True)),
                ("starts_at", models.DateTimeField()),
                ("time_zone", models.CharField(max_length=64)),
                ("currency", models.CharField(blank=True, max_length=8)),
                ("sector_count", models.PositiveIntegerField()),
                ("changed_orders", models.PositiveIntegerField()),
                ("method", models.CharField(max_length=16)),
                ("objective", models.FloatField()),
                ("lower_bound", models.FloatField(blank=True, null=True)),
                ("solver_notes", models.JSONField()),
                ("baseline_cost", models.FloatField()),
                ("permitted_m3", models.FloatField()),
                ("shortages", models.JSONField()),
                ("energy_prices", models.JSONField()),
                ("flow_limits", models.JSONField()),
                ("flows", models.JSONField()),
                ("canals", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="ServiceOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("volume_m3", models.DecimalField(decimal_places=3, max_digits=18)),
                ("unserved_m3", models.DecimalField(decimal_places=3, max_digits=18)),
                ("energy_kwh", models.DecimalField(decimal_places=3, max_digits=18)),
                ("cost", models.DecimalField(decimal_places=2, max_digits=22)),
                ("hours", models.PositiveIntegerField()),
                ("cheap_hours", models.PositiveIntegerField()),
                ("unserved_hours", models.PositiveIntegerField()),
                ("number", models.PositiveIntegerField()),
                ("property_name", models.CharField(max_length=120)),
                ("farmer_name", models.CharField(blank=True, max_length=120)),
                ("canal_key", models.BigIntegerField(blank=True, null=True)),
                ("canal_name", models.CharField(blank=True, max_length=120)),
                ("search_text", models.TextField()),
                ("signature", models.BigIntegerField()),
                ("since_version", models.PositiveIntegerField()),
                ("discount", models.FloatField()),
                ("full_discount", models.FloatField()),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(db_index=True)),
                ("address", models.CharField(blank=True, max_length=254)),
                ("topic", models.CharField(blank=True, max_length=32)),
                ("text", models.TextField(blank=True)),
                ("due_at", models.DateTimeField(db_index=True, default=django.utils.timezone.now, null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("sent_at", models.DateTimeField(blank=True, null=True)),
                ("error", models.TextField(blank=True)),
                (
                    "farmer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="district.farmer",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="MissedOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                ("author", models.CharField(max_length=150)),
                ("reported_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "property",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="district.property"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="OrderLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "flow_m3h",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=10,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="flow (m³/h)",
                    ),
                ),
                (
                    "power_kw",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=10,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="power (kW)",
                    ),
                ),
                ("sector_name", models.CharField(max_length=120)),
                ("windows", models.BigIntegerField()),
                ("unserved_hours", models.PositiveSmallIntegerField()),
                ("causes", models.JSONField(blank=True, null=True)),
                ("depth_mm", models.FloatField(blank=True, null=True)),
                ("is_suspended", models.BooleanField(default=False)),
                ("is_pinned", models.BooleanField(default=False)),
                (
                    "sector",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="order_lines", to="district.sector"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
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
            model_name="schedule",
            constraint=models.UniqueConstraint(
                condition=models.Q(("version", None)), fields=("date",), name="one_draft"
            ),
        ),
        migrations.AddField(
            model_name="run",
            name="schedule",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="runs",
                to="scheduling.schedule",
            ),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="farmer",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="orders",
                to="district.farmer",
            ),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="property",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="orders", to="district.property"
            ),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="schedule",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="orders",
                to="scheduling.schedule",
            ),
        ),
        migrations.AddField(
            model_name="orderline",
            name="order",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="scheduling.serviceorder"
            ),
        ),
        migrations.AddConstraint(
            model_name="missedorder",
            constraint=models.UniqueConstraint(fields=("date", "property"), name="one_report_an_order"),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    ("state__in", ("queued", "running")), models.Q(("purpose", "what-if"), _negated=True)
                ),
                fields=("date",),
                name="one_active_run_a_day",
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
