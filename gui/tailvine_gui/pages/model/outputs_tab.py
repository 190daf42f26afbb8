"""The model's outputs: their names, units and limits, and where a solver writes them."""

import re
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QWidget

from tailvine import InputError, wording
from tailvine.simulators import PRINTED, decoded, read_value, rule_at
from tailvine.storage import read_start
from tailvine.study import MOST_OUTPUTS, READING_KEYS, kind_of
from tailvine_gui.pages.model.requirement import RequirementFields, set_requirement
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import models
from tailvine_gui.project.drafts.draft import Draft, Entry, put
from tailvine_gui.widgets.code_editor import MOST_CHARACTERS, CodeEditor
from tailvine_gui.widgets.dialogs import choose_file, show_error
from tailvine_gui.widgets.fields import Choice, Field
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import button, column, form, panel, row, scrolling

FAILURES = (("No limit", None), ("Fails at or below", "<="), ("Fails at or above", ">="))
_WAYS = {
    "anchor": ("Text, line and column", ("anchor", "line", "column", "occurrence")),
    "regex": ("A regular expression", ("regex", "occurrence")),
    "csv": ("A CSV column", ("csv", "row")),
    "json": ("A JSON key", ("json",)),
}
_TEXTS = {
    "file": ("File", "What it prints"),
    "anchor": ("After the text", "The file's start"),
    "regex": ("Expression", r"Such as: U = (\S+)"),
    "csv": ("Column", "Its heading"),
    "json": ("Key", "Such as: results.stress"),
}
_NUMBERS = {
    "line": ("Lines below", "0"),
    "column": ("Number in line", "1"),
    "row": ("Row", "The last"),
    "factor": ("Times", "1"),
}
_NOTES = {
    "formula": "An analysis may choose any named line. List one here to give it a unit or a limit of its own.",
    "python": "For several outputs, return a dict with these names, or their values in order. The first is the main.",
    "command": "The first output is the main one; the unit and the limit below the tabs are its own.",
    "fmu": "The first output is the main one; the unit and the limit below the tabs are its own.",
}


class _Sample(CodeEditor):
    picked = Signal(int)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.picked.emit(self.textCursor().position())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Return:
            self.picked.emit(self.textCursor().position())
        else:
            super().keyPressEvent(event)


class OutputsTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._index, self._way = document, 0, "anchor"
        self._samples: dict[str, str] = {}
        self.output, self.note = Choice("output"), Text(tone="muted")
        self.add, self.remove = button("Add", self._add), button("Remove", self._remove)
        self.name, self.offered = Field("name of the output", str), Choice("variable or line")
        self.failure = Choice("its failure", FAILURES)
        self.threshold = Field("its threshold")
        self.requirement = RequirementFields(self)
        self.way = Choice("how it is read", [(label, key) for key, (label, _) in _WAYS.items()])
        self.fields: dict[str, Field | Choice] = {
            "unit": Field("its unit", str),
            **{key: Field(key, str, hint) for key, (_, hint) in _TEXTS.items()},
            **{key: Field(key, placeholder=hint) for key, (_, hint) in _NUMBERS.items()},
            "occurrence": Choice("occurrence", (("The last", None), ("The first", "first"))),
            "decimal": Choice("decimal", (("Not stated", None), ("Point", "."), ("Comma", ","))),
        }
        labels = {k: v[0] for k, v in (_TEXTS | _NUMBERS).items()} | {
            "occurrence": "If it is repeated",
            "decimal": "Decimal mark",
        }
        self._rows = form(
            ("Name", self.name),
            ("Of the model", self.offered),
            ("Unit", self.fields["unit"]),
            ("Limit", self.failure),
            ("Threshold", self.threshold),
            ("Required beta", self.requirement.beta),
            ("or probability", self.requirement.probability),
            ("Read by", self.way),
            *((labels[key], self.fields[key]) for key in READING_KEYS),
        )
        self._rows.setVerticalSpacing(4)
        self._form = scrolling(self._rows)
        for layer in self._form.findChildren(QWidget):
            layer.setAutoFillBackground(False)
        self.sample_file = Choice("sample file")
        self.sample = _Sample("sample output")
        self.reading = Text()
        self.sample.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse
            | Qt.TextInteractionFlag.TextSelectableByKeyboard
        )
        self.sample.setReadOnly(True)
        self._samples_panel = panel(
            column(
                row((self.sample_file, 1), button("Open a sample…", self._open)),
                (self.sample, 1),
                self.reading,
            )
        )
        left = column(row((self.output, 1), self.add, self.remove), (self._form, 100), None)
        self.setLayout(column(self.note, (row((left, 4), (self._samples_panel, 5)), 1)))
        self._connect()

    def _connect(self) -> None:
        for key, field in self.fields.items():
            field.edited.connect(partial(self._set, key))
        self.output.edited.connect(self._select)
        # Not while typing: on the way, the name may be that of another output.
        self.name.editingFinished.connect(lambda: self._rename(self.name.text()))
        self.offered.edited.connect(self._take_offered)
        self.way.edited.connect(self._set_way)
        self.failure.edited.connect(
            lambda side: self._edit(
                lambda e: put(e, "limit", side and {**e.get("limit", {}), "failure": side})
            )
        )
        self.threshold.edited.connect(
            lambda v: self._edit(lambda e: put(e["limit"], "threshold", v), "threshold")
        )
        self.requirement.edited.connect(
            lambda key, value: self._edit(lambda e: set_requirement(e["limit"], key, value), key)
        )
        self.sample_file.edited.connect(self.refresh)
        self.sample.picked.connect(self._pick)
        self._document.replaced.connect(self._samples.clear)

    @property
    def _outputs(self) -> list[Entry]:
        return self._document.draft["model"].get("outputs", [])

    def show_samples(self, samples: Mapping[str, str]) -> None:
        self._samples.update(samples)
        self.sample_file.offer((name, name) for name in self._samples)
        self._select(self._index)

    def refresh(self) -> None:
        kind, outputs = kind_of(self._document.draft["model"]), self._outputs
        self._index = max(min(self._index, len(outputs) - 1), 0)
        entry = outputs[self._index] if outputs else {}
        self._way = next((way for way in _WAYS if way in entry), self._way)
        self.note.setText(_NOTES[kind])
        self.output.offer((own["name"], index) for index, own in enumerate(outputs))
        self.output.show_value(self._index)
        self.add.setEnabled(
            len(outputs) < MOST_OUTPUTS
            and (kind in ("python", "command") or bool(self._on_offer()))
        )
        self.remove.setEnabled(bool(outputs))
        self._form.setVisible(bool(outputs))
        self.name.show_value(entry.get("name"))
        self.offered.offer((name, name) for name in self._on_offer())
        self.offered.show_value(entry.get("variable", entry.get("name")))
        self.failure.show_value(entry.get("limit", {}).get("failure"))
        self.threshold.show_value(entry.get("limit", {}).get("threshold"))
        self.requirement.show_limit(entry.get("limit", {}))
        self.way.show_value(self._way)
        own_labels = bool(self._index or kind == "formula" or entry.keys() & {"limit", "unit"})
        shown = {"unit"} if own_labels else set()
        shown |= {"file", "decimal", "factor", *_WAYS[self._way][1]} if kind == "command" else set()
        for key, field in self.fields.items():
            field.show_value(
                None if entry.get(key) == "last" and key == "occurrence" else entry.get(key)
            )
            self._rows.setRowVisible(field, key in shown)
        for widget, visible in (
            (self.name, kind != "formula"),
            (self.offered, kind in ("formula", "fmu")),
            (self.failure, own_labels),
            (self.threshold, "limit" in entry),
            (self.requirement.beta, "limit" in entry),
            (self.requirement.probability, "limit" in entry),
            (self.way, kind == "command"),
        ):
            self._rows.setRowVisible(widget, visible)
        self._samples_panel.setVisible(kind == "command")
        self.sample_file.offer((name, name) for name in self._samples)
        self.sample.show_text(self._samples.get(self.sample_file.value, ""))
        self.reading.setText(self._reading(entry))

    def _on_offer(self) -> list[str]:
        variables = models.fmu_variables(self._document.draft).values()
        formula = self._document.review.formula
        return (
            formula.lines
            if formula
            else [v.name for v in sorted(variables, key=lambda v: v.causality != "output")]
        )

    def _reading(self, entry: Entry) -> str:
        if not self._samples:
            return "Press Try one run, or open a sample. Then click the value in it."
        text = self._samples.get(entry.get("file", PRINTED))
        if not entry or text is None:
            return "Click the value to read."
        try:
            return f"This reads {wording.plain(read_value(text, entry), 10)} from {entry.get('file', PRINTED)}."
        except InputError as error:
            return f"Nothing is read: {error}."
        except (TypeError, ValueError, re.error):
            return "Nothing is read until the rule is complete."

    def _edit(self, change: Callable[[Entry], None], typing: Hashable = None) -> None:
        key = typing and ("output", self._index, typing)
        self._document.edit(
            "edit an output", lambda d: change(d["model"]["outputs"][self._index]), key
        )

    def _set(self, key: str, value: Any) -> None:
        # An empty rule stays, and is a mistake; without one, the last line would be read.
        keep = key in _WAYS and key != "anchor"
        self._edit(
            lambda entry: entry.update({key: value}) if keep else put(entry, key, value), key
        )

    def _rename(self, name: str) -> None:
        if name and all(own["name"] != name for own in self._outputs) and self._outputs:
            self._document.edit(
                "rename an output", lambda d: models.rename_output(d, self._index, name)
            )
        self.refresh()

    def _take_offered(self, name: str) -> None:
        self._set("variable", None)
        self._rename(name)

    def _select(self, index: int) -> None:
        self._index = index
        wanted = self._outputs[index].get("file", PRINTED) if index < len(self._outputs) else None
        if wanted in self._samples:
            self.sample_file.show_value(wanted)
        self.refresh()

    def _set_way(self, way: str) -> None:
        self._way = way

        def change(entry: Entry) -> None:
            _keep_rule(entry, ("file", "decimal", "factor", *_WAYS[way][1]))
            entry.setdefault(way, "")

        self._edit(change)
        self.refresh()

    def _add(self) -> None:
        taken, self._index = {own["name"] for own in self._outputs}, len(self._outputs)
        name = next((name for name in self._on_offer() if name not in taken), "output")
        self._document.edit("add an output", lambda draft: models.add_output(draft, name))

    def _remove(self) -> None:
        self._document.edit(
            "remove an output", lambda draft: models.remove_output(draft, self._index)
        )

    def _open(self) -> None:
        if path := choose_file(
            self, "Open a sample output", Path.cwd(), "All files (*)", saving=False
        ):
            try:
                self.show_samples({path.name: decoded(read_start(path, MOST_CHARACTERS))})
            except InputError as error:
                show_error(self, "The sample was not opened.", str(error))
            self.sample_file.show_value(path.name)
            self.refresh()

    def _pick(self, offset: int) -> None:
        file = self.sample_file.value
        if (rule := rule_at(self._samples.get(file, ""), offset)) is None:
            return

        def change(draft: Draft) -> None:
            if not draft["model"].get("outputs"):
                models.add_output(draft)
            entry = draft["model"]["outputs"][self._index]
            _keep_rule(entry, ("factor",))
            entry.update(rule, **({} if file == PRINTED else {"file": file}))

        self._way = "anchor"
        self._document.edit("pick an output", change)


def _keep_rule(entry: Entry, kept: tuple[str, ...]) -> None:
    for key in set(READING_KEYS) - set(kept):
        entry.pop(key, None)
