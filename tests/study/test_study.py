import copy

import pytest
from hypothesis import given, settings, strategies as st
from support.studies import bounded, known, normals, study_data, study_of

import tailvine
from tailvine import InputError, Study, load_example, run
from tailvine_resources.catalogue import EXAMPLES

SOUND = study_data(
    "x1 + x2",
    3,
    [known(1, 2, "clayton", tau=0.3), bounded(2, 3, 0, 0.5)],
    ("<=", 0),
    method="worst_case",
    quantile=0.1,
)


def changed(path, value):
    data = table = copy.deepcopy(SOUND)
    *parents, key = path
    for parent in parents:
        table = table[parent]
    if value is None:
        table.pop(key)
    else:
        table[key] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format"], 2, "has format 2.*newer Tailvine"),
        (["format"], None, "format = 1"),
        (["titel"], "x", "no key 'titel'. Did you mean 'title'"),
        (["model", "python"], "f.py:g", "Model: Give exactly one of"),
        (["model", "formula"], "x1 + y", "Model: Line 1, character 6"),
        (["limit", "failure"], "<", "Limit: failure must be '<=' or '>=', not '<'"),
        (["limit", "threshold"], float("nan"), "finite number"),
        (["inputs"], [], "no inputs"),
        (["inputs"], normals(201), "at most 200"),
        (["inputs", 1, "name"], "x1", "Input 'x1': Another input has this name"),
        (["inputs", 2, "name"], "<b>x", "letters, digits"),
        (["inputs", 1, "std"], -1, "Input 'x2': std must be above 0"),
        (["inputs", 1, "truncat"], [0, 1], "Did you mean 'truncate'"),
        (["inputs", 1, "truncate"], [0], "two entries"),
        (
            ["pairs", 0, "between"],
            ["x1", "X2"],
            r"Pair 1 \(x1, X2\): There is no input 'X2'. Did you mean 'x2'",
        ),
        (["pairs", 0, "between"], ["x3", "x2"], "Pair 2.*already stated"),
        (["pairs", 0, "given"], ["x1"], "named twice"),
        (["pairs", 0, "rotation"], 90, "conflicts with rotation 90"),
        (["pairs", 1, "tau_bounds"], [0.5, 0.1], r"\[low, high\]"),
        (["pairs", 1, "family"], "joe", "families"),
        (["pairs", 1, "ordered"], "perhaps", "must be true or false"),
        (["analyses", 0, "method"], "worstcase", "Analysis 'a'.*Did you mean 'worst_case'"),
        (["analyses", 0, "quantile"], 5, "quantile must be at most 0.999999999999, not '5'"),
        (["analyses", 0, "quantile"], None, "quantile is missing"),
        (["analyses", 0, "max_pair"], 2, "Did you mean 'max_pairs'"),
        (["analyses", 0, "max_pairs"], True, "not true or false"),
        (["analyses", 0, "families"], ["gausian"], "Did you mean 'gaussian'"),
        (["analyses", 0, "grid_size"], 10, 'needs strategy = "grid"'),
        (["analyses", 0, "seed"], -1, "at least 0"),
    ],
)
def test_a_mistake_names_its_place_and_its_mend(path, value, message):
    with pytest.raises(InputError, match=message):
        Study(changed(path, value))


def paths(value, prefix=()):
    items = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    )
    for key, item in items:
        yield (*prefix, key)
        yield from paths(item, (*prefix, key))


junk = st.recursive(
    st.one_of(
        st.none(),
        st.booleans(),
        st.integers(),
        st.just(10**400),
        st.floats(),
        st.text(max_size=3),
        st.just("x1"),
    ),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["name", "tau", "x"]), inner)
    ),
    max_leaves=4,
)


@settings(max_examples=1500)
@given(st.sampled_from(list(paths(SOUND))), junk)
def test_any_value_anywhere_is_accepted_or_refused_in_words(path, value):
    try:
        assert Study(changed(path, value)).sample(2).shape[0] == 2
    except InputError as error:
        assert len(str(error)) < 2000 and "pydantic" not in str(error)


def test_a_study_and_its_results_cannot_be_changed():
    data = copy.deepcopy(SOUND)
    study = Study(data)
    data["inputs"][0]["mean"] = study.to_dict()["inputs"][0]["mean"] = 99
    assert study == Study(SOUND)
    result = run(study_of("x1", 1, method="monte_carlo", samples=1e3))
    with pytest.raises(TypeError):
        result.details["mean"] = 0
    with pytest.raises(ValueError, match="read-only"):
        result.arrays["convergence"][0] = 0


def test_a_student_pair_given_by_tau_says_what_it_assumed():
    result = run(study_of("x1", 2, [known(1, 2, "student", tau=0.3)], method="monte_carlo"))
    assert "takes 4 degrees of freedom" in result.warnings[0]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_sound_and_described(name):
    study = load_example(name)
    assert study.analyses and study.title and study.to_dict()["description"]


def test_the_public_names_are_all_there():
    promised = "Edge InputError Marginal PairCopula Progress Project Result Run Study TailvineError Vine VineStructure"
    promised += " __version__ load_example load_project load_study run save_project save_study"
    assert set(promised.split()) <= {name for name in tailvine.__all__ if hasattr(tailvine, name)}
