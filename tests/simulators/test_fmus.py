"""FMUs of each version and kind: their steps, their variables and their failures."""

import hashlib
import json
import math
import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from support.fmus import WHOLE_TYPES, fmu_data, tank_fmu
from support.simulators import trusted

from tailvine import InputError, Study
from tailvine.simulators.calls.call import RunFailed, Setup, Unusable
from tailvine.simulators.calls.fmu_call import FmuCall
from tailvine.simulators.running.store import Store
from tailvine.study.study import problem_of, simulator_in

ERROR, DISCARD, FATAL, ENDS, NOT_A_NUMBER, CHATTERS = 3, 2, 4, 5, 6, 7
versions = pytest.mark.parametrize("version", [1, 2, 3])
kinds = pytest.mark.parametrize("exchange", [False, True], ids=["co-simulation", "exchange"])


@pytest.fixture
def loaded(tmp_path, monkeypatch):
    """Gives a function that makes one run as a worker does, from the values of `sets`."""
    monkeypatch.chdir(tmp_path)

    def load(raw, sets, reads=("x",), **model):
        simulator = simulator_in(Study(fmu_data(raw, sets, reads, **model)))
        simulator.write_files(home := Path(tempfile.mkdtemp(dir=tmp_path), "model"))
        call = FmuCall(Setup(simulator.inputs, simulator.outputs, home), simulator.settings)

        def one_run(*given):
            values = np.full((1, len(simulator.outputs)), np.nan)
            call(
                np.array([[given[int(name[1:])] for name in simulator.inputs]], float),
                values,
                Path(),
            )
            return values[0].tolist()

        return one_run

    return load


def sampled(data, samples=4):
    return data | {"analyses": [{"name": "a", "method": "monte_carlo", "samples": samples}]}


@pytest.mark.parametrize(
    ("version", "experiment", "flags"),
    [
        (2, 'stepSize="1e-4"', ""),
        (3, 'stepSize="1e-4"', ""),
        (3, "", 'fixedInternalStepSize="1e-4"'),
        (3, 'stepSize="1.5e-4"', 'fixedInternalStepSize="1e-4"'),
    ],
)
def test_the_fmus_own_step_is_kept_however_many_steps_that_makes(
    loaded, version, experiment, flags
):
    tank = loaded(tank_fmu(version, False, f'stopTime="1" {experiment}', flags), ["k"])
    assert tank(20) == pytest.approx([(1 - 20e-4) ** 10_000], rel=1e-9, abs=0)


@versions
def test_a_given_step_holds_from_the_start_time_and_the_last_step_is_short(loaded, version):
    raw = tank_fmu(version, experiment='startTime="-0.5" stopTime="9" stepSize="0.01"')
    assert loaded(raw, ["k"], stop_time=0.5, time_step=0.4)(1) == pytest.approx([0.6 * 0.6 * 0.8])


def test_times_that_the_fmu_cannot_keep_are_refused_before_any_run():
    with pytest.raises(InputError, match=r"only whole steps.*0\.4"):
        Study(fmu_data(tank_fmu(flags=""), ["k"], time_step=0.4))
    with pytest.raises(InputError, match="starts at time 5"):
        Study(fmu_data(tank_fmu(experiment='startTime="5"'), ["k"], stop_time=2))


def test_times_that_nobody_stated_are_named_in_the_result():
    result = trusted(sampled(fmu_data(tank_fmu(experiment=""), ["k"])), workers=1)
    said = " ".join(result.warnings)
    assert "no stop time, so its outputs are read at time 1." in said
    assert "no time step, so 0.001 is used" in said


@versions
def test_model_exchange_finds_state_and_time_events(loaded, version):
    tank = loaded(tank_fmu(version, True), ["floor", "k", "kick"], ["x", "refills"])
    # It halves, and is refilled, every log(2)/k.
    assert tank(0.5, 3, 9) == pytest.approx([16 * math.exp(-3), 4], rel=1e-4)
    assert tank(-1, 1, 0.255) == pytest.approx([math.exp(-1) + math.exp(-0.745), 0], rel=1e-5)
    assert tank(-1, 1, 1) == pytest.approx([math.exp(-1) + 1, 0], rel=1e-5)


def test_events_leave_no_memory_behind(loaded):
    state = '<Unknown index="2"/>'
    raw = tank_fmu(2, True, edit=lambda text: text.replace(state, 300 * state))
    tank = loaded(raw, ["floor", "k"], ["refills"])
    tank(-1, 1)
    tracemalloc.start()
    try:
        assert tank(0.5, 7) == [10]
        assert tracemalloc.get_traced_memory()[0] < 2 * 8 * 300**2
    finally:
        tracemalloc.stop()


@versions
@kinds
@pytest.mark.parametrize("trouble", [ERROR, FATAL, DISCARD])
def test_a_failed_run_fails_alone(loaded, version, exchange, trouble):
    tank = loaded(tank_fmu(version, exchange), ["x", "trouble"])
    before = tank(1, trouble)
    for _ in range(2):
        with pytest.raises(RunFailed, match=f"status {trouble}"):
            tank(3, trouble)
        assert tank(1, trouble) == before


@pytest.mark.parametrize("version", [2, 3])
@kinds
def test_an_fmu_that_ends_early_fails_even_within_the_last_step(loaded, version, exchange):
    tank = loaded(tank_fmu(version, exchange), ["x", "trouble"], time_step=0.1 if exchange else 0.5)
    with pytest.raises(RunFailed, match=r"stopped at time 0\.[78]\d*, before 1"):
        tank(3, ENDS)
    assert tank(1, ENDS)[0] > 0


@pytest.mark.parametrize(("trouble", "reason"), [(NOT_A_NUMBER, "not finite"), (CHATTERS, "stuck")])
def test_equations_that_cannot_be_integrated_fail_the_run(loaded, trouble, reason):
    with pytest.raises(RunFailed, match=reason):
        loaded(tank_fmu(2, True), ["x", "trouble"])(3, trouble)


def test_an_analysis_counts_only_the_runs_that_failed():
    data = sampled(fmu_data(tank_fmu(), ["x", "trouble"]), 60)
    data["inputs"][0] |= {"upper": 2.2}
    data["inputs"][1] |= {"lower": 2.6, "upper": 4.4}
    trusted(study := Study(data), workers=1)
    runs = Store(simulator := simulator_in(study)).runs()
    failed = [bool(reason) for reason in runs.reasons]
    assert failed == list(runs.points[:, simulator.inputs.index("a0")] > 2) and 3 < sum(failed) < 20


def test_a_library_that_cannot_be_loaded_ends_the_analysis(loaded):
    raw = tank_fmu(edit=lambda text: text.replace('Identifier="tank"', 'Identifier="other"'))
    with pytest.raises(Unusable, match="could not be loaded"):
        loaded(raw, ["k"])(1)


@pytest.mark.parametrize("version", [2, 3])
@kinds
@pytest.mark.parametrize("name", ["x", "tank.level"])
def test_a_state_is_set_and_read_by_its_name_or_its_alias(loaded, version, exchange, name):
    left = math.exp(-1) if exchange else 0.99**100
    tank = loaded(tank_fmu(version, exchange), [name], ["x", "tank.level"])
    assert tank(10) == pytest.approx([10 * left] * 2, rel=1e-5)


def test_a_negated_alias_has_the_other_sign(loaded):
    tank = loaded(tank_fmu(1), ["depth"], ["x", "depth"])
    assert tank(-2) == pytest.approx([2 * 0.99**100, -2 * 0.99**100])


@versions
@kinds
def test_booleans_and_enumerations_are_numbers(loaded, version, exchange):
    tank = loaded(tank_fmu(version, exchange), ["open", "valve"], ["open", "valve"])
    assert (tank(1, 2), tank(0.3, 1.2)) == ([1, 2], [0, 1])
    with pytest.raises(RunFailed, match="'open' cannot be 2: a Boolean is 0 or 1"):
        tank(2, 1)
    with pytest.raises(RunFailed, match=r"'valve' cannot be 3: .*1 \(gate\), 2 \(ball\)"):
        tank(1, 3)


@pytest.mark.parametrize("kind", WHOLE_TYPES)
def test_a_whole_number_reaches_both_ends_of_its_type_and_never_wraps(loaded, kind):
    name, limits = kind.lower(), np.iinfo(kind.lower())
    tank = loaded(tank_fmu(3), [name], [name])
    for inside in (limits.min, 7, math.floor(math.nextafter(limits.max + 1, 0))):
        assert tank(inside) == [inside]
    for outside in (limits.max + 1, math.floor(math.nextafter(limits.min, -math.inf))):
        with pytest.raises(RunFailed, match=f"'{name}' cannot be .*{kind}"):
            tank(outside)


@pytest.mark.parametrize(
    ("version", "name", "value", "reason"),
    [
        (2, "trouble", 2**31, "Integer"),
        (3, "float32", 1e39, "Float32"),
        (2, "k", 50.5, "maximum is 50"),
        (3, "k", -1, "minimum is 0"),
        (1, "depth", 1, "maximum is 0"),
        (2, "tank.level", -1, "minimum is 0"),
        (3, "tank.level", -1, "minimum is 0"),
    ],
)
def test_a_value_out_of_range_fails_the_run_by_name(loaded, version, name, value, reason):
    with pytest.raises(RunFailed, match=f"'{name}' cannot be .*{reason}"):
        loaded(tank_fmu(version), [name])(value)


@kinds
def test_elements_of_an_array_are_set_and_the_others_keep_their_start(loaded, exchange):
    reads = ["weighed", "grid[2,1]", "grid[1, 3]"]
    tank = loaded(tank_fmu(3, exchange), ["grid[1,2]", "grid[2,1]"], reads)
    assert tank(9, 0) == [650391, 0, 3]
    one_start = tank_fmu(3, exchange, edit=lambda text: text.replace("1 2 3 4 5 6", "7"))
    assert loaded(one_start, ["grid[2,3]"], ["weighed"])(1) == [177777]


def test_form_allows_for_an_input_in_single_precision():
    data = fmu_data(tank_fmu(3), ["float32"], ["float32"])
    model = problem_of(Study(data)).model
    assert model.grain(0, 1000.0) == np.spacing(np.float32(1000))


@pytest.mark.parametrize(
    ("version", "sets", "reads", "reason"),
    [
        (2, ["x", "tank.level"], ["x"], "'tank.level' and 'x' are the same variable"),
        (3, ["grid[1,1]", "grid[1, 1]"], ["x"], "same variable"),
        (2, ["rate"], ["x"], "'rate' cannot be set: the FMU calculates it"),
        (3, ["guess"], ["x"], "'guess' cannot be set: .*only a guess"),
        (3, ["columns"], ["x"], "'columns' cannot be set: .*structur"),
        (2, ["label"], ["x"], "'label' is a String"),
        (3, ["k"], ["label"], "'label' is a String"),
        (3, ["grid"], ["x"], r"2 by 3.*grid\[1,1\]"),
        (3, ["k"], ["grid[3,1]"], r"2 by 3.*grid\[1,1\]"),
        (3, ["grid[0,1]"], ["x"], r"2 by 3.*grid\[1,1\]"),
        (3, ["flor"], ["x"], "Did you mean 'floor'"),
    ],
)
def test_a_variable_that_cannot_serve_is_refused_with_the_reason(version, sets, reads, reason):
    with pytest.raises(InputError, match=reason):
        Study(fmu_data(tank_fmu(version), sets, reads))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("CoSimulation", "ScheduledExecution", "co-simulation or model exchange"),
        ('valueReference="30"/>', 'valueReference="99"/>', "'grid'"),
        ('max="50"', 'max="many"', "'k'"),
        ("1 2 3 4 5 6", "1 2", "'grid'"),
        ('stopTime="1"', 'stopTime="soon"', "stopTime"),
    ],
)
def test_a_description_that_cannot_be_used_is_refused_with_the_place(old, new, reason):
    with pytest.raises(InputError, match=reason):
        Study(fmu_data(tank_fmu(3, edit=lambda text: text.replace(old, new)), ["grid[1,1]", "k"]))


@pytest.mark.parametrize("version", [2, 3])
def test_the_only_output_that_is_a_quantity_needs_no_naming(loaded, version):
    assert loaded(tank_fmu(version), ["k"], [])(1) == pytest.approx([0.99**100])


@pytest.mark.parametrize(("step", "was_right"), [("1e-3", True), ("1e-4", False)])
def test_nothing_is_reused_that_release_0_2_0_may_have_got_wrong(step, was_right):
    def hashed(value):
        return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()

    raw = tank_fmu(experiment=f'stopTime="1" stepSize="{step}"')
    settings = {"file": "tank.fmu", "variables": ["k"], "readings": ["x"], "tokens": []}
    settings |= {"stop_time": None, "time_step": None}
    digest = hashed(["fmu", settings, {"tank.fmu": hashlib.sha256(raw).hexdigest()}])
    assert simulator_in(Study(fmu_data(raw, ["k"]))).store_key() != hashed([digest])
    surrogate = {"formula": "a0", "output": "x", "runs": 50, "loo_error": 0, "of": digest}
    if was_right:
        assert trusted(sampled(fmu_data(raw, ["k"], surrogate=surrogate))).status == "ok"
    else:
        with pytest.raises(InputError, match="Fit another"):
            Study(fmu_data(raw, ["k"], surrogate=surrogate))
