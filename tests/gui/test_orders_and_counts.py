"""Orders and counts in the window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def test_an_order_is_drawn_and_crossing_cdfs_are_plotted(user):
    user.open_example("ordered-strengths")
    user.window.document.edit("free", lambda draft: draft.pop("pairs"))
    page = user.go("Dependence")
    user.choose(page.drawing, "an order")
    view = page.canvas.tree_view
    user.drag(view, view.nodes[1].handle.scenePos(), view.nodes[0].pos())
    assert user.draft["pairs"] == [
        {"between": ["ultimate_strength", "yield_strength"], "ordered": True}
    ]
    assert page.inspector.cdfs.isVisible() and "CDFs cross" in page.inspector.notice.text()
    user.choose(page.inspector.order, "yield_strength ≤")
    assert page.inspector.scatter.isVisible() and not user.window.document.review.mistakes
    user.choose(page.inspector.kind, "Known")
    assert "would break yield_strength <= ultimate_strength" in page.notice.text()
    assert user.run().status == "ok"


def test_a_block_of_counts_needs_no_model(user):
    user.click(user.window.start.new_button)
    page = user.go("Inputs")
    user.click(page.counts)
    user.click(page.blocks.add)
    user.type(page.blocks.form.editors["total"], "12")
    user.type(page.blocks.form.editors["cells"], "12")
    page.blocks.close()
    analyses = user.go("Analyses")
    user.click(analyses.remove)
    next(a for a in analyses.add.menu().actions() if a.text().startswith("Counts")).trigger()
    user.type(analyses.forms["rectangle"].editors["at_most"], "2")
    assert user.run().estimate == pytest.approx(0.31263218876647252, rel=1e-11)
    assert user.window.results.pictures.current_plot.data[0].tolist() == [0, 0]

    user.click(user.go("Inputs").counts)
    user.type(page.blocks.inputs, "a, b")
    QTest.keyClick(page.blocks.inputs, Qt.Key.Key_Return)
    assert user.window.document.review.marginals[1].moments()[0] == pytest.approx(1)
