"""The examples that ship with Tailvine."""

from importlib import resources

from tailvine.errors import InputError, quoted, suggest
from tailvine.storage.study_file import files_text, parse_study
from tailvine.study.study import Study
from tailvine_resources.catalogue import EXAMPLES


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
