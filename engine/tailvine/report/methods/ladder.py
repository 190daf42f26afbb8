"""How the result of `ladder` is shown."""

from collections.abc import Iterator, Sequence

from tailvine import wording
from tailvine.problem.problem import Problem
from tailvine.report.methods.arrangement import arrangement_plots, only_not_crossed
from tailvine.report.methods.greedy import GreedyPresentation
from tailvine.report.parts.search import KINDS, RUNG_LABELS, figure_cells
from tailvine.report.plot import Plot
from tailvine.report.table import TextTable
from tailvine.results.searches import FoundVine, LadderResult, Rung

_PHRASES = {
    "stated": "as stated",
    "greedy": "with a few pairs",
    "dense": "with every free pair",
    "any": "under any dependence",
}
_VERBS = {"holds": "holds", "undecided": "is in doubt", "crossed": "is crossed"}


class LadderPresentation(GreedyPresentation[LadderResult], of=LadderResult):
    def finding(self, problem: Problem) -> str:
        rungs, intervals = self.result.rungs, [rung.interval for rung in self.result.rungs]
        parts = [
            f"{self.amount(own.estimate, own.interval, *intervals)} {_PHRASES[own.rung]}"
            for own in rungs
        ]
        sentence = "The budget ran out. " * (self.stop_reason == "budget")
        sentence += f"The {self.figure_name} is {wording.listed(parts)}."
        clauses, ending = [], ""
        if only_not_crossed(self.result.grounds, rungs[-1]):
            rungs, ending = rungs[:-1], "; no arrangement that was found crosses it"
        for verdict, verb in _VERBS.items():
            if own := [_PHRASES[rung.rung] for rung in rungs if rung.verdict == verdict]:
                clauses.append(
                    f"{verb} {'on every rung' if len(own) == len(_PHRASES) else wording.listed(own)}"
                )
        return (
            f"{sentence} T{self.limit_name[1:]} {', and '.join(clauses)}{ending}."
            if clauses
            else sentence
        )

    def rungs(self) -> Sequence[Rung]:
        return self.result.rungs

    def vines(self) -> dict[str, FoundVine]:
        return {
            RUNG_LABELS[own.rung]: FoundVine(**own.fields_of(FoundVine))
            for own in self.rungs()
            if own.implied_tau
        }

    def tables(self) -> Iterator[TextTable]:
        judged, ranged = any(rung.verdict for rung in self.rungs()), bool(self.result.best)
        rows = [
            (
                RUNG_LABELS[rung.rung],
                *figure_cells(rung),
                *[wording.figure(rung.best_estimate, rung.best_interval)] * ranged,
                *[rung.verdict or ""] * judged,
                _basis(rung),
            )
            for rung in self.rungs()
        ]
        figures = (self.figure_header[0], "95 % interval, or bracket", *["Best case"] * ranged)
        yield TextTable("The ladder", ("Rung", *figures, *["Limit"] * judged, "Rests on"), rows)
        yield self.steps_table()
        yield from self.check_tables()
        yield self.pairs_table(self.result)

    def own_plots(self) -> Iterator[Plot]:
        yield from super().own_plots()
        yield from arrangement_plots(
            self.names, self.result.arranged_inputs, self.result.arrangement
        )


def _basis(rung: Rung) -> str:
    if rung.kind or rung.pair_roles is None:
        return KINDS[rung.kind] if rung.kind else "the stated pairs"
    return wording.counted(sum(role != "stated" for role in rung.pair_roles), "further pair")
