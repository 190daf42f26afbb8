"""What the proofs of the installers share: a screen, and the same journey through an installation."""

import json
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from building import need
from check_bundle import check_commands, expect, wait_for
from roots import SHARED

DISPLAY = ":57"
# From a program's name and its arguments to the command line that runs it in the proof's folder.
Installed = Callable[..., list[str]]


@contextmanager
def screen() -> Iterator[None]:
    for program, package in (("Xvfb", "xvfb"), ("xdotool", "xdotool"), ("openbox", "openbox")):
        need(program, package)
    with subprocess.Popen(
        ["Xvfb", DISPLAY, "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    ) as server:
        try:
            while subprocess.run(
                ["xdotool", "getmouselocation"], env=on_screen(), capture_output=True
            ).returncode:
                time.sleep(0.1)
            # It ends with the server.
            subprocess.Popen(["openbox"], env=on_screen(), stderr=subprocess.DEVNULL)
            yield
        finally:
            server.terminate()


def on_screen() -> dict[str, str]:
    return {"DISPLAY": DISPLAY, "PATH": "/usr/bin:/bin"}


def _press(*keys: str) -> None:
    for key in keys:
        time.sleep(2)
        subprocess.run(["xdotool", "key", key], env=on_screen(), check=True)


def _json_in(printed: str) -> str:
    """Under Wine, progress, errors and Wine's own messages share the stream."""
    start = max(printed.find("{"), 0)
    end = json.JSONDecoder().raw_decode(printed, start)[1]
    if rest := printed[end:].strip():
        print(f"    also printed: {rest}")
    return printed[start:end]


def journey(installed: Installed, folder: Path, windows: bool) -> None:
    """The installation's data folder must be `folder`."""

    def tailvine(*arguments: str) -> str:
        done = subprocess.run(
            installed("tailvine", *arguments), capture_output=True, text=True, errors="replace"
        )
        if done.returncode:
            expect(False, f"{arguments}\n{done.stdout}{done.stderr}")
        return _json_in(done.stdout) if "--json" in arguments else done.stdout

    began = time.monotonic()
    expect("passes all" in tailvine("verify", "-o", "qualification.html"), "verify passes")
    print(f"    in {time.monotonic() - began:.0f} s")
    check_commands(tailvine, folder, windows)
    tailvine("examples", "portfolio-3", "-o", "search.toml")
    tailvine("run", "search.toml", "--analysis", "grid", "--save", "search.tailvine")
    _in_the_window(installed, folder, "search", "ladder", ["F5"], pdf=True)
    for model in ("python", "solver"):
        # With its runs in the store, the window would start no worker.
        shutil.rmtree(folder / "runs")
        _in_the_window(installed, folder, model, "form", ["F5", "alt+t", "Return"])
        expect(any((folder / "runs").iterdir()), f"the window runs a {model} model")
    ladder = json.loads(tailvine("show", "search.tailvine", "--json"))["results"]["ladder"]
    expect(
        abs(ladder["estimate"] + 268) < 1.5,
        "the window ran a search, and saved it",
    )
    expect((folder / "search.pdf").read_bytes().startswith(b"%PDF"), "the window writes a PDF")
    expect(
        "identical" in tailvine("replay", "search.tailvine", "--analysis", "ladder"),
        "its replay is identical",
    )
    for other in SHARED.glob("*/search.tailvine"):
        if other.parent != folder:
            shutil.copy(other, folder / "other.tailvine")
            _in_the_window(installed, folder, "other", "", [])
            print(f"ok: the project saved by {other.parent.name} opens. Replayed here:")
            subprocess.run(
                installed("tailvine", "replay", "other.tailvine", "--analysis", "ladder"),
                stderr=subprocess.DEVNULL,
            )


def _in_the_window(
    installed: Installed,
    folder: Path,
    project: str,
    analysis: str,
    keys: list[str],
    pdf: bool = False,
) -> None:
    (log := folder / "tailvine.log").write_text("")
    with subprocess.Popen(installed("tailvine-gui", f"{project}.tailvine")) as window:
        try:
            wait_for(log, "Opened")
            if keys:
                _press(*keys)
                wait_for(log, f"The analysis {analysis!r} ended ok")
                _press("ctrl+s")
                wait_for(log, "Saved")
            if pdf:
                _press("ctrl+p", "Return")
                wait_for(log, "Wrote the report")
                _press("Escape")
            if shutil.which("import"):
                time.sleep(2)
                subprocess.run(
                    ["import", "-window", "root", folder / f"{project}.png"], env=on_screen()
                )
            _press("ctrl+q")
            expect(window.wait(60) == 0, f"the window opens {project}.tailvine and closes")
        finally:
            window.kill()
