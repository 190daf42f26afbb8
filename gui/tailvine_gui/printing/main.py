"""Takes the paths of a project and of its report."""

import os
import sys
from functools import partial
from pathlib import Path

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from tailvine import load_project
from tailvine.report import report_html
from tailvine.storage import study_checksum
from tailvine_gui.printing.figures import run_figures, stated_figures
from tailvine_gui.printing.pages import write_pdf
from tailvine_gui.project.document import stored_positions


def main() -> None:
    project, target = load_project(sys.argv[-2]), Path(sys.argv[-1])
    # Elsewhere there is always a screen, and the offscreen platform has no fonts.
    if sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ.pop("QT_SCALE_FACTOR", None)
    application = QApplication(["tailvine", "-style", "fusion"])
    application.setPalette(QPalette(QColor("white"), QColor("white")))
    is_pdf, title = target.suffix == ".pdf", str(project.study.get("title") or "Untitled study")
    html = report_html(
        project, stated_figures(project), partial(run_figures, stored_positions(project)), is_pdf
    )
    if is_pdf:
        write_pdf(html, title, f"{title}  ·  study {study_checksum(project.study)[:16]}", target)
    else:
        target.write_text(html, "utf-8", errors="replace")


if __name__ == "__main__":
    main()
