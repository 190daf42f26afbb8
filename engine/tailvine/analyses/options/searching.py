"""The options that say which figure a search pushes, which way, and at what cost."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from tailvine import wording
from tailvine.analyses.fields import (
    Beta,
    Count,
    Families,
    Number,
    Probability,
    required_probability,
)
from tailvine.analyses.method import Options
from tailvine.errors import InputError
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.searches import Measure, SearchResult
from tailvine.surrogates.first_runs import MOST_RUNS, usual_budget
from tailvine.worst_case.bounds.proving import Prover, proof_runs
from tailvine.worst_case.conclusion import with_proof
from tailvine.worst_case.objective import Objective, toward_failure
from tailvine.worst_case.strategy import Strategy, both_ways, within_budget

# Plain sampling reaches the first; below the second, weighted sampling is the better anyway.
RAREST_PLAIN, _WEIGHTED_BELOW = 1e-4, 2e-3
RAREST = 1e-12
_USUAL_LEVELS = {"lowest": 0.05, "highest": 0.95}
CAVEAT = "A search finds a bad case; it does not prove that none is worse."

_OF_THE_OUTPUT: dict[str, Any] = {"only_with": ["measure", "quantile", "shortfall", None]}
_OF_A_PROBABILITY: dict[str, Any] = {"only_with": ["measure", "failure_probability", None]}
LEVEL_HELP = "Its level: 0.05 is the output that 5 % of the cases stay below."
SurrogateRuns = Annotated[
    Count | None,
    Field(
        ge=1,
        le=MOST_RUNS,
        title="Surrogate runs",
        description="Spends this many runs on a polynomial that stands in for the model.",
        examples=["none for a formula; for a costly model, 300 or more"],
    ),
]
Worst = Annotated[
    Literal["lowest", "highest"] | None,
    Field(
        title="Worst is",
        description="Whether a low or a high output is the bad one.",
        examples=["toward the limit, or else the nearer tail"],
    ),
]


class MeasureOptions(Options):
    """Which figure is pushed, and over which families."""

    measure: Measure | None = Field(
        None,
        title="Measure",
        description="A quantile of the output, the mean beyond it (shortfall), or the failure probability.",
        examples=["with a requirement and no quantile, the failure probability; else a quantile"],
    )
    quantile: Number | None = Field(
        None,
        ge=RAREST,
        le=1 - RAREST,
        title="Quantile",
        description=LEVEL_HELP,
        json_schema_extra=_OF_THE_OUTPUT,
    )
    worst: Worst = Field(None, json_schema_extra=_OF_THE_OUTPUT)
    allowed_probability: Probability | None = Field(
        None,
        title="Allowed probability",
        description="The failure probability up to which the design passes.",
        examples=["that of the study, if any"],
        json_schema_extra=_OF_A_PROBABILITY,
    )
    target_beta: Beta | None = Field(
        None,
        title="Target beta",
        description="The same requirement as a reliability index. Give one of the two.",
        examples=["that of the study, if any"],
        json_schema_extra=_OF_A_PROBABILITY,
    )
    families: Families | None = Field(
        None,
        title="Families",
        description="The copula families to try, with their rotations. Student has 4 degrees of freedom.",
        examples=["Gaussian, Clayton, Gumbel, Frank and Joe"],
    )

    def resolved(self, problem: Problem) -> Self:
        """Its own requirement overrides the study's, and is answered unless a quantile is named.

        It has the requirement in both forms, to be read and not to be resolved again.
        """
        own = required_probability(self.allowed_probability, self.target_beta)
        allowed, beta = own or problem.allowed_probability, self.target_beta
        measure = self.measure or (
            "failure_probability" if allowed and self.quantile is None else "quantile"
        )
        if measure != "failure_probability":
            allowed = None
        if allowed and beta is None:
            beta = round(wording.reliability_index(allowed), 2)
        return self.model_copy(
            update={"measure": measure, "allowed_probability": allowed, "target_beta": beta}
        )

    def check(self, problem: Problem) -> None:
        own = self.resolved(problem)
        if own.measure != "failure_probability":
            for key in ("allowed_probability", "target_beta"):
                if getattr(self, key) is not None:
                    raise InputError(
                        f'{key} needs measure = "failure_probability". Set that, or remove {key}.',
                        key,
                    )
            if own.quantile is None:
                raise InputError(f"quantile is missing. {LEVEL_HELP}", "quantile")
        elif problem.limit is None:
            raise InputError(
                "A failure probability needs a limit. Set one with the model.", "measure"
            )
        elif self.worst:
            raise InputError("worst needs a quantile. Give one, or remove worst.", "worst")

    def objective(self, problem: Problem) -> Objective:
        own = self.resolved(problem)
        if own.quantile is None:
            assert problem.limit is not None
            return Objective.of_probability(problem.limit, own.allowed_probability)
        assert own.measure is not None
        found = Objective.of_quantile(problem.limit, own.quantile, own.worst)
        return found._replace(
            measure=own.measure,
            weighted=own.measure == "shortfall" or found.tail < _WEIGHTED_BELOW,
        )


class SearchOptions(MeasureOptions):
    """Also how far the search may go, and at what cost."""

    best_case: bool = Field(
        False,
        title="Best case too",
        description="Also search the other way, so that the result is a range.",
    )
    max_pairs: Count | None = Field(
        None,
        ge=1,
        title="Most pairs",
        description="The most pairs that a greedy or grid search may make dependent.",
        examples=["greedy: 10, or enough to link all inputs; grid: all"],
    )
    prune: bool = Field(
        True,
        title="Prune",
        description="Let a greedy search also tune many pairs together and drop the weakest. "
        "Without it, pairs are only added, one at a time.",
    )
    budget: Count | None = Field(
        None,
        ge=1,
        le=10**15,
        title="Budget",
        description="The most model runs, in all. With a few hundred, the search runs on a surrogate.",
        examples=["no limit; for a costly model, 300 or more"],
    )
    surrogate: Literal["if_needed", "always", "never"] = Field(
        "if_needed",
        title="Surrogate",
        description="Whether to spend the budget on a polynomial that stands in for the model.",
    )

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if self.surrogate == "never" and self.budget is None and problem.model.is_costly:
            raise InputError(
                "Without a surrogate, a search makes millions of runs. Set a budget.", "budget"
            )
        if self.surrogate == "always" and self.budget is None and not problem.model.is_costly:
            raise InputError("A surrogate needs a budget of runs, such as 300.", "budget")

    def allowed_runs(self, problem: Problem) -> int:
        """The budget, or the usual one for a costly model; 0 for no limit."""
        return self.budget or (self.surrogate != "never" and usual_budget(problem)) or 0

    def run(self, context: Context, objective: Objective, strategy: Strategy) -> SearchResult:
        """Runs a strategy as these options ask."""
        strategy = both_ways(strategy) if self.best_case else strategy
        budget = self.allowed_runs(context.problem) or None
        return within_budget(context, objective, strategy, budget, self.surrogate)

    def run_and_prove(
        self, context: Context, objective: Objective, strategy: Strategy
    ) -> SearchResult:
        """Then proves a bound. Its runs come out of a stated budget."""
        runs = proof_runs(context.problem, self.budget)
        prover, rest = Prover(context, objective, runs), self.budget and self.budget - runs
        result = self.model_copy(update={"budget": rest}).run(context, objective, strategy)
        return with_proof(context, objective, result, prover)

    def expected_runs(self, problem: Problem, proves: bool) -> int:
        """On a costly model."""
        return self.budget or self.allowed_runs(problem) + proves * proof_runs(problem, None)


class LadderOptions(SearchOptions):
    """Those of a search, of which none need be given."""

    def resolved(self, problem: Problem) -> Self:
        """With no requirement to answer and nothing named, the 5 % tail on the limit's side."""
        own = super().resolved(problem)
        if self.measure or self.quantile or own.measure != "quantile":
            return own
        side = self.worst or (toward_failure(problem.limit) if problem.limit else "lowest")
        return own.model_copy(update={"quantile": _USUAL_LEVELS[side]})

    def objective(self, problem: Problem) -> Objective:
        found = super().objective(problem)
        return found._replace(is_chosen=found.is_probability or self.quantile is not None)


def surrogate_runs(options: Any, problem: Problem) -> int:
    """Those that the options name, or the usual ones for a costly model; 0 for no surrogate."""
    return options.surrogate_runs or usual_budget(problem) or 0
