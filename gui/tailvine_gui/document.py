"""The open project. Every change to it goes through here, and can be undone."""

import copy
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tailvine.numerics.frozen import thawed
from tailvine.storage.project import Project, Run
from tailvine.study.review import Review
from tailvine_gui.drafts.draft import Draft, empty_draft

Answer = TypeVar("Answer")
# The position of each input's node on the canvas.
Positions = dict[str, list[float]]


class _State(NamedTuple):
    draft: Draft
    positions: Positions


class Document(QObject):
    study_changed = Signal()
    runs_changed = Signal()
    # Anything that is saved changed, or the project was saved.
    touched = Signal()
    replaced = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.touched)
        self.path: Path | None = None
        self.runs: list[Run] = []
        self._state = _State(empty_draft(), {})
        self.review = Review(self.draft)
        self._changed_outside_undo = False

    @property
    def draft(self) -> Draft:
        """For reading only: change it with `edit`."""
        return self._state.draft

    @property
    def positions(self) -> Positions:
        return self._state.positions

    @property
    def project(self) -> Project:
        return Project(
            self.draft, tuple(self.runs), {"nodes": self.positions} if self.positions else {}
        )

    @property
    def modified(self) -> bool:
        return self._changed_outside_undo or not self.undo_stack.isClean()

    def load(self, project: Project, path: Path | None, modified: bool = False) -> None:
        self.undo_stack.clear()
        self.path, self.runs, self._changed_outside_undo = path, list(project.runs), modified
        self._state = _State(thawed(project.study), _positions(thawed(project.layout).get("nodes")))
        self.review = Review(self.draft)
        for signal in (self.replaced, self.study_changed, self.runs_changed, self.touched):
            signal.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._changed_outside_undo = path, False
        self.undo_stack.setClean()
        self.touched.emit()

    def edit(
        self, label: str, change: Callable[[Draft], Answer], typing: Hashable = None
    ) -> Answer:
        """Applies `change` to a copy; if it raises, nothing happens.

        Edits in a row with the same `typing` key are undone as one.
        """
        draft = copy.deepcopy(self.draft)
        answer = change(draft)
        self._push(label, _State(draft, self._renamed_positions(draft)), typing)
        return answer

    def move_nodes(self, label: str, positions: Positions) -> None:
        self._push(label, _State(self.draft, positions), None)

    def add_run(self, run: Run) -> None:
        """Not an edit: undoing must never throw away a result that took time to compute."""
        self._changed_outside_undo = True
        self.insert_run(len(self.runs), run)

    def delete_run(self, run: Run) -> None:
        self.undo_stack.push(_DeleteRun(self, run))

    def insert_run(self, index: int, run: Run) -> None:
        self.runs.insert(index, run)
        self.runs_changed.emit()
        self.touched.emit()

    def take_run(self, run: Run) -> int:
        index = next(i for i, other in enumerate(self.runs) if other is run)
        del self.runs[index]
        self.runs_changed.emit()
        self.touched.emit()
        return index

    def restore(self, state: _State) -> None:
        same_study = state.draft is self.draft
        self._state = state
        if not same_study:
            self.review = Review(self.draft)
        self.study_changed.emit()
        self.touched.emit()

    def _push(self, label: str, state: _State, typing: Hashable) -> None:
        if state != self._state:
            self.undo_stack.push(_Edit(self, label, self._state, state, typing))

    def _renamed_positions(self, draft: Draft) -> Positions:
        old, new = ([entry["name"] for entry in d.get("inputs", ())] for d in (self.draft, draft))
        renamed = {a: b for a, b in zip(old, new, strict=False) if a not in new and b not in old}
        return {renamed.get(name, name): at for name, at in self.positions.items()}


class _Edit(QUndoCommand):
    def __init__(
        self, document: Document, label: str, before: _State, after: _State, typing: Hashable
    ) -> None:
        super().__init__(label)
        self._document, self._before, self.after, self.typing = document, before, after, typing

    def id(self) -> int:
        return -1 if self.typing is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.typing != self.typing:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self._document.restore(self.after)

    def undo(self) -> None:
        self._document.restore(self._before)


class _DeleteRun(QUndoCommand):
    def __init__(self, document: Document, run: Run) -> None:
        super().__init__("delete a result")
        self._document, self._run, self._index = document, run, 0

    def redo(self) -> None:
        self._index = self._document.take_run(self._run)

    def undo(self) -> None:
        self._document.insert_run(self._index, self._run)


def _positions(stored: Any) -> Positions:
    def is_point(at: Any) -> bool:
        return (
            isinstance(at, list)
            and len(at) == 2
            and all(isinstance(v, int | float) and abs(v) < 1e6 for v in at)
        )

    return (
        {name: at for name, at in stored.items() if is_point(at)}
        if isinstance(stored, dict)
        else {}
    )
