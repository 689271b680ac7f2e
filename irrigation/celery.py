"""The Celery application: `celery -A irrigation worker` and `celery -A irrigation beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "irrigation.settings")

app = Celery("irrigation")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
