"""The examples that ship with Tailvine."""

from importlib import resources

from tailvine.errors import InputError, quoted, suggest
from tailvine.storage.study_file import files_text, parse_study
from tailvine.study.study import Study

# In the order that a new user should meet them.
EXAMPLES = (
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


def example_text(name: str) -> str:
    if name not in EXAMPLES:
        raise InputError(f"There is no example {quoted(name)}. {suggest(name, EXAMPLES)}")
    folder = resources.files("tailvine_resources") / "examples"
    text, own = (folder / f"{name}.toml").read_text("utf-8"), folder / name
    # With its model's files inside, an example is one file.
    files = (
        sorted((f.name, f.read_text("utf-8")) for f in own.iterdir() if f.is_file())
        if own.is_dir()
        else []
    )
    return f"{text}\n{files_text(dict(files))}" if files else text


def load_example(name: str) -> Study:
    """One of the studies that `tailvine examples` lists."""
    return Study(parse_study(example_text(name)))
