"""Where Tailvine keeps what belongs to the user and to no project."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """TAILVINE_DATA moves it, for a portable installation or a test."""
    usual = platformdirs.user_data_dir("Tailvine", appauthor=False)
    return Path(os.environ.get("TAILVINE_DATA") or usual).absolute()
