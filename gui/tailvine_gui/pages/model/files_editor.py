"""The model's files: add, edit and remove them, and see a template filled in."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QInputDialog, QWidget

from tailvine import InputError
from tailvine.simulators import Filler, bytes_of, decoded, place_of
from tailvine.study import CommandTable, tokens_of, validated
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import models
from tailvine_gui.project.trust import Trust
from tailvine_gui.widgets.code_editor import MOST_CHARACTERS, CodeEditor
from tailvine_gui.widgets.dialogs import choose_file, show_error
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import button, column, row

_COPIES = "The project holds copies. After changing a file outside, add it again."


def add_from_disk(parent: QWidget, trust: Trust, kinds: str) -> str | None:
    """The name of the file that was added."""
    if path := choose_file(parent, "Add a file", Path.cwd(), kinds, saving=False):
        try:
            trust.edit("add a file", lambda draft: models.add_file(draft, path))
        except InputError as error:
            show_error(parent, "The file was not added.", str(error))
            return None
    return path.name if path else None


class FilesEditor(QWidget):
    def __init__(
        self, document: Document, trust: Trust, point: Callable[[], Mapping[str, float]]
    ) -> None:
        """`point` gives the values that a preview fills in."""
        super().__init__()
        self._document, self._trust, self._point, self._name = document, trust, point, ""
        self.file = Choice("file")
        self.editor = CodeEditor("text of the file")
        self.note = Text(tone="muted")
        self.template, self.preview = QCheckBox("Template"), QCheckBox("Preview")
        self.template.setToolTip("Its tokens are replaced by the inputs' values in each run.")
        self.preview.setToolTip("Shows it filled in with the trial values.")
        self.add, self.new = button("Add…", self._add, _COPIES), button("New…", self._new)
        self.remove = button(
            "Remove",
            lambda: trust.edit("remove a file", lambda d: models.remove_file(d, self._name)),
        )
        top = row((self.file, 1), self.template, self.preview, self.add, self.new, self.remove)
        layout = column(top, (self.editor, 1), self.note)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.file.edited.connect(self._select)
        self.preview.clicked.connect(self.refresh)
        self.template.clicked.connect(
            lambda ticked: trust.edit(
                "mark a template", lambda d: models.set_template(d, self._name, ticked)
            )
        )
        self.editor.edited.connect(
            lambda text: trust.edit(
                "edit a file", lambda d: d["files"].update({self._name: text}), ("file", self._name)
            )
        )

    def refresh(self) -> None:
        model, files = self._document.draft["model"], self._document.draft.get("files", {})
        self._name = self._name if self._name in files else next(iter(files), "")
        entry, command = files.get(self._name, ""), model.get("command")
        is_template = self._name in (command or {}).get("templates", ())
        self.file.offer((name, name) for name in files)
        self.file.show_value(self._name)
        self.template.setChecked(is_template)
        for box, usable in ((self.template, bool(files)), (self.preview, is_template)):
            box.setVisible(command is not None)
            box.setEnabled(usable)
        self.remove.setEnabled(bool(files))
        editable = isinstance(entry, str) and len(entry) <= MOST_CHARACTERS and bool(files)
        text = (
            entry
            if isinstance(entry, str)
            else decoded(bytes_of(entry)[:20_000]).replace("\0", " ")
        )
        note = (
            _COPIES
            if editable
            else "This file is large, or not UTF-8 text, so it cannot be edited here."
        )
        if is_template and self.preview.isChecked():
            text, note, editable = *self._filled(bytes_of(entry)), False
        elif not files or (is_template and editable):
            note = "In a template, write {{name}} where an input's value goes. " + _COPIES
        self.editor.setReadOnly(not editable)
        self.editor.show_text(text, self._name.endswith(".py"))
        self.note.setText(note)

    def _filled(self, template: bytes) -> tuple[str, str]:
        try:
            command = validated(
                CommandTable, {"arguments": ["-"], **self._document.draft["model"]["command"]}
            )
            filler = Filler(tokens_of(command, self._document.review.names))
            return decoded(
                filler.filled(template, self._point())
            ), "As the solver gets it, with the trial values."
        except InputError as error:
            return "", str(error)
        except KeyError as missing:
            return "", f"Give {missing.args[0]} a distribution, or a trial value."

    def _select(self, name: str) -> None:
        self._name = name
        self.refresh()

    def _add(self) -> None:
        self._select(add_from_disk(self, self._trust, "All files (*)") or self._name)

    def _new(self) -> None:
        name, agreed = QInputDialog.getText(self, "New file", "Its name:")
        try:
            if agreed:
                place = place_of(name.strip())
                self._trust.edit("add a file", lambda draft: models.new_file(draft, place))
                self._select(place)
        except InputError as error:
            show_error(self, "The file was not added.", str(error))
