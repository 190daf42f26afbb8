"""What a limit must meet: a reliability index or a probability, each showing the other."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from tailvine import InputError, wording
from tailvine.study import REQUIREMENT_KEYS, LimitTable, validated
from tailvine_gui.project.drafts.draft import Entry, put
from tailvine_gui.widgets.fields import Field


class RequirementFields(QObject):
    # The key that was typed in, and its value.
    edited = Signal(str, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.beta, self.probability = Field("target beta"), Field("allowed probability")
        self._fields = {"target_beta": self.beta, "allowed_probability": self.probability}
        for key, field in self._fields.items():
            field.setToolTip(
                "The design passes if it meets this. Type the reliability index beta or the "
                "failure probability, and the other follows."
            )
            field.edited.connect(lambda value, key=key: self.edited.emit(key, value))

    def show_limit(self, limit: Mapping[str, Any]) -> None:
        stated = {key: limit[key] for key in REQUIREMENT_KEYS if key in limit}
        try:
            # A review names only a limit's first mistake, which may be its blank threshold.
            allowed = validated(
                LimitTable, {"failure": "<=", "threshold": 0, **stated}
            ).requirement()
        except InputError:
            allowed = None
        for key, field in self._fields.items():
            field.show_value(limit.get(key), key in stated and allowed is None)
            field.setEnabled(bool(limit))
        hints = ("", "") if stated else ("Such as 3.8", "Such as 1e-4")
        if allowed is not None:
            hints = f"= {wording.beta(allowed)}", f"= {wording.plain(allowed, 2)}"
        self.beta.setPlaceholderText(hints[0])
        self.probability.setPlaceholderText(hints[1])


def set_requirement(limit: Entry, key: str, value: Any) -> None:
    for other in REQUIREMENT_KEYS:
        put(limit, other, value if other == key else None)
