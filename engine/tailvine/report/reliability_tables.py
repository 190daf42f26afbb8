"""The tables of failure probabilities, moments and sensitivities."""

from tailvine.analyses import wording
from tailvine.analyses.comparison import LABELS
from tailvine.analyses.result import Result
from tailvine.report.table import Row, TextTable, in_unit, with_interval

_MOST_CURVATURES, _MOST_FAILED = 6, 5


def statistics(result: Result, unit: str) -> TextTable:
    details, rows = result.details, list[Row]()
    if details["measure"] == "failure_probability":
        estimate, interval = with_interval(result.estimate, result.interval)
        rows.append(("Failure probability", estimate if result.estimate else "none seen", interval))
    for key, label in (("mean", "Mean"), ("std", "Standard deviation")):
        rows.append(
            (in_unit(label, unit), *with_interval(details[key], details.get(f"{key}_interval")))
        )
    for quantile in sorted(details["quantiles"], key=lambda quantile: quantile["level"]):
        label = in_unit(wording.quantile_name(quantile["level"]).capitalize(), unit)
        rows.append((label, *with_interval(quantile["estimate"], quantile["interval"])))
    if "loo_error" in details:
        title = f"From a surrogate of degree {details['degree']} with {wording.counted(details['terms'], 'term')}"
        return TextTable(title, ("Quantity", "Estimate"), [row[:2] for row in rows])
    return TextTable("Estimates", ("Quantity", "Estimate", "95 % interval"), rows)


def sensitivities(result: Result, unit: str) -> TextTable:
    columns = [result.details[key] for key in ("shapley", "sobol_first", "sobol_total")]
    names = sorted(columns[0], key=lambda name: -columns[0][name])
    rows: list[Row] = [(name, *(f"{column[name]:.2f}" for column in columns)) for name in names]
    return TextTable(
        "Shares of the variance",
        ("Input", "Shapley effect", "Sobol, first order", "Sobol, total"),
        rows,
    )


def cases(result: Result, unit: str) -> TextTable:
    listed = result.details["cases"]
    extras = {"beta": "Beta", "mean": in_unit("Mean", unit), "std": in_unit("Std", unit)}
    extras = {
        key: label for key, label in extras.items() if any(case[key] is not None for case in listed)
    }
    rows: list[Row] = [
        (
            LABELS[case["dependence"]],
            *with_interval(case["estimate"], case["interval"]),
            *(wording.number(case[key]) for key in extras),
            f"{case['model_runs']:,}",
        )
        for case in listed
    ]
    measure = (
        "Failure probability"
        if result.details["measure"] == "failure_probability"
        else in_unit("Median", unit)
    )
    return TextTable(
        "By dependence",
        ("Dependence", measure, "95 % interval", *extras.values(), "Model runs"),
        rows,
    )


def stages(result: Result, unit: str) -> TextTable:
    rows: list[Row] = [
        (s["stage"], f"{s['runs']:,}", s["outcome"]) for s in result.details["stages"]
    ]
    return TextTable("What was done", ("Stage", "Model runs", "Outcome"), rows)


def approximations(result: Result, unit: str) -> TextTable:
    rows: list[Row] = [
        (
            "FORM" if name == "form" else name.capitalize(),
            "does not apply" if value is None else wording.number(value),
        )
        for name, value in result.details["approximations"].items()
    ]
    return TextTable("By formula", ("Formula", "Failure probability"), rows)


def design_points(result: Result, unit: str) -> TextTable:
    details, header = result.details, ["Design point", "Beta", "Most important input"]
    rows = [
        [str(rank), f"{point['beta']:.3f}", max(point["importance"], key=point["importance"].get)]
        for rank, point in enumerate(details["design_points"], start=1)
    ]
    if rows and "beta_range" in details:
        header.append("Beta under other conditioning orders")
        for row in rows:
            row.append("{:.3f} to {:.3f}".format(*details["beta_range"]) if row is rows[0] else "")
    if "curvatures" in details:
        header.append("Largest curvatures")
        for row, kappas in zip(rows, details["curvatures"], strict=True):
            largest = sorted(sorted(kappas, key=abs)[-_MOST_CURVATURES:])
            row.append(", ".join(f"{round(kappa, 3) + 0.0:g}" for kappa in largest))
    return TextTable("Design points", tuple(header), list(map(tuple, rows)))


def nearest_point(result: Result, unit: str) -> TextTable:
    rows: list[Row] = [
        (
            name,
            wording.plain(point["inputs"][name], 4),
            f"{round(point['standard'][name], 2) + 0.0:.2f}",
            f"{point['importance'][name]:.2f}",
        )
        for point in result.details["design_points"][:1]
        for name in result.details["order"]
    ]
    title = "The nearest design point; each score and importance is given the inputs above it"
    return TextTable(title, ("Input", "Value", "Standard score", "Importance"), rows)


def failed_runs(result: Result, unit: str) -> TextTable:
    rows: list[Row] = [
        (
            ", ".join(
                f"{name} {wording.plain(v, 7)}" for name, v in list(run["inputs"].items())[:4]
            ),
            run["reason"],
        )
        for run in result.details["failed"][:_MOST_FAILED]
    ]
    title = f"The first of {wording.counted(result.failed_runs, 'run')} without a value; the store has their logs"
    return TextTable(title, ("Inputs", "Why"), rows)
