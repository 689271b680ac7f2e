import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import irrigation.district.models.records


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Crop",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "allowed_hours",
                    models.CharField(
                        blank=True,
                        help_text="Such as 18:00-06:00, 10:00-12:00. Blank means all day.",
                        max_length=120,
                        verbose_name="allowed hours",
                    ),
                ),
                (
                    "kc_initial",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=3,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2),
                        ],
                        verbose_name="Kc, initial",
                    ),
                ),
                (
                    "kc_middle",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=3,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2),
                        ],
                        verbose_name="Kc, mid-season",
                    ),
                ),
                (
                    "kc_end",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=3,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(2),
                        ],
                        verbose_name="Kc, at the end",
                    ),
                ),
                (
                    "initial_days",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(999),
                        ],
                        verbose_name="initial stage (days)",
                    ),
                ),
                (
                    "growth_days",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999),
                        ],
                        verbose_name="development (days)",
                    ),
                ),
                (
                    "middle_days",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(999),
                        ],
                        verbose_name="mid-season (days)",
                    ),
                ),
                (
                    "late_days",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999),
                        ],
                        verbose_name="late season (days)",
                    ),
                ),
                (
                    "first_root_m",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.2"),
                        max_digits=3,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.05")),
                            django.core.validators.MaxValueValidator(5),
                        ],
                        verbose_name="roots at planting (m)",
                    ),
                ),
                (
                    "root_m",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.5"),
                        max_digits=3,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.05")),
                            django.core.validators.MaxValueValidator(5),
                        ],
                        verbose_name="roots when grown (m)",
                    ),
                ),
                (
                    "depletion_fraction",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.5"),
                        max_digits=2,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.1")),
                            django.core.validators.MaxValueValidator(Decimal("0.8")),
                        ],
                        verbose_name="depletion fraction, p",
                    ),
                ),
                ("is_perennial", models.BooleanField(default=False, verbose_name="perennial: the curve repeats")),
                ("fao_name", models.CharField(blank=True, editable=False, max_length=60)),
            ],
            options={
                "verbose_name": "crop",
                "verbose_name_plural": "crops",
                "ordering": ["key", "id"],
            },
        ),
        migrations.CreateModel(
            name="Farmer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "link_key",
                    models.CharField(
                        default=irrigation.district.models.records.new_link_key,
                        editable=False,
                        max_length=32,
                        unique=True,
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        blank=True, help_text="The district's own number, if any.", max_length=120, verbose_name="code"
                    ),
                ),
                (
                    "email",
                    models.CharField(
                        blank=True,
                        max_length=120,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9_%+'-]+(\\.[A-Za-z0-9_%+'-]+)*@[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)+$"
                            )
                        ],
                        verbose_name="e-mail",
                    ),
                ),
                (
                    "phone",
                    models.CharField(
                        blank=True,
                        help_text="With the area code, for WhatsApp.",
                        max_length=25,
                        validators=[django.core.validators.RegexValidator("^\\+?[0-9 ().-]{8,24}$")],
                        verbose_name="phone",
                    ),
                ),
            ],
            options={
                "verbose_name": "farmer",
                "verbose_name_plural": "farmers",
                "ordering": ["key", "id"],
            },
        ),
        migrations.CreateModel(
            name="Holiday",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                ("date", models.DateField(verbose_name="date")),
                ("is_yearly", models.BooleanField(default=True, verbose_name="every year")),
            ],
            options={
                "verbose_name": "local holiday",
                "verbose_name_plural": "local holidays",
                "ordering": ["date", "id"],
            },
        ),
        migrations.CreateModel(
            name="Outorga",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                ("valid_from", models.DateField(blank=True, null=True, verbose_name="valid from")),
                ("valid_until", models.DateField(blank=True, null=True, verbose_name="valid until")),
                (
                    "unit",
                    models.CharField(
                        choices=[("m3h", "m³/h"), ("m3s", "m³/s"), ("ls", "L/s")],
                        default="m3h",
                        max_length=4,
                        verbose_name="unit of flow",
                    ),
                ),
                (
                    "yearly_m3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000000000),
                        ],
                        verbose_name="volume a year (m³)",
                    ),
                ),
            ],
            options={
                "verbose_name": "outorga",
                "verbose_name_plural": "outorgas",
                "ordering": ["-valid_from", "id"],
            },
        ),
        migrations.CreateModel(
            name="Soil",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "field_capacity",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=3,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.01")),
                            django.core.validators.MaxValueValidator(Decimal("0.9")),
                        ],
                        verbose_name="field capacity (m³/m³)",
                    ),
                ),
                (
                    "wilting_point",
                    models.DecimalField(
                        decimal_places=3,
                        max_digits=3,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(Decimal("0.9")),
                        ],
                        verbose_name="wilting point (m³/m³)",
                    ),
                ),
                ("fao_name", models.CharField(blank=True, editable=False, max_length=60)),
            ],
            options={
                "verbose_name": "soil",
                "verbose_name_plural": "soils",
                "ordering": ["key", "id"],
            },
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                ("name", models.CharField(help_text="Such as A539.", max_length=40, verbose_name="code")),
                ("place", models.CharField(blank=True, max_length=120, verbose_name="place")),
                (
                    "latitude",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        help_text="In degrees, negative in the south.",
                        max_digits=7,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-66),
                            django.core.validators.MaxValueValidator(66),
                        ],
                        verbose_name="latitude",
                    ),
                ),
                (
                    "longitude",
                    models.DecimalField(
                        blank=True,
                        decimal_places=5,
                        max_digits=8,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-180),
                            django.core.validators.MaxValueValidator(180),
                        ],
                        verbose_name="longitude",
                    ),
                ),
                (
                    "altitude_m",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=6,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-450),
                            django.core.validators.MaxValueValidator(6000),
                        ],
                        verbose_name="altitude (m)",
                    ),
                ),
                (
                    "wind_height_m",
                    models.DecimalField(
                        decimal_places=1,
                        default=Decimal("10"),
                        max_digits=3,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.5")),
                            django.core.validators.MaxValueValidator(50),
                        ],
                        verbose_name="height of the wind sensor (m)",
                    ),
                ),
                ("is_coastal", models.BooleanField(default=False, verbose_name="on the coast")),
            ],
            options={
                "verbose_name": "station",
                "verbose_name_plural": "stations",
                "ordering": ["key", "id"],
            },
        ),
        migrations.CreateModel(
            name="Tariff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                ("valid_from", models.DateField(blank=True, null=True, verbose_name="valid from")),
                ("valid_until", models.DateField(blank=True, null=True, verbose_name="valid until")),
                (
                    "is_default",
                    models.BooleanField(default=False, verbose_name="default: for every lot that names no other"),
                ),
            ],
            options={
                "verbose_name": "tariff",
                "verbose_name_plural": "tariffs",
                "ordering": ["key", "valid_from", "id"],
            },
        ),
        migrations.CreateModel(
            name="TariffFlag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                ("valid_from", models.DateField(blank=True, null=True, verbose_name="valid from")),
                ("valid_until", models.DateField(blank=True, null=True, verbose_name="valid until")),
                (
                    "energy_price",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0"),
                        max_digits=11,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="added to each kWh",
                    ),
                ),
            ],
            options={
                "verbose_name": "tariff flag",
                "verbose_name_plural": "tariff flags",
                "ordering": ["-valid_from", "id"],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("demand", "Demand"), ("register", "Register"), ("weather", "Weather")], max_length=16
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("sender", models.CharField(max_length=150)),
                ("sent_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("date", models.DateField(blank=True, null=True)),
                ("is_imported", models.BooleanField(default=True)),
                ("names_farmers", models.BooleanField(default=False)),
                ("doubts", models.JSONField(default=list)),
                ("packed", models.BinaryField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Canal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "capacity_m3h",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="Blank means no limit of its own.",
                        max_digits=13,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                        verbose_name="capacity (m³/h)",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="branches",
                        to="district.canal",
                        verbose_name="fed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "canal",
                "verbose_name_plural": "canals",
                "ordering": ["key", "id"],
            },
        ),
        migrations.CreateModel(
            name="ColumnName",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("demand", "Demand"), ("register", "Register"), ("weather", "Weather")], max_length=16
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("field", models.CharField(blank=True, max_length=32)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [models.UniqueConstraint(fields=("kind", "title"), name="one_meaning_a_title")],
            },
        ),
        migrations.CreateModel(
            name="Property",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "link_key",
                    models.CharField(
                        default=irrigation.district.models.records.new_link_key,
                        editable=False,
                        max_length=32,
                        unique=True,
                    ),
                ),
                (
                    "allowed_hours",
                    models.CharField(
                        blank=True,
                        help_text="Such as 18:00-06:00, 10:00-12:00. Blank means all day.",
                        max_length=120,
                        verbose_name="allowed hours",
                    ),
                ),
                (
                    "suspended",
                    models.BooleanField(default=False, verbose_name="suspended: gets no water until this is lifted"),
                ),
                ("retired", models.BooleanField(default=False, verbose_name="retired: kept only for its history")),
                ("tariff", models.CharField(blank=True, max_length=120, verbose_name="tariff")),
                (
                    "canal",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="properties",
                        to="district.canal",
                        verbose_name="canal",
                    ),
                ),
                (
                    "farmer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="properties",
                        to="district.farmer",
                        verbose_name="farmer",
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="properties",
                        to="district.station",
                        verbose_name="station",
                    ),
                ),
            ],
            options={
                "verbose_name": "lot",
                "verbose_name_plural": "lots",
                "ordering": ["key", "id"],
            },
        ),
        migrations.CreateModel(
            name="Restriction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("flow-cut", "Cut in flow (%)"),
                            ("volume-cut", "Cut in the day's volume (%)"),
                            ("flow-limit", "Limit on flow (m³/h)"),
                            ("no-abstraction", "No abstraction"),
                            ("canal-shut", "Canal shut"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                (
                    "amount",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        help_text="The per cent that is cut, or the limit in m³/h.",
                        max_digits=13,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                        verbose_name="amount",
                    ),
                ),
                ("starts", models.DateTimeField(verbose_name="from")),
                (
                    "ends",
                    models.DateTimeField(
                        blank=True, help_text="Blank means until further notice.", null=True, verbose_name="until"
                    ),
                ),
                (
                    "hours",
                    models.CharField(
                        blank=True,
                        help_text="Such as 18:00-06:00, 10:00-12:00. Blank means all day.",
                        max_length=120,
                        verbose_name="only in these hours",
                    ),
                ),
                (
                    "weekday",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        choices=[
                            (0, "Monday"),
                            (1, "Tuesday"),
                            (2, "Wednesday"),
                            (3, "Thursday"),
                            (4, "Friday"),
                            (5, "Saturday"),
                            (6, "Sunday"),
                        ],
                        null=True,
                        verbose_name="only on",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                (
                    "canal",
                    models.ForeignKey(
                        blank=True,
                        help_text="Blank means the whole district.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="restrictions",
                        to="district.canal",
                        verbose_name="canal",
                    ),
                ),
            ],
            options={
                "verbose_name": "restriction",
                "verbose_name_plural": "restrictions",
                "ordering": ["-starts", "id"],
            },
        ),
        migrations.CreateModel(
            name="Sector",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("key", irrigation.district.models.records.NameKeyField(db_index=True, default="", editable=False)),
                (
                    "allowed_hours",
                    models.CharField(
                        blank=True,
                        help_text="Such as 18:00-06:00, 10:00-12:00. Blank means all day.",
                        max_length=120,
                        verbose_name="allowed hours",
                    ),
                ),
                (
                    "suspended",
                    models.BooleanField(default=False, verbose_name="suspended: gets no water until this is lifted"),
                ),
                ("retired", models.BooleanField(default=False, verbose_name="retired: kept only for its history")),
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
                (
                    "pump",
                    models.CharField(
                        blank=True,
                        help_text=(
                            "Sectors of a lot that name the same pump run in turn. Blank means a pump of its own."
                        ),
                        max_length=120,
                        verbose_name="pump",
                    ),
                ),
                (
                    "max_blocks",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Blank means the district's.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(24),
                        ],
                        verbose_name="most blocks",
                    ),
                ),
                ("planted_on", models.DateField(blank=True, null=True, verbose_name="planting date")),
                (
                    "area_ha",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=9,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(Decimal("0.001")),
                            django.core.validators.MaxValueValidator(100000),
                        ],
                        verbose_name="area (ha)",
                    ),
                ),
                (
                    "efficiency",
                    models.PositiveSmallIntegerField(
                        default=85,
                        validators=[
                            django.core.validators.MinValueValidator(5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="system efficiency (%)",
                    ),
                ),
                (
                    "wetted",
                    models.PositiveSmallIntegerField(
                        default=100,
                        validators=[
                            django.core.validators.MinValueValidator(5),
                            django.core.validators.MaxValueValidator(100),
                        ],
                        verbose_name="wetted fraction (%)",
                    ),
                ),
                ("added_for", models.DateField(blank=True, editable=False, null=True)),
                ("balanced_from", models.DateField(blank=True, editable=False, null=True)),
                (
                    "crop",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sectors",
                        to="district.crop",
                        verbose_name="crop",
                    ),
                ),
                (
                    "property",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sectors",
                        to="district.property",
                        verbose_name="lot",
                    ),
                ),
                (
                    "soil",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sectors",
                        to="district.soil",
                        verbose_name="soil",
                    ),
                ),
            ],
            options={
                "verbose_name": "sector",
                "verbose_name_plural": "sectors",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="District",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("time_zone", models.CharField(default="America/Sao_Paulo", max_length=64, verbose_name="time zone")),
                (
                    "day_start_hour",
                    models.PositiveSmallIntegerField(
                        default=6,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(23),
                        ],
                        verbose_name="the day starts at (hour)",
                    ),
                ),
                (
                    "currency",
                    models.CharField(blank=True, help_text="Such as R$.", max_length=8, verbose_name="currency"),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("pt-br", "Português"), ("en", "English")],
                        default="pt-br",
                        max_length=8,
                        verbose_name="language of e-mails",
                    ),
                ),
                (
                    "holiday_region",
                    models.CharField(
                        default="BR",
                        help_text="A country, or with its state: BR, BR-MG.",
                        max_length=16,
                        verbose_name="public holidays of",
                    ),
                ),
                (
                    "max_blocks",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        default=2,
                        help_text="How many times a sector may be turned on in a day. Blank means no limit.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(24),
                        ],
                        verbose_name="most blocks a sector",
                    ),
                ),
                ("is_fair", models.BooleanField(default=True, verbose_name="share the cheap hours out across days")),
                (
                    "issues_by_itself",
                    models.BooleanField(default=True, verbose_name="the night issues without waiting for approval"),
                ),
                (
                    "night_seconds",
                    models.PositiveSmallIntegerField(
                        default=10,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(1800),
                        ],
                        verbose_name="seconds for the night's run",
                    ),
                ),
                (
                    "cutoff",
                    models.TimeField(default=datetime.time(4, 30), verbose_name="the night waits for the demand until"),
                ),
                (
                    "at_cutoff",
                    models.CharField(
                        choices=[
                            ("reuse", "Reuse the latest demand, and say so on every order"),
                            ("nothing", "Issue nothing"),
                        ],
                        default="reuse",
                        max_length=16,
                        verbose_name="if it has not come by then",
                    ),
                ),
                (
                    "reuse_days",
                    models.PositiveSmallIntegerField(
                        default=7,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(366),
                        ],
                        verbose_name="oldest demand to reuse (days)",
                    ),
                ),
                (
                    "refill",
                    models.CharField(
                        choices=[("daily", "Every day"), ("when-spent", "When the readily available water is spent")],
                        default="daily",
                        max_length=16,
                        verbose_name="refill the root zone",
                    ),
                ),
                (
                    "sample",
                    models.CharField(
                        blank=True, choices=[("made-up", "made-up"), ("jaiba", "jaiba")], editable=False, max_length=16
                    ),
                ),
                (
                    "station",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="district.station",
                        verbose_name="main weather station",
                    ),
                ),
            ],
            options={
                "verbose_name": "district",
            },
        ),
        migrations.CreateModel(
            name="TariffBand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "days",
                    models.CharField(
                        choices=[
                            ("all", "Every day"),
                            ("working", "Working days"),
                            ("off", "Weekends and holidays"),
                            ("weekend", "Weekends"),
                            ("holiday", "Holidays"),
                        ],
                        default="all",
                        max_length=8,
                        verbose_name="days",
                    ),
                ),
                ("starts", models.TimeField(verbose_name="from")),
                ("ends", models.TimeField(verbose_name="until")),
                (
                    "energy_price",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0"),
                        max_digits=11,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="price of a kWh",
                    ),
                ),
                (
                    "water_price",
                    models.DecimalField(
                        decimal_places=6,
                        default=Decimal("0"),
                        max_digits=11,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="price of a m³",
                    ),
                ),
                ("is_closed", models.BooleanField(default=False, verbose_name="closed")),
                (
                    "tariff",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="bands", to="district.tariff"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="DayDemand",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(unique=True)),
                ("digest", models.CharField(max_length=64)),
                ("updated_at", models.DateTimeField()),
                ("reused_from", models.DateField(blank=True, null=True)),
                ("weather_until", models.DateField(blank=True, null=True)),
                (
                    "upload",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="district.upload",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="OutorgaMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "month",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "January"),
                            (2, "February"),
                            (3, "March"),
                            (4, "April"),
                            (5, "May"),
                            (6, "June"),
                            (7, "July"),
                            (8, "August"),
                            (9, "September"),
                            (10, "October"),
                            (11, "November"),
                            (12, "December"),
                        ],
                        verbose_name="month",
                    ),
                ),
                (
                    "flow",
                    models.DecimalField(
                        decimal_places=6,
                        max_digits=16,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000000),
                        ],
                        verbose_name="flow",
                    ),
                ),
                (
                    "hours_a_day",
                    models.PositiveSmallIntegerField(
                        default=24,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(24),
                        ],
                        verbose_name="hours a day",
                    ),
                ),
                (
                    "daily_m3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000000000),
                        ],
                        verbose_name="volume a day (m³)",
                    ),
                ),
                (
                    "monthly_m3",
                    models.DecimalField(
                        blank=True,
                        decimal_places=3,
                        max_digits=15,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(100000000000),
                        ],
                        verbose_name="volume a month (m³)",
                    ),
                ),
                (
                    "outorga",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="months", to="district.outorga"
                    ),
                ),
            ],
            options={
                "ordering": ["month"],
                "constraints": [
                    models.UniqueConstraint(fields=("outorga", "month"), name="each_month_once_an_outorga")
                ],
            },
        ),
        migrations.CreateModel(
            name="SectorDemand",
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
                ("hours", models.PositiveSmallIntegerField()),
                (
                    "origin",
                    models.PositiveSmallIntegerField(
                        choices=[(1, "imported"), (2, "typed"), (3, "computed"), (4, "reused")]
                    ),
                ),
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
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("flow_m3h__gt", 0), ("power_kw__gte", 0)), name="sectordemand_draws_water"
                    ),
                    models.UniqueConstraint(fields=("day", "sector"), name="one_demand_a_sector_and_day"),
                    models.CheckConstraint(condition=models.Q(("hours__lte", 24)), name="hours_fit_in_a_day"),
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
            model_name="property",
            constraint=models.UniqueConstraint(fields=("name",), name="property_name_once"),
        ),
        migrations.AddConstraint(
            model_name="district",
            constraint=models.CheckConstraint(condition=models.Q(("id", 1)), name="one_district"),
        ),
        migrations.AddConstraint(
            model_name="district",
            constraint=models.CheckConstraint(
                condition=models.Q(("day_start_hour__lt", 24)), name="day_starts_at_an_hour"
            ),
        ),
    ]
