"""The product's settings, cut off from whatever install the environment points at."""

import atexit
import os
import shutil
import tempfile

for name in [name for name in os.environ if name.startswith("IRRIGATION_")] + ["DATABASE_URL", "REDIS_URL"]:
    os.environ.pop(name, None)
os.environ["LANGUAGE"] = "en"
os.environ["IRRIGATION_DATA_DIR"] = tempfile.mkdtemp(prefix="irrigation-tests-")
atexit.register(shutil.rmtree, os.environ["IRRIGATION_DATA_DIR"], ignore_errors=True)

from irrigation.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test's client would list every static file anew
