import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0007_install_id"),
        ("scheduling", "0004_mail_pause"),
    ]

    operations = [
        migrations.AddField(
            model_name="mail",
            name="refusal",
            field=models.CharField(blank=True, db_default="", db_index=True, default="", max_length=300),
        ),
        migrations.CreateModel(
            name="CalendarEvent",
            fields=[
                ("key", models.CharField(max_length=100, primary_key=True, serialize=False)),
                ("date", models.DateField(db_index=True)),
                ("version", models.PositiveIntegerField()),
                ("title", models.TextField()),
                ("canal_key", models.BigIntegerField(blank=True, null=True)),
                ("starts_at", models.DateTimeField()),
                ("ends_at", models.DateTimeField()),
                ("is_cancelled", models.BooleanField()),
                ("sequence", models.PositiveIntegerField(default=0)),
                ("revised_at", models.DateTimeField()),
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
                (
                    "property",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="district.property",
                    ),
                ),
            ],
        ),
    ]
