"""Builds the macOS disk image into dist/.

    python3 packaging/build_macos.py

To sign, set TAILVINE_SIGN to the name of a Developer ID. To notarise too, set TAILVINE_NOTARY to a
keychain profile of notarytool.
"""

import os
import platform
import shutil

from building import DIST, HERE, VERSION, WORK, call, emptied, need, pinned_python, publish


def main() -> None:
    need("hdiutil", "of macOS")
    DIST.mkdir(exist_ok=True)
    call(pinned_python(), HERE / "bundle.py", folder := WORK / "macos")
    volume, name = emptied(WORK / "volume"), f"macos-{platform.machine()}"
    application = shutil.copytree(folder / "Tailvine.app", volume / "Tailvine.app", symlinks=True)
    for notice in ("sbom.cdx.json", "THIRD-PARTY-LICENCES.txt"):
        shutil.copy(folder / "tailvine" / notice, volume)
    (volume / "Applications").symlink_to("/Applications")
    if identity := os.environ.get("TAILVINE_SIGN"):
        call(
            "codesign",
            "--deep",
            "--force",
            "--timestamp",
            "--options",
            "runtime",
            "--sign",
            identity,
            application,
        )
    image = DIST / f"tailvine-{VERSION}-{name}.dmg"
    call(
        "hdiutil",
        "create",
        "-ov",
        "-volname",
        "Tailvine",
        "-format",
        "ULMO",
        "-srcfolder",
        volume,
        image,
    )
    if profile := os.environ.get("TAILVINE_NOTARY"):
        call("xcrun", "notarytool", "submit", "--wait", "--keychain-profile", profile, image)
        call("xcrun", "stapler", "staple", image)
    publish(folder / "tailvine", name, image)


if __name__ == "__main__":
    main()
