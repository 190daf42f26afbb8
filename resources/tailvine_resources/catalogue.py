"""What ships with Tailvine: the examples and the manual. It imports little, for a quick first window."""

import tomllib
from pathlib import Path

_FOLDER = Path(__file__).parent
# In the order that a new user should meet them.
EXAMPLES = (
    "beam",
    "flood",
    "component",
    "truss-gumbel",
    "truss-unknown",
    "only-rho",
    "dome",
    "truss-calculix",
    "ordered-strengths",
    "defects",
    "four-branch",
    "additive",
    "non-monotone",
    "known-pairs",
    "portfolio-2",
    "portfolio-3",
    "portfolio-6",
    "portfolio-10",
    "truss-independent",
    "truss-gaussian",
    "exponentials-gaussian",
    "exponentials-frank",
    "d-vine",
)


def example_heading(name: str) -> tuple[str, str]:
    """Its title and its description."""
    top = (_FOLDER / "examples" / f"{name}.toml").read_text("utf-8").partition("\n[")[0]
    study = tomllib.loads(top)
    return study["title"], study["description"]


def manual_folder() -> Path:
    """A wheel and an installer hold a copy of the checkout's docs."""
    return _FOLDER / "manual" if (_FOLDER / "manual").is_dir() else _FOLDER.parent.parent / "docs"
