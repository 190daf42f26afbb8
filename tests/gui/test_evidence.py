"""The report, replay, verification, the manual and unexpected errors, in the window."""

import subprocess
import sys

from tailvine import load_project
from tailvine.evidence import cases, qualification
from tailvine_gui.shell.manual import contents
from tailvine_gui.shell.steps import STEPS
from tailvine_gui.shell.unexpected_errors import UnexpectedErrors
from tailvine_resources.catalogue import manual_folder


def from_the_menu(user, start):
    actions = (action for menu in user.frame.menus for action in menu.actions())
    next(own for own in actions if own.text().replace("&", "").startswith(start)).trigger()


def finished(user, dialog):
    user.qtbot.waitUntil(lambda: not dialog.worker.busy, timeout=90_000)
    return dialog.headline.text()


def test_a_result_is_reported_and_replayed_and_the_installation_verified(
    user, tmp_path, monkeypatch
):
    user.open_example("truss-gumbel")
    user.run()
    evidence = user.window.evidence
    with user.answering(tmp_path / "report"):
        user.click(user.window.results.report)
    assert finished(user, evidence.reporting) == "The report is written."
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    from_the_menu(user, "Replay")
    assert finished(user, evidence.replaying) == "Identical: 1 of 1."
    monkeypatch.setattr(qualification, "CASES", cases.CASES[:2])
    from_the_menu(user, "Verify")
    assert finished(user, evidence.verifying) == "This installation passes all 2 checks."
    assert list((tmp_path / "data").glob("qualification-*.html"))


def test_a_replay_from_stored_runs_says_so_and_a_fresh_one_runs_the_simulator(user):
    user.open_example("dome")
    with user.answering("Run"):
        user.click(user.window.run_bar.run)
    user.wait_for_runs()
    replaying = user.window.evidence.replaying
    from_the_menu(user, "Replay the")
    assert finished(user, replaying) == "Identical: 1 of 1. From stored simulator runs alone: 1."
    from_the_menu(user, "Replay with Fresh")
    assert finished(user, replaying) == "Identical: 1 of 1."
    assert "no stored run was used" in replaying.table.item(0, 2).text()


def test_f1_opens_the_manual_at_the_current_step(user):
    user.open_example("flood")
    manual = user.window.manual
    for step in STEPS:
        user.go(step)
        user.press("F1")
        assert manual.place == f"window.md#{step.lower()}"
        block = manual.view.textCursor().block()
        assert (block.text(), block.blockFormat().headingLevel()) == (step, 2)
        manual.close()
    manual.show()
    user.type(manual.search, "Slurm\n")
    assert manual.view.textCursor().selectedText().lower() == "slurm"
    entries = [manual.pages.item(row) for row in range(manual.pages.count())]
    assert [entry.text() for entry in entries if not entry.flags()] == list(contents())
    shown = []
    for entry in (entry for entry in entries if entry.flags()):
        manual.pages.setCurrentItem(entry)
        assert manual.view.textCursor().block().text() == entry.text()
        shown.append(manual.place)
    assert sorted(shown) == sorted(path.name for path in manual_folder().glob("*.md"))


def test_an_unexpected_error_is_told_once_and_the_work_is_kept(user, tmp_path):
    user.open_example("flood")
    user.type(user.window.model.title, "Mine")
    unexpected_errors = UnexpectedErrors(user.frame, user.frame.keep_work)
    with user.answering("OK"):
        for _ in range(3):
            unexpected_errors.note(KeyError, KeyError("<b>x"), None)
        user.qtbot.waitUntil(lambda: bool(user.dialog_texts))
    assert len(user.dialog_texts) == 1 and "Nothing was sent" in user.dialog_texts[0]
    user.qtbot.waitUntil(lambda: any((tmp_path / "data").glob("recovery/*.tailvine")))
    (copy,) = (tmp_path / "data").glob("recovery/*.tailvine")
    assert load_project(copy).study["title"] == "Mine"


def test_the_first_window_needs_no_numerical_library():
    code = "import sys, tailvine_gui.application; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
