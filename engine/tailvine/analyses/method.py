"""How a method is declared. Its form, file schema, checks and help all come from this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from tailvine.analyses.fields import Table
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.result import Result


class Options(Table):
    """Each field's `title` labels it in the window, and its `description` is its help.

    `json_schema_extra={"only_with": (key, *values)}` marks a field that needs one of those.
    """

    def check(self, problem: Problem) -> None:
        """Raises an InputError, with its key, if the options do not suit the problem."""

    def resolved(self, problem: Problem) -> Self:
        """With those defaults filled in that depend on the problem."""
        return self


@dataclass(frozen=True, kw_only=True)
class Method:
    """Each file of `analyses` defines one, as `METHOD`."""

    name: str
    label: str
    description: str
    options: type[Options]
    run: Callable[[Context, Any], Result]
    # The types that `run` returns or publishes. A stored result becomes the first whose keys it has.
    results: tuple[type[Result], ...]
    # The keys that its results have even when there is no answer.
    blank_details: Mapping[str, Any] = field(default_factory=dict)
    # Roughly, from its options, on a costly model.
    expected_runs: Callable[[Any, Problem], int]
    # What a reader must know of every result, whatever the numbers.
    caveat: str = ""
    # Whether it looks beyond the stated dependence, as against computing under it.
    explores: bool = False
    runs_model: bool = True
