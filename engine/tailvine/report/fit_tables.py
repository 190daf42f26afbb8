"""A fit as sentences, tables and JSON."""

from collections.abc import Mapping
from typing import Any

from tailvine import wording
from tailvine.copulas.families import FAMILIES
from tailvine.copulas.fitting import Candidate
from tailvine.joint.entries import entry_label
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.measurements.association import Measure, tail_rows
from tailvine.measurements.fit import Fit
from tailvine.measurements.records import place_entry
from tailvine.report.table import Row, TextTable, in_unit
from tailvine.report.text import table_lines

_STRUCTURES = {"r_vine": "R-vine", "c_vine": "C-vine", "d_vine": "D-vine"}


def fit_summary(fit: Fit) -> str:
    columns = wording.counted(len(fit.columns), "distribution")
    if not fit.edges:
        return f"Fitted {columns}, and no vine."
    dependent = sum(edge.chosen.family != "independent" for edge in fit.edges)
    rows = " and ".join(f"{group.rows:,}" for group in fit.groups)
    vines = _STRUCTURES[fit.options.structure] + ("s have" if len(fit.groups) > 1 else " has")
    return (
        f"Fitted {columns}. From {rows} joint rows, the {vines} "
        f"{wording.counted(dependent, 'dependent pair')} among {len(fit.edges)}; the AIC is {fit.aic:.1f}."
    )


def parameters_text(parameters: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{len(value)} {key}" if isinstance(value, list) else f"{key} {wording.plain(value, 4)}"
        for key, value in parameters.items()
        if key not in ("weights", "truncate")
    )


def p_text(p_value: float) -> str:
    return "< 0.001" if p_value < 0.001 else f"{p_value:.{2 if p_value >= 0.1 else 3}f}"


def candidate_label(candidate: Candidate) -> str:
    rotation = f" {candidate.rotation}°" if candidate.rotation else ""
    return FAMILIES[candidate.family].label + rotation + ", reversed" * candidate.swapped


def candidate_parameters(candidate: Candidate) -> str:
    names = (
        p.name.replace("degrees of freedom", "nu") for p in FAMILIES[candidate.family].parameters
    )
    return parameters_text(dict(zip(names, candidate.parameters, strict=True)))


def columns_table(fit: Fit) -> TextTable:
    table, criterion, rows = fit.measurements, fit.options.distribution_criterion, list[Row]()
    for index, (column, fitted) in enumerate(zip(table.columns, fit.columns, strict=False)):
        count, law = len(table.present(index)), fitted.law
        rival = next((other for other in fitted.laws if other is not law), None)
        behind = law and rival and rival.score(criterion, count) - law.score(criterion, count)
        rows.append(
            (
                in_unit(column.name, column.unit),
                f"{count:,}",
                DISTRIBUTIONS[fitted.distribution].label,
                parameters_text(fitted.parameters),
                p_text(law.p_value) if law else "",
                f"{DISTRIBUTIONS[rival.distribution].label} ({behind:+.1f})"
                if law and rival
                else "",
            )
        )
    header = (
        "Input",
        "Values",
        "Distribution",
        "Parameters",
        "Fit test p",
        f"Runner-up ({criterion.upper()})",
    )
    return TextTable("Distributions", header, rows)


def edges_table(fit: Fit) -> TextTable:
    criterion, rows = fit.options.criterion, list[Row]()
    for edge in fit.edges:
        chosen = edge.chosen
        rival = next((other for other in edge.candidates if other[:3] != chosen[:3]), None)
        own = next(other for other in edge.candidates if other[:3] == chosen[:3])
        behind = rival and rival.score(criterion, edge.rows) - own.score(criterion, edge.rows)
        rows.append(
            (
                str(len(edge.position.given) + 1),
                entry_label(place_entry(edge, fit.measurements.names)),
                candidate_label(chosen),
                candidate_parameters(chosen),
                f"{chosen.copula.tau:+.3f}" if chosen.parameters else "0",
                p_text(edge.p_value),
                f"{candidate_label(rival)} ({behind:+.1f})" if rival else "",
            )
        )
    header = (
        "Tree",
        "Pair",
        "Family",
        "Parameters",
        "Tau",
        "Independence p",
        f"Runner-up ({criterion.upper()})",
    )
    return TextTable("Vine", header, rows)


def associations_table(fit: Fit) -> TextTable:
    def text(measure: Measure) -> str:
        low, high = (round(end, 2) + 0.0 for end in measure.interval)
        return f"{round(measure.estimate, 2) + 0.0:.2f} ({low:.2f} to {high:.2f})"

    names = fit.measurements.names
    rows = [
        (f"{names[first]}, {names[second]}", *map(text, found[1:]))
        for (first, second), found in fit.associations().items()
    ]
    header = ("Pair", "Pearson", "Spearman", "Kendall", "Lower tail", "Upper tail")
    return TextTable("Correlations, with 95 % intervals", header, rows)


def tails_explained(rows: int) -> str:
    count = tail_rows(rows)
    return (
        f"A tail coefficient is the share of the first input's {count} lowest or highest rows that are "
        f"among the second's {count} most extreme too, in the direction of tau. Independence gives "
        f"{count / rows:.2f}, so a small one is no sign of tail dependence."
    )


def fit_text(fit: Fit, correlations: bool) -> str:
    tables = [
        columns_table(fit),
        edges_table(fit),
        *([associations_table(fit)] if correlations else []),
    ]
    blocks = [[fit_summary(fit)], *(table_lines(table) for table in tables if table.rows)]
    blocks += [[tails_explained(fit.rows)]] * (correlations and bool(fit.groups))
    blocks.append([f"Warning: {warning}" for warning in fit.warnings])
    return "\n\n".join("\n".join(block) for block in blocks if block)
