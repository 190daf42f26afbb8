"""What a workbook hides, and a table that is too large, in the window."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from support.simulators import python_study
from support.workbooks import HIDDEN_ROWS, LOADS, SHOWN_LOADS, book_of

from tailvine import ModelRuns, save_study


def previewed(user):
    dialog = user.window.data.dialog
    user.qtbot.waitUntil(
        lambda: dialog.take.isEnabled() or dialog.notice.isVisible(), timeout=60_000
    )
    return dialog


def test_hidden_rows_are_skipped_and_stay_out_after_reopening(user, new_user, tmp_path):
    book_of(hidden=HIDDEN_ROWS).save(tmp_path / "t.xlsx")
    user.window.data.import_path(tmp_path / "t.xlsx")
    dialog = previewed(user)
    assert dialog.hidden.isVisible() and "4 rows (4 to 6, 20)" in dialog.hidden.text()
    user.click(dialog.skip_hidden)
    assert not previewed(user).hidden.isVisible() and dialog.skip_hidden.isVisible()
    user.click(dialog.take)
    user.qtbot.waitUntil(lambda: user.window.document.fit is not None, timeout=120_000)
    with user.answering(tmp_path / "p.tailvine"):
        user.press("Ctrl+S")

    again = new_user()
    again.window.files.open_path(tmp_path / "p.tailvine")
    document = again.window.document
    assert np.array_equal(document.measurements.values, SHOWN_LOADS)
    assert "Left out as hidden: 4 rows (4 to 6, 20)." in document.fit.warnings


def test_a_part_of_a_table_that_is_too_large_can_be_chosen(user, tmp_path, monkeypatch):
    monkeypatch.setattr("tailvine.storage.tables.sizes.MOST_CELLS", 1000)
    (tmp_path / "t.csv").write_text("a,b\n" + "1.5,2.5\n" * 600)
    user.window.data.import_path(tmp_path / "t.csv")
    dialog = previewed(user)
    assert "600 rows of 2 columns" in dialog.notice.text() and not dialog.take.isEnabled()
    assert not dialog.skip_hidden.isVisible()
    dialog.columns.item(1, 0).setCheckState(Qt.CheckState.Unchecked)
    user.qtbot.waitUntil(dialog.take.isEnabled, timeout=60_000)
    assert dialog.columns.item(0, 3).text().startswith("600 values")
    dialog.reject()


@pytest.mark.parametrize(
    ("answer", "count"), [("Skip hidden cells", 26), ("Read them too", 30), ("Cancel", 0)]
)
def test_an_import_of_runs_asks_about_hidden_rows(user, tmp_path, answer, count):
    study = python_study("def f(x1, x2):\n    return x1 + x2", method="monte_carlo")
    save_study(study, tmp_path / "s.toml")
    rows = np.c_[LOADS, LOADS.sum(axis=1)].tolist()
    book_of([["x1", "x2", "output"], *rows], HIDDEN_ROWS).save(tmp_path / "t.xlsx")
    user.window.files.open_path(tmp_path / "s.toml")
    page = user.go("Model")
    page.tabs.setCurrentWidget(page.runs)
    with user.answering(tmp_path / "t.xlsx", answer):
        user.click(page.runs.add)
    assert "4 rows (4 to 6, 20)" in user.dialog_texts[-1] and ModelRuns(study).count() == count
