"""The longest stall of the event loop during a search, and how soon Stop acts. Run it on a screen."""

import os
import random
import tempfile
import time
from itertools import pairwise

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication
from scale import thirty_inputs

from tailvine import Project, load_example
from tailvine_gui.application import preload
from tailvine_gui.shell.main_window import MainWindow


def spin(until):
    """Runs the event loop until the condition holds; returns the longest gap between 5 ms ticks."""
    loop, ticks = QEventLoop(), [time.perf_counter()]
    timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (ticks.append(time.perf_counter()), until() and loop.quit()))
    timer.start()
    loop.exec()
    timer.stop()
    return max(later - earlier for earlier, later in pairwise(ticks))


def wait(duration):
    end = time.perf_counter() + duration
    spin(lambda: time.perf_counter() > end)


def measure(window, label, study, analysis):
    window.document.load(Project(study.to_dict()), None)
    window.files.opened.emit()
    window.analyses.select(study.analyses.index(analysis))
    wait(0.3)
    QTimer.singleShot(10, window.run_bar.run.click)
    stall = spin(lambda: window.document.runs)
    length, delays = window.document.runs[0].seconds, []
    for _ in range(5):
        window.run_bar.run.click()
        wait(random.uniform(0, min(0.7 * length, 12)))
        pressed = time.perf_counter()
        window.run_bar.stop.click()
        spin(lambda: window.queue.current is None)
        delays.append(time.perf_counter() - pressed)
    print(
        f"{label:22} {length:5.1f} s; longest stall {1e3 * stall:3.0f} ms; slowest Stop {1e3 * max(delays):3.0f} ms",
        flush=True,
    )


def main():
    random.seed(0)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TAILVINE_DATA"] = folder
        application = QApplication([])
        frame = MainWindow()
        frame.show()
        window = frame.workspace
        preload(frame)
        wait(4)
        print(
            f"Targets: stall under 100 ms, Stop under 500 ms. Platform: {application.platformName()}"
        )
        for example, analysis in (
            ("flood", "greedy"),
            ("flood", "sweep"),
            ("component", "greedy"),
            ("component", "grid"),
            ("truss-gumbel", "comparison"),
        ):
            measure(window, f"{example}, {analysis}", load_example(example), analysis)
        measure(window, "30 inputs, greedy", thirty_inputs(heavy_tailed=False), "a")
        window.document.mark_saved(None)
        frame.close()


if __name__ == "__main__":
    main()
