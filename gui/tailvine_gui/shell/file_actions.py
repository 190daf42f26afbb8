"""New, open, save and export, and the questions that keep work from being lost."""

import re
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tailvine import InputError, Project, Study, load_project, save_project, save_study
from tailvine.log import LOG
from tailvine.storage import (
    SUFFIX,
    SUFFIXES,
    checked_study,
    example_text,
    is_project_file,
    open_as_project,
    parse_study,
)
from tailvine_gui.jobs.autosave import Autosave, Recovery
from tailvine_gui.jobs.run_queue import RunQueue
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.draft import empty_draft, is_editable, with_model
from tailvine_gui.project.preferences import Preferences
from tailvine_gui.widgets.dialogs import Role, ask, choose_file, show_error
from tailvine_gui.widgets.fields import commit_open_editor


class FileActions(QObject):
    opened = Signal()
    example_opened = Signal()
    closed = Signal()
    recent_changed = Signal()
    table_chosen = Signal(object)
    # Work in the background must end now, since the project is about to be left.
    leaving = Signal()

    def __init__(
        self, window: QWidget, document: Document, queue: RunQueue, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._queue = window, document, queue
        self._preferences = preferences
        self.autosave = Autosave(document, self)

    @property
    def name(self) -> str:
        path = self._document.path
        return path.stem if path else str(self._document.draft.get("title") or "Untitled")

    def new(self) -> None:
        self._switch_to(Project(empty_draft()), None)

    def open_example(self, name: str) -> None:
        if self._switch_to(Project(parse_study(example_text(name))), None):
            self.example_opened.emit()

    def open(self) -> None:
        kinds = f"Projects and studies (*{SUFFIX} *.toml);;All files (*)"
        if path := choose_file(self._window, "Open", self._folder(), kinds, saving=False):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        path = path.absolute()
        if path.suffix.lower() in SUFFIXES:
            self.table_chosen.emit(path)
            return
        # Saving on the way out may rewrite this very file, so it is read only afterwards.
        if path == self._document.path and not self.may_leave():
            return
        try:
            project, is_project = open_as_project(path), is_project_file(path)
            # A project may hold unfinished work. A study file with a mistake is mended in its editor.
            if not is_project or not is_editable(with_model(project.study)):
                checked_study(project, path)
        except InputError as error:
            self._remember(path, keep=path.exists() and path in self._preferences.recent_files)
            show_error(self._window, "The file was not opened.", str(error))
            return
        if self._switch_to(
            project, path if is_project else None, asked=path == self._document.path
        ):
            self._remember(path)
            LOG.info("Opened %r", str(path))

    def close(self) -> None:
        if self.may_leave():
            self._document.load(Project(empty_draft()), None)
            self.closed.emit()

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save the project", SUFFIX, "Tailvine project")
        return path is not None and self._save_to(path)

    def export_study(self) -> None:
        commit_open_editor()
        try:
            study = Study(self._document.draft)
            if path := self._choose_target("Export the study", ".toml", "Study"):
                save_study(study, path)
        except InputError as error:
            show_error(self._window, "The study was not exported.", str(error))

    def may_leave(self) -> bool:
        """Asks if work would be lost. After True, no analysis is running."""
        commit_open_editor()
        running = self._queue.current is not None
        if not running and not self._document.modified:
            return True
        detail = (
            "An analysis is running. It will stop; saving keeps its result so far."
            if running
            else "Otherwise the changes are lost."
        )
        answers = [
            ("Save", Role.AcceptRole),
            ("Discard", Role.DestructiveRole),
            ("Cancel", Role.RejectRole),
        ]
        answer = ask(self._window, f"Save “{self.name}”?", detail, answers)
        if answer != "Cancel":
            self._queue.finish_now()
            self.leaving.emit()
        return answer == "Discard" or (answer == "Save" and self.save())

    def offer_recovery(self) -> bool:
        """True once one is recovered; any others wait for the next start."""
        return any(self._offer(recovery) for recovery in self.autosave.abandoned())

    def _offer(self, recovery: Recovery) -> bool:
        try:
            project = load_project(recovery.path)
        except InputError:
            recovery.release()
            return False
        origin = recovery.origin
        name = origin.name if origin else project.study.get("title") or "Untitled"
        when = datetime.fromtimestamp(recovery.path.stat().st_mtime).strftime("%Y-%m-%d at %H:%M")
        answer = ask(
            self._window,
            f"Recover your unsaved work on “{name}”?",
            f"Tailvine did not close normally. It kept a copy on {when}.",
            [
                ("Recover", Role.AcceptRole),
                ("Discard", Role.DestructiveRole),
                ("Later", Role.RejectRole),
            ],
        )
        if answer == "Recover":
            self._document.load(project, origin, modified=True)
            self.autosave.adopt(recovery)
            self.opened.emit()
        elif answer == "Discard":
            recovery.discard()
        else:
            recovery.release()
        return answer == "Recover"

    def _switch_to(self, project: Project, path: Path | None, asked: bool = False) -> bool:
        if not asked and not self.may_leave():
            return False
        self._document.load(project, path)
        self.opened.emit()
        return True

    def _save_to(self, path: Path) -> bool:
        commit_open_editor()
        try:
            save_project(self._document.project, path)
        except InputError as error:
            show_error(
                self._window, "The project was not saved. Your work is still open.", str(error)
            )
            return False
        self._document.mark_saved(path)
        LOG.info("Saved %r", str(path))
        self._remember(path)
        return True

    def _choose_target(self, title: str, suffix: str, kind: str) -> Path | None:
        stem = re.sub(r"[^\w\- ]+", "", self.name).strip()[:80] or "Untitled"
        return choose_file(
            self._window,
            title,
            self._folder() / f"{stem}{suffix}",
            f"{kind} (*{suffix})",
            saving=True,
        )

    def _folder(self) -> Path:
        last = self._document.path or next(iter(self._preferences.recent_files), None)
        return last.parent if last else Path.home()

    def _remember(self, path: Path, keep: bool = True) -> None:
        self._preferences.remember_file(path, keep)
        self.recent_changed.emit()
