"""Writes a report. Its plots need Qt, so a process of its own draws it."""

import os
import subprocess
from pathlib import Path

from tailvine.errors import InputError
from tailvine.held_files import patiently, temporary_folder
from tailvine.log import LOG, log_file
from tailvine.programs import part_command
from tailvine.report.document import checked_review
from tailvine.simulators.processes import NO_WINDOW
from tailvine.storage.files import StrPath, check_writable, replacing
from tailvine.storage.project import Project
from tailvine.storage.project_file import save_project

SUFFIXES = (".pdf", ".html")


def write_report(project: Project, path: StrPath) -> None:
    """As PDF or as one HTML file, by the suffix. It runs no analysis, and none of the model's code."""
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(
            f"A report is a .pdf or an .html file, which {os.fspath(path)} is not. Name another."
        )
    checked_review(project)
    check_writable(path)
    with temporary_folder() as folder:
        source, target = Path(folder, "project.tailvine"), Path(folder, f"report{suffix}")
        save_project(project, source)
        command = [*part_command("--draw-report"), str(source), str(target)]
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, creationflags=NO_WINDOW
        )
        if done.returncode or not target.exists():
            complaint = done.stderr.decode(errors="replace").strip()
            LOG.error("The report was not drawn:\n%s", complaint)
            raise InputError(
                f"The report could not be drawn: {complaint.rpartition(chr(10))[2][:300]} See {log_file()}."
            )
        with replacing(path) as stream:
            stream.write(patiently(target.read_bytes))
    LOG.info("Wrote the report %r", os.fspath(path))
