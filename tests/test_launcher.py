"""run.py's handling of system libraries; CI itself exercises the rest of it."""

import importlib.util
import os
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="system packages are a Linux matter")
MISSING = {"libnot-there.so.9": ("apt-name", "dnf-name", "pacman-name")}


@pytest.fixture
def launcher(monkeypatch):
    spec = importlib.util.spec_from_file_location(
        "launcher", Path(__file__).parent.parent / "run.py"
    )
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.commands = []
    monkeypatch.setattr(module, "succeeds", lambda command: module.commands.append(command) or True)
    return module


@pytest.mark.parametrize(
    ("manager", "line"),
    [("apt-get", "sudo apt-get install -y apt-name"), ("dnf", "sudo dnf install -y dnf-name")],
)
def test_a_user_gets_the_one_line_that_installs_what_is_missing(
    launcher, monkeypatch, manager, line
):
    monkeypatch.setattr(launcher.shutil, "which", lambda name: name == manager)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(SystemExit, match=line):
        launcher.prepare_system(MISSING)
    assert not launcher.commands


def test_root_gets_it_installed(launcher, monkeypatch):
    monkeypatch.setattr(launcher.shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    launcher.prepare_system(MISSING)
    assert launcher.commands[-1][:4] == ["apt-get", "install", "-y", "apt-name"]
