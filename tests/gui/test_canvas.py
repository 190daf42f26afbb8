import itertools

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from scipy import stats
from support.studies import bounded, known, study_data

from tailvine import Project, Study


def show(user, size, pairs=()):
    user.click(user.window.start.new_button)
    user.window.document.load(Project(study_data("x1", size, pairs, method="monte_carlo")), None)
    return user.go("Dependence")


def test_a_drawn_pair_is_edited_beside_its_scatter_plot(user):
    page = show(user, 3)
    view, inspector = page.canvas.tree_view, page.inspector
    user.drag(view, view.nodes[2].handle.scenePos(), view.nodes[1].pos())
    user.choose(inspector.family, "Clayton")
    user.choose(inspector.rotation, "180")
    user.type(inspector.tau, "-0.6")
    assert user.draft["pairs"] == [known(2, 3, "clayton", tau=-0.6, rotation=270)]
    assert stats.kendalltau(*zip(*inspector.scatter.data, strict=True)).statistic == pytest.approx(
        -0.6, abs=0.04
    )
    assert view.links[0].plate.text.text() == "−0.6"

    user.choose(inspector.family, "Student")
    user.type(inspector.second, "7.5")
    user.type(inspector.tau, "0.5")
    assert Study(user.draft).vine.edges[0].copula.parameters == pytest.approx((2**-0.5, 7.5))

    user.choose(inspector.kind, "Bounded")
    user.type(inspector.bounds[0], "0.1")
    user.click(inspector.families.boxes["joe"])
    assert user.draft["pairs"] == [bounded(2, 3, 0.1, 0.5, families=["joe"])]
    QTest.keyClick(view, Qt.Key.Key_Delete)
    assert "pairs" not in user.draft


def test_a_link_is_selected_by_click_or_by_keyboard(user):
    page = show(user, 4, [known(1, 2, tau=0.2), known(3, 4, "joe", tau=0.7)])
    view = page.canvas.tree_view
    user.click_scene(view, view.links[1].line().pointAt(0.3))
    assert page.inspector.family.currentText() == "Joe"
    QTest.keyClick(view, Qt.Key.Key_Left)
    assert page.inspector.tau.text() == "0.2"
    user.choose(page.inspector.between.choices[1], "x4")
    user.choose(page.inspector.kind, "Independent")
    assert user.draft["pairs"][-1] == known(1, 4, "independent")


def test_a_conditional_pair_is_stated_in_a_later_tree_and_shows_in_the_matrix(user):
    page = show(user, 3, [known(1, 2, tau=0.5), known(2, 3, tau=0.5)])
    page.canvas.tabs.setCurrentIndex(2)
    view = page.canvas.tree_view
    assert [node.text.text() for node in view.nodes] == ["x1, x2", "x2, x3"]
    user.click_scene(view, view.links[0].line().center())
    user.choose(page.inspector.kind, "Known")
    user.type(page.inspector.tau, "-1")
    assert user.draft["pairs"][-1] == known(1, 3, tau=-1, given=["x2"])
    page.canvas.tabs.setCurrentIndex(0)
    user.qtbot.waitUntil(lambda: len(page.canvas.matrix_view.taus) == 3)
    assert page.canvas.matrix_view.taus[0, 2] == pytest.approx(0, abs=1e-9)


def test_pairs_that_conflict_are_named_on_the_page(user):
    page = show(user, 3, [known(1, 2, tau=-0.9), known(2, 3, tau=-0.9), known(1, 3, tau=-0.9)])
    assert "(x1, x3) conflicts with (x1, x2), (x2, x3)" in page.notice.text()
    assert len(page.canvas.tree_view.links) == 3 and not user.window.run_bar.run.isEnabled()
    page.canvas.tabs.setCurrentIndex(0)
    assert not page.canvas.matrix_view.cells
    assert "conflict" in page.canvas.matrix_view.scene().items()[0].text()


def test_no_labels_overlap_with_every_pair_of_twelve_inputs_stated(user):
    page = show(
        user, 12, [bounded(i, j, -0.25, 0.35) for i, j in itertools.combinations(range(1, 13), 2)]
    )
    view = page.canvas.tree_view
    plates = [link.plate for link in view.links]
    # How many labels find room depends on the font. That none covers another does not.
    shown = [plate for plate in plates if plate.isVisible()]
    assert len(plates) == 66 and shown
    boxes = [item.mapRectToScene(item.path().boundingRect()) for item in (*shown, *view.nodes)]
    assert not any(one.intersects(other) for one, other in itertools.combinations(boxes, 2))


def test_every_tree_of_fifty_inputs_is_drawn(user):
    page = show(user, 50, [known(i, i + 1, tau=0.3) for i in range(1, 50)])
    for tree in (1, 2, 25, 49):
        page.canvas.tabs.setCurrentIndex(tree)
        view = page.canvas.tree_view
        assert (len(view.nodes), len(view.links)) == (51 - tree, 50 - tree)
        boxes = [node.sceneBoundingRect() for node in view.nodes]
        assert not any(one.intersects(other) for one, other in itertools.combinations(boxes, 2))
