"""What the tabs of the Data step share."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout, QWidget

from tailvine import Fit, Measurements


class DataTab(QWidget):
    # The options of a fit that the user asks for, and the name of that edit.
    fit_asked = Signal(object, str)

    def arrange(self, layout: QLayout) -> None:
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        raise NotImplementedError
