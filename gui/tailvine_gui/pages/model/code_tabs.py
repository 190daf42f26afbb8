"""The settings of each kind of simulator: a Python function, a command, an FMU."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QLabel, QTableWidget, QTableWidgetItem, QWidget

from tailvine_gui.pages.model.files_editor import FilesEditor, add_from_disk
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import models
from tailvine_gui.project.drafts.draft import Draft, put
from tailvine_gui.project.drafts.inputs import add_inputs
from tailvine_gui.project.trust import Trust
from tailvine_gui.typed_numbers import typed_list
from tailvine_gui.widgets.fields import Choice, Field, Switch
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import button, column, form, row

_MOST_VARIABLES = 500


class _Tab(QWidget):
    def __init__(self, document: Document, trust: Trust) -> None:
        super().__init__()
        self._document, self._trust = document, trust
        self.fields: dict[str, Field | Switch] = {}
        self._add("timeout", Field("time-out", placeholder="None"))
        self._add("difference_step", Field("difference step", placeholder="Measured"))
        self.fields["difference_step"].setToolTip(
            "FORM's step, in standard deviations. Set 0.05 or so for a solver whose results are noisy."
        )
        self._limits = row(
            (self.fields["timeout"], 1),
            QLabel("Difference step"),
            (self.fields["difference_step"], 1),
        )

    def refresh(self, wrong: str | None) -> None:
        for key, field in self.fields.items():
            field.show_value(self._document.draft["model"].get(key), key == wrong)

    def _add(self, key: str, field: Field | Switch) -> Field | Switch:
        self.fields[key] = field
        field.edited.connect(partial(self._set, key))
        return field

    def _set(self, key: str, value: Any) -> None:
        # The key that names the kind stays, even while it is empty.
        change = (
            (lambda d: d["model"].update(python=value))
            if key == "python"
            else lambda d: put(d["model"], key, value)
        )
        self._trust.edit("edit the model", change, ("model", key))


class PythonTab(_Tab):
    def __init__(self, document: Document, trust: Trust) -> None:
        super().__init__(document, trust)
        self.files = FilesEditor(document, trust, dict)
        function = self._add("python", Field("function", str, "file.py:function"))
        arrays = self._add("vectorized", Switch("vectorized", "It takes arrays"))
        rows = form(("Function", row((function, 1), arrays)), ("Time-out (s)", self._limits))
        self.setLayout(column(rows, (self.files, 1)))

    def refresh(self, wrong: str | None) -> None:
        super().refresh(wrong)
        self.files.refresh()


def _table(name: str, header: Sequence[str]) -> QTableWidget:
    table = QTableWidget(0, len(header))
    table.setAccessibleName(name)
    table.setHorizontalHeaderLabels(header)
    table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 10)
    table.setTabKeyNavigation(False)
    return table


def _fill(table: QTableWidget, rows: Sequence[Sequence[str]], editable: bool) -> None:
    table.blockSignals(True)
    table.setRowCount(len(rows))
    for down, cells in enumerate(rows):
        for across, text in enumerate(cells):
            if (item := table.item(down, across)) is None:
                table.setItem(down, across, item := QTableWidgetItem())
                if not (editable and across):
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setText(text)
    table.blockSignals(False)


def _typed_environment(text: str) -> dict[str, str]:
    return {
        key: value
        for key, _, value in (word.partition("=") for word in models.typed_arguments(text))
    }


class CommandTab(_Tab):
    def __init__(self, document: Document, trust: Trust) -> None:
        super().__init__(document, trust)
        self.arguments = Field(
            "command", models.typed_arguments, "The program and its arguments, such as: ccx -i job"
        )
        self.environment = Field(
            "environment", _typed_environment, "Optional, such as: OMP_NUM_THREADS=1"
        )
        self.exit_codes = Field("exit codes", typed_list, "0")
        self.tokens = _table("tokens", ("Input", "Token", "Number format, such as %.8e"))
        rows = form(
            ("Command", self.arguments),
            (
                "Environment",
                row((self.environment, 3), QLabel("Good exit codes"), (self.exit_codes, 1)),
            ),
            ("Time-out (s)", self._limits),
        )
        note = Text(
            "The command runs without a shell, in a fresh folder that holds the Files. Tokens are replaced in the "
            "templates and in the arguments. With no format, a value has all its digits.",
            "muted",
        )
        self.setLayout(column(rows, note, (self.tokens, 1)))
        for key in ("arguments", "environment", "exit_codes"):
            getattr(self, key).edited.connect(partial(self._set_in_command, key))
        self.tokens.itemChanged.connect(self._set_token)

    def refresh(self, wrong: str | None) -> None:
        super().refresh(wrong)
        command = self._document.draft["model"]["command"]
        arguments, environment = command.get("arguments", []), command.get("environment", {})
        for field, value, words, key in (
            (self.arguments, arguments, arguments, "arguments"),
            (
                self.environment,
                environment,
                [f"{k}={v}" for k, v in environment.items()],
                "environment",
            ),
        ):
            if field.value != value:
                field.setText(models.arguments_text(words))
            field.show_value(field.value, wrong == key and bool(value))
        self.exit_codes.show_value(command.get("exit_codes"), wrong == "exit_codes")
        own = {token.get("input"): token for token in reversed(command.get("tokens", ()))}
        rows = [
            (
                name,
                str(own.get(name, {}).get("token", f"{{{{{name}}}}}")),
                str(own.get(name, {}).get("format", "")),
            )
            for name in self._document.review.names
        ]
        _fill(self.tokens, rows, editable=True)

    def _set_in_command(self, key: str, value: Any) -> None:
        self._trust.edit(
            "edit the command", lambda d: put(d["model"]["command"], key, value or None), key
        )

    def _set_token(self, item: QTableWidgetItem) -> None:
        name, key = self._document.review.names[item.row()], ("token", "format")[item.column() - 1]
        self._trust.edit(
            "edit a token", lambda draft: models.set_token(draft, name, key, item.text().strip())
        )


class FmuTab(_Tab):
    def __init__(self, document: Document, trust: Trust) -> None:
        super().__init__(document, trust)
        self.name = Text()
        self.choose = button("Choose…", lambda: add_from_disk(self, trust, "FMU (*.fmu)"))
        self.variables = _table("variables of the FMU", ("Variable", "Unit", "Values", "Set by"))
        self.search = Field("find a variable", str, "Part of its name")
        self.note = Text(tone="muted")
        self._times = {key: Field(key) for key in ("stop_time", "time_step")}
        stop, step = (self._add(key, field) for key, field in self._times.items())
        rows = form(
            ("FMU", row((self.name, 1), self.choose)),
            ("Stop time", row((stop, 1), QLabel("Time step"), (step, 1))),
            ("Time-out (s)", self._limits),
            ("Find a variable", self.search),
        )
        self.setLayout(column(rows, self.note, (self.variables, 1)))
        self.search.edited.connect(self._show_variables)

    def refresh(self, wrong: str | None) -> None:
        super().refresh(wrong)
        draft = self._document.draft
        self.name.setText(draft["model"]["fmu"] or "None yet")
        for key, hint in models.fmu_time_hints(draft).items():
            self._times[key].setPlaceholderText(hint)
        self._show_variables()

    def _show_variables(self) -> None:
        draft, names = self._document.draft, self._document.review.names
        found = models.settable_variables(draft, self.search.text().strip())
        offered = found[:_MOST_VARIABLES]
        self.note.setText(
            "Choose the variables that inputs set. The Outputs are read at the stop time."
            + f" Only the first {len(offered)} are listed; find the others by name."
            * (len(found) > len(offered))
        )
        setters = {
            v: name
            for name, v in ({n: n for n in names} | draft["model"].get("variables", {})).items()
        }
        rows = [(own.name, own.unit, own.values_taken) for own in offered]
        _fill(self.variables, rows, editable=False)
        for down, own in enumerate(offered):
            if not isinstance(choice := self.variables.cellWidget(down, 3), Choice):
                self.variables.setCellWidget(down, 3, choice := Choice("input that sets it"))
                choice.edited.connect(partial(self._assign, down))
            choice.offer(
                [("Its start value", None), ("A new input", ""), *((name, name) for name in names)]
            )
            choice.show_value(setters.get(own.name))

    def _assign(self, down: int, name: str | None) -> None:
        item = self.variables.item(down, 0)
        assert item is not None
        self._document.edit("assign a variable", lambda d: _assign(d, item.text(), name))


def _assign(draft: Draft, variable: str, name: str | None) -> None:
    if name == "":
        name = models.input_name_for(draft, variable)
        add_inputs(draft, [name])
    kept = {
        own: other
        for own, other in draft["model"].get("variables", {}).items()
        if other != variable
    }
    put(draft["model"], "variables", kept | ({name: variable} if name else {}) or None)
