"""The dense search: from the greedy result, every free pair at once."""

from dataclasses import replace

from tailvine.analyses.result import Result
from tailvine.analyses.search.dense.chart import MOST_INPUTS, Chart, State
from tailvine.analyses.search.dense.tuning import Tuner
from tailvine.analyses.search.evaluation import Edges
from tailvine.analyses.search.figures import Figure
from tailvine.analyses.search.greedy import GreedySearch
from tailvine.analyses.search.setting import Setting
from tailvine.errors import NoValueError
from tailvine.joint.holding import Outcome
from tailvine.joint.stated import caveats
from tailvine.vines.edge import Pair

_FEWEST_STEPS, _MOST_STEPS, _STRIDE = 120, 300, 0.05


def chart_around(setting: Setting, start: Outcome) -> tuple[Chart, list[str]]:
    """With a warning if it leaves inputs out."""
    problem, order = setting.context.problem, setting.pilot.order
    active = [
        variable for variable in order if variable in set(problem.active_inputs) - problem.in_blocks
    ]
    chart = Chart(setting.space, problem.statements, start, order, active[:MOST_INPUTS])
    warning = f"Only the pairs among the {MOST_INPUTS} most influential of {len(active)} inputs were tuned together."
    return chart, [warning] * (len(active) > MOST_INPUTS)


def tuned_result(
    setting: Setting,
    chart: Chart,
    state: State,
    figures: tuple[Figure, Figure],
    remarks: list[str],
    cut_short: bool,
) -> Result:
    problem, edges = setting.context.problem, chart.edges(state)
    known = {s.pair: s.copula.tau for s in problem.statements if s.copula and not s.given}
    strength: dict[Pair, tuple[int, float]] = {
        e.pair: (len(e.given), -abs(e.copula.tau)) for e in edges
    }
    found = sorted(
        (pair for pair in chart.pairs if pair in strength and pair not in known),
        key=lambda p: strength[p],
    )
    in_loops = {pair: known[pair] for pair in chart.pairs if pair in known}
    remarks = [
        *caveats(problem.statements, Outcome(edges, in_loops, {}, {}), problem.names),
        *remarks,
    ]
    return setting.described(found, edges, figures, "tuned", remarks, cut_short)


class DenseSearch:
    def __init__(self, setting: Setting, greedy: GreedySearch, start: Result) -> None:
        self._setting, self._greedy, self._start = setting, greedy, start

    def run(self) -> Result:
        setting, greedy, start = self._setting, self._greedy, self._start
        setting.context.publish(self._named(start))
        chart, remarks = chart_around(
            setting, setting.space.outcome(greedy.found.design, exact=True)
        )
        if not chart.dials or not setting.space.open_pairs(setting.pilot.order):
            return self._named(start)
        tuner = Tuner(setting, chart)
        steps = min(_FEWEST_STEPS + 2 * len(chart.dials), _MOST_STEPS)
        try:
            state = tuner.tuned(chart.start, setting.space.spans(), steps, _STRIDE, "Dense")
            figure = state and self._figure_if_worse(chart.edges(state))
        except NoValueError:
            state = figure = None
            remarks.append("Tuning all pairs led to a vine under which no run has a value.")
        if state is None or figure is None:
            why = "broke a statement" if state is None else "found nothing worse"
            remarks += ["The budget limited the tuning of all pairs."] * tuner.cut_short
            note = f"Tuning all pairs together {why}, so this is the greedy result."
            return self._named(replace(start, warnings=(*self._kept_warnings(), *remarks, note)))
        result = tuned_result(
            setting, chart, state, (greedy.stated_figure, figure), remarks, tuner.cut_short
        )
        return self._named(setting.confirmed(result, chart.edges(state), figure))

    def _figure_if_worse(self, edges: Edges) -> Figure | None:
        setting, base = self._setting, self._greedy.found.edges
        guide = setting.guide()
        guide.forget(setting.tilt(edges))
        if not guide.confirms(
            base, edges, setting.effort.units(200, 2)
        ) or not setting.effort.affords(0):
            return None
        (figure,) = setting.final_figures([edges]) or [setting.live_figure(edges)]
        return figure if setting.is_worse(figure, self._greedy.figure) else None

    def _kept_warnings(self) -> list[str]:
        return [warning for warning in self._start.warnings if "max_pairs" not in warning]

    def _named(self, result: Result) -> Result:
        start = self._start
        details = {key: value for key, value in result.details.items() if key != "steps"}
        own = {"strategy": "dense", "greedy": start.estimate, "greedy_interval": start.interval}
        arrays = {key: value for key, value in result.arrays.items() if key != "candidates"}
        return replace(result, details=details | own, arrays=arrays)
