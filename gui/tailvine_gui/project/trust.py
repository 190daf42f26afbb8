"""Which code the user has agreed to run. The answer is kept by content, outside any project."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from tailvine.numerics import thawed
from tailvine.places import data_folder
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.draft import Draft
from tailvine_gui.project.drafts.models import arguments_text, code_digest
from tailvine_gui.widgets.code_editor import CodeEditor
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import column


class Trust:
    def __init__(self, document: Document) -> None:
        self._document, self._trusted = document, set[str | None]([None])
        document.undo_stack.cleanChanged.connect(self._keep_when_saved)

    def _keep_when_saved(self, clean: bool) -> None:
        if clean and self.given:
            self.give()

    @property
    def given(self) -> bool:
        return self._knows(code_digest(self._document.draft))

    def _knows(self, digest: str | None) -> bool:
        return digest in self._trusted or _mark(digest).exists()

    def give(self, study: Mapping[str, Any] | None = None) -> None:
        self._trusted.add(digest := code_digest(thawed(study) if study else self._document.draft))
        # If it cannot be written down, the question is merely asked again another day.
        with suppress(OSError):
            if digest:
                _mark(digest).parent.mkdir(parents=True, exist_ok=True)
                _mark(digest).touch()

    def edit(self, label: str, change: Callable[[Draft], object], typing: Hashable = None) -> None:
        """The user's own change to trusted code is trusted."""
        before = self.given
        self._document.edit(label, change, typing)
        if before:
            self._trusted.add(code_digest(self._document.draft))

    def ask(self, parent: QWidget, study: Mapping[str, Any] | None = None) -> bool:
        """About the open study, or else the one given."""
        draft = thawed(study) if study else self._document.draft
        if not self._knows(code_digest(draft)):
            dialog = TrustDialog(draft, parent)
            agreed = dialog.exec()
            dialog.deleteLater()
            if not agreed:
                return False
        self.give(study)
        return True


def _mark(digest: str | None) -> Path:
    return data_folder() / "trusted" / str(digest)


class TrustDialog(QDialog):
    def __init__(self, draft: Draft, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Run this project's code?")
        self._texts = {"What would run": _what_would_run(draft)} | {
            f"The file {name}": entry
            if isinstance(entry, str)
            else "This file is not text, so it cannot be shown."
            for name, entry in draft.get("files", {}).items()
        }
        self.part = Choice("part", [(key, key) for key in self._texts])
        self.view = CodeEditor("code")
        self.view.setLineWrapMode(CodeEditor.LineWrapMode.WidgetWidth)
        self.view.setReadOnly(True)
        box = QDialogButtonBox()
        self.agree = box.addButton("&Trust and run", QDialogButtonBox.ButtonRole.AcceptRole)
        self.refuse = box.addButton("Do not run", QDialogButtonBox.ButtonRole.RejectRole)
        box.accepted.connect(self.accept)
        box.rejected.connect(self.reject)
        warning = Text(
            "This project's model is code. It can do all that you can do on this computer, so run it only if you "
            "trust where it came from. Your answer is remembered until the code changes."
        )
        self.setLayout(column(warning, self.part, (self.view, 1), box))
        # Only once it is in the dialog does this hold; Enter must never run code.
        self.refuse.setDefault(True)
        self.resize(760, 520)
        self.part.edited.connect(self._show)
        self._show()

    def _show(self) -> None:
        self.view.show_text(self._texts[self.part.value])


def _what_would_run(draft: Draft) -> str:
    model, files = draft["model"], draft.get("files", {})
    if "command" in model:
        environment = model["command"].get("environment", {})
        lines = ["The command:", f"    {arguments_text(model['command'].get('arguments', ()))}"]
        lines += [f"    with {key}={value}" for key, value in environment.items()]
    elif "python" in model:
        lines = [f"The Python function {model['python']}, and all else in its file."]
    else:
        lines = [f"The compiled code in the FMU {model.get('fmu')}."]
    lines += [
        "",
        "Its files; choose one above to read it:",
        *(f"    {name}" for name in files),
    ] * bool(files)
    source = files.get(str(model.get("python")).rpartition(":")[0])
    return "\n".join([*lines, *(["", source] if isinstance(source, str) else [])])
