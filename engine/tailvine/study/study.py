"""A study: a model, its inputs, what is known of their dependence, and the analyses to run."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from tailvine.errors import InputError, quoted, suggest
from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats
from tailvine.numerics.frozen import frozen, thawed
from tailvine.problem.problem import Problem
from tailvine.simulators.simulator import Simulator
from tailvine.study.entries import Analysis
from tailvine.study.gathering import with_files
from tailvine.study.mistakes import StudyError
from tailvine.study.review import Review
from tailvine.vines.sampling import DEFAULT_SEED, Sampling
from tailvine.vines.vine import Vine


class Study:
    """Immutable and valid. `data` has the keys of a study file; a mistake raises InputError.

    With a `folder`, the files that the model names are read from there and become part of the study.
    """

    def __init__(
        self, data: Mapping[str, Any], folder: str | os.PathLike[str] | None = None
    ) -> None:
        self._data = frozen(data if folder is None else with_files(data, Path(folder)))
        review = Review(thawed(self._data))
        if review.mistakes or review.problem is None:
            raise StudyError(review.mistakes)
        self._problem, self._model, self._marginals = review.problem, review.model, review.marginals
        self._problems = {review.analyses[i].name: own for i, own in review.problems.items()}
        self._analyses = {analysis.name: analysis for analysis in review.analyses.values()}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Study) and self._data == other._data

    def __repr__(self) -> str:
        return f"<Study {self.title!r}>"

    @property
    def title(self) -> str:
        return self._data.get("title", "")

    @property
    def marginals(self) -> dict[str, Marginal]:
        """By the name of each input, in the study's order."""
        return dict(zip(self._problem.names, self._marginals.values(), strict=True))

    @property
    def analyses(self) -> tuple[str, ...]:
        return tuple(self._analyses)

    @property
    def vine(self) -> Vine:
        """The dependence as stated."""
        return Vine(self._problem.dimension, self._problem.stated.edges)

    def to_dict(self) -> dict[str, Any]:
        return thawed(self._data)

    def with_dependence(self, pairs: Iterable[Mapping[str, Any]]) -> "Study":
        """This study with the `pairs` of a result as its stated dependence."""
        return Study(with_dependence(self._data, pairs))

    def sample(
        self, size: int, *, sampling: Sampling = "random", seed: int = DEFAULT_SEED
    ) -> Floats:
        """Inputs from the stated joint law: a row for each point, a column for each input."""
        return np.vstack(list(self._problem.sample_blocks(size, sampling, seed)))


def problem_of(study: Study, analysis: str | None = None) -> Problem:
    return study._problem if analysis is None else study._problems[analysis]


def data_of(study: Study) -> Mapping[str, Any]:
    return study._data


def simulator_in(study: Study) -> Simulator | None:
    return study._model.simulator if study._model else None


def find_analysis(study: Study, name: str | None) -> Analysis:
    """Without a name, the study's only analysis."""
    analyses = study._analyses
    if not analyses:
        raise InputError(
            "The study has no analyses. Add an [[analyses]] table with a name and a method."
        )
    if name is None and len(analyses) == 1:
        return next(iter(analyses.values()))
    if name is None:
        raise InputError(f"The study has several analyses. Name one of {', '.join(analyses)}.")
    if name not in analyses:
        raise InputError(f"There is no analysis {quoted(name)}. {suggest(name, analyses)}")
    return analyses[name]


def with_dependence(data: Mapping[str, Any], pairs: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """Bounds and matrices give way to the new pairs. Orders and statements of independence stay."""
    entries = thawed(list(pairs))
    taken = {frozenset(entry.get("between", ())) for entry in entries}
    kept = [
        entry
        for entry in data.get("pairs", ())
        if entry.get("family") == "independent"
        and not entry.get("given")
        and frozenset(entry["between"]) not in taken
    ]
    in_order = [entry["between"] for entry in entries if entry.get("ordered")]
    kept += [
        {"between": entry["between"], "ordered": True}
        for entry in data.get("pairs", ())
        if entry.get("ordered") and entry not in kept and list(entry["between"]) not in in_order
    ]
    rest = {key: value for key, value in data.items() if key != "correlations"}
    return thawed({**rest, "pairs": [*entries, *kept]})
