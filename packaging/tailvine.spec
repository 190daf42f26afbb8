# One folder with both programs. bundle.py runs this.
import json
import os
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs

sys.path.insert(0, SPECPATH)
import trimming
from building import ROOT, VERSION

roots = [ROOT / "engine", ROOT / "gui", ROOT / "resources"]
ours = [
    ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
    for root in roots[:2]
    for path in root.rglob("*.py")
    if path.stem != "__main__"
]
resources = ROOT / "resources/tailvine_resources"
data = [
    (str(path), str(path.parent.relative_to(resources.parent)))
    for folder in ("examples", "icons", "templates")
    for path in (resources / folder).rglob("*")
    if path.is_file() and "__pycache__" not in path.parts
]
# lazy_loader reads what a package exports from its stub.
data += [(str(path), str(path.parent.relative_to(roots[0]))) for path in roots[0].rglob("*.pyi")]
# PyInstaller does not find the table behind SciPy's Sobol points.
data += collect_data_files("scipy.stats", includes=["*.npz"])
analysis = Analysis(
    [os.path.join(SPECPATH, "launcher.py")],
    pathex=list(map(str, roots)),
    binaries=collect_dynamic_libs("fmpy", search_patterns=["*.so", "*.dll", "*.dylib"]),
    datas=[*data, (str(ROOT / "docs"), "tailvine_resources/manual")],
    hiddenimports=[*ours, *trimming.STANDARD_LIBRARY, *trimming.SCIPY, "openpyxl"],
    excludes=trimming.EXCLUDED_MODULES,
)
analysis.datas = [own for own in analysis.datas if trimming.is_used(own[0]) and (own[2] != "SYMLINK" or trimming.is_used(own[1]))]
binaries = [own for own in analysis.binaries if trimming.is_used(own[0])]
if sys.platform == "linux":
    # The system's libraries came with what needed them, and go if that has gone.
    loose = {own[0]: own for own in binaries if "/" not in own[0] and not own[0].startswith("libpython")}
    waiting = [own for own in binaries if own[0] not in loose]
    needed = {name for own in waiting for name, _ in get_imports(own[1])}
    binaries = waiting + [own for name, own in loose.items() if name in needed]

archive, icon = PYZ(analysis.pure), os.environ.get("TAILVINE_ICON")
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=name == "tailvine", icon=icon)
    # On Linux the second is a link to the first.
    for name in (["tailvine"] if sys.platform == "linux" else ["tailvine-gui", "tailvine"])
]
folder = COLLECT(*programs, binaries, analysis.datas, name="tailvine")
if sys.platform == "darwin":
    document = {"CFBundleTypeName": "Tailvine project", "CFBundleTypeExtensions": ["tailvine"], "CFBundleTypeRole": "Editor"}
    plist = {"CFBundleExecutable": "tailvine-gui", "LSBackgroundOnly": False, "CFBundleDocumentTypes": [document]}
    BUNDLE(folder, name="Tailvine.app", icon=icon, version=VERSION, info_plist=plist)
sources = [own[1] for own in (*analysis.pure, *binaries, *analysis.datas) if own[1] and own[2] != "SYMLINK"]
Path(DISTPATH, "sources.json").write_text(json.dumps(sources))
