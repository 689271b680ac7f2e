"""The `irrigation` command, which is also `manage.py`."""

import argparse
import gc
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import DatabaseError

from irrigation.config.folders import default_data_dir

GC_THRESHOLD = 20_000  # a day is many small objects, which the default of 700 would collect again and again
EXIT_INTERRUPTED = 130  # what a shell reports after Ctrl-C


def main() -> None:
    gc.set_threshold(GC_THRESHOLD)
    os.environ["DJANGO_SETTINGS_MODULE"] = "irrigation.settings"
    if sys.argv[1:2] == ["demo"] and not os.environ.get("IRRIGATION_DATA_DIR"):
        _use_demo_data_dir(sys.argv[2:])
    try:
        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except DatabaseError as error:
        sys.exit(f"The database cannot be used: {error}\nIf this install is new, run init_district or serve first.")
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)


def _use_demo_data_dir(arguments: list[str]) -> None:
    """The database is chosen when the settings load, which is before the command sees its arguments."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("--sample")
    options, _unknown = parser.parse_known_args(arguments)
    folder = "demo-jaiba" if options.sample == "jaiba" else "demo"
    os.environ["IRRIGATION_DATA_DIR"] = str(default_data_dir() / folder)
    os.environ.pop("DATABASE_URL", None)
    os.environ.pop("REDIS_URL", None)


if __name__ == "__main__":
    main()
