import uuid

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0006_fill_former_names"),
    ]

    operations = [
        migrations.AddField(
            model_name="district",
            name="install_id",
            field=models.UUIDField(default=uuid.uuid4, editable=False),
        ),
    ]
