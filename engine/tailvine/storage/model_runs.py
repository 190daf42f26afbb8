"""The stored runs of a study's simulator, for scripts and the command line."""

from typing import Any

from tailvine.errors import InputError
from tailvine.measurements.measurements import Measurements
from tailvine.simulators.running.store import Store
from tailvine.storage.files import StrPath
from tailvine.storage.table_export import write_table
from tailvine.study.stored_runs import (
    import_runs,
    runs_table,
    surrogate_of_store,
    surrogate_of_table,
)
from tailvine.study.study import Study, simulator_in


class ModelRuns:
    """Nothing here runs the model."""

    def __init__(self, study: Study) -> None:
        self._study, self._simulator = study, simulator_in(study)

    @property
    def has_store(self) -> bool:
        return self._simulator is not None

    @property
    def _store(self) -> Store:
        if self._simulator is None:
            raise InputError(
                "The model is a formula, whose runs are not stored. A surrogate can still be fitted to a table."
            )
        return Store(self._simulator)

    def count(self) -> int:
        return len(self._store.runs().numbers)

    def failures(self) -> list[dict[str, Any]]:
        """For each its `number`, `inputs`, `reason`, and its `folder` or None."""
        store = self._store
        runs, names = store.runs(), store.simulator.inputs
        return [
            {
                "number": number,
                "inputs": dict(zip(names, point.tolist(), strict=True)),
                "reason": reason,
                "folder": store.kept_folder(number),
            }
            for number, point, reason in zip(runs.numbers, runs.points, runs.reasons, strict=True)
            if reason
        ]

    def log(self, number: int) -> str:
        return self._store.log(min(max(number, 0), 2**62))

    def export(self, path: StrPath) -> None:
        write_table(path, *runs_table(self._store.simulator, self._store.runs()))

    def add(self, table: Measurements) -> int:
        """Runs made elsewhere. Returns how many were new."""
        return import_runs(self._store, table.names, table.values)

    def forget(self, which: str) -> int:
        if which not in ("failed", "imported", "all"):
            raise InputError('Forget the "failed" runs, the "imported" ones, or "all".')
        return self._store.forget(which)

    def with_surrogate(self, output: str = "", table: Measurements | None = None) -> Study:
        """The study with a polynomial in the model's place, fitted to the stored runs or else to `table`."""
        data = self._study.to_dict()
        if table is None:
            entry = surrogate_of_store(self._store, output)
            analyses = [
                {**own, "output": entry["output"]} if output else own
                for own in data.get("analyses", ())
            ]
            return Study(
                data | {"model": data["model"] | {"surrogate": entry}, "analyses": analyses}
            )
        model = surrogate_of_table(
            data.get("model", {}), list(self._study.marginals), table.names, table.values, output
        )
        return Study(
            {key: value for key, value in data.items() if key != "files"} | {"model": model}
        )
