"""What a worker needs of each kind of model."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from tailvine.numerics.arrays import Floats


class Setup(NamedTuple):
    inputs: Sequence[str]
    outputs: Sequence[str]
    # Where the model's files are.
    home: Path


class Unusable(Exception):
    """No run can work, whatever its point. The message is for the user."""


class RunFailed(Exception):
    """The message is for the user."""


class Call(Protocol):
    def __call__(self, points: Floats, values: Floats, folder: Path) -> None:
        """Fills in `values`, with a row for each point. There is one point, unless it is vectorized."""
