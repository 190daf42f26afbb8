"""Results have types, whether fresh or stored, and one function judges them."""

from dataclasses import FrozenInstanceError, replace

import pytest
from hypothesis import given, strategies as st
from support.studies import DATA, bounded, study_data

from tailvine import Project, Result, Run, Study, load_project, run, save_project
from tailvine.analyses.registry import METHODS
from tailvine.report.registry import present
from tailvine.results.requirement import Doubt, Limit, judge
from tailvine.results.result import with_details

QUICK = {"quantile": 0.05, "families": ["gaussian"], "budget": 200_000}
ANALYSES = [
    {"method": "ladder", **QUICK, "budget": 900_000, "best_case": True},
    *(
        {"method": "worst_case", "strategy": own, **QUICK}
        for own in ("greedy", "dense", "any", "grid")
    ),
    {
        "method": "tau_sweep",
        "quantile": 0.05,
        "between": ["x1", "x2"],
        "families": ["gaussian"],
        "points": 3,
    },
    {"method": "monte_carlo", "samples": 1000},
    {"method": "pce", "samples": 30},
    {"method": "comparison", "of": "form"},
    *(
        {"method": own}
        for own in ("auto", "form", "sorm", "importance_sampling", "subset", "cross_entropy")
    ),
]


@pytest.mark.parametrize("analysis", ANALYSES, ids=lambda own: own.get("strategy", own["method"]))
def test_a_result_comes_back_from_its_file_in_its_own_type(analysis, tmp_path):
    data = study_data("x1 + x2", 2, [bounded(1, 2, 0.1, 0.5)], ("<=", -4), **analysis)
    fresh = Run(analysis="a", study=data, result=run(Study(data)))
    save_project(Project(data, [fresh]), tmp_path / "p.tailvine")
    (stored,) = load_project(tmp_path / "p.tailvine").runs
    assert type(stored.result) is type(fresh.result) in METHODS[analysis["method"]].results
    assert stored.result == fresh.result
    assert present(stored).all_tables() == present(fresh).all_tables()
    assert (
        [own.title for own in present(stored).plots()]
        == [own.title for own in present(fresh).plots()]
        != []
    )
    with pytest.raises(FrozenInstanceError):
        stored.result.estimate = 0


@pytest.mark.parametrize("path", sorted(DATA.glob("format-*.tailvine")), ids=lambda path: path.stem)
def test_the_fields_of_a_released_result_hold_all_that_was_stored(path):
    for own in load_project(path).runs:
        assert type(own.result) in METHODS[own.result.method].results
        derived = with_details(own.result, {})
        assert derived.to_dict().items() >= own.result.to_dict().items()
        assert derived.arrays.keys() == own.result.arrays.keys()


def test_a_result_that_a_program_made_itself_is_kept_and_shown(tmp_path):
    data = study_data("x1", 1, limit=("<=", -3), method="form")
    own = Result(method="form", summary="Mine.", details={"note": [1, 2]}, arrays={"mine": [1.0]})
    save_project(
        Project(data, [Run(analysis="a", study=data, result=own)]), tmp_path / "p.tailvine"
    )
    (stored,) = load_project(tmp_path / "p.tailvine").runs
    assert stored.result == own and present(stored).all_tables() == []
    assert replace(run(Study(data)), details={"beta": 1}).to_dict()["beta"] == 1


@pytest.mark.parametrize(
    ("span", "doubts", "verdict"),
    [
        ((1, 2), (), "holds"),
        ((0, 2), (), "undecided"),
        ((-1, 0), (), "crossed"),
        (None, (), "undecided"),
        ((1, 2), [Doubt.SEARCH_INCOMPLETE], "undecided"),
        ((-2, -1), [Doubt.SEARCH_INCOMPLETE, Doubt.CHECK_DISAGREES], "crossed"),
        ((-2, -1), [Doubt.OUTER_BOUND], "undecided"),
        ((1, 2), [Doubt.OUTER_BOUND], "holds"),
        ((-2, -1), [Doubt.UNTRUSTED_SURROGATE], "undecided"),
    ],
)
def test_a_figure_is_judged_on_its_whole_span_and_its_doubts(span, doubts, verdict):
    assert judge(Limit("<=", 0), span, doubts) == verdict
    assert judge(None, span, doubts) is None


@given(st.lists(st.floats(-3, 3), min_size=4, max_size=4), st.sets(st.sampled_from(Doubt)))
def test_a_doubt_or_a_wider_span_can_only_leave_a_verdict_undecided(ends, doubts):
    outer_low, low, high, outer_high = sorted(ends)
    limit = Limit(">=", 0.5)
    assert judge(limit, (outer_low, outer_high), doubts) in (judge(limit, (low, high)), "undecided")
