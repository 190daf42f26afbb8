"""What can be done with the selected inputs' groups: as buttons, shortcuts and a context menu."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QPoint
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from tailvine_gui.project.document import Document
from tailvine_gui.project.drafts import groups
from tailvine_gui.widgets.labels import menu_text
from tailvine_gui.widgets.layouts import button


class GroupActions(QObject):
    def __init__(self, document: Document, page: QWidget, chosen: Callable[[], list[str]]) -> None:
        """The shortcuts work while `page` is shown. `chosen` gives the selected inputs."""
        super().__init__(page)
        self._document, self._chosen = document, chosen
        self.group = QAction("&Group", page, shortcut=QKeySequence("Ctrl+G"))
        self.ungroup = QAction("&Ungroup", page, shortcut=QKeySequence("Ctrl+Shift+G"))
        self.group.triggered.connect(self._group)
        self.ungroup.triggered.connect(lambda: self.move(self._chosen(), None))
        page.addActions([self.group, self.ungroup])
        self.group_button = button(
            "Group",
            self.group.trigger,
            "States that the selected inputs, together, are independent of all the others (Ctrl+G)",
        )
        self.ungroup_button = button(
            "Ungroup",
            self.ungroup.trigger,
            "Puts the selected inputs back among those in no group (Ctrl+Shift+G)",
        )
        self.menu = QMenu(page)

    def refresh(self) -> None:
        homes = {groups.group_of(self._document.draft, name) for name in self._chosen()}
        for own in (self.group, self.group_button):
            own.setEnabled(bool(homes))
        for own in (self.ungroup, self.ungroup_button):
            own.setEnabled(bool(homes - {None}))

    def show_menu(self, at: QPoint) -> None:
        self.menu.clear()
        self.menu.addActions([self.group, self.ungroup])
        self.menu.addSeparator()
        self.add_moves(self.menu)
        self.menu.popup(at)

    def add_moves(self, menu: QMenu) -> None:
        """An entry for each group that some of the selected inputs are not in."""
        draft, names = self._document.draft, self._chosen()
        homes = {groups.group_of(draft, name) for name in names}
        for index, group in enumerate(groups.groups_in(draft)):
            if homes - {index}:
                label = menu_text(f"Move to “{group.name}”")
                menu.addAction(label, partial(self.move, names, index))

    def move(self, names: Sequence[str], target: int | None) -> None:
        label = "ungroup inputs" if target is None else "move inputs to a group"
        self._document.edit(label, lambda draft: groups.move_inputs(draft, names, target))

    def _group(self) -> None:
        if names := self._chosen():
            self._document.edit("group inputs", lambda draft: groups.make_group(draft, names))
