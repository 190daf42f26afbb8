"""From a dropped table to a run, with the mouse and the keyboard."""

import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtTest import QTest
from support.user import LEFT

from tailvine import load_example, read_table

POINTS = load_example("d-vine").sample(120).round(3)
TABLE = "Survey\nx1;x2;<b>third</b> (kN);who\n" + "".join(
    ";".join(f"{value:.3f}".replace(".", ",") for value in row) + ";Lee\n" for row in POINTS
)


def previewed(user):
    dialog = user.window.data.dialog
    user.qtbot.waitUntil(
        lambda: dialog.take.isEnabled() or dialog.notice.isVisible(), timeout=60_000
    )
    return dialog


def settled(user):
    fits = user.window.fits
    user.qtbot.waitUntil(lambda: not fits.running and not fits.measuring, timeout=120_000)
    return user.window.document.fit


def pick(table, text):
    row = next(i for i, cells in enumerate(table.table.rows) if cells[1] == text)
    table.scrollToItem(table.item(row, 1))
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(row, 1)).center())


def open_tab(user, tab):
    tabs = user.window.data.tabs
    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(tabs.indexOf(tab)).center())
    return tab


@pytest.fixture
def dropped(user, tmp_path):
    (tmp_path / "t.csv").write_text(TABLE + "0,5;3,1;1,5;Lee\n")
    mime = QMimeData()
    mime.setUrls([QUrl.fromLocalFile(tmp_path / "t.csv")])
    user.frame.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, mime, LEFT, Qt.KeyboardModifier.NoModifier)
    )
    return user


def test_from_a_dropped_table_to_a_run_and_back_after_reopening(dropped, new_user, tmp_path):
    user, page, dialog = dropped, dropped.window.data, previewed(dropped)
    assert "it holds text" in dialog.notes.toPlainText()
    user.type(dialog.rows["last_row"], "122")
    previewed(user).columns.item(2, 1).setText("x3")
    user.click(previewed(user).take)
    first = settled(user)
    assert np.array_equal(first.measurements.values, POINTS) and page.isVisible()

    pick(page.distributions.ranking, "Logistic")
    user.click(page.distributions.choose)
    assert settled(user).inputs[0]["distribution"] == "logistic"
    vine = open_tab(user, page.vine)
    user.choose(vine.edge, "Tree 1: x2, x3")
    pick(vine.ranking, "Frank")
    user.click(vine.choose)
    corrected = settled(user)
    assert corrected.pairs[0]["family"] == "frank" and corrected.edges[2].tau != first.edges[2].tau
    assert len(vine.contours.data) == 120 and vine.canvas.tabs.tabText(1) == "Tree 1 (2)"

    user.click(page.use)
    assert (user.draft["inputs"], user.draft["pairs"]) == (corrected.inputs, corrected.pairs)
    user.type(user.go("Model").editor, "x1 + x2^2 + x3")
    user.click(user.go("Data").use_bounds)
    settled(user)
    assert user.draft["pairs"] == corrected.tau_bounds() and "bounded by" in page.notice.text()
    user.press("Ctrl+Z")
    assert user.run().status == "ok"
    with user.answering(tmp_path / "p.tailvine"):
        user.press("Ctrl+S")

    again = new_user()
    again.window.files.open_path(tmp_path / "p.tailvine")
    page = again.go("Data")
    assert again.window.document.fit == corrected and "uses this fit" in page.notice.text()
    open_tab(again, page.scatter).plot.slices.finish()
    assert len(page.scatter.plot.data) == 120
    table = open_tab(again, page.correlations).table
    again.qtbot.waitUntil(table.isVisible, timeout=60_000)
    assert table.rowCount() == 3
    with again.answering(tmp_path / "out.xlsx"):
        open_tab(again, page.values).export.menu().actions()[1].trigger()
    assert np.array_equal(read_table(tmp_path / "out.xlsx").values, POINTS)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["C1"].value == "x3 (kN)"


def test_options_renaming_and_undo(user):
    user.click(user.window.start.new_button)
    page = user.go("Data")
    user.click(page.example)
    user.click(page.stop)
    assert settled(user) is None
    options = open_tab(user, page.options)
    editors = {key: editor for form in options.forms for key, editor in form.editors.items()}
    user.click(editors["families"].boxes["gaussian"])
    user.click(editors["distributions"].boxes["normal"])
    user.type(editors["order"], "x3")
    assert not options.start.isEnabled()
    user.choose(editors["structure"], "C-vine")
    user.click(options.start)
    assert all("x3" in pair["between"] for pair in settled(user).pairs[:2])
    user.click(page.use)
    values = open_tab(user, page.values)
    user.choose(values.old, "x3")
    for name in ("a b", "load"):
        user.type(values.new, name)
        user.click(values.rename)
        assert values.notice.isVisible() == (name == "a b")
    document = user.window.document
    assert document.fit.options.order == ("load",) and user.draft["pairs"] == document.fit.pairs
    user.click(page.remove)
    user.press("Ctrl+Z")
    assert document.measurements.names == ("x1", "x2", "load")


def test_a_doubt_in_pasted_cells_is_asked_about_and_a_second_table_stays_apart(user):
    user.open_example("additive")
    page = user.go("Data")
    for text, mend, action in (
        ("a\tb\n1,234\t5\n2,500\t7\n", "comma", "take"),
        ("c\n4.5\n6.5\n", "", "add"),
    ):
        QGuiApplication.clipboard().setText(text)
        user.click(page.paste)
        dialog = previewed(user)
        if mend:
            assert (
                "1234 or 1.234" in dialog.notice.text() or "2500 or 2.500" in dialog.notice.text()
            )
            user.choose(dialog.menus["decimal"], mend)
            user.qtbot.waitUntil(dialog.take.isEnabled)
        user.click(getattr(dialog, action))
        settled(user)
    nan = np.nan
    expected = [[1.234, 5, nan], [2.5, 7, nan], [nan, nan, 4.5], [nan, nan, 6.5]]
    assert np.array_equal(user.window.document.measurements.values, expected, equal_nan=True)


def test_an_input_by_quantiles_and_a_pair_by_parameters(user):
    user.open_example("d-vine")
    inspector = user.go("Inputs").inspector
    user.choose(inspector.form, "quantiles")
    for (level, value), texts in zip(
        inspector.quantiles.fields, (("5", "10"), ("50", "20"), ("95", "40")), strict=False
    ):
        user.type(level, texts[0])
        user.type(value, texts[1])
    assert "has all the quantiles" in inspector.notice.text()
    user.choose(inspector.distribution, "Lognormal")
    assert user.window.document.review.marginals[0].quantile(0.95) == pytest.approx(40)
    user.qtbot.waitUntil(lambda: "Met by Lognormal" in inspector.rivals.text(), timeout=60_000)

    pair = user.go("Dependence").inspector
    user.choose(pair.family, "BB7")
    assert user.window.document.review.statements[0].copula.tau == pytest.approx(1 / 3, abs=1e-3)
    user.type(pair.parameters[1], "2.5")
    user.choose(pair.rotation, "270")
    assert (
        user.draft["pairs"][0]["parameters"][1] == 2.5 and not user.window.document.review.mistakes
    )
    user.choose(pair.family, "FGM")
    assert user.draft["pairs"][0] == {"between": ["x1", "x2"], "family": "fgm", "tau": -0.222}
