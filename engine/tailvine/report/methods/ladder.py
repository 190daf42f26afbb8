"""How the result of `ladder` is shown."""

from collections.abc import Iterator, Sequence

from tailvine import wording
from tailvine.report.methods.arrangement import arrangement_plots
from tailvine.report.methods.greedy import GreedyPresentation
from tailvine.report.parts.conclusion import ConcludedPresentation
from tailvine.report.parts.search import KINDS, RUNG_LABELS
from tailvine.report.plot import Plot
from tailvine.report.table import TextTable
from tailvine.results.searches import FoundVine, LadderResult, Rung

_PHRASES = {"stated": "as stated", "greedy": "with a few pairs", "dense": "with every free pair"}
_FINDINGS = {"holds": "not crossed", "undecided": "undecided", "crossed": "crossed", None: ""}


class LadderPresentation(
    ConcludedPresentation[LadderResult], GreedyPresentation[LadderResult], of=LadderResult
):
    def explanation(self) -> str:
        rungs, phrases = self.result.rungs, _PHRASES | {"any": self.scope}
        intervals = [rung.interval for rung in rungs]
        parts = [
            f"{self.amount(own.estimate, own.interval, *intervals)}{self.beside(own.estimate)} {phrases[own.rung]}"
            for own in rungs
        ]
        sentence = "The budget ran out. " * (self.stop_reason == "budget")
        sentence += f"The {self.figure_name} is {wording.listed(parts)}."
        if crossed := [phrases[rung.rung] for rung in rungs if rung.verdict == "crossed"]:
            return f"{sentence} T{self.limit_name[1:]} is crossed {wording.listed(crossed)}."
        unproven = self.result.conclusion == "open" and self.result.verdict == "holds"
        return sentence + f" No crossing was found{self.families_tried()}." * unproven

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
                *self.cells(rung.estimate, rung.interval),
                *[wording.figure(rung.best_estimate, rung.best_interval)] * ranged,
                *[_FINDINGS[self.shown_verdict(rung)]] * judged,
                _basis(rung),
            )
            for rung in self.rungs()
        ]
        figures = (
            self.columns[0],
            "95 % interval, or bracket",
            *self.columns[2:],
            *["Best case"] * ranged,
        )
        yield from self.conclusion_tables()
        yield from self.proof_tables()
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
