import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("district", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="BalanceDay",
            fields=[
                ("date", models.DateField(primary_key=True, serialize=False)),
                ("stamp", models.CharField(max_length=64)),
                ("sectors", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                (
                    "kind",
                    models.CharField(choices=[("hour", "hour"), ("day", "day"), ("bdmep", "bdmep")], max_length=8),
                ),
                ("hour", models.PositiveSmallIntegerField(default=0)),
                ("values", models.JSONField()),
                (
                    "station",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="district.station",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("station", "date", "kind", "hour"), name="one_reading_a_time")
                ],
            },
        ),
    ]
