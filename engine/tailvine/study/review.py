"""Checks the data of a study, part by part, and keeps whatever is sound."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tailvine.analyses.registry import METHODS
from tailvine.errors import InputError, quoted
from tailvine.joint.counts.block import Block
from tailvine.joint.holding import Outcome
from tailvine.joint.input_groups import InputGroup, Split, independent_splits, partition
from tailvine.joint.statements import Statement
from tailvine.marginals.marginal import Marginal
from tailvine.models.formula import Formula
from tailvine.models.model import Model
from tailvine.models.tokens import FormulaError
from tailvine.problem.problem import SCORE, Problem
from tailvine.results.requirement import Limit
from tailvine.study.counts import MEMBER, block_of, member_marginal
from tailvine.study.dependence import DependenceReview
from tailvine.study.entries import Analysis, analysis_of, marginal_caveat, marginal_of
from tailvine.study.groups import GroupsReview
from tailvine.study.mistakes import Mistakes, validated
from tailvine.study.model import StudyModel
from tailvine.study.schema import (
    FORMAT,
    MOST_ANALYSES,
    MOST_INPUTS,
    MOST_PAIRS,
    InputTable,
    LimitTable,
    TopTable,
)

_MOST = {
    "inputs": MOST_INPUTS,
    "pairs": MOST_PAIRS,
    "counts": MOST_INPUTS,
    "groups": MOST_INPUTS,
    "correlations": MOST_INPUTS,
    "analyses": MOST_ANALYSES,
}


def check_format(data: Mapping[str, Any]) -> None:
    version = data.get("format")
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"This study has format {version}, and this version of Tailvine reads format "
            f"{FORMAT}. Open it with a newer Tailvine.",
            "format",
        )
    if type(version) is not int or version != FORMAT:
        raise InputError(f"A study must begin with the line: format = {FORMAT}", "format")


class Review:
    """The window shows a draft through this; a `Study` is a review without mistakes.

    `marginals`, `groups`, `statements` and `analyses` are keyed by the position of their entry.
    """

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.mistakes = Mistakes()
        self.names: tuple[str, ...] = ()
        self.marginals: dict[int, Marginal] = {}
        self.blocks: dict[int, Block] = {}
        self.worse: dict[int, int] = {}
        self._grouping = GroupsReview((), self.mistakes)
        self.dependence = DependenceReview((), {}, set(), self._grouping, self.mistakes)
        self.analyses: dict[int, Analysis] = {}
        # For each sound analysis, the problem of its own output.
        self.problems: dict[int, Problem] = {}
        self.model: StudyModel | None = None
        self._main: Model | None = None
        self.formula: Formula | None = None
        self.formula_error: FormulaError | None = None
        self.limit: Limit | None = None
        self.allowed_probability: float | None = None
        # Set when everything but the analyses is sound.
        self.problem: Problem | None = None
        self._data = data
        with self.mistakes.at("study", ""):
            check_format(data)
        if self.mistakes:
            return
        with self.mistakes.at("study", ""):
            validated(TopTable, data)
        # Without the inputs' names, every use of one would be reported as a mistake.
        if self._is_refused("inputs"):
            return
        self._read_inputs()
        self._read_counts()
        self._read_model()
        in_blocks = {member for block in self.blocks.values() for member in block.members}
        self._grouping = GroupsReview(self.names, self.mistakes)
        self._grouping.read(self._entries("groups"), self.blocks.values())
        self.dependence = DependenceReview(
            self.names, self.marginals, in_blocks, self._grouping, self.mistakes
        )
        self.dependence.read(self._entries("correlations"), self._entries("pairs"))
        if self.model and self._main and not self.mistakes:
            marginals = tuple(SCORE if i in in_blocks else own for i, own in self.marginals.items())
            self.problem = Problem(
                self.names,
                marginals,
                self.all_statements,
                self._main,
                self.limit,
                self.model.table.unit,
                (*self.model.assumptions(), *self._assumptions()),
                tuple(self.blocks.values()),
                groups=tuple(self.groups.values()),
                worse=self.worse,
                allowed_probability=self.allowed_probability,
            )
        self._read_analyses()

    @property
    def groups(self) -> dict[int, InputGroup]:
        return self._grouping.groups

    @property
    def splits(self) -> list[Split]:
        """Where the pairs stated independent would, as groups, say the same and a little more."""
        # Nothing need be stated of a constant, and nothing can be of a count.
        silent = {m for block in self.blocks.values() for m in block.members}
        silent |= {i for i, own in self.marginals.items() if own.is_constant}
        return independent_splits(
            partition(list(self.groups.values()), len(self.names)),
            self.dependence.independent_pairs,
            self.dependence.links,
            silent,
        )

    @property
    def statements(self) -> dict[int, Statement]:
        return self.dependence.statements

    @property
    def all_statements(self) -> tuple[Statement, ...]:
        return self.dependence.all_statements

    @property
    def stated(self) -> Outcome | None:
        return self.dependence.stated

    def _entries(self, section: str) -> list[Any]:
        entries = self._data.get(section)
        return entries if isinstance(entries, list) and len(entries) <= _MOST[section] else []

    def _is_refused(self, section: str) -> bool:
        """Whether it is too long, or no list. The check of the top table has said so."""
        return bool(self.mistakes and self._data.get(section) and not self._entries(section))

    def _read_inputs(self) -> None:
        entries = self._entries("inputs")
        self.names = tuple(_text(entry, "name") for entry in entries)
        if not (entries or self._data.get("counts") or self.mistakes):
            with self.mistakes.at("inputs", ""):
                raise InputError("The study has no inputs. Add one for each name in the formula.")
        for index, (entry, name) in enumerate(zip(entries, self.names, strict=True)):
            with self.mistakes.at("inputs", f"Input {quoted(name) if name else index + 1}", index):
                marginal = None if _text(entry, "distribution") == MEMBER else marginal_of(entry)
                if name in self.names[:index]:
                    raise InputError("Another input has this name. Rename one.", "name")
                if marginal is not None:
                    self.marginals[index] = marginal
                elif extra := sorted(
                    entry.keys() - (InputTable.model_fields.keys() - {"truncate"})
                ):
                    raise InputError(
                        f"A count takes its law from its block. Remove {quoted(extra[0])}.",
                        extra[0],
                    )
                else:
                    validated(InputTable, entry)
                if side := entry.get("worse"):
                    self.worse[index] = 1 if side == "high" else -1

    def _read_model(self) -> None:
        with self.mistakes.at("model", "Model"):
            data = self._data.get("model")
            if data == {"formula": ""} and self._data.get("counts"):
                data = None
            if data is None and any(map(_runs_model, self._entries("analyses"))):
                raise InputError(
                    "The study has none. Add a [model] table with a formula.", "formula"
                )
            # Without analyses it is a joint law alone, such as a fit writes: that can be sampled.
            data = {"formula": "0"} if data is None else data
            try:
                if isinstance(data, Mapping) and isinstance(data.get("formula"), str):
                    self.formula = Formula(data["formula"], self.names)
                self.model = StudyModel(data, self._data.get("files", {}), self.names, self.formula)
                self._main = self.model.main()
            except FormulaError as error:
                self.formula_error = error
                raise
        if self._data.get("limit") is not None:
            with self.mistakes.at("limit", "Limit"):
                limit = validated(LimitTable, self._data["limit"])
                self.limit = Limit(limit.failure, limit.threshold)
                self.allowed_probability = limit.requirement()

    def _read_counts(self) -> None:
        members = {
            i
            for i, entry in enumerate(self._entries("inputs"))
            if _text(entry, "distribution") == MEMBER
        }
        for index, entry in enumerate(self._entries("counts")):
            name = _text(entry, "name")
            with self.mistakes.at("counts", f"Counts {quoted(name) if name else index + 1}", index):
                block = block_of(entry, self.names)
                if any(other.name == name for other in self.blocks.values()):
                    raise InputError("Another block has this name. Rename one.", "name")
                if strangers := set(block.members) - members:
                    raise InputError(
                        f'Give {self.names[min(strangers)]} distribution = "{MEMBER}", and list it in one block only.',
                        "inputs",
                    )
                members -= set(block.members)
                self.blocks[index] = block
                self.marginals.update(
                    {v: member_marginal(block, cell) for cell, v in enumerate(block.members)}
                )
        unsound = self._is_refused("counts") or any(m.section == "counts" for m in self.mistakes)
        for index in () if unsound else sorted(members):
            with self.mistakes.at("inputs", f"Input {quoted(self.names[index])}", index):
                raise InputError(
                    "No block of counts lists this input. Add it to one, or choose another distribution.",
                    "distribution",
                )
        self.marginals = dict(sorted(self.marginals.items()))

    def _read_analyses(self) -> None:
        entries = self._entries("analyses")
        names = [_text(entry, "name") for entry in entries]
        for index, (entry, name) in enumerate(zip(entries, names, strict=True)):
            with self.mistakes.at(
                "analyses", f"Analysis {quoted(name) if name else index + 1}", index
            ):
                analysis = analysis_of(entry, self.names)
                if name in names[:index]:
                    raise InputError("Another analysis has this name. Rename one.", "name")
                if self.model and self.problem:
                    own = self.model.for_output(self.problem, analysis.output)
                    analysis.options.check(own)
                    if not analysis.method.runs_model:
                        own = replace(own, model=Formula("0", self.names), assumptions=())
                    self.problems[index] = own
                self.analyses[index] = analysis

    def _assumptions(self) -> tuple[str, ...]:
        inputs = zip(self._entries("inputs"), self.marginals.values(), strict=True)
        return (*filter(None, (marginal_caveat(*own) for own in inputs)), *self.dependence.remarks)


def _runs_model(analysis: Any) -> bool:
    method = METHODS.get(_text(analysis, "method"))
    return method is None or method.runs_model


def _text(entry: Any, key: str) -> str:
    value = entry.get(key) if isinstance(entry, Mapping) else None
    return value if isinstance(value, str) else ""
