"""The manual's examples run, and its tables name everything that exists."""

import re
from pathlib import Path

import pytest

import tailvine
from tailvine.analyses.registry import METHODS
from tailvine.copulas.families import FAMILIES
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.measurements.options import FitOptions
from tailvine.models.functions import FUNCTIONS
from tailvine.storage.study_file import parse_study
from tailvine.storage.tables.options import ReadOptions
from tailvine.study.model import ONLY_FOR
from tailvine.study.model_tables import READING_KEYS, CommandTable

DOCS = Path(__file__).parent.parent / "docs"


def page(name):
    return (DOCS / name).read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def test_the_library_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in blocks("library.md", "python"):
        exec(code, names)
    assert tailvine.load_project("additive.tailvine").runs[0].result == names["result"]


def test_the_study_example_is_valid():
    assert tailvine.Study(parse_study(blocks("study-file.md", "toml")[0])).analyses == ("worst",)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("study-file.md", [*DISTRIBUTIONS, *FUNCTIONS, *METHODS]),
        (
            "study-file.md",
            [key for method in METHODS.values() for key in method.options.model_fields],
        ),
        ("simulators.md fmus.md", [*CommandTable.model_fields, *READING_KEYS, *ONLY_FOR]),
        ("dependence.md", FAMILIES),
        ("tables.md", ReadOptions.model_fields),
        ("fitting.md", FitOptions.model_fields),
        ("library.md", set(tailvine.__all__) - {"__version__"}),
    ],
)
def test_everything_is_in_the_manual(name, words):
    text = "".join(map(page, name.split()))
    assert set(words) <= set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", text))))


def test_links_lead_somewhere():
    for path in (DOCS.parent / "README.md", *DOCS.glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", path.read_text("utf-8")):
            assert (path.parent / target).exists(), (path, target)
