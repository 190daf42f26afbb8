"""The one call through which the window, the command line and scripts fit measurements."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from tailvine.copulas.fitting import Wanted
from tailvine.errors import InputError, quoted, suggest
from tailvine.marginals.sample import varies
from tailvine.measurements.columns import ColumnFit, fit_column
from tailvine.measurements.fit import Fit
from tailvine.measurements.groups import Group, find_groups
from tailvine.measurements.measurements import Measurements
from tailvine.measurements.options import FitOptions
from tailvine.measurements.scarce_data import coarse_columns, trees_for
from tailvine.numerics.threads import one_blas_thread
from tailvine.problem.context import Cancel, Stopped
from tailvine.results.result import Progress
from tailvine.study.mistakes import validated
from tailvine.vines.building import Position
from tailvine.vines.edge import sorted_pair
from tailvine.vines.fitting.joint_refit import refit_jointly
from tailvine.vines.fitting.sequential import FittedEdge, Rules, SequentialFit
from tailvine.vines.fitting.trees import Plan

MOST_EDGES = 1225


def fit(measurements: Measurements, **options: Any) -> Fit:
    """Fits a distribution to each column and a vine to the joint rows."""
    if not isinstance(measurements, Measurements):
        raise InputError(
            "fit takes Measurements. Make them with read_table or Measurements(columns)."
        )
    return Fitting(measurements, validated(FitOptions, options)).run()


class Fitting:
    """What an `earlier` fit already found is reused. `report` gets the fit so far."""

    def __init__(
        self,
        table: Measurements,
        options: FitOptions,
        earlier: Fit | None = None,
        report: Callable[[Progress, Fit], None] = lambda progress, so_far: None,
        cancel: Cancel | None = None,
    ) -> None:
        options.check(table.names)
        self._table, self._options, self._report = table, options, report
        self._cancel = cancel or threading.Event()
        self._earlier = earlier if earlier and earlier.measurements == table else None
        varying = [
            column
            for column, name in enumerate(table.names)
            if name not in options.apart and varies(table.present(column))
        ]
        groups = tuple(find_groups(table, varying))
        self._plans = [options.plan(table.names, group.variables) for group in groups]
        self._edge_count = sum(
            len(group.variables) - tree
            for group in groups
            for tree in range(1, trees_for(options, group) + 1)
        )
        if self._edge_count > MOST_EDGES:
            raise InputError(
                f"This vine would have {self._edge_count:,} pairs, and a fit takes {MOST_EDGES:,}. "
                "Fit fewer trees, by truncation, or fewer columns.",
                "truncation",
            )
        self._fit = Fit(table, options, (), groups, complete=False)
        if self._earlier and self._earlier.groups == groups:
            self._fit = replace(self._fit, _associations=self._earlier._associations)

    @one_blas_thread()
    def run(self) -> Fit:
        """Once cancelled it returns the fit so far, which is not `complete`."""
        try:
            self._fit_columns()
            for group, plan in zip(self._fit.groups, self._plans, strict=True):
                self._fit_vine(group, plan)
        except Stopped:
            return self._fit
        return replace(self._fit, complete=True)

    def _check(self) -> None:
        if self._cancel.is_set():
            raise Stopped

    def _advance(self, stage: str, fraction: float) -> None:
        self._report(Progress(stage, fraction, None), self._fit)

    def _unchanged(self, *keys: str) -> Fit | None:
        earlier = self._earlier
        same = earlier and all(
            getattr(earlier.options, k) == getattr(self._options, k) for k in keys
        )
        return earlier if same else None

    def _fit_columns(self) -> None:
        earlier = self._unchanged("distributions", "distribution_criterion")
        names = self._table.names
        known: Sequence[ColumnFit] = earlier.columns if earlier else ()
        for index, name in enumerate(names):
            self._advance("Fitting distributions", index / len(names))
            reused = known[index] if index < len(known) else None
            column = fit_column(
                name, self._table.present(index), self._options, reused, self._check
            )
            self._fit = replace(self._fit, columns=(*self._fit.columns, column))

    def _fit_vine(self, group: Group, plan: Plan) -> None:
        options, scores, before = self._options, group.scores(self._table), self._fit.edges
        rules = Rules(
            tuple(dict.fromkeys(options.families)),
            options.criterion,
            options.independence_level,
            trees_for(options, group),
            coarse_columns(group.values(self._table)),
        )
        earlier = self._unchanged("families")
        known = earlier.edges if earlier and group in earlier.groups else ()
        edges: list[FittedEdge] = []
        self._advance("Fitting the vine", len(before) / max(self._edge_count, 1))
        for edge in SequentialFit(rules, plan, self._choices(), known, self._check).edges(scores):
            self._require_choice(edge)
            edges.append(edge)
            self._fit = replace(self._fit, edges=(*before, *edges))
            self._advance("Fitting the vine", len(self._fit.edges) / self._edge_count)
        if options.joint_refit:
            self._advance("Refitting all parameters together", 1.0)
            edges = refit_jointly(edges, scores, self._check)
            self._fit = replace(self._fit, edges=(*before, *edges))

    def _choices(self) -> dict[Position, Wanted]:
        choices = {}
        for place in self._options.chosen_pairs:
            first, second = map(self._table.names.index, place.between)
            given = tuple(sorted(map(self._table.names.index, place.given)))
            wanted = Wanted(place.family or "", place.rotation, first > second)
            choices[Position(*sorted_pair(first, second), given)] = wanted
        return choices

    def _require_choice(self, edge: FittedEdge) -> None:
        wanted = self._choices().get(edge.position)
        if wanted and not wanted.accepts(edge.chosen):
            pair = ", ".join(self._table.names[column] for column in edge.position[:2])
            fitted = dict.fromkeys(candidate.family for candidate in edge.candidates)
            mend = (
                "Leave out the rotation."
                if wanted.family in fitted
                else suggest(wanted.family, fitted)
            )
            raise InputError(
                f"No such {quoted(wanted.family)} copula was fitted to ({pair}). {mend}",
                "chosen_pairs",
            )
