"""The tables that describe a model in a study file."""

from typing import Annotated, Literal

from pydantic import Field

from tailvine.analyses.fields import Count, Label, Number, Table
from tailvine.study.schema import MOST_INPUTS, LimitTable

KINDS = ("formula", "python", "command", "fmu")
MOST_OUTPUTS = 200
# The keys of an output that say where a solver wrote it.
READING_KEYS = (
    "file",
    "anchor",
    "line",
    "column",
    "occurrence",
    "regex",
    "csv",
    "row",
    "json",
    "decimal",
    "factor",
)

Text = Annotated[str, Field(min_length=1, max_length=4000, pattern=r"^[^\x00]*$")]
Seconds = Annotated[Number, Field(gt=0, le=1e9)]


class TokenTable(Table):
    input: str
    token: Text | None = None
    format: str = ""


class CommandTable(Table):
    arguments: tuple[Text, ...] = Field(
        min_length=1,
        max_length=1000,
        description='Give the program and its arguments, as in ["ccx", "-i", "job"].',
    )
    templates: tuple[Text, ...] = ()
    tokens: tuple[TokenTable, ...] = Field((), max_length=4 * MOST_INPUTS)
    environment: dict[Annotated[str, Field(pattern=r"^[^=\x00]+$")], Text] = Field(
        {}, max_length=200
    )
    exit_codes: tuple[Count, ...] = Field((0,), min_length=1)


class OutputTable(Table):
    name: Annotated[Label, Field(min_length=1)]
    unit: Label = ""
    limit: LimitTable | None = None
    variable: Text | None = None
    file: Text | None = None
    anchor: Text | None = None
    line: Count | None = Field(None, ge=-(10**9), le=10**9)
    column: Count | None = None
    occurrence: Literal["first", "last"] | None = None
    regex: Text | None = None
    csv: Text | None = None
    row: Count | None = None
    json_path: Text | None = Field(None, alias="json")
    decimal: Literal[".", ","] | None = None
    factor: Number | None = None


class SurrogateTable(Table):
    """`of` is the digest of the simulator that it stands in for."""

    formula: str
    output: Label = ""
    runs: Count = Field(ge=1)
    loo_error: Number = Field(ge=0)
    of: str = ""


class ModelTable(Table):
    formula: str | None = None
    python: Text | None = None
    command: object = None
    fmu: Text | None = None
    output: Label = ""
    unit: Label = ""
    outputs: tuple[object, ...] = Field((), max_length=MOST_OUTPUTS)
    files: tuple[Text, ...] = ()
    timeout: Seconds | None = None
    difference_step: Number | None = Field(None, ge=1e-8, le=0.5)
    vectorized: bool = False
    variables: dict[str, Text] = Field({}, max_length=MOST_INPUTS)
    stop_time: Seconds | None = None
    time_step: Seconds | None = None
    surrogate: object = None
