"""Debian systems in a folder, for the proofs and for Wine. They need root, and debootstrap."""

import shlex
from pathlib import Path

from building import DIST, WORK, call, emptied, need

SHARED = WORK / "shared"
# Each is at the same path inside, so that no path needs translating.
_VISIBLE = (SHARED, Path("/tmp/.X11-unix"))


def debian_root(name: str, release: str, packages: tuple[str, ...] = ()) -> Path:
    root = WORK / name
    if not (root / ".ready").exists():
        need("debootstrap", "debootstrap")
        call("debootstrap", "--variant=minbase", release, emptied(root))
        install(root, *packages)
        (root / ".ready").touch()
    return root


def install(root: Path, *packages: str) -> None:
    apt = ("chroot", root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq")
    call(*apt, "update")
    call(*apt, "install", "-y", "--no-install-recommends", *packages)


def offline_in(root: Path, *command: object, also: tuple[Path, ...] = ()) -> list[str]:
    """The command line that runs a command there, with no network. Its mounts and processes end with it."""
    steps: list[tuple[object, ...]] = [
        ("mount", "-t", "proc", "proc", root / "proc"),
        ("mount", "--rbind", "/dev", root / "dev"),
    ]
    for folder in (*_VISIBLE, DIST, *also):
        folder.mkdir(parents=True, exist_ok=True)
        (inside := root / folder.relative_to("/")).mkdir(parents=True, exist_ok=True)
        steps.append(("mount", "--bind", folder, inside))
    steps.append(
        (
            "exec",
            "chroot",
            root,
            "env",
            "-i",
            "HOME=/root",
            "LANG=C.UTF-8",
            "PATH=/usr/bin:/usr/sbin",
            *command,
        )
    )
    script = " && ".join(shlex.join(map(str, step)) for step in steps)
    return ["unshare", "--mount", "--net", "--pid", "--fork", "--kill-child", "sh", "-c", script]
