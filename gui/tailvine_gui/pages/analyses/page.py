"""The analyses of the study, and their options."""

import copy
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QMenu, QPushButton

from tailvine.analyses import DEFAULT_METHOD, METHODS
from tailvine.study import MOST_ANALYSES
from tailvine.vines import DEFAULT_SEED
from tailvine_gui.pages.analyses.question import question, resolved_options
from tailvine_gui.pages.option_form import OptionForm
from tailvine_gui.pages.page import MARGIN, Page, mistake_at
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts.draft import Draft, Entry, put, unused_name
from tailvine_gui.widgets.fields import Choice, Field
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import align_labels, button, column, form, panel, row, scrolling


class AnalysesPage(Page):
    selection_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.index = 0
        self.list = QListWidget()
        self.list.setSpacing(3)
        self.list.setAccessibleName("analyses")
        self.add, menu = QPushButton("Add"), QMenu(self)
        for method in METHODS.values():
            menu.addAction(method.label, partial(self._add, method.name)).setToolTip(
                method.description
            )
        menu.setToolTipsVisible(True)
        self.add.setMenu(menu)
        self.duplicate = button("Duplicate", self._duplicate)
        self.remove = button("Remove", self._remove)
        self._heading = Text(scale=1.15, bold=True)
        self._about = Text(tone="muted")
        self.notice, self.question = Notice(), Notice("stated")
        self.name, self.seed = Field("name", str), Field("seed", placeholder=str(DEFAULT_SEED))
        self.seed.setToolTip("The same seed gives the same numbers.")
        self.forms = {
            name: OptionForm(method.options.model_fields) for name, method in METHODS.items()
        }
        self._common = panel(row((form(("Name", self.name)), 2), (form(("Seed", self.seed)), 1)))
        self.output = Choice("output")
        self._output_row = panel(form(("Output", self.output)))
        align_labels(self._common, self._output_row, *self.forms.values())
        self.output.edited.connect(lambda name: self._edit("output", name))
        options = panel(
            column(
                self._heading,
                self._about,
                self.question,
                self._common,
                self._output_row,
                self.notice,
                *self.forms.values(),
                None,
            )
        )
        options.setMaximumWidth(760)
        listing = panel(column((self.list, 1), row(self.add, self.duplicate, self.remove)))
        listing.setFixedWidth(max(290, listing.minimumSizeHint().width()))
        body = row(listing, (scrolling(row((options, 100), None)), 1))
        body.setSpacing(20)
        guidance = Text(
            "The questions to ask of the model. Select one, then press Run below.", "muted"
        )
        layout = column(Text("Analyses", scale=1.45, bold=True), guidance, (body, 1))
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        self.setLayout(layout)
        self.list.currentRowChanged.connect(self.select)
        self.name.edited.connect(lambda text: self._edit("name", text))
        self.seed.edited.connect(lambda value: self._edit("seed", value))
        for options_form in self.forms.values():
            options_form.edited.connect(self._edit)
        document.replaced.connect(lambda: self.select(0))

    @property
    def entries(self) -> list[Entry]:
        return self.document.draft.get("analyses", [])

    @property
    def selected(self) -> int | None:
        return min(self.index, len(self.entries) - 1) if self.entries else None

    def select(self, index: int) -> None:
        self.index = max(index, 0)
        self.invalidate()
        self.selection_changed.emit()

    def refresh(self) -> None:
        index = self.selected
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([self._list_text(position) for position in range(len(self.entries))])
        self.list.setCurrentRow(-1 if index is None else index)
        self.list.blockSignals(False)
        self.add.setEnabled(len(self.entries) < MOST_ANALYSES)
        for widget in (self.duplicate, self.remove, self._common):
            widget.setEnabled(index is not None)
        entry = (
            {"method": ""} if index is None else {"method": DEFAULT_METHOD, **self.entries[index]}
        )
        method = METHODS.get(entry["method"])
        mistake = None if index is None else mistake_at(self.document, "analyses", index)
        wrong, message = (mistake.key, mistake.message) if mistake else (None, "")
        self._heading.setText(method.label if method else entry["method"] or "No analysis yet")
        self._about.setText(
            method.description if method else "" if entry["method"] else "Add one on the left."
        )
        self.name.show_value(entry.get("name"), wrong == "name")
        self.seed.show_value(entry.get("seed"), wrong == "seed")
        model = self.document.review.model
        outputs = [
            name for name in (model.output_names if model else ()) if not name.startswith("_")
        ]
        self.output.offer([("The main output", None), *((name, name) for name in outputs)])
        self.output.show_value(entry.get("output"))
        self._output_row.setVisible(index is not None and bool(outputs or "output" in entry))
        self.question.say(*question(self.document.review, index))
        resolved = resolved_options(self.document.review, index)
        for name, options in self.forms.items():
            options.setVisible(name == entry["method"])
            if not options.isHidden():
                options.show_entry(entry, self.document.review.names, wrong, message, resolved)
                message = "" if wrong in options.editors else message
        self.notice.say(message)

    def _list_text(self, index: int) -> str:
        entry = {"method": DEFAULT_METHOD, **self.entries[index]}
        label = METHODS[entry["method"]].label if entry["method"] in METHODS else entry["method"]
        flag = ", needs attention" if mistake_at(self.document, "analyses", index) else ""
        return f"{entry['name']}\n    {label}{flag}"

    def _edit(self, key: str, value: Any) -> None:
        index, is_required = self.selected, self.document.review.allowed_probability is not None

        def change(draft: Draft) -> None:
            entry = draft["analyses"][index]
            if key == "name":
                entry[key] = value
            else:
                put(entry, key, value)
            if options := self.forms.get(entry.get("method", DEFAULT_METHOD)):
                for other in [other for other in entry if not options.applies(other, entry)]:
                    del entry[other]
                if key == "measure" and value is None and is_required:
                    # With either, the default would be a quantile and not the requirement.
                    entry.pop("quantile", None)
                    entry.pop("worst", None)
                elif key == "measure" and value and options.applies("quantile", entry):
                    entry.setdefault("quantile", self._first_values()["quantile"])
                elif key == "quantile" and is_required and "measure" in options.editors:
                    # Emptying the field to type anew must not change the question.
                    entry.setdefault("measure", "quantile")

        self.document.edit("edit an analysis", change, ("analysis", index, key))

    def _first_values(self) -> Entry:
        """Options that have no default start from those of the other analyses."""
        high = self.document.draft.get("limit", {}).get("failure") == ">="
        known = {
            "quantile": 0.95 if high else 0.05,
            "between": list(self.document.review.names[:2]),
        }
        for other in self.entries:
            known |= {key: other[key] for key in known if key in other}
        return known

    def _add(self, method: str) -> None:
        known = self._first_values()
        fields = METHODS[method].options.model_fields
        # Without a quantile, a search answers the requirement. A ladder also has a level of its own.
        needs_level = self.document.review.allowed_probability is None and method != "ladder"
        required = {
            key: known[key]
            for key, field in fields.items()
            if key in known and (field.is_required() or (key == "quantile" and needs_level))
        }
        self._append(
            {"name": METHODS[method].label.lower().rstrip("?"), "method": method, **required}
        )

    def _duplicate(self) -> None:
        self._append(self.entries[self.selected or 0])

    def _append(self, entry: Entry) -> None:
        name = unused_name(entry["name"], (other["name"] for other in self.entries))
        added = {**copy.deepcopy(entry), "name": name}
        self.document.edit(
            "add an analysis", lambda draft: draft.setdefault("analyses", []).append(added)
        )
        self.select(len(self.entries) - 1)

    def _remove(self) -> None:
        self.document.edit("remove an analysis", lambda draft: draft["analyses"].pop(self.selected))
        self.selection_changed.emit()
