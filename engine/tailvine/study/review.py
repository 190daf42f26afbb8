"""Checks the data of a study, part by part, and keeps whatever is sound."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from tailvine.analyses.problem import Limit, Problem
from tailvine.copulas.families.student import DEFAULT_DEGREES_OF_FREEDOM
from tailvine.errors import InputError, quoted
from tailvine.joint.holding import Outcome
from tailvine.joint.matrices import InvalidMatrix
from tailvine.joint.stated import pair_label, stated_outcome
from tailvine.joint.statements import Statement
from tailvine.marginals.marginal import Marginal
from tailvine.models.formula import Formula
from tailvine.models.model import Model
from tailvine.models.tokens import FormulaError
from tailvine.study.correlations import correlation_statements
from tailvine.study.entries import Analysis, analysis_of, marginal_caveat, marginal_of
from tailvine.study.mistakes import Mistakes, validated
from tailvine.study.model import StudyModel
from tailvine.study.pairs import statement_of
from tailvine.study.schema import (
    FORMAT,
    MOST_ANALYSES,
    MOST_INPUTS,
    MOST_PAIRS,
    LimitTable,
    TopTable,
)
from tailvine.vines.edge import Pair

_MOST = {
    "inputs": MOST_INPUTS,
    "pairs": MOST_PAIRS,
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

    `marginals`, `statements` and `analyses` are keyed by the position of their entry.
    """

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.mistakes = Mistakes()
        self.names: tuple[str, ...] = ()
        self.marginals: dict[int, Marginal] = {}
        self.statements: dict[int, Statement] = {}
        self.matrix_statements: list[Statement] = []
        # For a correlation matrix that is not valid, the nearest that is.
        self.nearest_matrices: dict[int, list[list[float]] | None] = {}
        self.analyses: dict[int, Analysis] = {}
        # For each sound analysis, the problem of its own output.
        self.problems: dict[int, Problem] = {}
        self.model: StudyModel | None = None
        self._main: Model | None = None
        self.formula: Formula | None = None
        self.formula_error: FormulaError | None = None
        self.stated: Outcome | None = None
        self.limit: Limit | None = None
        # Set when everything but the analyses is sound.
        self.problem: Problem | None = None
        self._data = data
        with self.mistakes.at("study", ""):
            check_format(data)
        if self.mistakes:
            return
        with self.mistakes.at("study", ""):
            validated(TopTable, data)
        self._read_inputs()
        self._read_model()
        self._read_pairs()
        if self.model and self._main and not self.mistakes:
            marginals, statements = tuple(self.marginals.values()), self.all_statements
            self.problem = Problem(
                self.names,
                marginals,
                statements,
                self._main,
                self.limit,
                self.model.table.unit,
                (*self.model.assumptions(), *self._assumptions()),
            )
        self._read_analyses()

    @property
    def all_statements(self) -> tuple[Statement, ...]:
        return (*self.matrix_statements, *self.statements.values())

    def _entries(self, section: str) -> list[Any]:
        entries = self._data.get(section)
        return entries if isinstance(entries, list) and len(entries) <= _MOST[section] else []

    def _read_inputs(self) -> None:
        entries = self._entries("inputs")
        self.names = tuple(_text(entry, "name") for entry in entries)
        if not entries and not self.mistakes:
            with self.mistakes.at("inputs", ""):
                raise InputError("The study has no inputs. Add one for each name in the formula.")
        for index, (entry, name) in enumerate(zip(entries, self.names, strict=True)):
            with self.mistakes.at("inputs", f"Input {quoted(name) if name else index + 1}", index):
                marginal = marginal_of(entry)
                if name in self.names[:index]:
                    raise InputError("Another input has this name. Rename one.", "name")
                self.marginals[index] = marginal

    def _read_model(self) -> None:
        with self.mistakes.at("model", "Model"):
            data = self._data.get("model")
            if data is None and self._data.get("analyses"):
                raise InputError(
                    "The study has none. Add a [model] table with a formula.", "formula"
                )
            # Without analyses it is a joint law alone, such as a fit writes: that can be sampled.
            data = {"formula": "0"} if data is None else data
            try:
                self.model = StudyModel(data, self._data.get("files", {}), self.names)
                self.formula, self._main = self.model.formula, self.model.main()
            except FormulaError as error:
                self.formula_error = error
                raise
        if self._data.get("limit") is not None:
            with self.mistakes.at("limit", "Limit"):
                limit = validated(LimitTable, self._data["limit"])
                self.limit = Limit(limit.failure, limit.threshold)

    def _read_correlations(self) -> set[Pair]:
        """Returns the pairs that the matrices state."""
        pairs: set[Pair] = set()
        for index, entry in enumerate(self._entries("correlations")):
            with self.mistakes.at("correlations", f"Correlation matrix {index + 1}", index):
                try:
                    statements = correlation_statements(entry, self.names, self.marginals)
                except InvalidMatrix as error:
                    self.nearest_matrices[index] = error.nearest
                    raise
                inside = sorted(
                    {variable for statement in statements for variable in statement.pair}
                )
                if any(variable in pair for pair in pairs for variable in inside):
                    raise InputError("An input may be in one matrix only. Merge the two.", "inputs")
                pairs.update(combinations(inside, 2))
                self.matrix_statements += statements
        return pairs

    def _read_pairs(self) -> None:
        seen = self._read_correlations()
        entries = self._entries("pairs")
        for index, entry in enumerate(entries):
            with self.mistakes.at("pairs", _pair_place(entry, index), index):
                statement = statement_of(entry, self.names)
                if statement.pair in seen:
                    raise InputError(
                        "This pair is already stated, alone or in a matrix. Keep one of the two.",
                        "between",
                    )
                seen.add(statement.pair)
                self.statements[index] = statement
        with self.mistakes.at("pairs", "Pairs"):
            self.stated = stated_outcome(self.all_statements, self.names)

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
                    self.problems[index] = own
                self.analyses[index] = analysis

    def _assumptions(self) -> tuple[str, ...]:
        entries = self._entries("pairs")
        inputs = zip(self._entries("inputs"), self.marginals.values(), strict=True)
        return tuple(filter(None, (marginal_caveat(*own) for own in inputs))) + tuple(
            f"The Student pair {pair_label(statement, self.names)} has only its tau stated, so it "
            f"takes {DEFAULT_DEGREES_OF_FREEDOM:g} degrees of freedom."
            for index, statement in self.statements.items()
            if statement.copula
            and statement.copula.family == "student"
            and "parameters" not in entries[index]
        )


def _text(entry: Any, key: str) -> str:
    value = entry.get(key) if isinstance(entry, Mapping) else None
    return value if isinstance(value, str) else ""


def _pair_place(entry: Any, index: int) -> str:
    between = entry.get("between") if isinstance(entry, Mapping) else None
    if (
        isinstance(between, list)
        and len(between) == 2
        and all(str(n).isidentifier() for n in between)
    ):
        return f"Pair {index + 1} ({str(between[0])[:100]}, {str(between[1])[:100]})"
    return f"Pair {index + 1}"
