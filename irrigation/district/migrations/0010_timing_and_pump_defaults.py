import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0009_language_label"),
    ]

    operations = [
        migrations.AddField(
            model_name="district",
            name="max_starts",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="In a day, for pumps that say nothing. Blank means no limit.",
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(24)],
                verbose_name="most starts a pump",
            ),
        ),
        migrations.AddField(
            model_name="district",
            name="pumps_in_order",
            field=models.BooleanField(
                default=False, help_text="For pumps that say nothing.", verbose_name="a pump's sectors run in order"
            ),
        ),
        migrations.AddField(
            model_name="district",
            name="timing",
            field=models.CharField(
                choices=[("hours", "Whole hours"), ("minutes", "To the minute")],
                default="hours",
                max_length=8,
                verbose_name="plan by",
            ),
        ),
    ]
