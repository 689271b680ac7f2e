from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0007_install_id"),
    ]

    operations = [
        migrations.AlterField(
            model_name="farmer",
            name="phone",
            field=models.CharField(
                blank=True, help_text="With the area code, for WhatsApp.", max_length=120, verbose_name="phone"
            ),
        ),
    ]
