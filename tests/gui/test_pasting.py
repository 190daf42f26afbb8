import pytest

from tailvine import InputError
from tailvine_gui.project.drafts.draft import empty_draft
from tailvine_gui.project.drafts.pasting import copied_text, paste_inputs
from tailvine_gui.typed_numbers import read_number, typed_list

EXPECTED = [{"name": "R", "distribution": "normal", "mean": 1500.5, "std": 0.25}]


def pasted(text):
    draft = empty_draft()
    paste_inputs(draft, text)
    return draft["inputs"]


@pytest.mark.parametrize(
    "text",
    [
        "name\tdistribution\tmean\tstd\nR\tnormal\t1500.5\t0.25\n",
        "\ufeffLoads\r\n\r\nVariable\tLaw\tSD\tMean\t\r\n R \tNormal\t0,25\t1500,5\t\r\n\t\t\r\n",
        "name;distribution;mean;std;lower\nR;NORMAL;1500,5;2,5E-1;",
        'name,distribution,mean,std\n"R",normal,1500.5,.25',
        "R\tnormal\t1500.5\t0.25",
    ],
)
def test_ordinary_ways_to_hold_one_table(text):
    assert pasted(text) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no inputs"),
        ("R\tlognormal\t1\t2", "could mean several things"),
        ("R\tnormal\t1\t2\nR\tnormal\t1\t2", "Row 2: 'R' appears twice"),
        ("name\tdistribution\tmeen\nR\tnormal\t1", "Did you mean 'mean'"),
        ("name\tdistribution\tmean\nR\tnormal\t1", "Row 2: std is missing"),
        ("=cmd\tnormal\t1\t2", "letters, digits"),
        ("\n".join(f"x{i}\tnormal\t0\t1" for i in range(201)), "at most 200"),
    ],
    ids=range(7),
)
def test_a_doubtful_table_is_refused_by_row(text, message):
    with pytest.raises(InputError, match=message):
        pasted(text)


def test_a_formula_in_a_description_stays_text_and_comes_back():
    entries = [EXPECTED[0] | {"description": "=1+1"}]
    assert "\t'=1+1" in copied_text(entries)
    assert pasted(copied_text(entries)) == entries


def test_numbers_as_people_type_them():
    assert [read_number(text) for text in ("1,000,000", "2 500", "0,125", "−3e2")] == [
        1e6,
        2500,
        0.125,
        -300,
    ]
    assert typed_list("0.1,0.5; 0,9 0.99") == [0.1, 0.5, 0.9, 0.99]
