"""Whether what is known of a pair is enough: the failure probability over all families that have it.

This is Lebrun's epsilon-synthesis.
"""

import math
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from tailvine.analyses import wording
from tailvine.analyses.context import Context
from tailvine.analyses.entries import entry_family, pair_entry
from tailvine.analyses.fields import InputNames
from tailvine.analyses.method import Method, Options
from tailvine.analyses.problem import Problem
from tailvine.analyses.result import Result
from tailvine.analyses.search.evaluation import Edges
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.on_wide_surrogate import (
    SurrogateRuns,
    on_wide_surrogate,
    surrogate_runs,
)
from tailvine.analyses.search.options import MeasureOptions
from tailvine.analyses.search.samples import Stream
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.space import SearchSpace
from tailvine.analyses.search.verdict import figure_text
from tailvine.copulas.pair import PairCopula
from tailvine.errors import AnalysisError, InputError, NoValueError
from tailvine.joint.information import Information, compatible
from tailvine.joint.stated import pair_label, stated_outcome
from tailvine.joint.statements import Statement
from tailvine.numerics.arrays import Floats
from tailvine.vines.edge import Edge

QUANTITATIVE, QUALITATIVE = 1.5, 10.0
_POINTS, _THRESHOLDS, _ROUGHEST = 1 << 17, 48, 0.2
_MEANINGS = {
    "quantitative": "what is known gives a quantitative estimate",
    "qualitative": "what is known gives only its order of magnitude",
    "insufficient": "what is known does not even give its order of magnitude",
}


class SynthesisOptions(Options):
    between: Annotated[tuple[str, ...], InputNames()] = Field(
        (),
        title="Pair",
        description="Two inputs whose pair is stated by bounds, Spearman's rho or a tail coefficient.",
        examples=["the only such pair"],
    )
    surrogate_runs: SurrogateRuns = None

    def statement(self, problem: Problem) -> Statement:
        open_ones = [s for s in problem.statements if s.copula is None]
        wanted = set(map(problem.names.index, self.between))
        named = [s for s in open_ones if not wanted or set(s.pair) == wanted]
        if len(named) > 1:
            listed = ", ".join(pair_label(s, problem.names) for s in named[:6])
            raise InputError(f"Several pairs are partly known. Name one of {listed}.", "between")
        if not named:
            raise InputError(
                "This needs a pair that is stated without a family: by tau, tau_bounds, spearman or a "
                "tail coefficient.",
                "between",
            )
        return named[0]

    def check(self, problem: Problem) -> None:
        if problem.limit is None:
            raise InputError("This method needs a limit. Set one with the model.", "method")
        self.statement(problem)


class _Synthesis:
    def __init__(self, context: Context, options: SynthesisOptions) -> None:
        problem = context.problem
        self._context, self._statement = context, options.statement(problem)
        objective = MeasureOptions.model_validate({"measure": "failure_probability"}).objective(
            problem
        )
        self._setting = Setting(
            context, objective, SearchSpace(context, problem.statements, ("gaussian",)), None
        )
        self._cases: list[tuple[PairCopula, Edges, Figure]] = []
        self._thresholds, self._curves = np.empty(0), list[Floats]()
        self._left_out = 0

    def run(self) -> Result:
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
        return self._setting.confirmed(self._result(), vine, figure)

    def _try(self, copula: PairCopula) -> bool:
        problem, setting, own = self._context.problem, self._setting, self._statement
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
        tail, tilt = setting.tail(vine, _POINTS, Stream.LIVE_FIGURES), setting.tilt(vine)
        assert tilt is not None
        figure = tail.figure(tilt.objective, problem.limit.threshold)
        if figure.failed_share == 1:
            raise NoValueError
        if not self._cases:
            levels, values = figure.curve.T
            deepest = (max if tilt.objective.upper else min)(*values, problem.limit.threshold)
            self._thresholds = np.linspace(np.interp(0.5, levels, values), deepest, _THRESHOLDS)
        found = [tail.probability(threshold) for threshold in self._thresholds.tolist()]
        self._curves.append(
            np.array([p.probability if p.cov < _ROUGHEST else np.nan for p in found])
        )
        self._cases.append((copula, vine, figure))
        return True

    def _result(self) -> Result:
        problem, objective, own = self._context.problem, self._setting.objective, self._statement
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
        worst = figures.index(high)
        factor = (
            f"a factor of {wording.plain(ratio, 2 + (ratio < 2))}"
            if low.estimate
            else "no finite factor"
        )
        sentence = (
            f"Over {wording.counted(len(figures), 'compatible copula')} the failure probability runs from "
            f"{figure_text(objective, low)} to {figure_text(objective, high)} ({entry_family(entries[worst])}): "
            f"{factor}, so {_MEANINGS[kind]}."
        )
        if not high.estimate:
            sentence = f"Under none of {wording.counted(len(figures), 'compatible copula')} was a failure seen."
        details: dict[str, Any] = {
            "measure": "failure_probability",
            "between": entries[0]["between"],
            "range": [low.estimate, high.estimate],
            "ratio": ratio,
            "class": kind if high.estimate else None,
            "verdict": None,
            "compatible": [
                {"pair": entry, "estimate": figure.estimate, "interval": figure.interval}
                for entry, figure in zip(entries, figures, strict=True)
            ],
        }
        warnings = self._setting.warnings(high, "", False)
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
        arrays = {"synthesis": np.column_stack([self._thresholds, *self._curves])}
        return Result(
            summary=sentence,
            estimate=high.estimate,
            interval=high.interval,
            warnings=tuple(warnings),
            details=details,
            arrays=arrays,
        )


SYNTHESIS = Method(
    name="synthesis",
    label="Is what I know enough?",
    description="The range of the failure probability over the families that agree with what is known of a pair.",
    options=SynthesisOptions,
    run=partial(on_wide_surrogate, lambda context, options: _Synthesis(context, options).run()),
    expected_runs=surrogate_runs,
    blank_details={},
    caveat="Only these families were tried; over all compatible copulas the range is wider.",
    explores=True,
)
