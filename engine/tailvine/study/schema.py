"""The tables of a study file. Parameters of inputs and options of analyses are checked elsewhere."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from tailvine.analyses.fields import (
    Beta,
    Bound,
    Count,
    Families,
    Label,
    Number,
    Probability,
    Table,
    required_probability,
)
from tailvine.analyses.registry import DEFAULT_METHOD
from tailvine.errors import quoted
from tailvine.joint.correlations import Kind
from tailvine.vines.sampling import DEFAULT_SEED

FORMAT = 1
MOST_INPUTS = 200
MOST_PAIRS = 5000
MOST_ANALYSES = 200
MOST_IN_A_MATRIX = 100
MOST_SEED = 2**63 - 1
REQUIREMENT_KEYS = ("allowed_probability", "target_beta")


def _identifier(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(
            f"must be letters, digits and _, not starting with a digit; {quoted(name)} is not"
        )
    return name


def _as_interval(value: object) -> object:
    return value if isinstance(value, list | tuple) else (value, value)


# A number, or [low, high].
Stated = Annotated[tuple[Number, Number], BeforeValidator(_as_interval)]


class LimitTable(Table):
    failure: Literal["<=", ">="]
    threshold: Number
    allowed_probability: Probability | None = None
    target_beta: Beta | None = None

    def requirement(self) -> float | None:
        return required_probability(self.allowed_probability, self.target_beta)


class InputTable(Table):
    model_config = ConfigDict(extra="allow")

    name: Annotated[str, Field(max_length=100), AfterValidator(_identifier)]
    distribution: str
    unit: Label = ""
    description: Annotated[str, Field(max_length=10_000)] = ""
    truncate: tuple[Bound, Bound] | None = None
    worse: Literal["high", "low"] | None = None


class GroupTable(Table):
    inputs: tuple[str, ...] = Field(
        max_length=MOST_INPUTS, description="List those that are independent of all the others."
    )
    name: Label = ""
    dependence: Literal["unknown", "as_stated"] = "unknown"


class PairTable(Table):
    between: tuple[str, str]
    family: str | None = None
    tau: Number | None = None
    parameters: tuple[Number, ...] | None = None
    rotation: Count | None = None
    given: tuple[str, ...] = ()
    tau_bounds: tuple[Number, Number] | None = None
    spearman: Stated | None = None
    lower_tail: Stated | None = None
    upper_tail: Stated | None = None
    families: Families | None = None
    ordered: bool = False


class CorrelationTable(Table):
    inputs: tuple[str, ...] = Field(min_length=2, max_length=MOST_IN_A_MATRIX)
    kind: Kind = Field(
        description='Say which correlation it is: "pearson", "spearman", "kendall" or "copula".'
    )
    matrix: tuple[tuple[Number, ...], ...]
    family: Literal["gaussian", "student"] = "gaussian"
    degrees_of_freedom: Number | None = Field(None, ge=1, le=100)


class AnalysisTable(Table):
    model_config = ConfigDict(extra="allow")

    name: Annotated[Label, Field(min_length=1)]
    method: str = DEFAULT_METHOD
    output: Label = ""
    seed: Count = Field(DEFAULT_SEED, ge=0, le=MOST_SEED)


class TopTable(Table):
    """Each part is validated by itself, so that one mistake does not hide the others."""

    format: object
    title: Label = ""
    description: Annotated[str, Field(max_length=10_000)] = ""
    model: object = None
    files: object = None
    limit: object = None
    inputs: list[object] = Field([], max_length=MOST_INPUTS)
    groups: list[object] = Field([], max_length=MOST_INPUTS)
    pairs: list[object] = Field([], max_length=MOST_PAIRS)
    correlations: list[object] = Field([], max_length=MOST_INPUTS)
    counts: list[object] = Field([], max_length=MOST_INPUTS)
    analyses: list[object] = Field([], max_length=MOST_ANALYSES)
