import copy
import math

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from tailvine import Study
from tailvine.marginals.families import DISTRIBUTIONS


def edit_cell(user, row, column, text):
    table = user.window.inputs.table
    table.setCurrentIndex(table.model().index(row, column))
    table.setFocus()
    QTest.keyClick(table, Qt.Key.Key_F2)
    editor = QApplication.focusWidget()
    user.type(editor, text)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.qtbot.wait(1)


def test_a_mistake_in_the_formula_is_underlined_and_explained_while_typing(user):
    user.open_example("flood")
    page = user.window.model
    user.type(page.editor, "Hd + * Q")
    assert page.notice.text().startswith("Line 1, character 6: Found '*'")
    assert page.editor.extraSelections()[0].cursor.selectedText() == "*"
    assert not user.window.run_bar.run.isEnabled()
    user.type(page.editor, "sqrt(Hd - 8.5)")
    assert not page.notice.isVisible() and "no value" in page.trial.answer.text()
    page.trial.table.item(4, 1).setText("12,5")
    assert page.trial.answer.text() == "Freeboard = 2 m"
    assert [f.length for f in page.editor.document().firstBlock().layout().formats()] == [4, 2, 3]


def test_every_edit_is_undone_and_redone(user):
    user.open_example("component")
    states = [copy.deepcopy(user.draft)]
    for edit in (
        lambda: user.type(user.window.model.editor, "K0 - p"),
        lambda: user.type(user.window.model.threshold, "2.5"),
        lambda: user.choose(user.go("Inputs").inspector.distribution, "Gamma"),
        lambda: user.click(user.window.inputs.remove),
        lambda: user.choose(user.go("Dependence").inspector.kind, "Unknown"),
        lambda: user.click(user.go("Analyses").duplicate),
        lambda: user.type(user.window.analyses.seed, "12"),
    ):
        edit()
        assert user.draft != states[-1]
        states.append(copy.deepcopy(user.draft))
    for state in reversed(states[:-1]):
        user.press("Ctrl+Z")
        assert user.draft == state
    assert not user.frame.isWindowModified()
    assert user.go("Model").editor.toPlainText() == states[0]["model"]["formula"]
    for state in states[1:]:
        user.press("Ctrl+Shift+Z")
        assert user.draft == state


def test_switching_the_parameterisation_keeps_the_distribution(user):
    user.open_example("flood")
    inspector = user.go("Inputs").inspector
    before = np.array(inspector.cdf.data)
    user.choose(inspector.form, "mean, cov")
    assert user.draft["inputs"][0]["mean"] == pytest.approx(1013 + 558 * np.euler_gamma)
    assert np.array(inspector.cdf.data) == pytest.approx(before, rel=1e-6, abs=1e-9)
    user.type(inspector.parameters[1], "-1")
    assert "cov must be above 0" in inspector.notice.text() and not inspector.cdf.data
    user.type(inspector.parameters[1], "0.1")
    user.type(inspector.cuts[1], "")
    assert user.draft["inputs"][0]["truncate"] == [500, math.inf]
    x, density = np.array(inspector.density.data).T
    assert np.trapezoid(density, x) == pytest.approx(1, abs=1e-3)


def test_every_distribution_can_be_chosen_and_keeps_the_moments_where_it_can(user):
    user.open_example("component")
    inspector = user.go("Inputs").inspector
    for name, family in DISTRIBUTIONS.items():
        user.choose(inspector.distribution, family.label)
        if name in (
            "gev",
            "student",
            "beta",
            "kernel",
            "log_kernel",
            "bernoulli",
            "binomial",
            "discrete",
        ):
            assert inspector.notice.isVisible()
        else:
            assert user.window.document.review.marginals[0].moments()[0] == pytest.approx(160)
        user.window.document.undo_stack.setIndex(0)


def test_renaming_an_input_carries_through_and_a_bad_name_is_refused(user):
    user.open_example("component")
    page = user.go("Inputs")
    edit_cell(user, 2, 0, "depth")
    assert (
        "sqrt(pi*depth)" in user.draft["model"]["formula"]
        and "ageing" in user.draft["model"]["formula"]
    )
    assert user.draft["pairs"][0]["between"] == ["K0", "depth"]
    edit_cell(user, 2, 0, "K0")
    assert "Another input" in page.notice.text()
    edit_cell(user, 2, 2, "mu_log = -5,2; sigma_log = 0.3")
    assert Study(user.draft).marginals["depth"].quantile(0.5) == pytest.approx(math.exp(-5.2))


def test_inputs_go_to_a_spreadsheet_and_come_back(new_user):
    first, second = new_user(), new_user()
    first.open_example("flood")
    first.click(first.go("Inputs").copy)
    second.click(second.window.start.new_button)
    second.paste_inputs(QGuiApplication.clipboard().text())
    assert second.draft["inputs"] == first.draft["inputs"]
    second.paste_inputs("name\tdistribution\tmean\tstd\nA\tnormal\t1\t1\nB\tnormal\t1,234\t1")
    assert "Row 3: '1,234' could be 1234 or 1.234" in second.window.inputs.notice.text()
    assert second.draft["inputs"] == first.draft["inputs"]


def test_an_options_mistake_stands_under_it_and_holds_up_only_its_analysis(user):
    user.open_example("flood")
    page, bar = user.go("Analyses"), user.window.run_bar
    user.choose(bar.analysis, "greedy")
    editors = page.forms["worst_case"].editors
    user.type(editors["quantile"], "5")
    assert any(
        "at most 0.9999" in label.text() for label in page.findChildren(QLabel) if label.isVisible()
    )
    assert not bar.run.isEnabled()
    user.choose(editors["strategy"], "Grid")
    user.type(editors["grid_size"], "30")
    user.choose(editors["strategy"], "Greedy")
    assert "grid_size" not in user.draft["analyses"][1]
    user.choose(bar.analysis, "monte_carlo")
    user.type(page.forms["monte_carlo"].editors["quantiles"], "0.1, 0,25")
    user.type(page.forms["monte_carlo"].editors["samples"], "2e3")
    assert [q["level"] for q in user.run().details["quantiles"]] == [0.1, 0.25]


def test_markup_stays_text(user):
    user.open_example("additive")
    user.type(user.window.model.unit, "<b>m")
    user.type(user.go("Analyses").name, "<i>A&B")
    user.run()
    shown = [
        label
        for label in user.frame.findChildren(QLabel)
        if "<b>m" in label.text() or "<i>" in label.text()
    ]
    assert shown and all(label.textFormat() == Qt.TextFormat.PlainText for label in shown)
    assert (
        "(&lt;b&gt;m)" in user.window.results.pictures.current_plot.plot.getAxis("left").labelText
    )
    assert "&lt;i&gt;A&amp;B" in user.window.navigator.currentItem().toolTip(0)
