import pytest
from hypothesis import given, strategies as st

from tailvine import InputError, load_example, load_study, save_study
from tailvine.storage.examples import example_text
from tailvine.storage.study_file import parse_study, study_text
from tailvine.storage.table_export import inert
from tailvine_resources.catalogue import EXAMPLES

TEXT = example_text("flood").replace("Ks", "σ")


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_saved_study_reads_back(name, tmp_path):
    save_study(load_example(name), tmp_path / "s.toml")
    assert load_study(tmp_path / "s.toml") == load_example(name)


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\r")))
def test_any_text_survives_the_file(text):
    data = {"format": 1, "description": text, "model": {"formula": text}}
    assert parse_study(study_text(data)) == data


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends_make_no_difference(encoding, newline, tmp_path):
    (tmp_path / "s.toml").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert load_study(tmp_path / "s.toml").to_dict() == parse_study(TEXT)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('format = 1\ntitle = "Fréchet"'.encode("cp1252"), "Line 2 .* save it as UTF-8"),
        (b"format = 1\n[limit]\nthreshold = 1,5", "Line 3, character 14.*decimals with a point"),
        ("format = 1\ntitle = “x”".encode(), "straight quotes"),
        (b"format = 1\ntitle = flood", "Put text in quotes"),
        (b"format = 1\ntitle = 2026-01-01", "date or a time"),
        (b"format = 1\nx = " + b"[" * 100_000, "nested more than 16"),
        (b"format = 1\n" + b"a." * 500_000 + b"a = 1", "nested more than 16"),
        (b"format = 1\nx = " + b"9" * 10_000, "not valid TOML"),
        (b"#" * 4_000_001, "at most 4 MB"),
        (b"", "format = 1"),
        (b"format = 3\nnew_key = 1", "format 3"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_named_with_its_mend(content, message, tmp_path):
    (tmp_path / "s.toml").write_bytes(content)
    with pytest.raises(InputError, match=f"s.toml: .*{message}"):
        load_study(tmp_path / "s.toml")


def test_text_stays_text_in_a_spreadsheet():
    cells = ["=1+1", " @SUM(A1)", "-x", "+0.5", "-1e3", -2.0, "<b>"]
    assert [inert(cell) for cell in cells] == [
        "'=1+1",
        "' @SUM(A1)",
        "'-x",
        "+0.5",
        "-1e3",
        -2.0,
        "<b>",
    ]
