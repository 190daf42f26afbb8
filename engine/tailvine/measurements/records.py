"""The parts of a fit as the JSON data that users get."""

from collections.abc import Sequence
from typing import Any

from tailvine.measurements.association import Association
from tailvine.measurements.columns import ColumnFit
from tailvine.numerics.likelihood import Criterion
from tailvine.vines.edge import Pair
from tailvine.vines.fitting.sequential import FittedEdge

_CRITERIA: tuple[Criterion, ...] = ("aic", "bic")
_LISTED_RUNNERS_UP = 5


def place_entry(edge: FittedEdge, names: Sequence[str], swapped: bool = False) -> dict[str, Any]:
    first, second, given = edge.position
    between = [names[first], names[second]][:: -1 if swapped else 1]
    return {"between": between, "given": [names[column] for column in given]}


def law_records(column: ColumnFit, count: int) -> list[dict[str, Any]]:
    return [
        {key: getattr(law, key) for key in ("distribution", "parameters", "loglik", "p_value")}
        | {key: law.score(key, count) for key in _CRITERIA}
        for law in column.laws
    ]


def association_record(pair: Pair, found: Association, names: Sequence[str]) -> dict[str, Any]:
    measures = {key: getattr(found, key)._asdict() for key in found._fields[1:]}
    return {"between": [names[column] for column in pair], "rows": found.rows, **measures}


def edge_record(edge: FittedEdge, names: Sequence[str]) -> dict[str, Any]:
    candidates = [
        {"between": place_entry(edge, names, candidate.swapped)["between"]}
        | {key: getattr(candidate, key) for key in ("family", "rotation", "parameters", "loglik")}
        | {key: candidate.score(key, edge.rows) for key in _CRITERIA}
        for candidate in edge.candidates[: 1 + _LISTED_RUNNERS_UP]
    ]
    return place_entry(edge, names) | {
        "tau": edge.tau,
        "p_value": edge.p_value,
        "candidates": candidates,
    }
