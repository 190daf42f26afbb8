"""Builds the .deb and the tarball into dist/.

python3 packaging/build_linux.py
"""

import platform
import shutil
import subprocess
from pathlib import Path

from building import DIST, HERE, ROOT, VERSION, WORK, call, emptied, need, pinned_python, publish

_ICON = ROOT / "resources/tailvine_resources/icons/tailvine.svg"
_CONTROL = """\
Package: tailvine
Version: {version}
Architecture: {architecture}
Maintainer: Tailvine maintainers
Installed-Size: {kilobytes}
Depends: libc6 (>= {glibc}), libstdc++6, libgl1, libegl1, libfontconfig1, libfreetype6, libx11-6, libx11-xcb1, \
libxcb1, fonts-dejavu-core
Section: science
Priority: optional
Description: worst-case dependence and reliability analysis
 Searches vine copulas for the dependence between a model's inputs that makes
 its output worst, and estimates failure probabilities. It works offline.
"""


def _deb(bundle: Path) -> Path:
    tree = emptied(WORK / "deb")
    shutil.copytree(bundle, tree / "opt/tailvine", symlinks=True)
    for source, place in (
        (HERE / "linux/tailvine.desktop", "applications/tailvine.desktop"),
        (HERE / "linux/tailvine.xml", "mime/packages/tailvine.xml"),
        (_ICON, "icons/hicolor/scalable/apps/tailvine.svg"),
        (bundle / "THIRD-PARTY-LICENCES.txt", "doc/tailvine/THIRD-PARTY-LICENCES.txt"),
    ):
        (tree / "usr/share" / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, tree / "usr/share" / place)
    (tree / "usr/bin").mkdir()
    for name in ("tailvine", "tailvine-gui"):
        (tree / "usr/bin" / name).symlink_to("/opt/tailvine/tailvine")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    size = sum(path.lstat().st_size for path in tree.rglob("*")) // 1024
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN/control").write_text(
        _CONTROL.format(
            version=VERSION, architecture=architecture, kilobytes=size, glibc=platform.libc_ver()[1]
        )
    )
    call("chmod", "-R", "u+w,go-w,a+rX", tree)
    call(
        "dpkg-deb",
        "--root-owner-group",
        "-Zxz",
        "--build",
        tree,
        target := DIST / f"tailvine_{VERSION}_{architecture}.deb",
    )
    return target


def _tarball(bundle: Path, name: str) -> Path:
    for source in (*(HERE / "linux").iterdir(), _ICON):
        shutil.copy(source, bundle)
    target = DIST / f"tailvine-{VERSION}-{name}.tar.gz"
    call("tar", "--owner=0", "--group=0", "-czf", target, "-C", bundle.parent, bundle.name)
    return target


def main() -> None:
    need("dpkg-deb", "dpkg")
    DIST.mkdir(exist_ok=True)
    call(pinned_python(), HERE / "bundle.py", WORK / "linux")
    bundle, name = WORK / "linux/tailvine", f"linux-{platform.machine()}"
    publish(bundle, name, _deb(bundle), _tarball(bundle, name))


if __name__ == "__main__":
    main()
