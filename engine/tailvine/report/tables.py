"""The tables of a result, as text with the digits that the intervals support."""

from collections.abc import Callable, Mapping
from typing import Any

from tailvine.analyses import wording
from tailvine.analyses.entries import entry_family, entry_label
from tailvine.analyses.registry import METHODS
from tailvine.analyses.result import Result
from tailvine.copulas.families import FAMILIES
from tailvine.report import reliability_tables
from tailvine.report.table import Row, TextTable, in_unit, with_interval

_ENDINGS = {
    "no_gain": "No further pair gave a significant gain.",
    "no_free_pair": "No pair was left to move.",
    "max_pairs": "The search reached its most pairs.",
    "target_cov": "The target CoV was reached.",
}
_ROLES = {"stated": "stated", "found": "found", "holding": "keeps a statement true"}


def result_tables(result: Result, unit: str) -> list[TextTable]:
    tables = (
        build(result, unit) for key, build in _BUILDERS if result.details.get(key) is not None
    )
    return [table for table in tables if table.rows]


def closing_lines(result: Result) -> list[str]:
    """How the run ended, what it cost, and what it does not show."""
    ending = _ENDINGS.get(result.details.get("stop_reason", ""), "")
    lines = [
        f"{ending} {wording.counted(result.model_runs, 'model run')}, seed {result.seed}.".strip()
    ]
    if result.estimate is not None and result.method in METHODS:
        lines.append(METHODS[result.method].caveat)
    return lines


def curve_label(curve: Mapping[str, Any]) -> str:
    """With the rotations for positive and for negative tau, where the family needs them."""
    family = FAMILIES[curve["family"]]
    positive, negative = curve["rotations"]
    return family.label if family.radially_symmetric else f"{family.label} {positive}°/{negative}°"


def _quantile_header(result: Result, unit: str) -> Row:
    return in_unit(
        wording.quantile_name(result.details["quantile"]).capitalize(), unit
    ), "95 % interval"


def _tau(entry: Mapping[str, Any]) -> str:
    return f"{round(entry['tau'], 3):+g}"


def _comparison(result: Result, unit: str) -> TextTable:
    rows = [
        (
            "As stated",
            *with_interval(result.details["baseline"], result.details["baseline_interval"]),
        ),
        ("Worst found", *with_interval(result.estimate, result.interval)),
    ]
    return TextTable("Quantile", ("Dependence", *_quantile_header(result, unit)), rows)


def _steps(result: Result, unit: str) -> TextTable:
    rows, before = [], result.details["baseline_interval"]
    for rank, step in enumerate(result.details["steps"], start=1):
        pair, after = step["pair"], step["interval"]
        gain = wording.number(step["gain"], wording.rougher(before, after))
        figure = with_interval(step["estimate"], after)
        rows.append((str(rank), entry_label(pair), entry_family(pair), _tau(pair), gain, *figure))
        before = after
    header = (
        "Step",
        "Pair",
        "Family",
        "Tau",
        in_unit("Gain", unit),
        *_quantile_header(result, unit),
    )
    return TextTable("Pairs in order of choice" + _conditional_note(result), header, rows)


def _other_pairs(result: Result, unit: str) -> TextTable:
    ranked = "steps" in result.details
    rows: list[Row] = [
        (entry_label(pair), entry_family(pair), _tau(pair), _ROLES[role])
        for pair, role in zip(result.details["pairs"], result.details["pair_roles"], strict=True)
        if not (ranked and role == "found")
    ]
    title = "Other dependent pairs" if ranked else "Dependent pairs"
    return TextTable(
        title + ("" if ranked else _conditional_note(result)),
        ("Pair", "Family", "Tau", "Role"),
        rows,
    )


def _conditional_note(result: Result) -> str:
    conditional = any("given" in pair for pair in result.details["pairs"])
    return " (the tau of a, b | c is given c; the tau matrix has the overall one)" * conditional


def _sweep(result: Result, unit: str) -> TextTable:
    pick = min if result.details["worst"] == "lowest" else max
    rows = []
    for curve in result.details["curves"]:
        if points := list(zip(curve["estimates"], curve["taus"], curve["intervals"], strict=True)):
            estimate, tau, interval = pick(points, key=lambda point: point[0])
            rows.append(
                (curve_label(curve), _tau({"tau": tau}), *with_interval(estimate, interval))
            )
    return TextTable(
        "The worst point of each curve", ("Family", "Tau", *_quantile_header(result, unit)), rows
    )


_BUILDERS: tuple[tuple[str, Callable[[Result, str], TextTable]], ...] = (
    ("steps", _steps),
    ("curves", _sweep),
    ("baseline", _comparison),
    ("pair_roles", _other_pairs),
    ("quantiles", reliability_tables.statistics),
    ("shapley", reliability_tables.sensitivities),
    ("cases", reliability_tables.cases),
    ("stages", reliability_tables.stages),
    ("approximations", reliability_tables.approximations),
    ("design_points", reliability_tables.design_points),
    ("design_points", reliability_tables.nearest_point),
)
