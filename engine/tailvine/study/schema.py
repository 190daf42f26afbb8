"""The tables of a study file. Parameters of inputs and options of analyses are checked elsewhere."""

from typing import Annotated, Literal

from pydantic import AfterValidator, ConfigDict, Field

from tailvine.analyses.fields import Bound, Count, Families, Label, Number, Table
from tailvine.errors import quoted
from tailvine.vines.sampling import DEFAULT_SEED

FORMAT = 1
MOST_INPUTS = 200
MOST_PAIRS = 5000
MOST_ANALYSES = 200
MOST_SEED = 2**63 - 1


def _identifier(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(
            f"must be letters, digits and _, not starting with a digit; {quoted(name)} is not"
        )
    return name


class ModelTable(Table):
    formula: str
    output: Label = ""
    unit: Label = ""


class LimitTable(Table):
    failure: Literal["<=", ">="]
    threshold: Number


class InputTable(Table):
    model_config = ConfigDict(extra="allow")

    name: Annotated[str, Field(max_length=100), AfterValidator(_identifier)]
    distribution: str
    unit: Label = ""
    description: Annotated[str, Field(max_length=10_000)] = ""
    truncate: tuple[Bound, Bound] | None = None


class PairTable(Table):
    between: tuple[str, str]
    family: str | None = None
    tau: Number | None = None
    parameters: tuple[Number, ...] | None = None
    rotation: Count | None = None
    given: tuple[str, ...] = ()
    tau_bounds: tuple[Number, Number] | None = None
    families: Families | None = None
    ordered: bool = False


class AnalysisTable(Table):
    model_config = ConfigDict(extra="allow")

    name: Annotated[Label, Field(min_length=1)]
    method: str
    seed: Count = Field(DEFAULT_SEED, ge=0, le=MOST_SEED)


class TopTable(Table):
    """Each part is validated by itself, so that one mistake does not hide the others."""

    format: object
    title: Label = ""
    description: Annotated[str, Field(max_length=10_000)] = ""
    model: object = None
    limit: object = None
    inputs: list[object] = Field([], max_length=MOST_INPUTS)
    pairs: list[object] = Field([], max_length=MOST_PAIRS)
    analyses: list[object] = Field([], max_length=MOST_ANALYSES)
