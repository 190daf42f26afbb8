"""The canvas with its tabs: every tree of a vine, and its tau matrix."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTabBar, QToolButton, QWidget

from tailvine.numerics import Floats
from tailvine.vines import Pair, sorted_pair, tau_matrix
from tailvine_gui.canvas.legend import Legend
from tailvine_gui.canvas.matrix_view import MatrixView
from tailvine_gui.canvas.picture import Picture
from tailvine_gui.canvas.tree_view import TreeView
from tailvine_gui.jobs.workers import Background
from tailvine_gui.plots.export import ExportButton
from tailvine_gui.widgets.layouts import column, row

_MATRIX_TAB, FIRST_TREE_TAB = range(2)


class VinePanel(QWidget):
    def __init__(
        self,
        tree_view: TreeView | None = None,
        empty_trees: bool = True,
        tools: Sequence[QWidget] = (),
    ) -> None:
        """Without `empty_trees`, the tabs end at the last tree that has a dependent pair."""
        super().__init__()
        self._empty_trees = empty_trees
        self.tree_view, self.matrix_view = tree_view or TreeView(), MatrixView()
        self.tabs = QTabBar(expanding=False, drawBase=False, elideMode=Qt.TextElideMode.ElideNone)
        self.tabs.setAccessibleName("trees")
        self.tabs.addTab("Tau matrix")
        self.tabs.setTabToolTip(
            _MATRIX_TAB, "What is known of every pair, and its unconditional Kendall's tau"
        )
        self.tabs.addTab("Tree 1")
        self.tabs.setCurrentIndex(FIRST_TREE_TAB)
        self._views, self.legend = QStackedWidget(), Legend()
        self._views.addWidget(self.tree_view)
        self._views.addWidget(self.matrix_view)
        self.export = ExportButton("vine", self.tree_view, self._numbers)
        fit = QToolButton(autoRaise=True)
        fit.setText("Fit")
        fit.setToolTip("Show everything (0). Zoom with Ctrl and the wheel, or + and -.")
        layout = column(
            row((self.tabs, 1), *tools), (self._views, 1), row((self.legend, 1), fit, self.export)
        )
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self.setLayout(layout)
        self._picture = Picture((), (), ())
        self._positions: Mapping[str, Sequence[float]] = {}
        self._taus: Floats | None = None
        self._selected: Pair | None = None
        self._background = Background(self)
        self._background.done.connect(self._take_taus)
        self.tabs.currentChanged.connect(self._redraw)
        fit.clicked.connect(self.tree_view.fit)
        fit.clicked.connect(self.matrix_view.fit)

    def show_picture(
        self, picture: Picture, positions: Mapping[str, Sequence[float]], taus: Any = None
    ) -> None:
        """Without `taus`, the matrix is computed when it is first looked at."""
        if taus is not None:
            self._taus = np.array(taus, dtype=float)
        elif (picture.edges, picture.names) != (self._picture.edges, self._picture.names):
            self._taus = None
        self._picture, self._positions = picture, positions
        self._label_tabs()
        self._redraw()

    def select(self, pair: Pair | None) -> None:
        self._selected = pair
        self.tree_view.select(pair)
        if self.tabs.currentIndex() == _MATRIX_TAB:
            self._redraw()

    def _label_tabs(self) -> None:
        used = max((len(edge.given) + 1 for edge in self._picture.edges), default=1)
        trees = self._picture.depth if self._empty_trees else used
        self.tabs.blockSignals(True)
        while self.tabs.count() > trees + 1:
            self.tabs.removeTab(trees + 1)
        for level in range(trees):
            count = self._picture.dependent_in(level)
            text = f"Tree {level + 1}" + (f" ({count})" if count else "")
            if level + 1 == self.tabs.count():
                self.tabs.addTab(text)
            elif self.tabs.tabText(level + 1) != text:
                self.tabs.setTabText(level + 1, text)
            conditions = (
                f"Pairs given {level} other input{'s' * (level > 1)}"
                if level
                else "Unconditional pairs"
            )
            self.tabs.setTabToolTip(level + 1, f"{conditions}; {count} dependent")
        self.tabs.blockSignals(False)

    def _redraw(self) -> None:
        picture, level = self._picture, self.tabs.currentIndex() - 1
        self.export.view = self.matrix_view if level < 0 else self.tree_view
        self._views.setCurrentWidget(self.export.view)
        self.legend.show_key(set(), [], [])
        if level >= 0:
            tree = picture.tree(level)
            self.tree_view.show_tree(tree, level == 0, self._positions)
            self.legend.show_key(
                {link.kind for _, _, link in tree.links},
                ["unknown"] * any(own.unknown for own in tree.enclosures),
                ["apart"] * (len(tree.enclosures) > 1),
            )
        elif not picture.has_law:
            self.matrix_view.show_message("The stated pairs conflict, so they imply no taus.")
        elif self._taus is not None:
            self.matrix_view.show_matrix(picture, self._taus, self._selected)
            bracketed = any("(" in cell.label for cell in self.matrix_view.cells.values())
            self.legend.show_key(
                set(),
                ["unknown", "independent", "bounded", "known"],
                ["searched" if picture.is_found else "assumed"] * bracketed,
            )
        else:
            self.matrix_view.show_message("Working out the implied taus…")
            self._background.submit(
                lambda: (picture.edges, tau_matrix(picture.edges, len(picture.names)))
            )

    def _take_taus(self, answer: tuple[Any, Floats]) -> None:
        edges, taus = answer
        if edges == self._picture.edges and len(taus) == len(self._picture.names):
            self._taus = taus
            self._redraw()

    def _numbers(self) -> tuple[Sequence[str], Sequence[Sequence[object]]]:
        names = self._picture.names
        if self.tabs.currentIndex() == _MATRIX_TAB:
            cells, inputs = self.matrix_view.cells, range(len(self.matrix_view.taus))
            return ("", *names), [
                (names[a], *(1.0 if a == b else cells[sorted_pair(a, b)].exported for b in inputs))
                for a in inputs
            ]
        return ("first", "second", "given", "family", "rotation", "tau"), [
            (
                names[a],
                names[b],
                " ".join(names[k] for k in given),
                copula.family,
                copula.rotation,
                copula.tau,
            )
            for a, b, copula, given in self._picture.edges
        ]
