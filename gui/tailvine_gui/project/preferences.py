"""What Tailvine remembers between starts, and where."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from tailvine.places import data_folder

_MOST_RECENT = 10


class Preferences:
    def __init__(self) -> None:
        self._settings = QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)

    @property
    def recent_files(self) -> list[Path]:
        # An INI file gives a list of one back as plain text.
        stored = self._settings.value("recent") or []
        return [Path(name) for name in ([stored] if isinstance(stored, str) else stored)]

    def remember_file(self, path: Path, keep: bool = True) -> None:
        others = [other for other in self.recent_files if other != path]
        self._settings.setValue(
            "recent", [str(p) for p in [*[path] * keep, *others][:_MOST_RECENT]]
        )
        self._settings.sync()

    @property
    def geometry(self) -> QByteArray | None:
        stored = self._settings.value("geometry")
        return stored if isinstance(stored, QByteArray) else None

    def remember_geometry(self, geometry: QByteArray) -> None:
        self._settings.setValue("geometry", geometry)
        self._settings.sync()

    @property
    def workers(self) -> int | None:
        stored = str(self._settings.value("workers"))
        return int(stored) or None if stored.isdecimal() else None

    @property
    def scheduler(self) -> str | None:
        return str(self._settings.value("scheduler") or "") or None

    def remember_workers(self, workers: int, scheduler: str) -> None:
        self._settings.setValue("workers", workers)
        self._settings.setValue("scheduler", scheduler)
        self._settings.sync()
