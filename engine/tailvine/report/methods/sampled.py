"""How the results of `auto`, `importance_sampling`, `subset` and `cross_entropy` are shown."""

from collections.abc import Iterator
from functools import partial

from tailvine import wording
from tailvine.estimators.estimate import Sampled
from tailvine.problem.problem import Problem
from tailvine.report.methods.exploration import ExplorationPresentation
from tailvine.report.methods.form import design_point_tables
from tailvine.report.parts.curves import draw_convergence
from tailvine.report.parts.standing import sampled_sentences
from tailvine.report.plot import Plot
from tailvine.report.table import Row, TextTable
from tailvine.results.estimates import AutoResult, DesignPoints, LevelsResult, SampledProbability


class SampledPresentation(ExplorationPresentation[Sampled], of=SampledProbability):
    def sentence(self, problem: Problem) -> str:
        result = self.result
        assert result.interval is not None
        return sampled_sentences(
            problem, result.estimate, result.interval, result.sampled_runs, result.lost_runs
        )

    @property
    def stop_reason(self) -> str:
        return self.result.stop_reason

    def tables(self) -> Iterator[TextTable]:
        if isinstance(self.result, DesignPoints):
            yield from design_point_tables(self.result, {})
        if unseen := self.result.unseen:
            rows: list[Row] = [
                ("With a flat side", wording.plain(unseen.flat_sided, 1)),
                ("Of any shape, such as a thin band", wording.plain(unseen.any_shape, 1)),
            ]
            title = "What could hide from these runs, at 95 % confidence"
            yield TextTable(title, ("Failure region", "Probability up to"), rows)

    def plots(self) -> Iterator[Plot]:
        if self.result.convergence is not None:
            yield Plot("Convergence", partial(draw_convergence, self.result.convergence, ""))
        yield from super().plots()


class AutoPresentation(SampledPresentation[AutoResult], of=AutoResult):
    def tables(self) -> Iterator[TextTable]:
        rows: list[Row] = [(own.stage, f"{own.runs:,}", own.outcome) for own in self.result.stages]
        yield TextTable("What was done", ("Stage", "Model runs", "Outcome"), rows)
        yield from super().tables()


class LevelsPresentation(SampledPresentation[LevelsResult], of=LevelsResult):
    def sentence(self, problem: Problem) -> str:
        if self.result.estimate or self.result.stop_reason != "stopped":
            return super().sentence(problem)
        reached = wording.number(self.result.level_probability)
        return f"Level {self.result.levels}, of probability {reached}, has no failure yet."
