from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="missedorder",
            name="cost",
            field=models.DecimalField(decimal_places=2, default=0, max_digits=22),
        ),
        migrations.AddField(
            model_name="missedorder",
            name="hours",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="missedorder",
            name="volume_m3",
            field=models.DecimalField(decimal_places=3, default=0, max_digits=18),
        ),
        migrations.AddField(
            model_name="schedule",
            name="restrictions",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="is_replacement",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="run",
            name="keeps_orders",
            field=models.BooleanField(default=True),
        ),
    ]
