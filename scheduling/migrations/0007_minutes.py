from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("scheduling", "0006_translated_run_error"),
    ]

    operations = [
        migrations.AddField(
            model_name="missedorder",
            name="minutes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="orderline",
            name="exact_times",
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="orderline",
            name="pump_name",
            field=models.CharField(blank=True, max_length=120),
        ),
        migrations.AddField(
            model_name="orderline",
            name="unserved_minutes",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="run",
            name="ignores_pump_rules",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="schedule",
            name="cheap_minutes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="schedule",
            name="minutes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="schedule",
            name="unserved_minutes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="schedule",
            name="window_minutes",
            field=models.PositiveSmallIntegerField(default=60),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="cheap_minutes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="minutes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="night_visits",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="routine",
            field=models.BigIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="starts",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="unserved_minutes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="serviceorder",
            name="visits",
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
    ]
