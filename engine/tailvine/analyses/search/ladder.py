"""The ladder: as stated, with a few pairs, with every free pair, and under any dependence."""

from dataclasses import replace
from functools import partial
from typing import Any

from tailvine.analyses.context import Context
from tailvine.analyses.method import Method
from tailvine.analyses.result import Result
from tailvine.analyses.search.arrangement.search import any_dependence
from tailvine.analyses.search.dense.search import DenseSearch
from tailvine.analyses.search.greedy import GreedySearch
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.options import CAVEAT, DEFAULT_FAMILIES, SearchOptions
from tailvine.analyses.search.setting import Setting
from tailvine.analyses.search.space import SearchSpace
from tailvine.analyses.search.strategies import Strategy, budget_of, search
from tailvine.analyses.search.telling import told
from tailvine.analyses.search.verdict import verdict
from tailvine.errors import AnalysisError

# The budget is cut in this many parts: 3 for the greedy search, 3 for the dense one, the rest for any.
_PARTS = 10


def _climb(
    options: SearchOptions, context: Context, objective: Objective, budget: int | None
) -> Result:
    space = SearchSpace(context, context.problem.statements, options.families or DEFAULT_FAMILIES)
    part = (budget or 0) // _PARTS
    setting = Setting(context, objective, space, budget and 3 * part)
    greedy, done = GreedySearch(setting, options.max_pairs), dict[str, Result]()
    with context.presenting(lambda so_far: _joined(setting, {"greedy": so_far})):
        done["greedy"] = greedy.run()
    setting.effort.allow(3 * part)
    with context.presenting(lambda _: _joined(setting, done)):
        done["dense"] = dense = DenseSearch(setting, greedy, done["greedy"]).run()
    context.publish(_joined(setting, done))
    setting.effort.allow(4 * part)
    try:
        assert dense.estimate is not None
        done["any"] = any_dependence(
            setting, greedy.stated_figure, greedy.figure._replace(estimate=dense.estimate)
        )
    except AnalysisError as error:
        done["dense"] = replace(
            dense, warnings=(*dense.warnings, f"The last rung has no figure. {error}")
        )
    return _joined(setting, done)


def _joined(setting: Setting, results: dict[str, Result]) -> Result:
    """Its own figure and pairs are those of the last rung that keeps the statements."""
    problem, greedy = setting.context.problem, results["greedy"]
    main, interval = results.get("dense", greedy), greedy.details["baseline_interval"]
    stated = {"estimate": greedy.details["baseline"], "interval": interval}
    rungs: list[dict[str, Any]] = [
        {"rung": "stated", **stated, "verdict": verdict(problem.limit, setting.objective, interval)}
    ]
    for name, result in results.items():
        own = {
            key: result.details[key]
            for key in ("verdict", "pairs", "pair_roles", "implied_tau", "kind")
            if key in result.details
        }
        rungs.append(
            {"rung": name, "estimate": result.estimate, "interval": result.interval, **own}
        )
    details = {key: value for key, value in main.details.items() if not key.startswith("greedy")}
    details |= {"strategy": "ladder", "rungs": rungs, "steps": greedy.details["steps"]}
    if "any" in results:
        details["arranged_inputs"] = results["any"].details["arranged_inputs"]
    # The dense rung takes up where max_pairs ended the greedy one.
    listed = [own for name, own in results.items() if own is main or name == "any"]
    return told(
        problem,
        setting.objective,
        replace(
            main,
            details=details,
            warnings=tuple(dict.fromkeys(warning for own in listed for warning in own.warnings)),
            arrays={key: values for own in results.values() for key, values in own.arrays.items()},
        ),
    )


def _run(context: Context, options: SearchOptions) -> Result:
    return search(
        context,
        options,
        options.objective(context.problem),
        Strategy(partial(_climb, options), _PARTS),
    )


LADDER = Method(
    name="ladder",
    label="Ladder",
    description="How bad it gets as stated, with a few pairs, with every free pair, and under any dependence.",
    options=SearchOptions,
    run=_run,
    expected_runs=budget_of,
    blank_details={"baseline": None, "pairs": []},
    caveat=CAVEAT,
    explores=True,
)
