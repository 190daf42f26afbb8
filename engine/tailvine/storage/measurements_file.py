"""Measurements and their fit as JSON, for a project file."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ConfigDict

from tailvine.copulas.families import FAMILIES
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.measurements.columns import ColumnFit
from tailvine.measurements.fit import Fit
from tailvine.measurements.groups import Group
from tailvine.measurements.measurements import Column, Measurements, from_columns
from tailvine.measurements.options import FitOptions
from tailvine.numerics.arrays import Floats
from tailvine.storage.archive import Damage
from tailvine.vines.fitting.sequential import FittedEdge
from tailvine.vines.vine import Vine


class _StoredTable(BaseModel):
    model_config = ConfigDict(defer_build=True)

    source: str
    notes: list[str]
    columns: list[Column]


class _StoredFit(BaseModel):
    model_config = ConfigDict(defer_build=True)

    options: FitOptions
    columns: tuple[ColumnFit, ...]
    groups: tuple[Group, ...]
    edges: tuple[FittedEdge, ...]
    complete: bool


def table_record(table: Measurements) -> dict[str, Any]:
    return {"source": table.source, "notes": list(table.notes), "columns": _named(table.columns)}


def fit_record(fit: Fit) -> dict[str, Any]:
    parts = {key: _named(getattr(fit, key)) for key in ("columns", "groups", "edges", "complete")}
    # In full, so that a later release with other defaults still shows how it was made.
    return {"options": fit.options.model_dump(mode="json"), **parts}


def stored_table(record: Mapping[str, Any], values: Floats) -> Measurements:
    try:
        table = _StoredTable.model_validate(record)
        return from_columns(table.columns, list(values.T), table.source, table.notes)
    except (ValueError, TypeError):
        raise Damage("its measurements are not a table") from None


def stored_fit(record: Mapping[str, Any], table: Measurements) -> Fit:
    try:
        fit = Fit(table, **dict(_StoredFit.model_validate(record)))
        fit.options.check(table.names)
        Vine(len(table.names), [edge.edge for edge in fit.edges])
        whole = (
            len(fit.columns) == len(table.names)
            and all(column.marginal for column in fit.columns)
            and all(len(table.joint_rows(group.columns)) == group.rows for group in fit.groups)
            and all(
                any(e.edge.variables <= set(g.variables) for g in fit.groups) for e in fit.edges
            )
            and all(c.family in FAMILIES for edge in fit.edges for c in edge.candidates)
            and all(law.distribution in DISTRIBUTIONS for c in fit.columns for law in c.laws)
        )
    except (ValueError, TypeError, IndexError):
        whole = False
    if not whole:
        raise Damage("its fit is not one of its measurements")
    return fit


def _named(value: Any) -> Any:
    """Named tuples as tables, so that the file explains itself."""
    if hasattr(value, "_asdict"):
        return {key: _named(item) for key, item in value._asdict().items()}
    return [_named(item) for item in value] if isinstance(value, tuple) else value
