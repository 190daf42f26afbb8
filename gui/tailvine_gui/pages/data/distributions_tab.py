"""Each column's distributions, ranked, with the selected one against the data."""

from PySide6.QtWidgets import QListWidget

from tailvine import Fit, Marginal, Measurements
from tailvine.marginals import DISTRIBUTIONS, Sample, smoothed
from tailvine.report import Row, TextTable, in_unit, p_text, parameters_text
from tailvine_gui.pages.data.tab import DataTab
from tailvine_gui.plots.fitted_marginal import HistogramPlot, QuantilePlot
from tailvine_gui.widgets.labels import Text
from tailvine_gui.widgets.layouts import button, column, row
from tailvine_gui.widgets.text_table import ScrollingTable

_EXPLAINED = (
    "Less than 2 behind is about as good. A p below 0.01 rejects the family (Anderson-Darling)."
)


class DistributionsTab(DataTab):
    def __init__(self) -> None:
        super().__init__()
        self._fit: Fit | None = None
        self._listed: list[str] = []
        self._shown: object = None
        self._running = False
        self.columns, self.ranking = QListWidget(), ScrollingTable()
        self.columns.setAccessibleName("columns")
        self.columns.setFixedWidth(180)
        self.columns.setSpacing(2)
        self.histogram, self.quantiles = HistogramPlot(), QuantilePlot()
        self.choose = button("Choose this distribution", self._choose)
        tools = row(
            self.choose,
            (Text(_EXPLAINED, "muted", 0.92), 1),
            self.ranking.export_button("distributions"),
        )
        plots = row(self.histogram, self.quantiles)
        self.arrange(row(self.columns, (column((plots, 3), (self.ranking, 2), tools), 1)))
        self.columns.currentRowChanged.connect(self._show_column)
        self.ranking.picked.connect(self._draw)

    def show_data(self, table: Measurements, fit: Fit | None, running: bool) -> None:
        self._fit, self._running = fit, running
        labels = [DISTRIBUTIONS[own.distribution].label for own in fit.columns] if fit else []
        texts = [f"{name}\n    {label}" for name, label in zip(table.names, labels, strict=False)]
        if texts != [self.columns.item(i).text() for i in range(self.columns.count())]:
            current = min(max(self.columns.currentRow(), 0), len(texts) - 1)
            self.columns.blockSignals(True)
            self.columns.clear()
            self.columns.addItems(texts)
            self.columns.setCurrentRow(current)
            self.columns.blockSignals(False)
        self._show_column()

    def _show_column(self) -> None:
        fit, index = self._fit, self.columns.currentRow()
        for widget in (self.histogram, self.quantiles, self.ranking):
            widget.setVisible(index >= 0)
        if fit is None or index < 0:
            self.choose.setEnabled(False)
            return
        fitted, criterion = fit.columns[index], fit.options.distribution_criterion
        shown = (fit.measurements.columns[index], fitted, criterion, self.palette().cacheKey())
        if shown != self._shown:
            self._shown, count = shown, len(fit.measurements.present(index))
            cells: dict[str, Row] = {
                law.distribution: (
                    f"{law.score(criterion, count) - fitted.laws[0].score(criterion, count):.1f}",
                    p_text(law.p_value),
                    parameters_text(law.parameters),
                )
                for law in fitted.laws
            }
            if fitted.distribution == "constant":
                cells = {"constant": ("", "", parameters_text(fitted.parameters))}
            else:
                own = "kernel" if fitted.law else fitted.distribution
                kernel: dict[str, Row] = {own: ("", "", "follows the values themselves")}
                cells = kernel | cells if fitted.none_fits else cells | kernel
            self._listed = list(cells)
            rows: list[Row] = [
                ("✓" * (name == fitted.distribution), DISTRIBUTIONS[name].label, *texts)
                for name, texts in cells.items()
            ]
            header = ("", "Distribution", f"{criterion.upper()} behind", "Test p", "Parameters")
            self.ranking.show_table(TextTable("distributions", header, rows))
            self.ranking.show_row(self._listed.index(fitted.distribution))
            self._draw(self.ranking.currentRow())
        self._enable_choice()

    def _draw(self, position: int) -> None:
        assert self._fit is not None
        index, name = self.columns.currentRow(), self._listed[position]
        fitted, values = self._fit.columns[index], self._fit.measurements.present(index)
        known = {law.distribution: law.parameters for law in fitted.laws} | {
            fitted.distribution: fitted.parameters
        }
        name, parameters = (name, known[name]) if name in known else smoothed(Sample(values))
        marginal = Marginal(name, **parameters)
        heading, label = self._fit.measurements.columns[index], DISTRIBUTIONS[name].label
        self.histogram.draw(values, marginal, in_unit(heading.name, heading.unit), label)
        self.quantiles.draw(values, marginal, label)
        self._enable_choice()

    def _enable_choice(self) -> None:
        assert self._fit is not None
        chosen = self._fit.columns[self.columns.currentRow()].distribution
        self.choose.setEnabled(
            not self._running and self._listed[self.ranking.currentRow()] != chosen
        )

    def _choose(self) -> None:
        assert self._fit is not None
        options, name = self._fit.options, self._fit.measurements.names[self.columns.currentRow()]
        chosen = options.chosen_distributions | {name: self._listed[self.ranking.currentRow()]}
        self.fit_asked.emit(
            options.model_copy(update={"chosen_distributions": chosen}), "choose a distribution"
        )
