"""From an empty project to a result, through the real widgets; then save, reopen and compare."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from scipy import special

from tailvine import load_project, load_study, run


def test_from_an_empty_project_to_a_reopened_result(new_user, tmp_path):
    user = new_user()
    window = user.window
    user.click(window.start.new_button)
    assert not window.run_bar.run.isEnabled() and "formula is empty" in window.run_bar.status.text()

    user.type(window.model.title, "Bracket")
    user.type(window.model.editor, "load = S + W\nR - load")
    user.click(window.model.add_missing)
    user.type(window.model.unit, "kN")
    user.choose(window.model.failure, "Fails at or below")
    user.type(window.model.threshold, "0")
    assert "Input 'S': mean is missing" in window.run_bar.status.text()

    inputs = user.go("Inputs")
    for row, (mean, std) in enumerate((("10", "3"), ("5", "4"), ("40", "2"))):
        inputs.table.selectRow(row)
        user.type(inputs.inspector.parameters[0], mean)
        user.type(inputs.inspector.parameters[1], std)
    assert user.go("Model").trial.answer.text() == "Output = 25 kN"

    dependence = user.go("Dependence")
    view = dependence.canvas.tree_view
    user.choose(dependence.drawing, "an independent pair")
    user.drag(view, view.nodes[0].handle.scenePos(), view.nodes[1].pos())
    user.drag(view, view.nodes[2].pos(), view.nodes[2].pos() + QPointF(-30, 12))
    assert user.draft["pairs"] == [{"between": ["S", "W"], "family": "independent"}]

    options = user.go("Analyses").forms["ladder"].editors
    user.type(options["quantile"], "0.01")
    user.click(options["families"].boxes["gaussian"])
    result = user.run()

    # S + W has std 5, and at worst R moves exactly against it.
    assert result.estimate == pytest.approx(25 + 7 * special.ndtri(0.01), abs=0.02)
    assert result.details["baseline"] == pytest.approx(
        25 + np.sqrt(29) * special.ndtri(0.01), abs=0.02
    )
    assert window.results.isVisible() and window.results.headline.text() == result.summary
    assert result.summary.startswith("The design passes") and result.conclusion == "passes"
    assert window.results.banner.requirement.text() == "Required: the 1 % quantile above 0 kN"
    tables = {title.text(): table for title, table in window.results.tables}
    assert tables["The ladder"].rowCount() == 4

    path = tmp_path / "bracket.tailvine"
    assert user.frame.isWindowModified()
    with user.answering(tmp_path / "bracket"):
        user.press("Ctrl+S")
    assert not user.frame.isWindowModified()
    assert load_project(path) == window.document.project
    assert run(load_study(path)) == result

    second = new_user()
    second.click(second.window.start.recent_buttons[0])
    second.wait_for_drawing()
    assert second.window.document.project == window.document.project
    assert second.window.results.headline.text() == result.summary
    assert (
        second.window.results.pictures.current_plot.data
        == window.results.pictures.current_plot.data
    )
    assert (
        second.go("Dependence").canvas.tree_view.positions()
        == user.go("Dependence").canvas.tree_view.positions()
    )
    assert not second.frame.isWindowModified()
