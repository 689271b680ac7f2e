"""Where the application's own files are, and where it writes."""

import os
import secrets
import tempfile
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

PACKAGE_DIR = Path(__file__).resolve().parents[1]
INSTALLED = (PACKAGE_DIR / "templates").is_dir()  # a wheel carries inside the package what a clone has beside it
ASSETS_DIR = PACKAGE_DIR if INSTALLED else PACKAGE_DIR.parent


def default_data_dir() -> Path:
    return Path.home() / ".irrigation" if INSTALLED else ASSETS_DIR / "data"


def open_data_dir() -> Path:
    folder = Path(os.environ.get("IRRIGATION_DATA_DIR") or default_data_dir()).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable_folder_error(folder, error) from None
    return folder


def stored_secret_key(folder: Path) -> str:
    """Return this install's secret key, which is made on first use."""
    path = folder / "secret-key"
    try:
        if not path.exists():
            _write_once(path, secrets.token_urlsafe(50))
        return path.read_text().strip()
    except OSError as error:
        raise _unusable_folder_error(folder, error) from None


def _write_once(path: Path, text: str) -> None:
    """Processes that start together must agree, so the first whole file to get the name wins."""
    descriptor, name = tempfile.mkstemp(dir=path.parent)
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "w") as file:
            file.write(text)
        path.hardlink_to(draft)
    except OSError:
        if not path.exists():  # a file system without hard links
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _unusable_folder_error(folder: Path, error: OSError) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"The data folder {folder} cannot be used: {error.strerror}. Set IRRIGATION_DATA_DIR to one that you can write."
    )
