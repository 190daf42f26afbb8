"""What a bundle leaves out, and what it takes although no import names it."""

import re
import sys

# A user's Python model may import any of the standard library but these.
_UNWANTED_STANDARD = {
    "antigravity", "curses", "distutils", "ensurepip", "idlelib", "lib2to3", "nis", "readline", "test", "this",
    "tkinter", "turtle", "turtledemo", "venv", "dbm", "crypt", "pydoc_data",
}  # fmt: skip
STANDARD_LIBRARY = sorted(
    n for n in sys.stdlib_module_names - _UNWANTED_STANDARD if not n.startswith("_")
)
SCIPY = [
    f"scipy.{name}"
    for name in ("stats", "optimize", "integrate", "interpolate", "sparse.linalg", "constants")
]

EXCLUDED_MODULES = [
    *_UNWANTED_STANDARD,
    *(f"PySide6.Qt{name}" for name in ("Network", "Qml", "Quick", "QuickWidgets", "DBus", "Sql", "PrintSupport")),
    *(f"pyqtgraph.{name}" for name in ("examples", "opengl", "jupyter", "flowchart", "canvas", "console")),
    *(f"fmpy.{name}" for name in ("gui", "webapp", "examples", "cross_check", "container_fmu", "build", "cli")),
    # Of Dask, only the client is used.
    *(f"dask.{name}" for name in ("array", "bag", "dataframe", "bytes")), "distributed.dashboard", "fsspec", "partd",
    # PyYAML works without LibYAML, whose licence its wheel does not carry.
    "yaml.cyaml", "yaml._yaml",
    # What those libraries import only if it is there, as it is in a developer's environment.
    "IPython", "PIL", "_pytest", "cmake", "hypothesis", "jsonschema", "matplotlib",
    "mpmath", "mypy", "nbformat", "numpy.f2py.tests", "openturns", "pandas.tests", "pip", "pkg_resources", "pygments",
    "pytest", "rich", "setuptools", "networkx", "pydantic.mypy", "pydantic.v1.mypy", "pypdf",
    "dill",
]  # fmt: skip

_UNUSED_FILES = re.compile(
    r"""
    Qt6(Network|Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs|Designer|WlShell|Wayland)
    | Qt(Network|Qml|Quick)\w*\.framework
    | /plugins/(egldeviceintegrations|generic|networkinformation|tls|wayland[^/]*|xcbglintegrations)/
    | /plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|direct2d|wayland)
    | /plugins/imageformats/(lib)?q(?!svg|ico\.) | /plugins/platformthemes/libqgtk | virtualkeyboard
    | PySide6/(Qt/)?translations/ | opengl32sw\.dll
    | fmpy/(c-code|container_fmu|fmucontainer|remoting|cswrapper|gui|webapp|templates|schema|ssp|sundials)/
    | pyqtgraph/(examples|icons/peegee)/
    # Dask's dashboard, whose scripts have licences of their own.
    | ^distributed/(dashboard|http)/
    # Every desktop has these, and its graphics driver or its fonts need its own versions.
    | ^lib(stdc\+\+|gcc_s|fontconfig|freetype|X11|X11-xcb|Xau|Xdmcp)\.so
    """,
    re.VERBOSE,
)

# FMPy carries its libraries for every system.
_OWN_SYSTEM = {"linux": "linux", "win32": "win64|windows"}.get(sys.platform, "darwin")
_OTHER_SYSTEMS = re.compile(rf"fmpy/logging/(?![^/]*({_OWN_SYSTEM}))[^/]+/")


def is_used(destination: str) -> bool:
    path = destination.replace("\\", "/")
    return not (_UNUSED_FILES.search(path) or _OTHER_SYSTEMS.search(path))
