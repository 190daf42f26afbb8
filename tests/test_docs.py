"""The manual's examples run, and its tables name everything that exists, and its links hold."""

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
PAGES = sorted(path.name for path in DOCS.glob("*.md"))


def page(name):
    return (DOCS / name).read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def worked_studies():
    """A worked example's study begins with the name of its file, as a comment."""
    texts = (text for name in PAGES for text in blocks(name, "toml"))
    return [(named[1], text) for text in texts if (named := re.match(r"# (\S+\.toml)\n", text))]


def test_the_library_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in blocks("library.md", "python"):
        exec(code, names)
    assert tailvine.load_project("additive.tailvine").runs[0].result == names["result"]


def test_the_study_example_is_valid():
    assert tailvine.Study(parse_study(blocks("study-file.md", "toml")[0])).analyses == ("worst",)


@pytest.mark.parametrize("name", [name for name, _ in worked_studies()])
def test_a_worked_example_is_valid_and_has_the_analyses_that_its_commands_name(name):
    (text,) = (text for own, text in worked_studies() if own == name)
    study = tailvine.Study(parse_study(text))
    command = rf"^\$ tailvine run {re.escape(name)}(?: --analysis (\S+))?$"
    named = re.findall(command, "".join(map(page, PAGES)), re.MULTILINE)
    assert named and set(named) <= {"", *study.analyses}


@pytest.mark.parametrize(
    "name",
    ["dependence", "fitting", "ladder", "monte-carlo", "orders-and-counts",
     "polynomial-chaos", "reliability", "search"],
)  # fmt: skip
def test_a_method_s_page_has_a_worked_example(name):
    assert any(text.startswith("$ tailvine ") for text in blocks(f"{name}.md", "console"))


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


def test_the_index_lists_every_page_once_in_three_parts():
    index = page("index.md")
    assert re.findall(r"^## (.+)", index, re.MULTILINE) == [
        "Learning",
        "How to do a task",
        "Reference",
    ]
    listed = re.findall(r"^\| \[([^]]+)]\(([^)]+)\)", index, re.MULTILINE)
    assert sorted(["index.md", *(name for _, name in listed)]) == PAGES
    assert all(page(name).startswith(f"# {title}\n") for title, name in listed)


def anchors(path):
    """As GitHub and the window's manual derive them from the headings."""
    headings = re.findall(r"^#+ (.+)", prose(path), re.MULTILINE)
    return [re.sub(r"[^\w\- ]", "", own.lower()).replace(" ", "-") for own in headings]


def prose(path):
    return re.sub(r"```.*?```", "", path.read_text("utf-8"), flags=re.DOTALL)


@pytest.mark.parametrize("name", ["../README.md", *PAGES])
def test_links_lead_somewhere(name):
    path = DOCS / name
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(path)):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        assert not anchor or anchors(linked).count(anchor) == 1, (target, anchor)
