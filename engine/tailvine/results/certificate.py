"""The certificate of a proof: all that the checker needs to compute the bound again.

Whatever its numbers are, the bound that the checker computes from them is valid. Good ones make it
tight. Inputs are named, and a collapsed group goes by the name of its first input.
"""

from collections.abc import Mapping

from tailvine.results.records import Record, optional, record

Numbers = tuple[float, ...]


@record
class Collapsed(Record):
    """A group as one variable: the shares of its level that go to each input's low and high tail."""

    inputs: tuple[str, ...]
    low: Numbers
    high: Numbers


@record
class Boxes(Record):
    """How far the independent variables are cut into boxes, and how those that stay in doubt are sampled.

    `leanings` only guide the cuts: how much a low and a high score of each variable matter.
    """

    leanings: Mapping[str, Numbers]
    tests: int
    samples: int
    seed: int
    risk: float


@record
class Outside(Record):
    """The cells of the other variables: `columns` has edges in normal scores, and `line` is bisected."""

    columns: Mapping[str, Numbers]
    line: str
    anchor: float


@record
class CellDuals(Record):
    """For each input of one group: the inner `edges` of its cells, and its dual function on them."""

    edges: Mapping[str, Numbers]
    duals: Mapping[str, Numbers]


@record
class StopLoss(Record):
    """A convex function of a sum, `constant` + sum of `slopes` (sum - `knots`)+, that lies above the cost.

    The sum is of terms times `direction`. Each is raised to its floor, and counts as failed above its cap.
    """

    inputs: tuple[str, ...]
    direction: float
    floors: Mapping[str, float]
    caps: Mapping[str, float]
    levels: int
    constant: float = 0.0
    knots: Numbers = ()
    slopes: Numbers = ()


@record
class Certificate(Record):
    """It has `boxes`, `cells`, `sum`, or `modes`: one for each branch of the formula's step `branch`.

    Scores beyond `reach` count as failed. `bound` is what the checker made of it.
    """

    reach: float
    bound: float = 1.0
    collapsed: tuple[Collapsed, ...] = ()
    boxes: Boxes | None = optional()
    outside: Outside | None = optional()
    cells: CellDuals | None = optional()
    sum: StopLoss | None = optional()
    branch: int | None = optional()
    modes: tuple["Certificate", ...] | None = optional()

    @property
    def risk(self) -> float:
        """The chance that sampling has made the bound too low; 0 if nothing was sampled."""
        own = self.boxes.risk if self.boxes and self.boxes.samples else 0.0
        return own + sum(mode.risk for mode in self.modes or ())
