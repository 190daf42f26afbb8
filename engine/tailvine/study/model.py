"""A study's model, checked: its kind, its outputs, and a surrogate that may stand in for it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from tailvine import wording
from tailvine.errors import InputError, quoted, suggest
from tailvine.models.formula import Formula
from tailvine.models.model import Model
from tailvine.problem.problem import Problem
from tailvine.results.requirement import Limit
from tailvine.simulators.files import checked_files
from tailvine.simulators.model import SimulatorModel
from tailvine.simulators.simulator import Simulator
from tailvine.study.mistakes import validated
from tailvine.study.model_tables import KINDS, READING_KEYS, ModelTable, OutputTable, SurrogateTable
from tailvine.study.schema import REQUIREMENT_KEYS
from tailvine.study.simulators import simulator_of
from tailvine.surrogates.in_inputs import POOR_FIT, poor_fit_sentence

_CODE = KINDS[1:]
ONLY_FOR = {
    "vectorized": ("python",),
    **dict.fromkeys(("variables", "stop_time", "time_step", "variable"), ("fmu",)),
    **dict.fromkeys(("files", "timeout", "difference_step"), _CODE),
    **dict.fromkeys(READING_KEYS, ("command",)),
}


def kind_of(model: Mapping[str, Any]) -> str:
    return next((kind for kind in _CODE if kind in model), "formula")


class StudyModel:
    def __init__(
        self, data: Any, files: Any, names: Sequence[str], formula: Formula | None = None
    ) -> None:
        """`formula` is that of `data`, if it has been parsed already."""
        self.table = table = validated(ModelTable, data)
        self._names, self.kind = tuple(names), kind_of(data)
        if sum(getattr(table, kind) is not None for kind in KINDS) != 1:
            raise InputError("Give exactly one of formula, python, command and fmu.", "formula")
        self._refuse_foreign(data, "")
        self.outputs = [
            self._output(entry, number) for number, entry in enumerate(table.outputs, start=1)
        ]
        if len({output.name for output in self.outputs}) < len(self.outputs):
            raise InputError("Two outputs have the same name. Rename one.", "outputs")
        self.formula: Formula | None = None
        self.simulator: Simulator | None = None
        self.surrogate = (
            None if table.surrogate is None else validated(SurrogateTable, table.surrogate)
        )
        if table.formula is None:
            kind: Any = self.kind
            self.simulator = simulator_of(kind, table, self.outputs, checked_files(files), names)
        else:
            self.formula = formula or Formula(table.formula, names)
            for output in self.outputs:
                self.formula.of_line(output.name)

    def _refuse_foreign(self, data: Mapping[str, Any], place: str) -> None:
        for key in data.keys() & ONLY_FOR.keys():
            if self.kind not in ONLY_FOR[key]:
                raise InputError(f"{place}{key} is not for a {self.kind} model. Remove it.", key)

    def _output(self, entry: Any, number: int) -> OutputTable:
        try:
            output = validated(OutputTable, entry)
            self._refuse_foreign(entry, "")
            if output.limit:
                output.limit.requirement()
        except InputError as error:
            raise InputError(f"Output {number}: {error}", "outputs") from None
        return output

    @property
    def output_names(self) -> list[str]:
        return self.formula.lines if self.formula else [output.name for output in self.outputs]

    def _main_name(self) -> str:
        return self.outputs[0].name if self.simulator and self.outputs else ""

    def main(self) -> Model:
        return self._model(self._main_name())

    def _model(self, name: str) -> Model:
        if self.surrogate:
            if self.simulator and self.surrogate.of != self.simulator.digest:
                raise InputError(
                    "The model has changed since its surrogate was fitted. Fit another, or remove it.",
                    "surrogate",
                )
            try:
                return Formula(self.surrogate.formula, self._names)
            except InputError as error:
                raise InputError(
                    f"The surrogate no longer fits the inputs; remove it. {error}", "surrogate"
                ) from None
        if self.formula:
            return self.formula.of_line(name) if name else self.formula
        assert self.simulator is not None
        return SimulatorModel(
            self.simulator,
            self._names,
            self.simulator.outputs.index(name),
            self.table.difference_step,
        )

    def for_output(self, problem: Problem, name: str) -> Problem:
        """From the problem with the study's limit, requirement and unit: the main output's."""
        name = name or self._main_name()
        known = self.output_names
        if name and name not in known:
            raise InputError(
                f"The model has no output {quoted(name)}. {suggest(name, known)}", "output"
            )
        if self.surrogate and name != self.surrogate.output:
            raise InputError(
                f"The surrogate gives only {quoted(self.surrogate.output)}. Choose that output, or remove it.",
                "output",
            )
        own = next((output for output in self.outputs if output.name == name), None)
        is_main = name == self._main_name() or (
            self.formula is not None and self.formula.ends_with(name)
        )
        limit = Limit(own.limit.failure, own.limit.threshold) if own and own.limit else None
        allowed = own.limit.requirement() if own and own.limit else None
        return replace(
            problem,
            model=self._model(name),
            is_surrogate=self.surrogate is not None,
            limit=limit or (problem.limit if is_main else None),
            allowed_probability=allowed or (problem.allowed_probability if is_main else None),
            unit=(own.unit if own else "") or problem.unit * is_main,
        )

    def assumptions(self) -> list[str]:
        if self.surrogate:
            missed = wording.missed_share(error := self.surrogate.loo_error)
            return [
                f"These figures rest on a polynomial surrogate fitted to {self.surrogate.runs:,} runs, which misses "
                f"{missed} of their variance. The intervals do not allow for that. Beyond those runs it extrapolates.",
                *[poor_fit_sentence(error)] * (error > POOR_FIT),
            ]
        unused = [
            name for name in self._names if self.simulator and name not in self.simulator.inputs
        ]
        own = self.simulator.settings.get("assumptions", []) if self.simulator else []
        return [f"The model is not given {wording.listed(unused[:12])}."] * bool(unused) + own


def chosen_output(study: Mapping[str, Any], analysis: str) -> str:
    return next(
        (e.get("output", "") for e in study.get("analyses", ()) if e["name"] == analysis), ""
    )


def as_seen_by(study: Mapping[str, Any], analysis: str) -> Mapping[str, Any]:
    """A valid study whose output, unit and limit are those of one analysis, for labels and plots."""
    model = study.get("model", {})
    listed = list(model.get("outputs", ()))
    main = listed[0]["name"] if listed and kind_of(model) != "formula" else None
    if not (name := chosen_output(study, analysis) or main):
        return study
    own: Mapping[str, Any] = next((entry for entry in listed if entry["name"] == name), {})
    is_main = name == main or (
        "formula" in model
        and Formula(model["formula"], [e["name"] for e in study["inputs"]]).ends_with(name)
    )
    labels = {
        "output": (is_main and model.get("output")) or name,
        "unit": own.get("unit") or model.get("unit", "") * is_main,
    }
    of_study = study.get("limit") if is_main else None
    limit = own.get("limit") or of_study
    if limit and of_study and all(limit.get(key) is None for key in REQUIREMENT_KEYS):
        limit = {**limit, **{key: of_study[key] for key in REQUIREMENT_KEYS if key in of_study}}
    return {**study, "model": {**model, **labels}, "limit": limit}
