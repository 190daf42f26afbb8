"""Where analyses run: how many workers here, or which cluster."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QSpinBox, QWidget

from tailvine import InputError
from tailvine.simulators import read_address
from tailvine.study import MOST_WORKERS, usual_workers
from tailvine_gui.project.preferences import Preferences
from tailvine_gui.widgets.fields import Field
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import column, form


class RunSettings(QDialog):
    def __init__(self, preferences: Preferences, parent: QWidget) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self.setWindowTitle("Workers and cluster")
        self.workers = QSpinBox(maximum=MOST_WORKERS)
        self.workers.setSpecialValueText(f"One for each core ({usual_workers()})")
        self.scheduler = Field("scheduler", str, "None; or tcp://host:8786, or tls://host:8786")
        self.notice = Notice()
        box = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        box.accepted.connect(self.accept)
        box.rejected.connect(self.reject)
        note = Text(
            "Each worker makes one run of a simulator at a time; use fewer if it has few licences or needs much "
            "memory. With a scheduler, the model's files are sent to that Dask cluster and run there. A tls:// "
            "address uses the certificates in Dask's own settings, which the manual describes.",
            "muted",
        )
        self.setLayout(
            column(
                form(("Workers", self.workers), ("Dask scheduler", self.scheduler)),
                self.notice,
                note,
                None,
                box,
            )
        )
        self.resize(520, 230)
        self.accepted.connect(self._remember)

    def open(self) -> None:
        self.workers.setValue(self._preferences.workers or 0)
        self.scheduler.setText(self._preferences.scheduler or "")
        self.notice.say("")
        super().open()

    def accept(self) -> None:
        try:
            if address := self.scheduler.text().strip():
                read_address(address)
        except InputError as error:
            self.notice.say(str(error))
            self.scheduler.setFocus()
        else:
            super().accept()

    def _remember(self) -> None:
        self._preferences.remember_workers(self.workers.value(), self.scheduler.text().strip())
