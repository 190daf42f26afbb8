"""Whether what is known of a pair is enough: the failure probability over all families that have it.

This is Lebrun's epsilon-synthesis.
"""

import math

import numpy as np

from tailvine import wording
from tailvine.copulas.pair import PairCopula
from tailvine.errors import AnalysisError, InputError, NoValueError
from tailvine.joint.entries import pair_entry
from tailvine.joint.information import Information, compatible
from tailvine.joint.stated import stated_outcome
from tailvine.joint.statements import Statement
from tailvine.numerics.arrays import Floats
from tailvine.problem.context import Context
from tailvine.results.searches import CompatibleCopula, SynthesisResult
from tailvine.vines.edge import Edge
from tailvine.worst_case.confirmation import confirmed
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.reporting import search_warnings
from tailvine.worst_case.sampling.evaluation import Edges
from tailvine.worst_case.sampling.figures import Figure
from tailvine.worst_case.sampling.streams import Stream
from tailvine.worst_case.sampling.weighted_figures import weighted_figure
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import SearchSpace

QUANTITATIVE, QUALITATIVE = 1.5, 10.0
_POINTS, _THRESHOLDS, _ROUGHEST = 1 << 17, 48, 0.2


class Synthesis:
    """Estimates the failure probability under each copula that agrees with one partial statement."""

    def __init__(self, context: Context, statement: Statement) -> None:
        problem = context.problem
        assert problem.limit is not None
        self._context, self._statement = context, statement
        objective = Objective.of_probability(problem.limit)
        self._search = Search(
            context, objective, SearchSpace(context, problem.statements, ("gaussian",)), None
        )
        self._cases: list[tuple[PairCopula, Edges, Figure]] = []
        self._thresholds, self._curves = np.empty(0), list[Floats]()
        self._left_out = 0

    def run(self) -> SynthesisResult:
        """Tries each family at five taus across what it may have."""
        context, statement = self._context, self._statement
        members = statement.members or compatible(Information(statement.span), statement.families)
        # The probability need not be monotone in tau, so an interval is also tried within.
        copulas = dict.fromkeys(
            shape.at(float(tau)) for shape, span in members for tau in np.linspace(*span, 5)
        )
        context.begin(f"Trying {wording.counted(len(copulas), 'copula')}")
        for done, copula in enumerate(copulas, start=1):
            if self._try(copula):
                context.publish(self._result())
            context.advance(done / len(copulas))
        if not self._cases:
            raise AnalysisError(
                "No compatible copula can hold beside the other pairs. Change one of them."
            )
        _, vine, figure = max(self._cases, key=lambda case: case[2].estimate)
        return confirmed(self._search, self._result(), vine, figure)

    def _try(self, copula: PairCopula) -> bool:
        problem, search, own = self._context.problem, self._search, self._statement
        assert problem.limit is not None
        # Listed first, it is in the first tree, and so exactly of its family.
        statements = (
            Statement.known(own.first, own.second, copula),
            *(s for s in problem.statements if s is not own),
        )
        try:
            vine = stated_outcome(statements, problem.names).edges
        except InputError:
            self._left_out += 1
            return False
        sample = search.weighted_sample(vine, _POINTS, Stream.LIVE_FIGURES)
        density = search.density(vine)
        assert density is not None
        figure = weighted_figure(sample, density.objective, problem.limit)
        if figure.failed_share == 1:
            raise NoValueError
        if not self._cases:
            levels, values = figure.curve.T
            deepest = (max if density.objective.upper else min)(*values, problem.limit.threshold)
            self._thresholds = np.linspace(np.interp(0.5, levels, values), deepest, _THRESHOLDS)
        found = map(sample.probability, (density.objective.inward * self._thresholds).tolist())
        self._curves.append(
            np.array([p.probability if p.cov < _ROUGHEST else np.nan for p in found])
        )
        self._cases.append((copula, vine, figure))
        return True

    def _result(self) -> SynthesisResult:
        problem, own = self._context.problem, self._statement
        figures = [figure for _, _, figure in self._cases]
        low, high = (pick(figures, key=lambda figure: figure.estimate) for pick in (min, max))
        ratio = high.estimate / low.estimate if low.estimate else math.inf
        kind = (
            "quantitative"
            if ratio <= QUANTITATIVE
            else "qualitative"
            if ratio <= QUALITATIVE
            else "insufficient"
        )
        entries = [
            pair_entry(Edge(own.first, own.second, copula), problem.names)
            for copula, _, _ in self._cases
        ]
        warnings = search_warnings(self._search, high, "", False)
        if self._left_out:
            warnings.append(
                f"{wording.counted(self._left_out, 'copula')} cannot hold beside the other pairs, and are left out."
            )
        if sum(statement.copula is None for statement in problem.statements) > 1:
            warnings.append("The other partly known pairs stay at their tau nearest 0.")
        if low.interval and high.interval and low.interval[0]:
            least, most = high.interval[0] / low.interval[1], high.interval[1] / low.interval[0]
            if any(least < edge < most for edge in (QUANTITATIVE, QUALITATIVE)):
                warnings.append(
                    "The factor lies so near the edge of its class that the runs cannot tell its side."
                )
        return SynthesisResult(
            estimate=high.estimate,
            interval=high.interval,
            warnings=tuple(warnings),
            measure="failure_probability",
            between=entries[0]["between"],
            range=(low.estimate, high.estimate),
            ratio=ratio,
            class_=kind if high.estimate else None,
            compatible=tuple(
                CompatibleCopula(pair=entry, estimate=figure.estimate, interval=figure.interval)
                for entry, figure in zip(entries, figures, strict=True)
            ),
            synthesis=np.column_stack([self._thresholds, *self._curves]),
        )
