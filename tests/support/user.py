"""Works the window as a person does: with the mouse, the keyboard and its dialogs."""

from contextlib import contextmanager

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from tailvine_gui.shell.steps import STEPS

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.frame, self.window = qtbot, window, window.workspace
        self.dialog_texts = []

    @property
    def draft(self):
        return self.window.document.draft

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))

    def type(self, field, text):
        assert field.isVisible() and field.isEnabled()
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        for number, line in enumerate(text.split("\n")):
            if number:
                QTest.keyClick(field, Qt.Key.Key_Return)
            QTest.keyClicks(field, line)

    def choose(self, combo, start):
        assert combo.isVisible()
        index = combo.findText(start, Qt.MatchFlag.MatchStartsWith)
        assert index >= 0
        combo.showPopup()
        combo.view().setCurrentIndex(combo.model().index(index, 0))
        QTest.keyClick(combo.view(), Qt.Key.Key_Return)
        assert combo.currentIndex() == index

    def pick(self, menu, part):
        """The entry of a menu whose text has `part` in it."""
        if not menu.isVisible():
            menu.popup(QPoint())
        menu.setActiveAction(next(own for own in menu.actions() if part in own.text()))
        QTest.keyClick(menu, Qt.Key.Key_Return)

    def press(self, keys):
        # Without a window manager, nothing hands the focus back after a dialog or a popup.
        self.qtbot.wait(1)
        self.frame.activateWindow()
        self.qtbot.waitUntil(lambda: QGuiApplication.focusWindow() is self.frame.windowHandle())
        QTest.keySequence(QApplication.focusWidget() or self.frame, QKeySequence(keys))

    def go(self, step):
        navigator = self.window.navigator
        area = navigator.visualItemRect(navigator.steps[STEPS.index(step)])
        QTest.mouseClick(navigator.viewport(), LEFT, pos=area.center())
        self.qtbot.wait(1)
        return getattr(self.window, step.lower())

    def open_example(self, name):
        self.click(self.window.start.example_buttons[name])

    def paste_inputs(self, text):
        QGuiApplication.clipboard().setText(text)
        self.click(self.go("Inputs").paste)

    def click_row(self, table, row):
        at = table.visualRect(table.model().index(row, 0)).center()
        QTest.mouseClick(table.viewport(), LEFT, pos=at)

    def click_scene(self, view, point, modifier=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(view.viewport(), LEFT, modifier, view.mapFromScene(point))

    def drag(self, view, start, end):
        """Between two points of the view's scene."""
        first, last = view.mapFromScene(start), view.mapFromScene(end)
        QTest.mousePress(view.viewport(), LEFT, pos=first)
        QTest.mouseMove(view.viewport(), last)
        QTest.mouseRelease(view.viewport(), LEFT, pos=last)

    def run(self):
        self.click(self.window.run_bar.run)
        return self.wait_for_runs()

    def wait_for_runs(self):
        loop = QEventLoop()
        self.window.queue.completed.connect(loop.quit)
        while self.window.queue.current is not None:
            loop.exec()
        self.wait_for_drawing()
        return self.window.document.runs[-1].result

    def wait_for_drawing(self):
        self.qtbot.waitUntil(lambda: not self.window.results.drawing)

    @contextmanager
    def answering(self, *answers):
        """Each answer is a button's text for a message, or a path for a file dialog."""
        waiting, timer = list(answers), QTimer(interval=10)

        def answer():
            dialog = QApplication.activeModalWidget()
            if isinstance(dialog, QFileDialog):
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(waiting.pop(0)))
                dialog.accept()
            elif dialog is not None:
                self.dialog_texts.append(dialog.text())
                wanted = waiting.pop(0) if waiting else None
                button = next((b for b in dialog.buttons() if b.text() == wanted), None)
                (button or dialog.escapeButton()).click()
                assert button, f"Unexpected dialog: {dialog.text()}"

        timer.timeout.connect(answer)
        timer.start()
        try:
            yield
        finally:
            timer.stop()
        assert not waiting
