"""The report of a project, as one HTML page."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from tailvine import wording
from tailvine.errors import InputError, quoted
from tailvine.joint.stated import caveats
from tailvine.numerics.frozen import thawed
from tailvine.problem.problem import Problem
from tailvine.report import study_tables
from tailvine.report.html import rendered
from tailvine.report.measured import measurement_sentences
from tailvine.report.presentation import output_unit
from tailvine.report.registry import present
from tailvine.report.text import implied_tau_tables, out_of_date_sentence
from tailvine.storage.checksums import predates_checksums, run_checksum, study_checksum
from tailvine.storage.project import Project, Run, current_versions
from tailvine.study.review import Review


class Illustration(NamedTuple):
    """`source` is a data URL. The size is in CSS pixels."""

    caption: str
    source: str
    width: int
    height: int


def checked_review(project: Project) -> Review:
    if not project.runs:
        raise InputError("The project holds no results to report. Run an analysis first.")
    review = Review(thawed(project.study))
    if wrong := [own for own in review.mistakes if own.section != "analyses"]:
        raise InputError(f"The study is unfinished, so it cannot be reported. {wrong[0]}")
    return review


def out_of_date_warnings(project: Project) -> list[str]:
    """A sentence for each analysis that a report would show by a run of another study."""
    return [
        f"No run of {quoted(name)} matches the study. {out_of_date_sentence(changes)}"
        for name, run in project.reported_runs.items()
        if (changes := project.changes_since(run))
    ]


def report_html(
    project: Project,
    stated: Sequence[Illustration],
    figures_of: Callable[[Run], Sequence[Illustration]],
    for_print: bool = False,
) -> str:
    """`stated` shows the stated dependence."""
    review, study = checked_review(project), project.study
    assert review.problem is not None and review.stated is not None
    assumptions = [
        *_statement_sentences(review.problem),
        *review.problem.assumptions,
        *caveats(review.all_statements, review.stated, review.names),
    ]
    runs = project.reported_runs
    return rendered(
        "report",
        title=study.get("title") or "Untitled study",
        description=study.get("description", ""),
        for_print=for_print,
        written=datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        analyses=[_analysis(project, run, figures_of(run)) for run in runs.values()],
        not_run=[own["name"] for own in study.get("analyses", ()) if own["name"] not in runs],
        other_runs=len(project.runs) - len(runs),
        formula=study.get("model", {}).get("formula", "").strip(),
        limit=_limit_sentence(study),
        surrogate=_surrogate_sentence(study),
        model_tables=study_tables.model_tables(study),
        input_tables=study_tables.input_tables(study, review),
        group_table=study_tables.group_table(review.problem),
        dependence_tables=study_tables.dependence_tables(study),
        stated_figures=stated,
        assumptions=assumptions,
        measurements=list(measurement_sentences(project)),
        checksum=study_checksum(study),
        versions=_versions(current_versions()),
    )


def _analysis(project: Project, run: Run, figures: Sequence[Illustration]) -> dict[str, Any]:
    result, changes, shown = run.result, project.changes_since(run), present(run)
    review = Review(thawed(run.study))
    index = next((i for i, own in review.analyses.items() if own.name == run.analysis), -1)
    analysis = review.analyses.get(index)
    flags = (
        [f"{out_of_date_sentence(changes)} It is no result of the study described here."]
        if changes
        else []
    )
    flags += {
        "stopped": ["The analysis was stopped before its end."],
        "failed": ["The analysis failed."],
    }.get(result.status, [])
    tables = [*shown.all_tables(), *implied_tau_tables(shown)]
    if analysis:
        tables.append(study_tables.settings_table(analysis, review.problems.get(index)))
    return {
        "name": run.analysis,
        "method": analysis.method.label if analysis else result.method,
        "about": analysis.method.description if analysis else "",
        "output": _limit_sentence(shown.study) if analysis and analysis.output else "",
        "summary": result.summary,
        "tone": shown.tone,
        "banner": shown.banner(),
        "surrogate": _surrogate_sentence(run.study),
        "predates_checksums": predates_checksums(run),
        "flags": flags,
        "warnings": shown.warnings,
        "figures": figures,
        "tables": tables,
        "closing": shown.closing_lines(),
        "record": [
            ("Finished", wording.moment(run.finished)),
            ("Seed", str(result.seed)),
            ("Run with", _versions(run.versions)),
            ("Its study", study_checksum(run.study)),
            ("Its result", run_checksum(run)),
        ],
    }


def _limit_sentence(study: Mapping[str, Any]) -> str:
    name, unit, limit = study.get("model", {}).get("output"), output_unit(study), study.get("limit")
    output = f"The output is {name}{f', in {unit}' * bool(unit)}. " if name else ""
    if not limit:
        return f"{output}No limit is stated."
    threshold = wording.with_unit(wording.plain(float(limit["threshold"])), unit)
    required = (text := study_tables.requirement_text(limit)) and f" It must have {text}."
    return (
        f"{output}The design fails {study_tables.FAILURES[limit['failure']]} {threshold}.{required}"
    )


def _statement_sentences(problem: Problem) -> Iterator[str]:
    """The engineer's own statements that every figure rests on."""
    if problem.groups:
        yield "Each group of section 2.3, as a whole, is independent of all the others. That is stated, not tested."
    if problem.worse:
        yield (
            f"The model is stated to be monotone in {wording.listed([problem.names[i] for i in problem.worse])}, "
            "in the direction that section 2.2 gives."
        )


def _surrogate_sentence(study: Mapping[str, Any]) -> str:
    surrogate = study.get("model", {}).get("surrogate")
    if not surrogate:
        return ""
    return f"A polynomial surrogate, fitted to {surrogate['runs']:,} runs, stands in for the model."


def _versions(versions: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {version}" for name, version in versions.items())
