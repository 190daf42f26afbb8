"""Setting up, trusting and running simulators in the window."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from support.simulators import PYTHON, python_study
from support.user import LEFT

from tailvine import save_study
from tailvine_gui.project.drafts.models import arguments_text


def try_one_run(user):
    once = user.window.model.trial.once
    user.click(once.start)
    user.qtbot.waitUntil(lambda: not once.worker.busy, timeout=60_000)
    return once.answer.text()


def test_a_solver_is_set_up_from_nothing_and_its_value_picked(user, tmp_path):
    (tmp_path / "deck.txt").write_text("{{a}} {{b}}")
    (tmp_path / "solve.py").write_text(
        "a, b = map(float, open('deck.txt').read().split())\n"
        "open('out.txt', 'w').write(f'step 1\\nRESULT\\n 7 {a - b + 3.25!r}\\n')"
    )
    user.click(user.window.start.new_button)
    page = user.window.model
    user.choose(page.kind, "An external")
    user.type(page.command.arguments, arguments_text([*PYTHON, "solve.py"]))
    page.show_tab(page.files)
    for name in ("solve.py", "deck.txt"):
        with user.answering(tmp_path / name):
            user.click(page.files.add)
    user.click(page.add_missing)
    user.window.document.edit("set", lambda d: [own.update(mean=0, std=1) for own in d["inputs"]])
    user.click(page.files.preview)
    assert page.files.editor.toPlainText() == "0.0 0.0"
    assert "Now pick its value" in try_one_run(user)

    page.show_tab(page.outputs)
    sample, cursor = page.outputs.sample, page.outputs.sample.textCursor()
    cursor.setPosition(sample.toPlainText().index("3.25") + 2)
    QTest.mouseClick(sample.viewport(), LEFT, pos=sample.cursorRect(cursor).center())
    assert page.outputs.reading.text() == "This reads 3.25 from out.txt."
    assert try_one_run(user).startswith("output = 3.25")

    user.choose(page.failure, "Fails at or below")
    user.type(page.threshold, "0")
    user.window.document.edit("set", lambda d: d.update(analyses=[{"name": "f", "method": "form"}]))
    assert user.run().details["beta"] == pytest.approx(3.25 / 2**0.5, abs=1e-3)
    user.go("Model").show_tab(page.runs)
    assert page.runs.grid.rowCount() > 10 and len(page.runs.plot.data) == page.runs.grid.rowCount()


def test_code_from_elsewhere_is_shown_and_asked_about_once(new_user, tmp_path):
    source = "def f(x1, x2):\n    assert x1 < 1\n    return x1 + x2"
    save_study(python_study(source, method="monte_carlo", samples=60), tmp_path / "s.toml")
    user, seen = new_user(), []

    def answer(button):
        dialog = QApplication.activeModalWidget()
        seen.append(dialog.view.toPlainText())
        seen.append(dialog.refuse.isDefault())
        getattr(dialog, button).click()

    user.window.files.open_path(tmp_path / "s.toml")
    QTimer.singleShot(0, lambda: answer("refuse"))
    user.click(user.window.run_bar.run)
    assert source in seen[0] and seen[1] and user.window.queue.current is None
    QTimer.singleShot(0, lambda: answer("agree"))
    assert try_one_run(user).startswith("Output = 0")

    second = new_user()
    second.window.files.open_path(tmp_path / "s.toml")
    assert second.run().failed_runs
    second.click(second.window.results.logs)
    runs = second.window.model.runs
    runs.grid.view.selectRow(0)
    assert "AssertionError" in runs.log.toPlainText()
    second.click(runs.fit)
    second.qtbot.waitUntil(lambda: "surrogate" in second.draft["model"], timeout=30_000)
    assert second.run().failed_runs == 0


def test_the_built_in_editor_needs_no_trust_and_a_first_run_shows_its_cost(user):
    user.click(user.window.start.new_button)
    page = user.window.model
    user.choose(page.kind, "A Python")
    user.click(page.add_missing)
    user.window.document.edit("set", lambda d: [own.update(mean=0, std=1) for own in d["inputs"]])
    editor = page.python.files.editor
    QTest.keyClick(editor, Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(editor, "1 +")
    assert "model.py, line 7" in page.notice.text()
    QTest.keyClicks(editor, " 1")
    with user.answering("Cancel"):
        user.click(user.window.run_bar.run)
    assert "about 300 runs" in user.dialog_texts[0] and user.window.queue.current is None
