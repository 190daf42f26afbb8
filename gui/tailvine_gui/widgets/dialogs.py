"""The few questions that need a dialog."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

Role = QMessageBox.ButtonRole


def show_error(parent: QWidget, headline: str, detail: str) -> None:
    ask(parent, headline, detail, [("OK", Role.AcceptRole)], QMessageBox.Icon.Warning)


def ask(
    parent: QWidget,
    headline: str,
    detail: str,
    answers: Sequence[tuple[str, Role]],
    icon: QMessageBox.Icon = QMessageBox.Icon.Question,
) -> str:
    """The text of the chosen answer. The first is the default, and Escape gives the last."""
    box = QMessageBox(icon, "Tailvine", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{headline}\n\n{detail}")
    buttons = [box.addButton(text, role) for text, role in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    answer = next(
        (a[0] for a, button in zip(answers, buttons, strict=True) if button is clicked),
        answers[-1][0],
    )
    box.deleteLater()
    return answer


def choose_file(
    parent: QWidget, title: str, start: Path, name_filter: str, saving: bool
) -> Path | None:
    dialog = QFileDialog(parent, title, str(start.parent if saving else start), name_filter)
    if saving:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        # Set here, the suffix is in place when the dialog asks before replacing a file.
        dialog.setDefaultSuffix(start.suffix)
        dialog.selectFile(start.name)
    else:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen
