"""A fitted model of measurements: a distribution for each column, and a vine."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tailvine.copulas.pair import PairCopula
from tailvine.joint.entries import pair_entry
from tailvine.measurements.applying import with_entries
from tailvine.measurements.association import Association, associations
from tailvine.measurements.columns import ColumnFit
from tailvine.measurements.groups import Group
from tailvine.measurements.measurements import Measurements, renamed
from tailvine.measurements.options import FitOptions
from tailvine.measurements.records import association_record, edge_record, law_records
from tailvine.measurements.remarks import column_remarks, vine_remarks
from tailvine.numerics.frozen import thawed
from tailvine.numerics.likelihood import Criterion
from tailvine.study.study import Study
from tailvine.vines.edge import Edge, Pair
from tailvine.vines.fitting.sequential import FittedEdge

Entry = dict[str, Any]


@dataclass(frozen=True, repr=False)
class Fit:
    """Immutable. It is `complete` unless it is still running, or was stopped."""

    measurements: Measurements
    options: FitOptions
    columns: tuple[ColumnFit, ...]
    groups: tuple[Group, ...] = ()
    edges: tuple[FittedEdge, ...] = ()
    complete: bool = True
    _associations: dict[Pair, Association] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        return f"<Fit of {', '.join(self.measurements.names)}>"

    @property
    def rows(self) -> int:
        """The joint rows of its vine; with no vine, the values of the longest column."""
        counts = (len(self.measurements.present(i)) for i in range(len(self.measurements.names)))
        return max([group.rows for group in self.groups] or counts)

    @property
    def inputs(self) -> list[Entry]:
        return [
            {"name": column.name, "distribution": fitted.distribution, **thawed(fitted.parameters)}
            | {key: text for key in ("unit", "description") if (text := getattr(column, key))}
            for column, fitted in zip(self.measurements.columns, self.columns, strict=False)
        ]

    @property
    def pairs(self) -> list[Entry]:
        """Pairs found independent are stated so: else a search would be free to contradict the data."""
        entries = []
        for edge in (fitted.edge for fitted in self.edges):
            entry = pair_entry(edge, self.measurements.names) | {"tau": round(edge.copula.tau, 7)}
            values = list(edge.copula.parameters)
            entries.append(entry | ({"parameters": values} if values else {}))
        return [*self._tie_entries(), *entries]

    @property
    def loglik(self) -> float:
        return math.fsum(edge.chosen.loglik for edge in self.edges)

    @property
    def aic(self) -> float:
        return self._score("aic")

    @property
    def bic(self) -> float:
        return self._score("bic")

    @property
    def warnings(self) -> list[str]:
        table = self.measurements
        sentences = [
            *table.notes,
            *vine_remarks(table, self.options, self.groups, self.edges, self.complete),
        ]
        for index, column in enumerate(self.columns):
            sentences += column_remarks(table.names[index], table.present(index), column)
        return sentences

    @property
    def has_associations(self) -> bool:
        return bool(self._associations)

    def associations(self, check: Callable[[], None] = lambda: None) -> dict[Pair, Association]:
        """Of each two columns in a group. They take a while, so they are kept."""
        if not self._associations:
            found: dict[Pair, Association] = {}
            for group in self.groups:
                own = associations(self.measurements.joint_rows(group.columns), check)
                found |= {(group.columns[i], group.columns[j]): a for (i, j), a in own.items()}
            self._associations.update(found)
        return self._associations

    def tau_bounds(self) -> list[Entry]:
        """Every pair bounded by the 95 % interval of its tau, in place of `pairs`."""
        names = self.measurements.names
        followers = {tie.follower for group in self.groups for tie in group.ties}
        bounded = [
            {
                "between": [names[first], names[second]],
                "tau_bounds": [math.floor(1e3 * low) / 1e3, math.ceil(1e3 * high) / 1e3],
            }
            for (first, second), association in self.associations().items()
            if not {first, second} & followers
            for low, high in [association.kendall.interval]
        ]
        return [*self._tie_entries(), *bounded]

    def applied(self, data: Mapping[str, Any], tau_bounds: bool = False) -> dict[str, Any]:
        names = self.measurements.names
        groups = [{names[column] for column in group.columns} for group in self.groups]
        pairs = self.tau_bounds() if tau_bounds else self.pairs
        values = self.measurements.values
        spans = zip(np.nanmin(values, axis=0), np.nanmax(values, axis=0), strict=True)
        return with_entries(data, self.inputs, pairs, groups, dict(zip(names, spans, strict=True)))

    def study(self, base: Study | None = None, *, tau_bounds: bool = False) -> Study:
        """`base` with the fitted inputs and pairs; without one, a study that has no model yet."""
        return Study(self.applied(base.to_dict() if base else {"format": 1}, tau_bounds))

    def to_dict(self, *, correlations: bool = False) -> dict[str, Any]:
        """As strict JSON data, as the command line prints it."""
        table, names = self.measurements, self.measurements.names
        keys = ("rows", "inputs", "pairs", "loglik", "aic", "bic", "warnings")
        data = {key: getattr(self, key) for key in keys}
        data["distributions"] = {
            names[index]: law_records(column, len(table.present(index)))
            for index, column in enumerate(self.columns)
        }
        data["edges"] = [edge_record(edge, names) for edge in self.edges]
        if correlations:
            data["correlations"] = [
                association_record(*own, names) for own in self.associations().items()
            ]
        return thawed(data)

    def renamed(self, names: Mapping[str, str]) -> "Fit":
        table, options = renamed(self.measurements, names), self.options.renamed(names)
        return replace(self, measurements=table, options=options)

    def _score(self, criterion: Criterion) -> float:
        return math.fsum(edge.chosen.score(criterion, edge.rows) for edge in self.edges)

    def tie_edges(self) -> list[Edge]:
        return [
            Edge(leader, follower, PairCopula("gaussian", tau=sign))
            for group in self.groups
            for leader, follower, sign in group.ties
        ]

    def _tie_entries(self) -> list[Entry]:
        return [pair_entry(edge, self.measurements.names) for edge in self.tie_edges()]
