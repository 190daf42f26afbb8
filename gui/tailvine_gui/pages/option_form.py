"""A form, made from declared options."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from tailvine import wording
from tailvine.analyses import Choices, InputNames
from tailvine.study import only_with
from tailvine_gui.project.drafts.draft import Entry
from tailvine_gui.typed_numbers import shown_value, typed_list
from tailvine_gui.widgets.fields import Choice, Field, NameChoices, Switch, Ticks, typed_names
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import column, form, panel

Editor = Field | Choice | Ticks | NameChoices | Switch


_LABELS = (
    {name: name.upper() for name in ("form", "sorm", "pce", "aic", "bic")}
    | {"polya": "Pólya"}
    | {f"{kind}_vine": f"{kind.upper()}-vine" for kind in "rcd"}
)


class OptionForm(QWidget):
    # The option's key and its new value; None or empty for its default.
    edited = Signal(str, object)

    def __init__(self, fields: Mapping[str, FieldInfo], tick_columns: int = 5) -> None:
        super().__init__()
        self._fields = fields
        self.editors = {
            key: _editor(key, field, tick_columns) for key, field in self._fields.items()
        }
        self._rows, self._cells = form(), {}
        self._helps = {key: Text(tone="muted", scale=0.92) for key in self._fields}
        for key, editor in self.editors.items():
            cell = column(editor, self._helps[key])
            cell.setSpacing(1)
            self._cells[key] = panel(cell)
            self._rows.addRow(self._fields[key].title or key, self._cells[key])
            editor.edited.connect(lambda value, key=key: self.edited.emit(key, value))
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(10)
        self.setLayout(self._rows)

    def show_entry(
        self,
        entry: Entry,
        names: Sequence[str],
        wrong: str | None,
        message: str,
        resolved: Mapping[str, Any] | None = None,
    ) -> None:
        """The message takes the place of the help under the `wrong` option.

        `resolved` has the values that will be used, where the study decides a default.
        """
        used = {key: value for key, value in (resolved or {}).items() if value is not None}
        for key, editor in self.editors.items():
            field = self._fields[key]
            self._rows.setRowVisible(
                self._cells[key], key in entry or self.applies(key, used | entry)
            )
            if field.default is None:
                _show_default(editor, field, None if key in entry else used.get(key))
            if isinstance(editor, NameChoices):
                editor.offer(names)
            default = field.default if isinstance(editor, Choice) else None
            value = entry.get(key, default)
            if isinstance(editor, Field) and editor.value == [value]:
                value = [value]
            editor.show_value(value, key == wrong)
            explained = field.description or ""
            if isinstance(editor, Ticks) and field.examples:
                explained += f" With none ticked: {field.examples[0]}."
            self._helps[key].setText(message if key == wrong else explained)
            self._helps[key].set_tone("error" if key == wrong else "muted")

    def applies(self, key: str, entry: Entry) -> bool:
        needed = only_with(self._fields[key].json_schema_extra) if key in self._fields else None
        return needed is None or entry.get(needed[0], self._fields[needed[0]].default) in needed[1:]


def _parts(annotation: Any) -> list[Any]:
    """A type and everything nested in it, markers included."""
    return [annotation, *(part for inner in get_args(annotation) for part in _parts(inner))]


def _default_text(field: FieldInfo) -> str:
    if field.examples:
        return str(field.examples[0])
    return "" if field.is_required() else shown_value(field.default)


def _show_default(editor: Editor, field: FieldInfo, used: Any) -> None:
    """In place of the rule for a blank option, the value that the rule gives."""
    if isinstance(editor, Choice):
        text = f"by default: {used.replace('_', ' ')}" if used else _default_text(field)
        editor.setItemText(0, text.capitalize())
    elif isinstance(editor, Field):
        is_number = isinstance(used, float)
        editor.setPlaceholderText(wording.plain(used, 3) if is_number else _default_text(field))


def _editor(key: str, field: FieldInfo, tick_columns: int) -> Editor:
    parts, default = [*field.metadata, *_parts(field.annotation)], _default_text(field)
    for part in parts:
        if isinstance(part, InputNames):
            return NameChoices(key, part.count) if part.count else Field(key, typed_names, default)
        if isinstance(part, Choices):
            return Ticks(key, [(label, name) for name, label in part.labels.items()], tick_columns)
        if get_origin(part) is Literal:
            values = [
                (
                    _LABELS.get(value, value.replace("_", " ").capitalize()),
                    value,
                )
                for value in get_args(part)
            ]
            return Choice(
                key, [(default.capitalize(), None), *values] if field.default is None else values
            )
    if bool in parts:
        return Switch(key, "")
    if any(get_origin(part) is tuple for part in parts):
        return Field(key, typed_list, default)
    return Field(key, str, default) if field.annotation is str else Field(key, placeholder=default)
