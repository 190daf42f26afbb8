import csv
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage, QPalette
from PySide6.QtWidgets import QApplication
from support.studies import DATA

from tailvine import Progress, Result, Study, load_project
from tailvine_gui.jobs import run_queue


def open_a_long_search(user):
    user.open_example("portfolio-10")
    user.window.document.edit("plain", lambda draft: draft["analyses"][0].update(prune=False))


def wait_for_a_pair(user):
    job = user.window.queue.current
    user.qtbot.waitUntil(
        lambda: bool(job.partial and job.partial.details["pairs"]), timeout=120_000
    )


def test_a_search_is_watched_edited_around_and_stopped_with_its_best_so_far(user):
    window = user.window
    open_a_long_search(user)
    user.click(window.run_bar.run)
    user.click(window.run_bar.run)
    assert [window.navigator.steps[-1].child(i).text(1).strip() for i in range(2)] == [
        "queued",
        "running",
    ]
    user.click(window.results.unqueue)
    wait_for_a_pair(user)
    user.go("Results")
    user.qtbot.waitUntil(lambda: bool(window.results.pictures.vine.tree_view.links))
    assert window.results.headline.text().startswith("So far: with")
    assert user.go("Dependence").canvas.tree_view.links[0].link.kind == "found"

    user.type(user.go("Model").editor, "x1")
    user.click(window.run_bar.stop)
    result = user.wait_for_runs()
    assert (result.status, len(window.document.runs)) == ("stopped", 1)
    assert result.estimate < -910
    assert "the model changed" in user.go("Results").out_of_date.text()
    user.click(user.go("Analyses").duplicate)
    user.click(user.go("Results").restore)
    assert len(user.draft["analyses"]) == 2
    assert not window.results.out_of_date.isVisible() and user.draft["model"]["formula"].startswith(
        "-(10^"
    )


def test_use_this_dependence_makes_it_the_stated_one(user):
    user.open_example("known-pairs")
    result = user.run()
    user.click(user.window.results.use)
    assert user.window.dependence.isVisible()
    assert user.draft["pairs"][:2] == result.to_dict()["pairs"]
    assert Study(user.draft).vine.tau_matrix()[0] == pytest.approx([1, 0.5, 0], abs=0.02)
    assert user.run().details["baseline"] == pytest.approx(result.estimate, abs=0.01)


def test_deleting_a_result_can_be_undone_and_undo_never_drops_one(user):
    user.open_example("non-monotone")
    user.type(user.window.model.title, "Mine")
    result = user.run()
    user.click(user.window.results.delete)
    assert "No results yet" in user.window.results.headline.text()
    for _ in range(3):
        user.press("Ctrl+Z")
    assert [run.result for run in user.window.document.runs] == [result]
    assert user.frame.isWindowModified()


def test_closing_during_a_run_asks_then_saves_the_result_so_far(user, tmp_path):
    open_a_long_search(user)
    user.click(user.window.run_bar.run)
    user.click(user.window.run_bar.run)
    wait_for_a_pair(user)
    with user.answering("Cancel"):
        assert not user.frame.close()
    assert len(user.window.queue.jobs) == 2
    with user.answering("Save", tmp_path / "p.tailvine"):
        assert user.frame.close()
    (run,) = load_project(tmp_path / "p.tailvine").runs
    assert run.result.status == "stopped" and run.result.details["pairs"]


def test_a_flood_of_progress_reaches_the_window_as_a_trickle(user, monkeypatch):
    def chatter(study, analysis, progress, cancel, **_):
        for count in range(200_000):
            progress(Progress("Counting", count / 200_000, None))
        return Result(summary="Done.")

    monkeypatch.setattr(run_queue, "run", chatter)
    updates = []
    user.window.queue.progressed.connect(lambda: updates.append(1))
    user.open_example("additive")
    assert user.run().summary == "Done."
    assert len(updates) < 1000


def test_an_unexpected_error_in_a_worker_becomes_a_failed_run(user, monkeypatch):
    monkeypatch.setattr(run_queue, "run", lambda *_, **__: 1 / 0)
    user.open_example("additive")
    assert user.run().status == "failed"
    assert "ZeroDivisionError" in user.window.results.headline.text()


def test_every_plot_of_every_stored_result_draws_and_exports(user, tmp_path):
    window, seen = user.window, set()
    window.files.open_path(DATA / "format-1.tailvine")
    pictures = window.results.pictures
    for run in window.document.runs:
        window.navigator.show_subject(run)
        for tab in range(pictures.tabs.count()):
            pictures.tabs.setCurrentIndex(tab)
            user.wait_for_drawing()
            plot = pictures.current_plot
            seen.add(plot.objectName())
            for action, suffix in zip(
                plot.export.menu().actions(), ("png", "svg", "csv", "xlsx"), strict=True
            ):
                (tmp_path / f"plot.{suffix}").unlink(missing_ok=True)
                with user.answering(tmp_path / "plot"):
                    action.trigger()
            image = QImage(str(tmp_path / "plot.png"))
            assert image.width() == 2 * plot.view.viewport().width()
            # Wherever a font puts the axes, the plot has more than a background and black or grey ink.
            pixels = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3]
            assert np.ptp(pixels, axis=1).max() > 40
            assert len(ElementTree.parse(tmp_path / "plot.svg").findall(".//{*}text")) > 3
            header, *rows = csv.reader((tmp_path / "plot.csv").read_text("utf-8").splitlines())
            assert header == list(plot.header) and len(rows) == len(plot.data) > 2
    assert seen == {"search", "grid", "convergence", "tau sweep", "output distribution"}


def test_plots_follow_the_system_into_dark(user):
    user.window.files.open_path(DATA / "format-1.tailvine")
    light = QApplication.palette()
    try:
        QApplication.setPalette(QPalette(QColor("#333333"), QColor("#222222")))
        user.qtbot.wait(10)
        user.wait_for_drawing()
        assert (
            user.window.results.pictures.current_plot.view.backgroundBrush().color().lightness()
            < 80
        )
    finally:
        QApplication.setPalette(light)
