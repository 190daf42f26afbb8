"""Starts another part of Tailvine as a process of its own."""

import sys
from pathlib import Path

# A frozen application has no interpreter to start. It starts itself, with the part's flag.
PARTS = {
    "--model-worker": "tailvine.simulators.calls.worker",
    "--reference-solver": "tailvine.evidence.reference_solver",
    "--draw-report": "tailvine_gui.printing.main",
}


def part_command(flag: str) -> list[str]:
    if not getattr(sys, "frozen", False):
        return [sys.executable, "-P", "-m", PARTS[flag]]
    # The command line's program, since on Windows that of the window has no standard streams.
    own = Path(sys.executable)
    return [str(own.with_name(own.name.replace("-gui", ""))), flag]
