"""The bill of materials and the licences, of what really went into a bundle."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import uuid
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from building import HERE, ROOT, VERSION

_QT = (
    "Qt and PySide6 are used under the GNU Lesser General Public License, version 3, unchanged and as shared\n"
    "libraries in the folder _internal/PySide6. You may replace them with your own builds, and may reverse\n"
    "engineer Tailvine to debug such changes. The Qt Company publishes their source, of the version above, as\n"
    "qt-everywhere-src and pyside-setup-everywhere-src. Qt's sources list the libraries within it, such as ICU."
)


class Component(NamedTuple):
    name: str
    version: str
    purl: str
    licence: str
    text: str


def _of_distribution(own: metadata.Distribution) -> Component:
    name, about = own.name, own.metadata
    files = [
        f
        for f in own.files or ()
        if re.match(r"(?i)licen[cs]e|copying|notice", f.name) and f.suffix not in (".py", ".pyc")
    ]
    texts = [
        Path(str(file.locate())).read_text("utf-8", "replace")
        for file in files
        if "Commercial" not in file.name
    ]
    classified = [
        line.rpartition(" :: ")[2]
        for line in about.get_all("Classifier", [])
        if line.startswith("License")
    ]
    stated = next(iter(about.get_all("License-Expression", []) or about.get_all("License", [])), "")
    licence = stated if 0 < len(stated) < 80 else "; ".join(classified) or "see its text"
    if re.match(r"(?i)pyside6|shiboken6", name):
        licence = "LGPL-3.0-only"
        texts = [
            _QT,
            *(
                (HERE / "licences" / file).read_text("utf-8")
                for file in ("LGPL-3.0.txt", "GPL-3.0.txt")
            ),
        ]
    elif name.lower() == "pyinstaller":
        licence = "GPL-2.0-or-later WITH Bootloader-exception"
    purl = f"pkg:pypi/{re.sub(r'[-_.]+', '-', name).lower()}@{own.version}"
    return Component(name, own.version, purl, licence, "\n\n".join(texts) or stated or licence)


def _python() -> Component:
    places = (
        Path(sysconfig.get_path("stdlib"), "LICENSE.txt"),
        Path(sys.base_prefix, "LICENSE.txt"),
    )
    text = next(
        (p.read_text("utf-8", "replace") for p in places if p.exists()),
        "Python Software Foundation License 2",
    )
    version = platform.python_version()
    return Component("CPython", version, f"pkg:generic/cpython@{version}", "PSF-2.0", text)


def _of_the_system(paths: Sequence[Path]) -> Iterator[Component]:
    if not shutil.which("dpkg-query"):
        yield from (
            Component(p.name, "", f"pkg:generic/{p.name}", "that of its system package", "")
            for p in paths
        )
        return
    # Debian lists a library under /lib or under /usr/lib, which are one folder.
    patterns = [f"*/{path.resolve().name}" for path in paths]
    listed = (
        subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, text=True).stdout
        if paths
        else ""
    )
    for name in sorted({line.split(":")[0] for line in listed.splitlines()}):
        version = subprocess.check_output(["dpkg-query", "-W", "-f", "${Version}", name], text=True)
        file = Path("/usr/share/doc", name, "copyright")
        text = file.read_text("utf-8", "replace") if file.exists() else ""
        text += "".join(
            f"\n\n{p.read_text('utf-8')}"
            for p in map(
                Path, sorted(set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text)))
            )
            if p.is_file()
        )
        yield Component(
            name,
            version,
            f"pkg:deb/debian/{name}@{version.replace(':', '%3A').replace('+', '%2B')}",
            "see its text",
            text,
        )


def components(sources: Sequence[str]) -> list[Component]:
    left, found = {os.path.normcase(os.path.normpath(source)) for source in sources}, [_python()]
    for own in sorted(metadata.distributions(), key=lambda own: own.name.lower()):
        files = {os.path.normcase(os.path.normpath(str(file.locate()))) for file in own.files or ()}
        # PyInstaller's loader is in every program.
        if own.name != "tailvine" and (files & left or own.name.lower() == "pyinstaller"):
            found.append(_of_distribution(own))
        left -= files
    inside = (
        ROOT,
        Path(sysconfig.get_path("stdlib")),
        Path(sys.prefix),
        *([] if sys.base_prefix == "/usr" else [Path(sys.base_prefix)]),
    )
    rest = [
        p
        for p in map(Path, sorted(left))
        if re.search(r"\.(so|dll|dylib)", p.name) and not any(map(p.is_relative_to, inside))
    ]
    return [*found, *_of_the_system(rest)]


def write_notices(sources: Sequence[str], folder: Path) -> None:
    parts, rule = components(sources), "=" * 100
    bill = {
        "bomFormat": "CycloneDX",
        "specVersion": "1.5",
        "serialNumber": uuid.uuid4().urn,
        "version": 1,
        "metadata": {
            "timestamp": datetime.now(UTC).isoformat(timespec="seconds"),
            "component": {
                "type": "application",
                "name": "tailvine",
                "version": VERSION,
                "bom-ref": "tailvine",
            },
        },
        "components": [
            {
                "type": "library",
                "name": own.name,
                "version": own.version,
                "purl": own.purl,
                "bom-ref": own.purl,
                "licenses": [{"license": {"name": own.licence}}],
            }
            for own in parts
        ],
        "dependencies": [{"ref": "tailvine", "dependsOn": [own.purl for own in parts]}],
    }
    (folder / "sbom.cdx.json").write_text(json.dumps(bill, indent=1), "utf-8")
    texts = (
        f"{rule}\n{own.name} {own.version}: {own.licence}\n{rule}\n\n{own.text}\n\n"
        for own in parts
    )
    (folder / "THIRD-PARTY-LICENCES.txt").write_text(
        f"Tailvine {VERSION} includes the following software.\n\n{''.join(texts)}", "utf-8"
    )
