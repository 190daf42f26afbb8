"""Runs a stored analysis again, on the study and the seed that it had, and compares."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal

import numpy as np

from tailvine import wording
from tailvine.analyses.registry import typed
from tailvine.errors import AnalysisError, InputError
from tailvine.numerics.threads import one_blas_thread
from tailvine.problem.context import Cancel
from tailvine.report.text import out_of_date_sentence
from tailvine.results.certificate import Certificate
from tailvine.results.result import Progress, Result
from tailvine.results.searches import Answered
from tailvine.running import counted_run
from tailvine.storage.project import Project, Run, current_versions
from tailvine.study.model import kind_of
from tailvine.study.simulating import simulating
from tailvine.study.study import Study, problem_of
from tailvine.worst_case.bounds.checker.check import checked_figure, claim_of
from tailvine.worst_case.bounds.checker.claim import InvalidCertificate

_MOST_LISTED = 20
_ROUNDING = 1e-9

Verdict = Literal["identical", "differs", "skipped"]


@dataclass(frozen=True)
class Replay:
    """`differences` has the `key`, and the `stored` and `obtained` value, of the first that differ.

    `simulator_runs` counts those made anew. It is None where no simulator was needed.
    """

    analysis: str
    verdict: Verdict
    summary: str
    differences: tuple[dict[str, Any], ...] = ()
    simulator_runs: int | None = None


def replay(
    stored: Run,
    progress: Callable[[Progress], None] | None = None,
    cancel: Cancel | None = None,
    *,
    workers: int | None = None,
    trust: bool = False,
    scheduler: str | None = None,
    fresh: bool = False,
) -> Replay:
    """With `fresh`, a simulator makes every run anew, and its store is neither read nor changed."""
    name, then = stored.analysis, stored.result
    if then.status == "stopped":
        return Replay(name, "skipped", "It was stopped at a moment that cannot be repeated.")
    try:
        study = Study(stored.study)
    except InputError as error:
        return Replay(name, "differs", f"Its study cannot be run. {error}")
    now, made = counted_run(
        study,
        name,
        progress,
        cancel,
        seed=then.seed,
        workers=workers,
        trust=trust,
        scheduler=scheduler,
        fresh=fresh,
    )
    if now.status == "stopped":
        return Replay(name, "skipped", "The replay was stopped.", (), made)
    found = [*_differences(then.to_dict(), now.to_dict(), ""), *_array_differences(then, now)]
    found.sort(key=_is_rounding)
    is_reworded = {own["key"] for own in found} == {"summary"} and _is_of_another_release(stored)
    found *= not is_reworded
    proof, holds = _about_the_proof(study, name, then, workers, scheduler)
    if found:
        sentences = [_about_estimates(then, now), *_about_the_rest(found), _about_versions(stored)]
    elif then.status == "failed":
        sentences = ["The analysis had failed, and failed again in the same way. It has no result."]
    else:
        sentences = ["Every stored figure was obtained again, to the last digit."]
    if is_reworded:
        sentences.append(f"This release words it differently: {now.summary}")
    if not holds:
        found.insert(
            0, {"key": "certificate", "stored": then.details.get("proven"), "obtained": None}
        )
        sentences = sentences * (len(found) > 1)
    summary = " ".join(
        [*proof * (not holds), *sentences, *proof * holds, *_about_the_simulator(made, fresh)]
    )
    verdict: Verdict = "differs" if found else "identical"
    return Replay(name, verdict, summary, tuple(found[:_MOST_LISTED]), made)


def _is_of_another_release(stored: Run) -> bool:
    return stored.versions.get("tailvine") != current_versions()["tailvine"]


def _about_the_proof(
    study: Study, name: str, stored: Result, workers: int | None, scheduler: str | None
) -> tuple[list[str], bool]:
    """Has the checker alone compute the bound from the stored certificate, and says whether it stands."""
    result = typed(stored)
    if not isinstance(result, Answered) or result.proven is None:
        return [], True
    sign, level = 1.0 if result.worst == "lowest" else -1.0, result.quantile or 0.0
    try:
        with (
            one_blas_thread(),
            simulating(problem_of(study, name), workers, scheduler, False) as problem,
        ):
            limit = (
                problem.limit.threshold
                if problem.limit and result.quantile is None
                else result.proven
            )
            claim = claim_of(problem, sign, limit, problem.model.evaluate, lambda: None)
            certificate = result.certificate or Certificate(reach=1.0)
            figure = checked_figure(
                claim, certificate, result.measure, level if sign > 0 else 1 - level
            )
    except (InvalidCertificate, AnalysisError) as error:
        return [f"The stored proof does not stand: {error}."], False
    if (figure - result.proven) * (1 if result.quantile is None else -sign) > _ROUNDING * abs(
        figure
    ):
        return [
            f"The stored proof does not stand: its certificate proves only {wording.plain(figure)}."
        ], False
    return ["The checker confirmed the proof from its stored certificate."], True


def in_its_project(own: Replay, project: Project) -> str:
    """The summary, and whether it still speaks of the project's study."""
    changes = project.changes_since(project.reported_runs[own.analysis])
    if not changes:
        return own.summary
    return f"{out_of_date_sentence(changes)} This says nothing of the present study. {own.summary}"


def runs_code(stored: Run) -> bool:
    model = stored.study.get("model", {})
    return (
        kind_of(model) != "formula"
        and "surrogate" not in model
        and stored.result.status != "stopped"
    )


def _differences(stored: Any, obtained: Any, key: str) -> Iterator[dict[str, Any]]:
    """A key that a later release adds is no difference."""
    if isinstance(stored, dict) and isinstance(obtained, dict):
        for name, value in stored.items():
            yield from _differences(value, obtained.get(name), f"{key}.{name}".lstrip("."))
    elif isinstance(stored, list) and isinstance(obtained, list) and len(stored) == len(obtained):
        for index, both in enumerate(zip(stored, obtained, strict=True)):
            yield from _differences(*both, f"{key}[{index}]")
    elif stored != obtained:
        yield {"key": key, "stored": stored, "obtained": obtained}


def _array_differences(then: Result, now: Result) -> Iterator[dict[str, Any]]:
    for name, stored in then.arrays.items():
        obtained = now.arrays.get(name, np.zeros(0))
        if stored.shape != obtained.shape:
            yield {
                "key": f"the shape of the plot {name}",
                "stored": str(stored.shape),
                "obtained": str(obtained.shape),
            }
            continue
        same = (stored == obtained) | (np.isnan(stored) & np.isnan(obtained))
        if not same.all():
            with np.errstate(invalid="ignore"):
                shares = np.abs(stored - obtained) / np.maximum(np.abs(stored), np.abs(obtained))
            at = np.argmax(np.where(same, -1, np.nan_to_num(shares, nan=np.inf)))
            both = [
                float(v) if math.isfinite(v) else None for v in (stored.flat[at], obtained.flat[at])
            ]
            yield {"key": f"the plot {name}", "stored": both[0], "obtained": both[1]}


def _about_estimates(then: Result, now: Result) -> str:
    if then.estimate == now.estimate:
        return "The estimate is the same."
    if then.estimate is None or now.estimate is None:
        return f"It was: {then.summary} It is now: {now.summary}"
    change = _relative(then.estimate, now.estimate)
    digits = min(3 + math.ceil(-math.log10(min(change, 1))), 17)
    before, after = (wording.plain(own, digits) for own in (then.estimate, now.estimate))
    sentence = f"The estimate was {before} and is now {after}"
    if change < 0.2:
        sentence += f", a relative difference of {wording.plain(change, 1)}"
    elif then.estimate and (ratio := now.estimate / then.estimate) > 0:
        sentence += f", {wording.plain(ratio, 3)} times as much"
    if then.interval is None:
        return f"{sentence}."
    side = "within" if then.interval[0] <= now.estimate <= then.interval[1] else "outside"
    return f"{sentence}, {side} the stored interval."


def _relative(one: float, other: float) -> float:
    return abs(one - other) / max(abs(one), abs(other))


def _is_rounding(difference: dict[str, Any]) -> bool:
    both = difference["stored"], difference["obtained"]
    return all(isinstance(own, float) for own in both) and _relative(*both) < _ROUNDING


def _about_the_rest(found: list[dict[str, Any]]) -> Iterator[str]:
    """`found` has the differences by rounding last."""
    for is_rounding, group in groupby(found, _is_rounding):
        keys = dict.fromkeys(own["key"].split("[")[0].split(".")[0] for own in group)
        kind = "Differences beyond the ninth digit only" if is_rounding else "Differences"
        yield f"{kind} are in: {', '.join(keys)}."


def _about_the_simulator(made: int | None, fresh: bool) -> Iterator[str]:
    if made is None:
        return
    runs = wording.counted(made, "run")
    if fresh:
        yield f"The simulator made {runs} anew, and no stored run was used."
    elif made:
        yield f"The simulator made {runs} anew; any others came from its store."
    else:
        yield "The simulator was not run: its values came from its store. A fresh replay checks it too."


def _about_versions(stored: Run) -> str:
    changed = [
        f"{name} {stored.versions.get(name, 'unknown')}, now {version}"
        for name, version in current_versions().items()
        if stored.versions.get(name) != version
    ]
    if changed:
        return f"It was run with {'; '.join(changed)}."
    return (
        "The versions are the same: the build, the processor or a simulator differs, "
        "or the stored result is not genuine."
    )
