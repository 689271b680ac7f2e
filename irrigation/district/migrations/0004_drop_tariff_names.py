import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("district", "0003_fill_tariff_series")]

    operations = [
        migrations.AlterModelOptions(
            name="tariff",
            options={
                "ordering": ["series__key", "valid_from", "id"],
                "verbose_name": "tariff",
                "verbose_name_plural": "tariffs",
            },
        ),
        migrations.AlterField(
            model_name="tariff",
            name="series",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tariffs",
                to="district.tariffseries",
                verbose_name="name",
            ),
        ),
        migrations.RemoveField(model_name="property", name="tariff_name"),
        migrations.RemoveField(model_name="tariff", name="is_default"),
        migrations.RemoveField(model_name="tariff", name="key"),
        migrations.RemoveField(model_name="tariff", name="name"),
        migrations.AlterField(
            model_name="district",
            name="holiday_region",
            field=models.CharField(
                default="BR",
                help_text="A country's code. BR takes ANEEL's off-peak holidays, which are the same in every state.",
                max_length=16,
                verbose_name="public holidays of",
            ),
        ),
    ]
