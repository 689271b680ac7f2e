from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0008_farmer_phone_as_typed"),
    ]

    operations = [
        migrations.AlterField(
            model_name="district",
            name="language",
            field=models.CharField(
                choices=[("pt-br", "Português"), ("en", "English")],
                default="pt-br",
                max_length=8,
                verbose_name="language of messages and records",
            ),
        ),
    ]
