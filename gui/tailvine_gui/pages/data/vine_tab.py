"""The fitted vine on the canvas, and the selected edge's data and runners-up."""

from tailvine import Fit, Measurements
from tailvine.joint import Statement, entry_label
from tailvine.measurements import PairPlace, place_entry
from tailvine.numerics import Floats
from tailvine.report import (
    Row,
    TextTable,
    candidate_label,
    candidate_parameters,
    edges_table,
    p_text,
)
from tailvine.vines import FittedEdge, Pair, edge_scores
from tailvine_gui.canvas.panel import VinePanel
from tailvine_gui.canvas.picture import Picture
from tailvine_gui.pages.data.tab import DataTab
from tailvine_gui.plots.fitted_pair import ContourPlot
from tailvine_gui.widgets.fields import Choice
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import button, column, panel, row
from tailvine_gui.widgets.text_table import ScrollingTable, TableExportButton


class VineTab(DataTab):
    def __init__(self) -> None:
        super().__init__()
        self._fit: Fit | None = None
        self._pair: Pair | None = None
        self._scores: list[Floats] = []
        self._drawn: object = None
        self._shown: object = None
        self._running = False
        self.canvas = VinePanel()
        self.edge = Choice("edge")
        self.facts = Text(tone="muted")
        self.contours, self.ranking = ContourPlot(), ScrollingTable(padding=6)
        self.choose = button(
            "Choose this family", self._choose, "The later trees are then fitted anew"
        )
        export = TableExportButton(
            "vine", lambda: edges_table(self._fit)[1:] if self._fit else ((), ())
        )
        export.setText("Export all edges")
        self.facts.setWordWrap(False)
        side = column(
            row((self.edge, 1), self.facts),
            (self.contours, 5),
            (self.ranking, 3),
            row(self.choose, None, export),
        )
        self._side, self._empty = panel(side), Text(tone="muted")
        self.arrange(row((self.canvas, 1), (self._side, 1), (self._empty, 1)))
        self.canvas.tree_view.picked.connect(lambda link: self.select(link.pair))
        self.canvas.matrix_view.picked.connect(self.select)
        self.edge.edited.connect(self._go_to)
        self.ranking.picked.connect(self._draw)

    @property
    def selected(self) -> FittedEdge | None:
        edges = self._fit.edges if self._fit else ()
        return next((e for e in edges if e.position[:2] == self._pair), edges[0] if edges else None)

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        self._fit, self._running, fitted = fit, running, fit.edges if fit else ()
        if (drawn := (table.names, fitted, self.palette().cacheKey())) != self._drawn:
            self._drawn = drawn
            edges = [*(fit.tie_edges() if fit else ()), *(edge.edge for edge in fitted)]
            statements = [Statement.known(*edge) for edge in edges]
            self.canvas.show_picture(Picture(table.names, statements, edges, origin="fitted"), {})
            self.edge.offer(
                (
                    f"Tree {len(e.position.given) + 1}: {entry_label(place_entry(e, table.names))}",
                    e.position[:2],
                )
                for e in fitted
            )
        self._empty.setText(
            "The edges appear here as they are fitted."
            if running
            else "No edge was fitted. Notes says why."
        )
        self._show_edge()

    def select(self, pair: Pair) -> None:
        if self._fit and any(edge.position[:2] == pair for edge in self._fit.edges):
            self._pair = pair
            self._show_edge()

    def _go_to(self, pair: Pair) -> None:
        self.select(pair)
        if edge := self.selected:
            self.canvas.tabs.setCurrentIndex(len(edge.position.given) + 1)

    def _show_edge(self) -> None:
        fit, edge = self._fit, self.selected
        self._side.setVisible(edge is not None)
        self._empty.setVisible(edge is None)
        if fit is None or edge is None:
            return
        self.edge.show_value(edge.position[:2])
        self.canvas.select(edge.position[:2])
        if (
            shown := (
                fit.measurements.names,
                edge,
                fit.options.criterion,
                self.palette().cacheKey(),
            )
        ) != self._shown:
            self._shown, criterion = shown, fit.options.criterion
            group = next(group for group in fit.groups if edge.position.first in group.columns)
            self._scores = edge_scores(edge, fit.edges, group.scores(fit.measurements))
            self.facts.setText(f"Data: tau {edge.tau:+.2f}, independence p {p_text(edge.p_value)}")
            best = edge.candidates[0].score(criterion, edge.rows)
            rows: list[Row] = [
                (
                    "✓" * (taken := own[:3] == edge.chosen[:3]),
                    candidate_label(own),
                    f"{own.score(criterion, edge.rows) - best:.1f}",
                    candidate_parameters(edge.chosen if taken else own),
                )
                for own in edge.candidates
            ]
            header = ("", "Family", f"{criterion.upper()} behind", "Parameters")
            self.ranking.show_table(TextTable("families", header, rows))
            self.ranking.show_row(next(index for index, cells in enumerate(rows) if cells[0]))
            self._draw(self.ranking.currentRow())
        self._enable_choice()

    def _draw(self, position: int) -> None:
        fit, edge = self._fit, self.selected
        assert fit is not None and edge is not None
        own, names = edge.candidates[position], fit.measurements.names
        own = edge.chosen if own[:3] == edge.chosen[:3] else own
        kind = "conditional score" if edge.position.given else "normal score"
        self.contours.draw(
            self._scores,
            own.copula,
            own.swapped,
            [f"{names[v]}, {kind}" for v in edge.position[:2]],
        )
        self._enable_choice()

    def _enable_choice(self) -> None:
        edge = self.selected
        other = (
            edge is not None and edge.candidates[self.ranking.currentRow()][:3] != edge.chosen[:3]
        )
        self.choose.setEnabled(other and not self._running)

    def _choose(self) -> None:
        fit, edge = self._fit, self.selected
        assert fit is not None and edge is not None
        own = edge.candidates[self.ranking.currentRow()]
        place = place_entry(edge, fit.measurements.names, own.swapped)
        choice = PairPlace(**place, family=own.family, rotation=own.rotation)
        others = [c for c in fit.options.chosen_pairs if set(c.between) != set(choice.between)]
        self.fit_asked.emit(
            fit.options.model_copy(update={"chosen_pairs": (*others, choice)}), "choose a family"
        )
