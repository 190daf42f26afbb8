import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tailvine import Study, load_project


def add_analysis(user, label):
    page = user.go("Analyses")
    next(action for action in page.add.menu().actions() if action.text() == label).trigger()
    return page


def test_every_method_runs_draws_and_survives_the_file(user, tmp_path):
    user.open_example("exponentials-frank")
    pictures, seen = user.window.results.pictures, set()
    for label in (
        "Failure probability",
        "FORM",
        "SORM",
        "Importance sampling",
        "Subset simulation",
        "Cross-entropy sampling",
        "Polynomial chaos",
        "Comparison of dependences",
    ):
        add_analysis(user, label)
        assert user.run().estimate == pytest.approx(0.104, rel=0.2)
        assert user.window.results.pictures.isVisible()
        for tab in range(pictures.tabs.count()):
            pictures.tabs.setCurrentIndex(tab)
            user.wait_for_drawing()
            plot = pictures.current_plot
            seen.add(plot.objectName())
            assert len(plot.data) and plot.plot.items
            # pyqtgraph can rescale an axis without saying so on its label.
            assert [plot.plot.getAxis(side).autoSIPrefixScale for side in ("bottom", "left")] == [
                1,
                1,
            ]
    assert seen >= {
        "convergence",
        "exceedance",
        "limit state",
        "importance",
        "iterations",
        "error by degree",
        "comparison",
    }
    with user.answering(tmp_path / "p.tailvine"):
        user.press("Ctrl+S")
    assert load_project(tmp_path / "p.tailvine") == user.window.document.project


def test_a_matrix_is_typed_and_the_nearest_valid_one_is_only_offered(user):
    user.open_example("truss-independent")
    page = user.go("Dependence")
    user.click(page.matrices)
    editor = page.matrix_editor
    user.click(editor.add)
    user.choose(editor.kind, "Kendall")
    for row, column in ((0, 1), (0, 2), (2, 1)):
        editor.table.item(row, column).setText("-0,9")
    assert "conflict" in editor.notice.text() and not user.window.run_bar.run.isEnabled()
    user.click(editor.nearest)
    editor.members.item(4).setCheckState(Qt.CheckState.Checked)
    user.type(editor.freedom, "6")
    assert Study(user.draft).vine.tau_matrix()[np.triu_indices(3, 1)] == pytest.approx(
        -1 / 3, abs=0.01
    )
    assert user.draft["correlations"][0]["inputs"] == ["P1", "P2", "P3", "P5"]
    editor.close()
    user.click(user.go("Inputs").remove)
    assert user.draft["correlations"][0]["inputs"] == ["P2", "P3", "P5"]


def test_a_cell_that_is_still_being_typed_counts_when_saving(user, tmp_path):
    user.open_example("known-pairs")
    table = user.go("Inputs").table
    table.setCurrentIndex(table.model().index(0, 2))
    table.setFocus()
    QTest.keyClick(table, Qt.Key.Key_F2)
    user.type(QApplication.focusWidget(), "mean = 7; std = 4")
    user.window.document.path = tmp_path / "p.tailvine"
    user.press("Ctrl+S")
    assert load_project(tmp_path / "p.tailvine").study["inputs"][0]["mean"] == 7
