"""Installs the .deb from dist/ in a Debian system that has no Python and no network, and uses it. It needs root.

python3 packaging/prove_linux.py
"""

import subprocess

from building import DIST, VERSION, call, emptied
from check_bundle import expect
from proving import DISPLAY, journey, screen
from roots import SHARED, debian_root, install, offline_in


def main() -> None:
    (package,) = DIST.glob(f"tailvine_{VERSION}_*.deb")
    root, folder = debian_root("clean-root", "bookworm"), emptied(SHARED / "linux")
    needs = subprocess.check_output(["dpkg-deb", "-f", package, "Depends"], text=True)
    install(root, *(own.split()[0] for own in needs.split(",")))
    call(*offline_in(root, "dpkg", "-i", package))
    expect(not list((root / "usr/bin").glob("python*")), "the system has no Python")

    def installed(program: str, *arguments: str) -> list[str]:
        return offline_in(
            root,
            f"TAILVINE_DATA={folder}",
            f"DISPLAY={DISPLAY}",
            "env",
            "-C",
            folder,
            program,
            *arguments,
        )

    with screen():
        journey(installed, folder, windows=False)
    call(*offline_in(root, "dpkg", "--purge", "tailvine"))
    expect(not (root / "opt/tailvine").exists(), "removing it leaves nothing")

    (tarball,) = DIST.glob(f"tailvine-{VERSION}-linux-*.tar.gz")
    script = (
        f"cd $(mktemp -d) && export HOME=$PWD && tar xf {tarball} && tailvine/add-to-menu.sh"
        " && tailvine/tailvine verify --only FORM"
    )
    done = subprocess.run(
        offline_in(
            root, "setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", "sh", "-c", script
        ),
        capture_output=True,
    )
    expect(done.returncode == 0, "the tarball works for a user who is no administrator")


if __name__ == "__main__":
    main()
