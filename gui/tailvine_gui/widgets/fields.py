"""Fields that edit the draft as the user types, and follow it when it changes under them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLineEdit,
    QWidget,
)

from tailvine_gui import theme
from tailvine_gui.typed_numbers import shown_value, typed_value


def is_undo_key(event: QEvent) -> bool:
    """Text widgets claim these keys for their own history; the document's must get them."""
    return (
        event.type() == QEvent.Type.ShortcutOverride
        and isinstance(event, QKeyEvent)
        and any(
            event.matches(key)
            for key in (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
        )
    )


def commit_open_editor() -> None:
    """A table cell that is still being typed in counts as entered."""
    editor = QApplication.focusWidget()
    viewport = editor.parentWidget() if editor else None
    if editor and viewport and isinstance(view := viewport.parentWidget(), QAbstractItemView):
        view.commitData(editor)


def typed_names(text: str) -> list[str]:
    return text.replace(",", " ").split()


class Field(QLineEdit):
    edited = Signal(object)

    def __init__(
        self, name: str, read: Callable[[str], Any] = typed_value, placeholder: str = ""
    ) -> None:
        super().__init__()
        self._read, self.wrong = read, False
        self.setObjectName(name)
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.setMaxLength(1_000_000)
        self.textEdited.connect(self._emit)

    @property
    def value(self) -> Any:
        return self._read(self.text())

    def show_value(self, value: Any, wrong: bool = False) -> None:
        # Half-typed text such as "1." must stay as it is while it still means the same.
        typed = self.value
        if typed != value and not (value is None and typed in ("", [])):
            self.setText(shown_value(value))
            self.setCursorPosition(0)
        style = f"QLineEdit {{ border: 1px solid {theme.colour('error').name()}; padding: 2px; }}"
        self.setStyleSheet(style if wrong else "")
        self.wrong = wrong

    def event(self, event: QEvent) -> bool:
        return False if is_undo_key(event) else super().event(event)

    def _emit(self, text: str) -> None:
        self.edited.emit(self._read(text))


class Choice(QComboBox):
    edited = Signal(object)

    def __init__(self, name: str, options: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__()
        self._options: list[tuple[str, Any]] = []
        self.setObjectName(name)
        self.setAccessibleName(name)
        self.setMaxVisibleItems(24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.offer(options)
        self.activated.connect(self._emit)

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][1] if self.currentIndex() >= 0 else None

    def offer(self, options: Iterable[tuple[str, Any]]) -> None:
        if (listed := list(options)) != self._options:
            self._options = listed
            self.clear()
            self.addItems([label for label, _ in listed])

    def show_value(self, value: Any, wrong: bool = False) -> None:
        self.setCurrentIndex(
            next((i for i, (_, own) in enumerate(self._options) if own == value), -1)
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a page past a menu must not change the study.
        event.ignore()

    def _emit(self) -> None:
        self.edited.emit(self.value)


class Switch(QCheckBox):
    """Off stands for the default."""

    edited = Signal(object)

    def __init__(self, name: str, label: str) -> None:
        super().__init__(label)
        self.setObjectName(name)
        self.setAccessibleName(name)
        self.clicked.connect(lambda: self.edited.emit(self.isChecked() or None))

    def show_value(self, value: Any, wrong: bool = False) -> None:
        self.setChecked(bool(value))


class Ticks(QWidget):
    """Any of several names; none ticked stands for the default."""

    edited = Signal(object)

    def __init__(self, name: str, options: Sequence[tuple[str, str]], columns: int = 3) -> None:
        super().__init__()
        self.setObjectName(name)
        self.boxes = {value: QCheckBox(label) for label, value in options}
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setAlignment(Qt.AlignmentFlag.AlignLeft)
        for index, box in enumerate(self.boxes.values()):
            layout.addWidget(box, *divmod(index, columns))
            box.clicked.connect(self._emit)
        self.setFocusProxy(next(iter(self.boxes.values())))

    def show_value(self, value: Any, wrong: bool = False) -> None:
        for name, box in self.boxes.items():
            box.setChecked(name in (value or ()))

    def _emit(self) -> None:
        self.edited.emit([name for name, box in self.boxes.items() if box.isChecked()])


class NameChoices(QWidget):
    """A fixed number of inputs, each from a menu."""

    edited = Signal(object)

    def __init__(self, name: str, count: int) -> None:
        super().__init__()
        self.setObjectName(name)
        self.choices = [Choice(f"{name} {number + 1}") for number in range(count)]
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for column, choice in enumerate(self.choices):
            layout.addWidget(choice, 0, column)
            choice.edited.connect(self._emit)
        self.setFocusProxy(self.choices[0])

    def offer(self, names: Sequence[str]) -> None:
        for choice in self.choices:
            choice.offer((name, name) for name in names)

    def show_value(self, value: Any, wrong: bool = False) -> None:
        for index, choice in enumerate(self.choices):
            choice.show_value(value[index] if index < len(value or ()) else None)

    def _emit(self) -> None:
        self.edited.emit([choice.value or "" for choice in self.choices])
