import itertools

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication
from support.studies import bounded, known, study_data

from tailvine import Project

CTRL = Qt.KeyboardModifier.ControlModifier


def group(name, *numbers, **more):
    return {"name": name, "inputs": [f"x{number}" for number in numbers], **more}


def study(size, groups=(), pairs=()):
    data = study_data("x1", size, pairs, method="monte_carlo")
    return {**data, "groups": list(groups)} if groups else data


def show(user, size, groups=(), pairs=()):
    user.click(user.window.start.new_button)
    user.window.document.load(Project(study(size, groups, pairs)), None)
    page = user.go("Dependence")
    return page, page.canvas.tree_view


def enclosed(view):
    """Also checks that each enclosure holds its own nodes, and meets no other."""
    for item in view.enclosures:
        assert [n for n in view.nodes if item.box.contains(n.pos())] == list(item.nodes)
    boxes = [item.box for item in view.enclosures]
    assert not any(one.intersects(other) for one, other in itertools.combinations(boxes, 2))
    return {item.name.text(): [n.text.text() for n in item.nodes] for item in view.enclosures}


def test_inputs_are_grouped_renamed_and_ungrouped_on_the_canvas(user):
    page, view = show(user, 4)
    assert [item.caption.text() for item in view.enclosures] == ["dependence unknown"]
    assert not page.grouping.group_button.isEnabled()
    user.click_scene(view, view.nodes[0].pos())
    user.click_scene(view, view.nodes[2].pos(), CTRL)
    user.click(page.grouping.group_button)
    user.type(page.group_inspector.name, "<b>Loads")
    user.choose(page.group_inspector.dependence, "Dependence is as stated")
    assert user.draft["groups"] == [group("<b>Loads", 1, 3, dependence="as_stated")]
    assert enclosed(view) == {"<b>Loads": ["x1", "x3"], "Other inputs": ["x2", "x4"]}
    assert view.enclosures[0].caption.text() == "all independent" and not view.links
    assert "&lt;b&gt;Loads" in view.enclosures[0].toolTip()

    at = view.mapFromScene(view.nodes[0].pos())
    QApplication.sendEvent(
        view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at)
    )
    user.pick(page.grouping.menu, "Ungroup")
    assert "groups" not in user.draft
    for _ in range(3):
        user.press("Ctrl+Z")
    assert user.draft["groups"] == [group("Group 1", 1, 3)]


def test_a_band_selects_and_a_dropped_input_changes_its_group(user):
    page, view = show(user, 5, [group("A", 1, 2), group("B", 3)])
    box = view.enclosures[0].box
    user.drag(view, box.bottomRight() + QPointF(4, 4), box.topLeft())
    assert view.chosen == ["x1", "x2"]
    user.pick(page.group_inspector.moves, "B")
    assert user.draft["groups"] == [group("B", 3, 1, 2)]
    user.drag(view, view.nodes[4].pos(), view.enclosures[0].box.center())
    assert user.draft["groups"] == [group("B", 3, 1, 2, 5)]

    # An enclosure that is dragged onto another only moves, and the two stay apart.
    user.drag(view, view.enclosures[1].heading.center(), view.enclosures[0].box.center())
    assert user.window.document.positions
    assert enclosed(view) == {"B": ["x1", "x2", "x3", "x5"], "Other inputs": ["x4"]}


def test_inputs_are_grouped_by_keyboard_alone(user):
    _, view = show(user, 4)
    view.setFocus()
    for keys in ("Down", "Down", "Space", "Down", "Down", "Space", "Ctrl+G"):
        user.press(keys)
    assert user.draft["groups"] == [group("Group 1", 2, 4)]
    for keys in ("Ctrl+A", "Ctrl+Shift+G"):
        user.press(keys)
    assert "groups" not in user.draft


def test_the_table_groups_inputs_and_groups_follow_them(user):
    show(user, 4, [group("R & D", 4)])
    page = user.go("Inputs")
    page.table.setFocus()
    for keys in ("Shift+Down", "Ctrl+G"):
        user.press(keys)
    assert [page.model.index(row, 4).data() for row in (1, 2)] == ["Group 1", "Other inputs"]
    user.click_row(page.table, 2)
    asked = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(5, 5), QPoint(5, 5))
    QApplication.sendEvent(page.table.viewport(), asked)
    user.pick(page.grouping.menu, "R && D")
    page.model.setData(page.model.index(1, 0), "load")
    assert [entry["inputs"] for entry in user.draft["groups"]] == [["x4", "x3"], ["x1", "load"]]
    for row in (3, 2):
        user.click_row(page.table, row)
        user.click(page.remove)
    assert user.draft["groups"] == [{"name": "Group 1", "inputs": ["x1", "load"]}]


def test_grouping_across_a_pair_is_explained_and_loses_nothing(user):
    pairs = [known(1, 2, tau=0.4)]
    page, view = show(user, 3, pairs=pairs)
    user.click_scene(view, view.nodes[0].pos())
    user.click(page.grouping.group_button)
    assert user.draft["pairs"] == pairs and not user.window.run_bar.run.isEnabled()
    assert "this pair links them" in page.notice.text()
    assert [item.link.kind for item in view.links] == ["refused"]
    user.window.run_bar.mend_asked.emit(user.window.document.review.mistakes[0])
    assert page.inspector.notice.isVisible() and "links them" in page.inspector.notice.text()
    assert "links them" in user.go("Inputs").notice.text()
    user.press("Ctrl+Z")
    assert user.draft["pairs"] == pairs and user.window.run_bar.run.isEnabled()


def test_independent_pairs_that_amount_to_a_group_become_one(user):
    inner = [known(2, 3, "independent"), known(3, 4, tau=0.3)]
    page, view = show(
        user, 4, pairs=[known(1, 2, "independent"), known(1, 3, "independent"), *inner]
    )
    assert not page.offer.isVisible()
    user.choose(page.drawing, "an independent pair")
    user.drag(view, view.nodes[0].handle.scenePos(), view.nodes[3].pos())
    assert page.offer.notice.text().startswith("x1 is stated independent of x2, x3 and x4")
    user.click(page.offer.accept)
    assert (user.draft["groups"], user.draft["pairs"]) == ([group("Group 1", 1)], inner)
    assert not page.offer.isVisible()
    user.press("Ctrl+Z")
    assert "groups" not in user.draft and len(user.draft["pairs"]) == 5


def test_an_unknown_pair_never_reads_as_independent(user):
    groups = [group("A", 1, 2, 3, 4), group("B", 5, 6, 7, 8, dependence="as_stated")]
    chains = [known(a, a + 1, tau=0.5) for a in (1, 2, 5, 6)]
    page, view = show(user, 9, groups, [*chains, bounded(3, 4, -0.2, 0.3)])
    page.canvas.tabs.setCurrentIndex(2)
    assert {(k.link.pair[0] < 4, k.link.kind) for k in view.links} == {
        (True, "unknown"),
        (False, "idle"),
    }

    page.canvas.tabs.setCurrentIndex(0)
    matrix = page.canvas.matrix_view
    user.qtbot.waitUntil(lambda: bool(matrix.cells))
    expected = {
        (0, 1): ("known", "+0.5", pytest.approx(0.5)),
        (0, 2): ("unknown", "(+0.33)", "unknown"),
        (0, 3): ("unknown", "?", "unknown"),
        (2, 3): ("bounded", "−0.2 to\n+0.3", "tau from -0.2 to 0.3"),
        (0, 8): ("independent", "indep.", 0),
        (4, 6): ("known", "+0.33", pytest.approx(1 / 3, abs=0.005)),
        (4, 7): ("independent", "indep.", 0),
    }
    cells = {pair: matrix.cells[pair] for pair in expected}
    assert {pair: (c.status, c.label, c.exported) for pair, c in cells.items()} == expected
    assert "unknown, independent, bounded, known" in page.canvas.legend.accessibleName()

    inspector = page.inspector
    page.select((0, 3))
    assert "Nothing is stated" in inspector.caption.text() and not inspector.scatter.isVisible()
    page.select((0, 4))
    assert inspector.caption.text().startswith("x1 is in “A” and x5 in “B”, so the two are indep")
    assert inspector.scatter.isVisible() and not inspector.kind.isVisible()


def test_ten_groups_of_five_stand_apart(user):
    groups = [group(f"G{first}", *range(first, 51, 10)) for first in range(1, 11)]
    page, view = show(user, 50, groups, [known(1, 11, tau=0.3)])
    assert enclosed(view) == {entry["name"]: entry["inputs"] for entry in groups}
    page.canvas.tabs.setCurrentIndex(page.canvas.tabs.count() - 1)
    assert [len(nodes) for nodes in enclosed(view).values()] == [2] * 10


def test_a_stored_draft_with_wrong_groups_is_drawn_and_can_be_mended(user):
    groups = [{"inputs": ["x1", "gone"]}, group("B", 1, 2), {"inputs": []}]
    page, view = show(user, 3, groups, [known(2, 3, tau=0.2, given=7)])
    assert enclosed(view) == {"Group 1": ["x1"], "B": ["x2"], "Other inputs": ["x3"]}
    for _ in ("the unknown input", "the empty group"):
        mistake = user.window.document.review.mistakes[0]
        user.window.run_bar.mend_asked.emit(mistake)
        assert page.group_inspector.notice.text() == mistake.message
        user.click(page.group_inspector.dissolve)
    assert user.draft["groups"] == [group("B", 1, 2)]
