"""The tables of a search for the worst dependence."""

from collections.abc import Mapping
from typing import Any

from tailvine.analyses import wording
from tailvine.analyses.entries import entry_family, entry_label
from tailvine.analyses.result import Result
from tailvine.analyses.search.telling import RUNG_LABELS, figure_digits
from tailvine.copulas.families import FAMILIES
from tailvine.report.table import Row, TextTable, in_unit, with_interval

_ROLES = {"stated": "stated", "found": "found", "holding": "keeps a statement true"}
_KINDS = {"bracket": "a bracket on the worst", "attained": "attained; may not be the worst"}


def curve_label(curve: Mapping[str, Any]) -> str:
    """With the rotations for positive and for negative tau, where the family needs them."""
    family = FAMILIES[curve["family"]]
    positive, negative = curve["rotations"]
    return family.label if family.radially_symmetric else f"{family.label} {positive}°/{negative}°"


def searched_measure(result: Result) -> str:
    return str(result.details.get("curve_measure", result.details["measure"]))


def measure_label(result: Result, unit: str) -> str:
    details, measure = result.details, searched_measure(result)
    name = wording.measure_name(measure, details.get("quantile"), details.get("beyond") == "above")
    return in_unit(name.capitalize(), "" if measure == "failure_probability" else unit)


def _figure_header(result: Result, unit: str) -> Row:
    return measure_label(result, unit), "95 % interval"


def _figure(estimate: float | None, interval: Any) -> Row:
    return figure_digits(estimate, interval), wording.span(interval)


def _tau(entry: Mapping[str, Any]) -> str:
    return f"{round(entry['tau'], 3):+g}" + " before the cut" * bool(
        entry.get("ordered") and abs(entry["tau"]) < 1
    )


def rungs(result: Result, unit: str) -> TextTable:
    listed = result.details["rungs"]
    judged, ranged = any(rung["verdict"] for rung in listed), "best" in result.details
    rows = [
        (
            RUNG_LABELS[rung["rung"]],
            *_figure(rung["estimate"], rung["interval"]),
            *[_figure(rung.get("best_estimate"), rung.get("best_interval"))[0]] * ranged,
            *[rung["verdict"] or ""] * judged,
            _KINDS[rung["kind"]] if "kind" in rung else _pair_count(rung),
        )
        for rung in listed
    ]
    header = (
        "Rung",
        measure_label(result, unit),
        "95 % interval, or bracket",
        *["Best case"] * ranged,
        *["Limit"] * judged,
    )
    return TextTable("The ladder", (*header, "Rests on"), rows)


def _pair_count(rung: Mapping[str, Any]) -> str:
    if "pair_roles" not in rung:
        return "the stated pairs"
    return wording.counted(sum(role != "stated" for role in rung["pair_roles"]), "further pair")


def comparison(result: Result, unit: str) -> TextTable:
    details = result.details
    rows = [("As stated", *with_interval(details["baseline"], details["baseline_interval"]))]
    if "greedy" in details:
        rows.append(
            (RUNG_LABELS["greedy"], *_figure(details["greedy"], details["greedy_interval"]))
        )
    worst = f"Any: {_KINDS[details['kind']]}" if "kind" in details else "Worst found"
    rows.append((worst, *_figure(result.estimate, result.interval)))
    if best := details.get("best"):
        rows.append(("Best found", *_figure(best["estimate"], best["interval"])))
    header = ("Dependence", *_figure_header(result, unit))
    return TextTable("By dependence", header, [] if "rungs" in details else rows)


def steps(result: Result, unit: str) -> TextTable:
    rows, before = [], result.details["baseline_interval"]
    for rank, step in enumerate(result.details["steps"], start=1):
        pair, after = step["pair"], step["interval"]
        gain = wording.number(step["gain"], wording.rougher(before, after))
        figure = with_interval(step["estimate"], after)
        rows.append((str(rank), entry_label(pair), entry_family(pair), _tau(pair), gain, *figure))
        before = after
    gain = in_unit("Gain", "" if result.details["measure"] == "failure_probability" else unit)
    header = ("Step", "Pair", "Family", "Tau", gain, *_figure_header(result, unit))
    note = _conditional_note([step["pair"] for step in result.details["steps"]])
    return TextTable(f"Pairs in order of choice{note}", header, rows)


def other_pairs(result: Result, unit: str) -> TextTable:
    details = result.details
    tuned = details.get("stop_reason") == "tuned"
    ranked = "steps" in details and not tuned
    rows: list[Row] = [
        (entry_label(pair), entry_family(pair), _tau(pair), _ROLES[role])
        for pair, role in zip(details["pairs"], details["pair_roles"], strict=True)
        if not (ranked and role == "found")
    ]
    title = "All pairs, tuned together" if tuned else "Dependent pairs"
    title = "Other dependent pairs" if ranked else title + _conditional_note(details["pairs"])
    return TextTable(title, ("Pair", "Family", "Tau", "Role"), rows)


def _conditional_note(pairs: Any) -> str:
    conditional = any("given" in pair for pair in pairs)
    return " (the tau of a, b | c is given c; the tau matrix has the overall one)" * conditional


def sweep(result: Result, unit: str) -> TextTable:
    pick = min if result.details["worst"] == "lowest" else max
    rows = []
    for curve in result.details["curves"]:
        if points := list(zip(curve["estimates"], curve["taus"], curve["intervals"], strict=True)):
            estimate, tau, interval = pick(points, key=lambda point: point[0])
            rows.append(
                (curve_label(curve), _tau({"tau": tau}), *with_interval(estimate, interval))
            )
    header = ("Family", "Tau", *_figure_header(result, unit))
    return TextTable("The worst point of each curve", header, rows)


def bounds(result: Result, unit: str) -> TextTable:
    rows: list[Row] = [
        (f"{point['bound']:.3g}", *with_interval(point["estimate"], point["interval"]))
        for point in result.details["bounds"]
    ]
    return TextTable(
        "The worst within each bound", ("|tau| at most", *_figure_header(result, unit)), rows
    )


def compatible(result: Result, unit: str) -> TextTable:
    rows: list[Row] = [
        (
            entry_family(case["pair"]),
            _tau(case["pair"]),
            *with_interval(case["estimate"], case["interval"]),
        )
        for case in sorted(result.details["compatible"], key=lambda case: -case["estimate"])
    ]
    title = f"Copulas that agree with what is known of {' and '.join(result.details['between'])}"
    return TextTable(title, ("Family", "Tau", *_figure_header(result, unit)), rows)


def confirmation(result: Result, unit: str) -> TextTable:
    check = result.details["confirmation"]
    row = (
        wording.number(check["expected"]),
        *with_interval(check["estimate"], check["interval"]),
        "yes" if check["agrees"] else "no",
    )
    header = ("By the search", "By auto", "95 % interval", "They agree")
    return TextTable("The probability of this tail, checked", header, [row])


def surrogate(result: Result, unit: str) -> TextTable:
    fit = result.details["surrogate"]
    error = "not measured" if fit["error"] is None else wording.plain(fit["error"], 2)
    row = (str(fit["runs_fitted"]), str(fit["degree"]), str(fit["terms"]), error)
    header = (
        "Runs fitted",
        "Degree",
        "Terms",
        in_unit("Error at the worst case" if fit["errors"] else "Leave-one-out error", unit),
    )
    return TextTable("The surrogate", header, [row])
