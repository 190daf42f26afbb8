"""Where analyses run: how many workers here, or which cluster."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QSpinBox, QWidget

from tailvine.study.running import MOST_WORKERS
from tailvine.study.simulating import usual_workers
from tailvine_gui.preferences import Preferences
from tailvine_gui.widgets.fields import Field
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import column, form


class RunSettings(QDialog):
    def __init__(self, preferences: Preferences, parent: QWidget) -> None:
        super().__init__(parent)
        self._preferences = preferences
        self.setWindowTitle("Workers and cluster")
        self.workers = QSpinBox(maximum=MOST_WORKERS)
        self.workers.setSpecialValueText(f"One for each core ({usual_workers()})")
        self.scheduler = Field("scheduler", str, "None; or an address such as tcp://host:8786")
        box = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        box.accepted.connect(self.accept)
        box.rejected.connect(self.reject)
        note = Text(
            "Each worker makes one run of a simulator at a time; use fewer if it has few licences or needs much "
            "memory. With a scheduler, the model's files are sent to that Dask cluster and run there.",
            "muted",
        )
        self.setLayout(
            column(
                form(("Workers", self.workers), ("Dask scheduler", self.scheduler)), note, None, box
            )
        )
        self.resize(520, 190)
        self.accepted.connect(self._remember)

    def open(self) -> None:
        self.workers.setValue(self._preferences.workers or 0)
        self.scheduler.setText(self._preferences.scheduler or "")
        super().open()

    def _remember(self) -> None:
        self._preferences.remember_workers(self.workers.value(), self.scheduler.text().strip())
