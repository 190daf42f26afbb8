"""The open project. Every change to it goes through here, and can be undone."""

import copy
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from tailvine import Fit, Measurements, Project, Run
from tailvine.measurements import renamed
from tailvine.numerics import thawed
from tailvine.study import Review
from tailvine_gui.project.drafts.draft import Draft, empty_draft, with_model
from tailvine_gui.project.drafts.inputs import rename_input

Answer = TypeVar("Answer")
# The position of each input's node on the canvas.
Positions = dict[str, list[float]]


class _State(NamedTuple):
    draft: Draft
    positions: Positions
    measurements: Measurements | None = None
    fit: Fit | None = None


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
    def measurements(self) -> Measurements | None:
        return self._state.measurements

    @property
    def fit(self) -> Fit | None:
        return self._state.fit

    @property
    def project(self) -> Project:
        layout = {"nodes": self.positions} if self.positions else {}
        return Project(self.draft, tuple(self.runs), layout, self.measurements, self.fit)

    @property
    def modified(self) -> bool:
        return self._changed_outside_undo or not self.undo_stack.isClean()

    def load(self, project: Project, path: Path | None, modified: bool = False) -> None:
        self.undo_stack.clear()
        self.path, self.runs, self._changed_outside_undo = path, list(project.runs), modified
        positions = stored_positions(project)
        self._state = _State(
            with_model(project.study), positions, project.measurements, project.fit
        )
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
        self._push(label, self._with_draft(draft), typing)
        return answer

    def move_nodes(self, label: str, positions: Positions) -> None:
        self._push(label, self._state._replace(positions=positions), None)

    def set_data(self, label: str, measurements: Measurements | None, fit: Fit | None) -> None:
        self._push(label, self._state._replace(measurements=measurements, fit=fit), None)

    def rename_column(self, old: str, new: str) -> None:
        """An input that came from the column follows it, unless the new name is another input's."""
        state, names = _with_columns_renamed(self._state, {old: new}), self.review.names
        if old in names and new not in names:
            self.edit("rename a column", lambda draft: rename_input(draft, names.index(old), new))
        else:
            self._push("rename a column", state, None)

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

    def _with_draft(self, draft: Draft) -> _State:
        """A renamed input keeps its node's place, and its column of measurements."""
        old, new = ([entry["name"] for entry in d.get("inputs", ())] for d in (self.draft, draft))
        changes = {a: b for a, b in zip(old, new, strict=False) if a not in new and b not in old}
        positions = {changes.get(name, name): at for name, at in self.positions.items()}
        if old == new and _memberships(draft) != _memberships(self.draft):
            # Places chosen for the former groups would scatter the new ones.
            positions = {}
        columns = self.measurements.names if self.measurements else ()
        followed = {a: b for a, b in changes.items() if a in columns and b not in columns}
        return _with_columns_renamed(
            self._state._replace(draft=draft, positions=positions), followed
        )


def _memberships(draft: Draft) -> list[list[str]]:
    return [entry["inputs"] for entry in draft.get("groups", ())]


def _with_columns_renamed(state: _State, names: dict[str, str]) -> _State:
    if state.measurements is None or not names:
        return state
    fit = state.fit and state.fit.renamed(names)
    return state._replace(
        measurements=fit.measurements if fit else renamed(state.measurements, names), fit=fit
    )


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


def stored_positions(project: Project) -> Positions:
    stored = thawed(project.layout).get("nodes")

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
