"""The window's plots and vines, as pictures for a report."""

from collections.abc import Iterator, Mapping, Sequence

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtWidgets import QApplication, QGraphicsView, QWidget

from tailvine import Project, Run
from tailvine.report import Illustration, checked_review, present
from tailvine_gui.canvas.picture import Picture, picture_of_result
from tailvine_gui.canvas.tree_view import TreeView
from tailvine_gui.plots.export import picture_of
from tailvine_gui.plots.result import ResultPlot
from tailvine_gui.project.document import stored_positions

_PLOT, _VINE, _WIDTH_ON_THE_PAGE = QSize(760, 365), QSize(760, 320), 620
_KEY = "Labels are Kendall's tau. Solid links are known, dashed ones bounded, dotted ones found."

Positions = Mapping[str, Sequence[float]]


def _laid_out(widget: QWidget, size: QSize) -> None:
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.resize(size)
    widget.show()
    QApplication.processEvents()


def _figure(caption: str, view: QGraphicsView) -> Illustration:
    # pyqtgraph settles its ranges and axes only as it paints.
    for _ in range(3):
        QApplication.processEvents()
        image = picture_of(view)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    source = f"data:image/png;base64,{buffer.data().toBase64().toStdString()}"
    return Illustration(
        caption, source, _WIDTH_ON_THE_PAGE, _WIDTH_ON_THE_PAGE * image.height() // image.width()
    )


def _vine(title: str, picture: Picture, positions: Positions) -> Iterator[Illustration]:
    """Its first tree; the tables list the pairs of the others."""
    if (tree := picture.tree(0)).links:
        _laid_out(view := TreeView(editable=False), _VINE)
        view.show_tree(tree, True, positions)
        yield _figure(f"{title}: the first tree of the vine. {_KEY}", view)
        view.close()


def stated_figures(project: Project) -> list[Illustration]:
    review = checked_review(project)
    assert review.stated is not None
    orders = list(review.dependence.orders.values())
    picture = Picture(review.names, review.all_statements, review.stated.edges, orders=orders)
    return list(_vine("As stated", picture, stored_positions(project)))


def run_figures(positions: Positions, run: Run) -> list[Illustration]:
    shown, figures = present(run), []
    for plot in shown.plots():
        _laid_out(frame := ResultPlot(plot), _PLOT)
        frame.draw(plot)
        frame.slices.finish()
        figures.append(_figure(plot.title, frame.view))
        frame.close()
    # A dense vine is a tangle; the first of a result's vines is the one that can be read.
    for title, found in list(shown.vines().items())[:1]:
        figures[1:1] = _vine(title, picture_of_result(run.study, found), positions)
    return figures
