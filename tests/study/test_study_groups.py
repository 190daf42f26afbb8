"""Groups, the requirement and `worse`: reading them, and keeping them through every edit."""

import numpy as np
import pytest
from scipy import stats
from support.studies import bounded, known, reference_study, study_data

from tailvine import InputError, Measurements, Project, Result, Run, Study, fit, run
from tailvine.measurements import following
from tailvine.report.document import report_html
from tailvine.storage.study_file import parse_study, study_text
from tailvine.study import Review, find_analysis, problem_of

FIRST_TWO = {"name": "Loads", "inputs": ["x1", "x2"]}
AS_STATED = FIRST_TWO | {"dependence": "as_stated"}


def data_with(groups=(FIRST_TWO,), pairs=(), requirement=(), failure=">=", **analysis):
    data = study_data("x1 + x2 + x3 + x4", 4, pairs, (failure, 6), **analysis)
    return data | {"groups": list(groups), "limit": data["limit"] | dict(requirement)}


def test_the_reference_studies_have_their_groups_and_requirements():
    beam, column = (
        problem_of(reference_study(f"{n}-groups"), "ladder") for n in ("beam", "column")
    )
    assert beam.unknown_groups == [(1, 2, 3)] and column.unknown_groups == [(0, 1), (3, 4)]
    assert beam.allowed_probability == pytest.approx(stats.norm.sf(3.8), rel=1e-12)
    assert column.allowed_probability == 0.01


@pytest.mark.parametrize(
    ("groups", "pairs", "section", "words"),
    [
        ([FIRST_TWO, {"inputs": ["x2"]}], [], "groups", "x2 is in group 'Loads' already"),
        ([{"inputs": []}], [], "groups", "Group 1: This group has no inputs"),
        ([{"inputs": ["x11"]}], [], "groups", "Did you mean 'x1'"),
        ([{"inputs": [""]}], [], "groups", "There is no input ''"),
        ([{"inputs": ["x1", "x1"]}], [], "groups", "named twice"),
        ([{"name": "A"}], [], "groups", "Group 'A': inputs is missing"),
        (["x1"], [], "groups", "must be a table"),
        ([FIRST_TWO, {"name": "Loads", "inputs": ["x3"]}], [], "groups", "Rename one"),
        ([FIRST_TWO | {"dependence": "none"}], [], "groups", "'unknown' or 'as_stated'"),
        ([FIRST_TWO], [known(1, 3, tau=0.2)], "pairs", "Put x1 and x3 in one group"),
        ([FIRST_TWO], [bounded(4, 2, 0, 0.2)], "pairs", "x4 is in no group and x2 is in group"),
        ([FIRST_TWO], [known(1, 2, tau=0.2, given=["x3"])], "pairs", "take it out of given"),
        ([FIRST_TWO], [known(1, 3, "independent", ordered=True)], "pairs", "this order links"),
        ([AS_STATED], [bounded(1, 2, 0, 0.2)], "pairs", "must be its whole law"),
    ],
)
def test_a_mistake_names_its_place_and_its_mend(groups, pairs, section, words):
    (mistake,) = Review(data_with(groups, pairs)).mistakes
    assert mistake.section == section and words in str(mistake)


def test_a_matrix_or_a_block_across_groups_is_refused():
    matrix = {"inputs": ["x2", "x3"], "kind": "copula", "matrix": [[1, 0.3], [0.3, 1]]}
    with pytest.raises(InputError, match=r"Correlation matrix 1: x2 is in group 'Loads' and x3"):
        Study(data_with() | {"correlations": [matrix]})
    data = data_with() | {"counts": [{"name": "n", "total": 5, "inputs": ["x2", "x3"]}]}
    data["inputs"][1:3] = [{"name": name, "distribution": "count"} for name in ("x2", "x3")]
    with pytest.raises(InputError, match=r"Group 'Loads': .* the block of counts 'n' links them"):
        Study(data)
    assert Study(data | {"groups": [{"inputs": ["x2", "x3"]}]}).analyses == ()


def test_an_order_is_a_whole_law_only_with_a_family():
    data = data_with([AS_STATED], [{"between": ["x1", "x2"], "ordered": True}])
    data["inputs"][1]["mean"] = 1
    with pytest.raises(InputError, match="an order alone allows many laws"):
        Study(data)
    data["pairs"][0] |= {"family": "independent"}
    assert problem_of(Study(data)).unknown_groups == [(2, 3)]


def test_sound_groups_are_kept_by_position_and_a_redundant_pair_is_accepted():
    assert list(Review(data_with([{"inputs": []}, FIRST_TWO])).groups) == [1]
    review = Review(data_with(pairs=[known(1, 3, "independent")]))
    assert list(review.statements) == [0] and review.problem.statements == ()


def test_independent_pairs_amount_to_groups_only_if_none_is_missing():
    across = [known(a, b, "independent") for a in (1, 2) for b in (3, 4)]
    assert [own.parts for own in Review(data_with([], across)).splits] == [((0, 1), (2, 3))]
    assert Review(data_with([], across[1:])).splits == []
    assert Review(data_with([FIRST_TWO], across)).splits == []
    conditional = known(1, 2, tau=0.3, given=["x3"])
    assert Review(data_with([], [*across, conditional])).splits == []


@pytest.mark.parametrize(
    ("requirement", "words"),
    [
        ({"allowed_probability": 0.01, "target_beta": 3}, "Keep one of the two"),
        ({"allowed_probability": 3.8}, "must be below 1"),
        ({"target_beta": 40}, "at most 37"),
    ],
)
def test_a_wrong_requirement_is_refused_wherever_it_stands(requirement, words):
    output = {"name": "y", "limit": {"failure": ">=", "threshold": 1, **requirement}}
    for data in (
        data_with(requirement=requirement),
        data_with(method="ladder", **requirement),
        data_with() | {"model": {"formula": "y = x1\ny + x2", "outputs": [output]}},
    ):
        with pytest.raises(InputError, match=words):
            Study(data)


def test_the_study_s_requirement_belongs_to_the_main_output():
    limit = {"failure": ">=", "threshold": 1}
    outputs = [{"name": "y", "limit": limit}, {"name": "z", "limit": limit | {"target_beta": 0}}]
    study = Study(
        data_with(requirement={"allowed_probability": 0.01})
        | {
            "model": {"formula": "y = x1\nz = x2\ny + z", "outputs": outputs},
            "analyses": [{"name": "main"}, *({"name": n, "output": n} for n in "yz")],
        }
    )
    allowed = [problem_of(study, name).allowed_probability for name in study.analyses]
    assert allowed == [0.01, None, 0.5]


def objective_of(data):
    study = Study(data)
    found = find_analysis(study, "a").options.objective(problem_of(study, "a"))
    return (found.measure, found.allowed_probability if found.is_probability else found.level)


@pytest.mark.parametrize("method", ["ladder", "worst_case", "bearable_tau"])
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, ("failure_probability", 0.01)),
        ({"measure": "failure_probability"}, ("failure_probability", 0.01)),
        ({"target_beta": 0}, ("failure_probability", 0.5)),
        ({"allowed_probability": 0.2}, ("failure_probability", 0.2)),
        ({"quantile": 0.9}, ("quantile", 0.9)),
        ({"measure": "shortfall", "quantile": 0.9}, ("shortfall", 0.9)),
    ],
)
def test_an_analysis_answers_the_requirement_unless_it_names_a_figure(method, options, expected):
    data = data_with(requirement={"allowed_probability": 0.01}, method=method, **options)
    assert objective_of(data) == expected


def test_only_a_ladder_needs_no_settings_without_a_requirement():
    assert objective_of(data_with(method="ladder")) == ("quantile", 0.95)
    assert objective_of(data_with(method="ladder", failure="<=")) == ("quantile", 0.05)
    assert objective_of(study_data("x1", 1, method="ladder")) == ("quantile", 0.05)
    for options, words in (
        ({"method": "worst_case"}, "quantile is missing"),
        ({"method": "ladder", "measure": "shortfall"}, "quantile is missing"),
        ({"method": "ladder", "quantile": 0.9, "target_beta": 3}, "target_beta needs measure"),
        ({"method": "ladder", "worst": "lowest", "target_beta": 3}, "worst needs a quantile"),
    ):
        with pytest.raises(InputError, match=words):
            Study(data_with(**options))


def whole_study():
    data = data_with([AS_STATED], [known(1, 2, tau=0.3)], {"target_beta": 3.8}, method="form")
    data["inputs"][0]["worse"], data["inputs"][3]["worse"] = "high", "low"
    return data


def test_the_new_keys_survive_a_study_file():
    text = study_text(data := whole_study())
    assert "[[groups]]" in text and parse_study(text) == data
    assert problem_of(Study(parse_study(text))).worse == {0: 1, 3: -1}


def test_each_new_key_puts_a_run_out_of_date_but_a_group_s_name_does_not():
    data = whole_study()
    stored = Run(analysis="a", study=data, result=Result())

    def changes(**parts):
        return Project(data | parts).changes_since(stored)

    assert changes(groups=[AS_STATED | {"name": "Actions"}]) == []
    assert changes(groups=[FIRST_TWO]) == changes(groups=[]) == ["groups"]
    assert changes(limit=data["limit"] | {"target_beta": 4}) == ["limit"]
    assert changes(inputs=data_with()["inputs"]) == ["inputs"]


def test_the_report_gives_groups_requirement_and_worse_sides():
    data = whole_study() | {"groups": [AS_STATED | {"name": "<b>Loads"}]}
    project = Project(data, [Run(analysis="a", study=data, result=run(Study(data)))])
    page = report_html(project, [], lambda run: [])
    assert "<td>&lt;b&gt;Loads</td><td>x1, x2</td><td>known: what is stated" in page
    assert "<td>All others</td><td>x3, x4</td><td>unknown</td>" in page
    assert "It must have a beta above 3.8 (a failure probability below 7.23e-5)." in page
    assert "<td>x4</td><td>lower</td>" in page and "monotone in x1 and x4" in page


@pytest.fixture(scope="module")
def fitted():
    first, noise, other = np.random.default_rng(0).standard_normal((3, 100))
    # Each row again with x3 mirrored, so that x3 has no tau with the others.
    columns = {"x1": [*first] * 2, "x2": [*(first + noise)] * 2, "x3": [*other, *-other]}
    return fit(Measurements(columns), independence_level=0.05)


@pytest.mark.parametrize("tau_bounds", [False, True])
def test_a_fit_that_keeps_the_groups_is_applied_and_keeps_worse(fitted, tau_bounds):
    data = whole_study() | {"groups": [FIRST_TWO]}
    study = fitted.study(Study(data), tau_bounds=tau_bounds)
    problem = problem_of(study)
    assert [own.pair for own in problem.statements] == [(0, 1)] and problem.worse[0] == 1
    assert following(study.to_dict(), fitted).dependence == ("bounds" if tau_bounds else "vine")


def test_a_fit_against_the_groups_is_refused_with_the_ways_on(fitted):
    data = data_with([{"inputs": ["x1"]}])
    with pytest.raises(InputError, match=r"put the two in one group.*one group at a time"):
        fitted.applied(data)
    assert following(data, fitted).dependence == ""
    with pytest.raises(InputError, match="cannot have bounds"):
        fitted.applied(data_with([AS_STATED]), tau_bounds=True)
