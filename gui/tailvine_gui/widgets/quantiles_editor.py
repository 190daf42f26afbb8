"""Rows of a level in per cent and a value, with a blank one always ready."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from tailvine.marginals import MOST_QUANTILES
from tailvine_gui.typed_numbers import tidy
from tailvine_gui.widgets.fields import Field
from tailvine_gui.widgets.layouts import column, panel, row


class QuantilesEditor(QWidget):
    edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.fields: list[tuple[Field, Field]] = []
        self._lines: list[QWidget] = []
        self._column = column()
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(3)
        self.setLayout(self._column)

    def show_value(self, value: Any, wrong: bool = False) -> None:
        rows = (
            [r for r in value if isinstance(r, list) and len(r) == 2]
            if isinstance(value, list)
            else []
        )
        # Rows that are emptied while typing stay where they are.
        if rows == self._rows() and self.fields:
            used = max(
                (i + 1 for i, own in enumerate(self.fields) if any(f.text() for f in own)),
                default=0,
            )
        else:
            used = len(rows)
            self._provide(used)
            for (level, at), (typed_level, typed_at) in zip(
                [*rows, *[("", "")] * len(self.fields)], self.fields, strict=False
            ):
                typed_level.show_value(_scaled(level, 100) if level != "" else None)
                typed_at.show_value(at if at != "" else None)
        self._provide(shown := min(max(used + 1, 3), MOST_QUANTILES))
        for index, line in enumerate(self._lines):
            line.setVisible(index < shown)

    def _provide(self, count: int) -> None:
        while len(self.fields) < min(count, MOST_QUANTILES):
            number = len(self.fields) + 1
            level = Field(f"level {number}", placeholder="level")
            at = Field(f"quantile {number}", placeholder="value")
            self.fields.append((level, at))
            self._lines.append(panel(row((level, 1), QLabel("% lie below"), (at, 2))))
            self._column.addWidget(self._lines[-1])
            for field in (level, at):
                field.edited.connect(lambda: self.edited.emit(self._rows()))

    def _rows(self) -> list[list[Any]]:
        typed = ([_scaled(level.value, 0.01), at.value] for level, at in self.fields)
        return [["" if v is None else v for v in own] for own in typed if own != [None, None]]


def _scaled(value: Any, factor: float) -> Any:
    return tidy(value * factor) if isinstance(value, int | float) else value
