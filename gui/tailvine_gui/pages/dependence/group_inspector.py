"""The selected group: its name, its inputs, and what is known of the dependence inside it."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from tailvine import wording
from tailvine_gui.pages.group_actions import GroupActions
from tailvine_gui.pages.page import mistake_at
from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import groups
from tailvine_gui.project.drafts.draft import put
from tailvine_gui.widgets.fields import Choice, Field
from tailvine_gui.widgets.labels import Notice, Text
from tailvine_gui.widgets.layouts import button, column, form, panel, row

_DEPENDENCES = (("Dependence is unknown", None), ("Dependence is as stated", "as_stated"))
_HOW = (
    "A group is a set of inputs that, together, are independent of all the others. Select inputs "
    "with a click, Ctrl+click or a frame dragged round them, and press Group. By keyboard, Up and "
    "Down step through the inputs on the canvas, and Space selects."
)
_UNKNOWN = "They may depend on each other in any way that keeps the stated pairs."
_AS_STATED = "The stated pairs are their whole law. Inputs that no pairs link are independent."


class GroupInspector(QWidget):
    # The group's position in the study, or None for the other inputs.
    group_chosen = Signal(object)

    def __init__(self, document: Document, grouping: GroupActions) -> None:
        super().__init__()
        self._document, self._grouping = document, grouping
        self._index: int | None = None
        self.group, self.name = Choice("group"), Field("name of the group", str)
        self.dependence = Choice("dependence inside the group", _DEPENDENCES)
        move, self.moves = QPushButton("Move to another group"), QMenu(self)
        move.setMenu(self.moves)
        self.dissolve = button("Remove the group", self._dissolve, "Its inputs and pairs stay")
        self.notice, self.meaning, self._selection = Notice(), Text(), Text(bold=True)
        self._rows = form(
            ("Group", self.group), ("Name", self.name), ("Inside it", self.dependence)
        )
        self._moving = panel(column(self._selection, row(move, None)))
        layout = column(self._rows, self.notice, self.meaning, row(self.dissolve, None))
        layout.addSpacing(10)
        layout.addLayout(column(self._moving, Text(_HOW, "muted"), None), 1)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.group.edited.connect(self.group_chosen)
        self.name.edited.connect(lambda text: self._set("name", text))
        self.dependence.edited.connect(lambda value: self._set("dependence", value))
        self.moves.aboutToShow.connect(self._offer_moves)
        document.replaced.connect(lambda: self.turn_to(0))

    def turn_to(self, index: int | None) -> list[str]:
        """Returns the group's inputs. A wrong group may have none, and must still be shown."""
        self._index = index
        return self._members(index)

    def show_inputs(self, chosen: Sequence[str]) -> None:
        """Shows the group of the first of the selected inputs, or else stays with its own."""
        draft = self._document.draft
        options: list[tuple[str, int | None]] = [
            (group.name, index) for index, group in enumerate(groups.groups_in(draft))
        ]
        has_groups = bool(options)
        options += [(groups.REST, None)] * bool(self._members(None))
        if chosen:
            self._index = groups.group_of(draft, chosen[0])
        elif self._index not in [index for _, index in options]:
            self._index = 0 if has_groups else None
        entry = {} if self._index is None else draft["groups"][self._index]
        mistake = mistake_at(self._document, "groups", self._index) if entry else None
        self.group.offer(options)
        self.group.show_value(self._index)
        self.name.show_value(entry.get("name"), bool(mistake and mistake.key == "name"))
        self.dependence.show_value("as_stated" if entry.get("dependence") == "as_stated" else None)
        self._rows.setRowVisible(self.group, has_groups)
        self._rows.setRowVisible(self.name, bool(entry))
        self._rows.setRowVisible(
            self.dependence, len(entry.get("inputs", ())) > 1 or "dependence" in entry
        )
        self.dissolve.setVisible(bool(entry))
        self.notice.say(mistake.message if mistake else "")
        self.meaning.setText(self._meaning(self.dependence.value is not None))
        homes = {groups.group_of(draft, name) for name in chosen}
        self._selection.setText(f"Selected: {few_names(chosen)}")
        self._moving.setVisible(any(homes - {index} for _, index in options if index is not None))

    def _offer_moves(self) -> None:
        self.moves.clear()
        self._grouping.add_moves(self.moves)

    def _members(self, index: int | None) -> list[str]:
        draft = self._document.draft
        return [n for n in self._document.review.names if groups.group_of(draft, n) == index]

    def _meaning(self, as_stated: bool) -> str:
        members, inside = self._members(self._index), _AS_STATED if as_stated else _UNKNOWN
        if not self._document.draft.get("groups"):
            return "There are no groups, so the inputs may depend on each other in any way that keeps the stated pairs."
        if not members:
            return ""
        if len(members) == len(self._document.review.names):
            return f"This group holds every input. {inside}"
        if len(members) == 1:
            return f"{members[0]} is independent of all the other inputs."
        return f"{few_names(members)} are, together, independent of all the other inputs. {inside}"

    def _set(self, key: str, value: Any) -> None:
        index = self._index
        self._document.edit(
            f"change a group's {key}",
            lambda draft: put(draft["groups"][index], key, value),
            ("group", index) if key == "name" else None,
        )

    def _dissolve(self) -> None:
        if (index := self._index) is not None:
            self._document.edit("remove a group", lambda draft: groups.remove_group(draft, index))


def few_names(names: Sequence[str], most: int = 8) -> str:
    rest = len(names) - most + 1
    return wording.listed(names if len(names) <= most else [*names[: most - 1], f"{rest} more"])
