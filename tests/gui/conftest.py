import sys
import threading

import pytest
from PySide6.QtCore import QThread
from support.user import User

from tailvine_gui.shell.main_window import MainWindow


@pytest.fixture
def new_user(qtbot, tmp_path, monkeypatch):
    """Opens a window, and checks afterwards that closing it left no thread behind."""
    monkeypatch.setenv("TAILVINE_DATA", str(tmp_path / "data"))
    switch, users = sys.getswitchinterval(), []

    def open_window():
        window = MainWindow()
        window.resize(1366, 730)
        window.show()
        with qtbot.waitActive(window):
            window.activateWindow()
        users.append(User(qtbot, window))
        return users[-1]

    yield open_window
    for user in users:
        user.window.queue.finish_now()
        user.window.document.mark_saved(tmp_path)
        assert user.frame.close()
        assert not any(thread.isRunning() for thread in user.frame.findChildren(QThread))
        user.frame.deleteLater()
    qtbot.wait(1)
    assert sum(thread.name.startswith("tailvine") for thread in threading.enumerate()) == 0
    assert sys.getswitchinterval() == pytest.approx(switch, abs=1e-5)


@pytest.fixture
def user(new_user):
    return new_user()
