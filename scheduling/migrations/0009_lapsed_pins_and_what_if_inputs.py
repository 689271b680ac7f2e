from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0008_fill_minutes"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="inputs",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="lapsed_pins",
            field=models.JSONField(blank=True, default=list),
        ),
    ]
