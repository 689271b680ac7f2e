from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0005_refusals_and_calendar_events"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="translated_error",
            field=models.TextField(blank=True),
        ),
    ]
