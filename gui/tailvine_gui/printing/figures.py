"""The window's plots and vines, as pictures for a report."""

from collections.abc import Iterator, Mapping, Sequence

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtWidgets import QApplication, QGraphicsView, QWidget

from tailvine import Project, Run
from tailvine.report import Illustration, checked_review, present
from tailvine_gui.canvas.picture import Picture, picture_of_result, picture_of_study
from tailvine_gui.canvas.tree_view import TreeView
from tailvine_gui.plots.export import picture_of
from tailvine_gui.plots.result import ResultPlot
from tailvine_gui.project.document import stored_positions

_PLOT, _VINE, _WIDTH_ON_THE_PAGE = QSize(760, 365), QSize(760, 320), 620
_LARGE_VINE, _FEW_INPUTS = QSize(760, 560), 12
_KEY = "Labels are Kendall's tau. Solid links are known, dashed ones bounded, dotted ones found."
_HATCHING = "Inside a hatched enclosure, whatever dependence is not stated is unknown."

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
    tree = picture.tree(0)
    if tree.links or any(own.group is not None for own in tree.enclosures):
        _laid_out(view := TreeView(), _VINE if len(tree.nodes) <= _FEW_INPUTS else _LARGE_VINE)
        view.show_tree(tree, True, positions)
        keys = (
            f"{title}: the first tree of the vine." if tree.links else f"{title}: the groups.",
            "Separate enclosures are independent of each other." * (len(tree.enclosures) > 1),
            _HATCHING * any(own.unknown for own in tree.enclosures),
            _KEY * bool(tree.links),
        )
        yield _figure(" ".join(filter(None, keys)), view)
        view.close()


def stated_figures(project: Project) -> list[Illustration]:
    picture = picture_of_study(project.study, checked_review(project))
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
