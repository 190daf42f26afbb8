"""Reads a table where there is no preview, and asks first about what a workbook hides."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from tailvine import Measurements, read_table
from tailvine.storage import READ_ALTHOUGH_HIDDEN
from tailvine_gui.widgets.dialogs import Role, ask

_SKIP, _READ = "Skip hidden cells", "Read them too"


def read_asking(parent: QWidget, path: Path) -> Measurements | None:
    """None if the user cancels."""
    table = read_table(path)
    note = next((note for note in table.notes if note.startswith(READ_ALTHOUGH_HIDDEN)), None)
    if note is None:
        return table
    answer = ask(
        parent,
        f"{path.name} hides some of its values. Do they belong to the table?",
        note.replace(READ_ALTHOUGH_HIDDEN, "Hidden:", 1),
        [(_SKIP, Role.AcceptRole), (_READ, Role.AcceptRole), ("Cancel", Role.RejectRole)],
    )
    if answer == _SKIP:
        return read_table(path, skip_hidden=True)
    return table if answer == _READ else None
