"""The blocks of counts that share a total."""

from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from tailvine import InputError
from tailvine.study import CountsTable
from tailvine_gui.pages.option_form import OptionForm
from tailvine_gui.pages.page import mistake_at
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.draft import Draft, Entry, put, unused_name
from tailvine_gui.project.drafts.inputs import set_block_inputs
from tailvine_gui.widgets.fields import Choice, Field, typed_names
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, form, panel, row

_ABOUT = (
    "Counts in cells that add up to a fixed total, such as defects in zones. The analysis “Counts within "
    "bounds” gives their exact probabilities. To use them in the model too, name an input for each cell."
)


class CountsEditor(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._index = document, 0
        self.setWindowTitle("Counts with a total")
        self.block, self.notice = Choice("block"), Notice()
        self.add, self.remove = button("Add", self._add), button("Remove", self._remove)
        self.form = OptionForm(
            {key: own for key, own in CountsTable.model_fields.items() if key != "inputs"}
        )
        self.inputs = Field(
            "inputs", typed_names, "None; or names for the first cells, such as: zone1, zone2"
        )
        self._fields = panel(column(self.form, form(("As inputs", self.inputs))))
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        box.rejected.connect(self.reject)
        for pushed in (self.add, self.remove, box.buttons()[0]):
            pushed.setProperty("autoDefault", False)
        top = row((self.block, 1), self.add, self.remove)
        self.setLayout(column(Text(_ABOUT, "muted"), top, self._fields, self.notice, None, box))
        self.resize(680, 560)
        self.block.edited.connect(self.open_at)
        self.form.edited.connect(self._set)
        self.inputs.editingFinished.connect(self._set_inputs)
        document.study_changed.connect(self._refresh)
        document.replaced.connect(self.hide)

    @property
    def _entries(self) -> list[Entry]:
        return self._document.draft.get("counts", [])

    def open_at(self, index: int = 0) -> None:
        self._index = index
        self.show()
        self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        self._index = max(min(self._index, len(self._entries) - 1), 0)
        entry = self._entries[self._index] if self._entries else {}
        mistake = mistake_at(self._document, "counts", self._index)
        wrong, message = (mistake.key, mistake.message) if mistake else (None, "")
        self.block.offer((own["name"], index) for index, own in enumerate(self._entries))
        self.block.show_value(self._index)
        self.remove.setEnabled(bool(entry))
        self._fields.setVisible(bool(entry))
        self.form.show_entry(entry, (), wrong, message)
        self.inputs.show_value(entry.get("inputs"), wrong == "inputs")
        self.notice.say("" if wrong in self.form.editors else message)

    def _set(self, key: str, value: Any) -> None:
        def change(draft: Draft) -> None:
            entry = draft["counts"][self._index]
            put(entry, key, value)
            entry.setdefault("name", "")
            for other in [other for other in entry if not self.form.applies(other, entry)]:
                del entry[other]

        self._document.edit("edit a block of counts", change, ("counts", self._index, key))

    def _set_inputs(self) -> None:
        try:
            if self._entries and self.inputs.value != self._entries[self._index].get("inputs", []):
                self._document.edit(
                    "name the counts", lambda d: set_block_inputs(d, self._index, self.inputs.value)
                )
        except InputError as error:
            self.notice.say(str(error))

    def _add(self) -> None:
        name = unused_name("counts", (own["name"] for own in self._entries))
        self._index = len(self._entries)
        self._document.edit(
            "add a block of counts", lambda d: d.setdefault("counts", []).append({"name": name})
        )

    def _remove(self) -> None:
        others = [own for index, own in enumerate(self._entries) if index != self._index]
        self._document.edit("remove a block of counts", lambda draft: put(draft, "counts", others))
