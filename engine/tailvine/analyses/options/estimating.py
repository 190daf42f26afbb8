"""The options that the methods for small failure probabilities share."""

from typing import Annotated, Literal

from pydantic import Field

from tailvine.analyses.fields import Count, InputNames, Number
from tailvine.analyses.method import Options
from tailvine.errors import InputError
from tailvine.joint.law import JointLaw
from tailvine.joint.nataf import nataf_law
from tailvine.joint.ordering import in_order
from tailvine.problem.problem import Problem

Order = Annotated[
    tuple[str, ...],
    InputNames(),
    Field(
        title="Order",
        description="The inputs to condition on first. It matters only for copulas that are not Gaussian.",
        examples=["that of the inputs, as far as the vine allows"],
    ),
]
Budget = Annotated[
    Count, Field(ge=1, le=10**9, title="Budget", description="The most model runs, in all.")
]


def ordered_law(problem: Problem, order: tuple[str, ...]) -> JointLaw:
    """The stated law, conditioned on these inputs first."""
    return in_order(problem.law, [problem.names.index(name) for name in order], problem.names)


class LimitOptions(Options):
    """For a method that needs a limit."""

    def check(self, problem: Problem) -> None:
        if problem.limit is None:
            raise InputError("This method needs a limit. Set one with the model.", "method")
        self.law(problem)

    def law(self, problem: Problem) -> JointLaw:
        return problem.law


class DesignPointOptions(LimitOptions):
    """How the inputs are mapped to standard space."""

    order: Order = ()
    transform: Literal["rosenblatt", "nataf"] = Field(
        "rosenblatt",
        title="Transform",
        description="Rosenblatt suits any vine. Nataf differs from it only for a Student copula.",
    )

    def law(self, problem: Problem) -> JointLaw:
        law = ordered_law(problem, self.order)
        return nataf_law(law, problem.active_inputs) if self.transform == "nataf" else law


class TargetOptions(LimitOptions):
    """When the sampling stops."""

    target_cov: Number = Field(
        0.05,
        ge=1e-4,
        lt=1,
        title="Target CoV",
        description="Stop once the failure probability's coefficient of variation is this small.",
    )
    budget: Budget = 1_000_000
