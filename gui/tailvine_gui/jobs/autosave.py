"""Keeps a copy of unsaved work, and finds the copies that a crash left behind."""

import glob
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from tailvine import Project, save_project
from tailvine.held_files import patiently
from tailvine.places import data_folder
from tailvine.storage import SUFFIX
from tailvine_gui.jobs.workers import Background
from tailvine_gui.project.document import Document

DELAY_MILLISECONDS = 3000


class Recovery:
    """A copy, a note of the file it belongs to, and a lock that its window holds while it lives."""

    def __init__(self, path: Path) -> None:
        self.path = path
        # A save that finds the copy held leaves a spare, whose name has the same start.
        self._name = path.name.partition(".")[0]
        self._origin = path.with_name(f"{self._name}.origin")
        self._lock = QLockFile(str(path.with_name(f"{self._name}.lock")))
        # Only the death of its owner makes a lock stale, never its age.
        self._lock.setStaleLockTime(0)

    @property
    def origin(self) -> Path | None:
        with suppress(OSError, ValueError):
            return Path(text) if (text := self._origin.read_text("utf-8")) else None
        return None

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, origin: Path | None) -> None:
        # The note is less than the work, so its failure must not prevent the copy.
        with suppress(OSError):
            patiently(self._origin.write_text, str(origin or ""), "utf-8", "replace")
        save_project(project, self.path)
        _delete(self._copies() - {self.path})

    def discard(self) -> None:
        _delete({*self._copies(), self._origin})
        self.release()

    def _copies(self) -> set[Path]:
        return {self.path, *self.path.parent.glob(f"{glob.escape(self._name)}.*{SUFFIX}")}


def _delete(paths: set[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            patiently(path.unlink)


class Autosave(QObject):
    failed = Signal(object)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._folder = document, data_folder() / "recovery"
        self._own = Recovery(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._background = Background(self)
        self._background.failed.connect(self.failed)
        self.timer = QTimer(self, singleShot=True, interval=DELAY_MILLISECONDS)
        self.timer.timeout.connect(self._write)
        document.touched.connect(self._schedule)

    def abandoned(self) -> Iterator[Recovery]:
        """Copies whose window is gone, newest first; each is claimed as it is yielded."""
        with suppress(OSError):
            for path in sorted(
                self._folder.glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime
            ):
                if path != self._own.path and (recovery := Recovery(path)).claim():
                    yield recovery

    def adopt(self, recovery: Recovery) -> None:
        """Carries on in a recovered copy, so that there is never a moment without one."""
        self.discard()
        self._own = recovery

    def discard(self) -> None:
        self.timer.stop()
        self._background.abandon()
        self._own.discard()

    def write_now(self) -> None:
        if self._document.modified:
            self._write()

    def _schedule(self) -> None:
        if not self._document.modified:
            self.discard()
        elif not self.timer.isActive():
            self.timer.start()

    def _write(self) -> None:
        own, project, origin = self._own, self._document.project, self._document.path
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        own.claim()
        self._background.submit(lambda: own.write(project, origin))
