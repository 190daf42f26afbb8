"""One output of a simulator, as the model that an analysis sees."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tailvine.models.model import Evaluation, Separation
from tailvine.numerics.arrays import Floats
from tailvine.simulators.running.runner import Runner
from tailvine.simulators.simulator import Simulator

MOST_LISTED = 20


@dataclass(frozen=True, eq=False)
class SimulatorModel:
    """It can be evaluated only once it is given a runner, which is where trust is asked for."""

    simulator: Simulator
    names: tuple[str, ...]
    output: int = 0
    difference_step: float | None = None
    runner: Runner | None = None
    # The first runs that had no value: their inputs, and why.
    failures: list[dict[str, Any]] = field(default_factory=list)
    # Each is shown every batch: a row for each run, with the simulator's inputs, and the outputs.
    observers: list[Callable[[Floats, Floats], None]] = field(default_factory=list)

    @property
    def used_inputs(self) -> frozenset[int]:
        return frozenset(map(self.names.index, self.simulator.inputs))

    @property
    def is_costly(self) -> bool:
        return not self.simulator.vectorized

    def run_by(self, runner: Runner) -> "SimulatorModel":
        return replace(self, runner=runner, failures=[], observers=[])

    def evaluate(self, inputs: Sequence[Floats]) -> Floats:
        assert self.runner is not None
        taken = self.simulator.inputs
        points = np.empty((len(inputs[0]), len(taken)))
        for column, name in enumerate(taken):
            points[:, column] = inputs[self.names.index(name)]
        outputs = self.runner.outputs(points)[:, self.output].copy()
        for point in points[~np.isfinite(outputs)][: MOST_LISTED - len(self.failures)]:
            entry = {
                "inputs": dict(zip(taken, point.tolist(), strict=True)),
                "reason": self.runner.reason(point),
            }
            self.failures.append(entry)
        for observe in self.observers:
            observe(points, outputs)
        return outputs

    def varying(self, changing: frozenset[int], inputs: Sequence[Floats]) -> Evaluation:
        return self.evaluate

    def separation(self, varying: frozenset[int]) -> Separation | None:
        return None

    def grain(self, variable: int, value: float) -> float:
        return self.simulator.grain(self.names[variable], value)
