import os
import subprocess
import sys

import pytest

from tailvine import load_example, load_project, load_study

CRASH = """
import os
from PySide6.QtWidgets import QApplication
from tailvine_gui.shell.main_window import MainWindow
from tailvine_gui.jobs.workers import Background
application = QApplication([])
frame = MainWindow()
window = frame.workspace
window.files.open_example("additive")
window.files.autosave.timer.setInterval(1)
window.files.autosave.findChild(Background).done.connect(lambda: os._exit(9))
window.model.editor.setPlainText("x1 + unfinished(")
application.exec()
"""


def test_unsaved_work_is_asked_about_before_it_is_replaced(user):
    user.open_example("additive")
    user.type(user.window.model.title, "Mine")
    with user.answering("Cancel"):
        user.press("Ctrl+N")
    assert user.draft["title"] == "Mine"
    with user.answering("Discard"):
        user.press("Ctrl+N")
    assert user.draft["inputs"] == []


def test_an_unfinished_project_saves_and_reopens(user, tmp_path):
    user.open_example("flood")
    user.type(user.window.model.threshold, "soon")
    with user.answering("Save", tmp_path / "p.tailvine"):
        user.press("Ctrl+W")
    assert user.window.start.isVisible()
    with user.answering(tmp_path / "p.tailvine"):
        user.press("Ctrl+O")
    assert user.window.model.threshold.text() == "soon"
    assert "must be a number" in user.window.model.other_notice.text()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("p.tailvine", b"PK\x03\x04junk", "damaged"),
        ("s.toml", b"format = 2", "newer Tailvine"),
        ("s.toml", b"format = 1\nmodle = 1", "Did you mean 'model'"),
    ],
)
def test_a_bad_file_is_explained_and_the_open_work_stays(user, tmp_path, name, content, message):
    user.open_example("additive")
    user.type(user.window.model.title, "Mine")
    (tmp_path / name).write_bytes(content)
    with user.answering(tmp_path / name, "OK"):
        user.press("Ctrl+O")
    assert message in user.dialog_texts[0]
    assert user.draft["title"] == "Mine" and (tmp_path / name).read_bytes() == content


def test_a_failed_save_keeps_the_window_open(user, tmp_path):
    user.open_example("additive")
    user.window.document.path = tmp_path / "unplugged" / "p.tailvine"
    user.type(user.window.model.title, "Mine")
    with user.answering("Save", "OK"):
        assert not user.frame.close()
    assert "Cannot write" in user.dialog_texts[1] and user.frame.isWindowModified()


def test_a_study_is_exported_and_saving_never_overwrites_its_toml(user, tmp_path):
    user.open_example("flood")
    with user.answering(tmp_path / "s.toml"):
        user.window.files.export_study()
    user.window.files.open_path(tmp_path / "s.toml")
    with user.answering(tmp_path / "p.tailvine"):
        user.press("Ctrl+S")
    assert (
        load_study(tmp_path / "s.toml")
        == load_study(tmp_path / "p.tailvine")
        == load_example("flood")
    )
    assert [a.text() for a in user.window.menus.recent.actions()] == [
        str(tmp_path / n) for n in ("p.tailvine", "s.toml")
    ]


def test_work_is_recovered_after_a_crash_but_never_taken_from_a_live_window(new_user, tmp_path):
    assert (
        subprocess.run([sys.executable, "-c", CRASH], env=os.environ, timeout=120).returncode == 9
    )
    user = new_user()
    with user.answering("Later"):
        assert not user.window.files.offer_recovery()
    with user.answering("Recover"):
        assert user.window.files.offer_recovery()
    assert (
        user.window.model.editor.toPlainText() == "x1 + unfinished("
        and user.frame.isWindowModified()
    )
    with user.answering():
        assert not new_user().window.files.offer_recovery()
    with user.answering(tmp_path / "p.tailvine"):
        user.press("Ctrl+S")
    assert load_project(tmp_path / "p.tailvine").study["model"]["formula"] == "x1 + unfinished("
    assert not list((tmp_path / "data" / "recovery").iterdir())
