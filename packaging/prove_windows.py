"""Installs the Wine build from dist/ in a new Wine prefix with no network, uses it and removes it. It needs root.

python3 packaging/prove_windows.py
"""

import shutil
import subprocess
from pathlib import Path

import wine
from building import DIST, HERE, VERSION, call, emptied
from check_bundle import expect
from proving import DISPLAY, journey, screen
from roots import SHARED


def main() -> None:
    prefix, folder = wine.new_prefix("proof"), emptied(SHARED / "windows")

    def under_wine(*command: object) -> list[str]:
        return wine.under_wine("proof", *command, display=DISPLAY, folder=folder)

    def registry(key: str) -> str:
        return subprocess.run(
            under_wine("reg", "query", rf"HKCU\Software\Classes\{key}", "/s"),
            capture_output=True,
            text=True,
        ).stdout

    with screen():
        call(*under_wine(DIST / f"tailvine-{VERSION}-windows-x64-wine-setup.exe", "/S"))
        (home,) = prefix.glob("drive_c/users/*/AppData/Local/Programs/Tailvine")
        expect(
            list(prefix.glob("drive_c/users/**/Start Menu/**/Tailvine.lnk")),
            "there is a Start menu entry",
        )
        expect("tailvine-gui.exe" in registry("Tailvine.Project"), "projects are associated")
        python = next((wine.FOLDER / "python").rglob("python.exe"))
        cases = Path(shutil.copy(HERE / "windows_cases.py", folder))
        call(*under_wine(*map(wine.windows_path, (python, cases, home / "tailvine.exe"))))
        journey(
            lambda program, *arguments: under_wine(home / f"{program}.exe", *arguments),
            folder,
            windows=True,
        )
        call(*under_wine(home / "uninstall.exe", "/S"))
        expect(
            not home.exists() and "tailvine-gui.exe" not in registry("Tailvine.Project"),
            "uninstalling leaves nothing",
        )


if __name__ == "__main__":
    main()
