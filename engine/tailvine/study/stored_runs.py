"""The stored runs of a study's model: as a table, from a table, and fitted by a surrogate."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from tailvine.errors import InputError, quoted, suggest
from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.store import Store, StoredRuns
from tailvine.simulators.simulator import Simulator
from tailvine.surrogates.in_inputs import polynomial_in_values

_MOST_FITTED, _MOST_TERMS = 5000, 120


def output_names(simulator: Simulator) -> list[str]:
    return [name or "output" for name in simulator.outputs]


def runs_table(simulator: Simulator, runs: StoredRuns) -> tuple[list[str], list[list[Any]]]:
    """A cell without a value is empty."""
    numbers = np.column_stack([runs.points, runs.values, runs.seconds])
    cells = np.where(np.isfinite(numbers), numbers.astype(object), "").tolist()
    header = [*simulator.inputs, *output_names(simulator), "seconds", "failure"]
    return header, [[*row, reason] for row, reason in zip(cells, runs.reasons, strict=True)]


def columns_of(wanted: Sequence[str], names: Sequence[str], table: Floats) -> Floats:
    for name in wanted:
        if name not in names:
            raise InputError(
                f"The table has no column {quoted(name)}. Rename one. {suggest(name, names)}"
            )
    return table[:, [names.index(name) for name in wanted]]


def import_runs(store: Store, names: Sequence[str], table: Floats) -> int:
    """The number that were new. A row without an output is a failed run; one without an input is left out."""
    points = columns_of(store.simulator.inputs, names, table)
    values = columns_of(output_names(store.simulator), names, table)
    whole = np.isfinite(points).all(axis=1)
    return store.add_imported(points[whole], values[whole])


def surrogate_entry(
    inputs: Sequence[str], points: Floats, values: Floats, pause: Callable[[], None] = lambda: None
) -> dict[str, Any]:
    """A `[model.surrogate]` table, without `output` and `of`."""
    sound = np.isfinite(points).all(axis=1) & np.isfinite(values)
    points, values = points[sound], values[sound]
    varying = [column for column in range(len(inputs)) if len(values) and np.ptp(points[:, column])]
    if len(values) < (least := 2 * len(inputs) + 10) or not varying:
        raise InputError(
            f"A surrogate needs {least} or more different runs that have a value; there are {len(values)}. "
            "Run or import more."
        )
    rows = np.random.default_rng(0).permutation(len(values))[:_MOST_FITTED]
    own = points[rows][:, varying].T
    formula, expansion = polynomial_in_values(
        [inputs[column] for column in varying],
        own,
        values[rows],
        own.mean(axis=1),
        own.std(axis=1),
        pause,
        _MOST_TERMS,
    )
    return {"formula": formula, "runs": len(rows), "loo_error": float(expansion.error)}


def surrogate_of_store(
    store: Store, output: str = "", pause: Callable[[], None] = lambda: None
) -> dict[str, Any]:
    simulator, runs = store.simulator, store.runs()
    name = output or simulator.outputs[0]
    if name not in simulator.outputs:
        raise InputError(
            f"The model has no output {quoted(name)}. {suggest(name, simulator.outputs)}"
        )
    entry = surrogate_entry(
        simulator.inputs, runs.points, runs.values[:, simulator.outputs.index(name)], pause
    )
    return {**entry, "output": name, "of": simulator.digest}


def surrogate_of_table(
    model: Mapping[str, Any],
    inputs: Sequence[str],
    names: Sequence[str],
    table: Floats,
    output: str,
    pause: Callable[[], None] = lambda: None,
) -> dict[str, Any]:
    """A `[model]` table for a study that has runs and no simulator."""
    others = [name for name in names if name not in inputs]
    if not output and len(others) != 1:
        raise InputError(f"Say which column is the output. {suggest('', others)}")
    values = columns_of([output or others[0]], names, table)[:, 0]
    entry = surrogate_entry(inputs, columns_of(inputs, names, table), values, pause)
    labels = {"output": output or others[0]} | {
        key: model[key] for key in ("output", "unit") if key in model
    }
    return {"formula": entry["formula"], **labels, "surrogate": entry}
