from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0003_fill_replacements_and_missed_hours"),
    ]

    operations = [
        migrations.CreateModel(
            name="MailPause",
            fields=[
                ("id", models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ("kind", models.CharField(max_length=16)),
                ("failures", models.PositiveIntegerField()),
                ("until", models.DateTimeField()),
                ("error", models.TextField()),
                ("settings_digest", models.CharField(max_length=64)),
            ],
        ),
    ]
