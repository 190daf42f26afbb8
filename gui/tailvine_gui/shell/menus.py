"""The menu bar and its shortcuts."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from tailvine import __version__
from tailvine.log import log_file
from tailvine.storage import current_versions
from tailvine_gui.jobs.run_queue import RunQueue
from tailvine_gui.project.document import Document
from tailvine_gui.shell.evidence_actions import EvidenceActions
from tailvine_gui.shell.file_actions import FileActions
from tailvine_gui.shell.frame import Frame
from tailvine_gui.shell.navigator import Navigator
from tailvine_gui.shell.run_bar import RunBar
from tailvine_gui.shell.steps import STEPS
from tailvine_gui.widgets.dialogs import Role, ask
from tailvine_gui.widgets.labels import menu_text
from tailvine_resources.catalogue import EXAMPLES

Keys = QKeySequence.StandardKey


class Menus:
    def __init__(
        self,
        window: Frame,
        document: Document,
        files: FileActions,
        queue: RunQueue,
        navigator: Navigator,
        bar: RunBar,
        evidence: EvidenceActions,
    ) -> None:
        self._files = files
        self._need_a_project: list[QAction] = []
        file, edit, go, run, about = window.menus
        self._add(file, "&New", files.new, Keys.New, always=True)
        self._add(file, "&Open…", files.open, Keys.Open, always=True)
        self.recent = file.addMenu("Open &Recent")
        examples = file.addMenu("Open E&xample")
        for name in EXAMPLES:
            examples.addAction(name, partial(files.open_example, name))
        self.import_table = file.addAction("&Import a Table…")
        self.import_table.setShortcut("Ctrl+I")
        file.addSeparator()
        self._add(file, "&Save", files.save, Keys.Save)
        self._add(file, "Save &As…", files.save_as, "Ctrl+Shift+S")
        self._add(file, "&Export the Study as TOML…", files.export_study)
        self._add(file, "Write a Report as &PDF…", partial(evidence.write_report, ".pdf"), "Ctrl+P")
        self._add(file, "Write a Report as &HTML…", partial(evidence.write_report, ".html"))
        file.addSeparator()
        self._add(file, "&Close Project", files.close, Keys.Close)
        self._add(file, "&Quit", window.close, "Ctrl+Q", always=True).setMenuRole(
            QAction.MenuRole.QuitRole
        )

        for action, keys in (
            (document.undo_stack.createUndoAction(window, "&Undo"), Keys.Undo),
            (document.undo_stack.createRedoAction(window, "&Redo"), Keys.Redo),
        ):
            action.setShortcuts(keys)
            edit.addAction(action)
        for step, name in enumerate(STEPS):
            self._add(
                go,
                "Da&ta" if name == "Data" else f"&{name}",
                partial(navigator.go_to, step),
                f"Ctrl+{step + 1}",
            )
        self._add(run, "&Run the Selected Analysis", bar.run_selected, "F5")
        self._add(run, "Run &All Analyses", bar.run_all, "Ctrl+F5")
        self._add(run, "&Stop", queue.stop, "Shift+F5")
        self._add(run, "Stop and &Clear the Queue", queue.stop_all, "Ctrl+Shift+F5")
        run.addSeparator()
        self._add(run, "Re&play the Results", evidence.replay)
        self._add(run, "Replay with &Fresh Simulator Runs", lambda: evidence.replay(fresh=True))
        self.run_settings = run.addAction("&Workers and Cluster…")
        self.manual = about.addAction("&Manual")
        self.manual.setShortcut("F1")
        self._add(about, "&Verify This Installation", evidence.verify, always=True)
        self._add(
            about,
            "Show the &Log",
            lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log_file())),
            always=True,
        )
        self._add(about, "&About Tailvine", lambda: _about(window), always=True).setMenuRole(
            QAction.MenuRole.AboutRole
        )

    def set_project_open(self, is_open: bool) -> None:
        for action in self._need_a_project:
            action.setEnabled(is_open)

    def show_recent(self, paths: Sequence[Path]) -> None:
        for old in self.recent.actions():
            # One of them may be the action whose click is being handled.
            self.recent.removeAction(old)
            old.deleteLater()
        self.recent.setEnabled(bool(paths))
        for path in paths:
            self.recent.addAction(menu_text(str(path)), partial(self._files.open_path, path))

    def _add(
        self,
        menu: QMenu,
        text: str,
        act: Callable[[], object],
        keys: Keys | str = "",
        always: bool = False,
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(
            QKeySequence.keyBindings(keys) if isinstance(keys, Keys) else [QKeySequence(keys)]
        )
        action.triggered.connect(lambda: act())
        if not always:
            self._need_a_project.append(action)
        return action


def _about(window: QMainWindow) -> None:
    versions = ", ".join(
        f"{name} {version}" for name, version in current_versions().items() if name != "tailvine"
    )
    detail = (
        "Worst-case dependence and reliability with vine copulas. "
        f"It opens no network connection, except to a cluster that you name.\n\n{versions}\n\n"
        "It uses Qt under the LGPL 3. An installer's folder has all the licences, in THIRD-PARTY-LICENCES.txt."
    )
    ask(
        window,
        f"Tailvine {__version__}",
        detail,
        [("OK", Role.AcceptRole)],
        QMessageBox.Icon.Information,
    )
