"""Runs the reference cases on this installation, and records each figure beside the expected one."""

import json
import re
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from tailvine import wording
from tailvine.errors import InputError, TailvineError, quoted
from tailvine.evidence.cases import CASES, Case, Check
from tailvine.log import LOG
from tailvine.places import data_folder
from tailvine.problem.context import Cancel
from tailvine.report.html import rendered
from tailvine.report.table import TextTable
from tailvine.results.result import Progress, Result
from tailvine.running import counted_run
from tailvine.storage.files import StrPath, replacing
from tailvine.storage.project import current_versions
from tailvine.study.study import Study


@dataclass(frozen=True)
class Qualification:
    """Each of `checks` has its `case`, `quantity`, `expected`, `tolerance`, `source`, `obtained` and `passed`.

    For a simulator's case, `covers` says what a pass shows and what it does not.
    """

    checks: tuple[dict[str, Any], ...]
    complete: bool
    finished: str
    seconds: float
    versions: dict[str, str]

    @property
    def passed(self) -> bool:
        return bool(self.checks) and all(check["passed"] for check in self.checks)

    @property
    def summary(self) -> str:
        count, failed = len(self.checks), sum(not check["passed"] for check in self.checks)
        if failed:
            return f"This installation fails {failed} of {count} checks. Do not rely on it; install it anew."
        if not self.complete:
            return f"Only {wording.counted(count, 'check')} ran, and none failed. This is no qualification."
        return f"This installation passes all {count} checks."

    def to_dict(self) -> dict[str, Any]:
        return {"passed": self.passed, "summary": self.summary, **asdict(self)}

    def table(self, with_sources: bool = True) -> TextTable:
        rows = [
            (
                check["case"],
                check["quantity"],
                wording.plain(
                    check["expected"],
                    12 if 0 < check["tolerance"] < 1e-9 * check["expected"] else 5,
                ),
                f"{'+' if check['or_lower'] else '±'}{wording.plain(check['tolerance'], 2)}",
                check["error"]
                or wording.plain(
                    check["obtained"],
                    12 if 0 < check["tolerance"] < 1e-9 * check["expected"] else 6,
                ),
                "pass" if check["passed"] else "FAIL",
                check["source"],
            )
            for check in self.checks
        ]
        header = ("Case", "Quantity", "Expected", "Tolerance", "Obtained", "Verdict", "Source")
        shown = None if with_sources else -1
        return TextTable("Checks", header[:shown], [row[:shown] for row in rows])

    def _coverage(self) -> list[str]:
        said = (f"{check['case']}: {check['covers']}" for check in self.checks if check["covers"])
        return list(dict.fromkeys(said))

    def save(self, path: StrPath | None = None) -> Path:
        """As HTML, or as JSON if the suffix says so. By default it goes to the data folder."""
        if path is None:
            path = data_folder() / f"qualification-{self.finished[:19].replace(':', '-')}.html"
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
        if Path(path).suffix.lower() == ".json":
            text = json.dumps(self.to_dict(), indent=2)
        else:
            text = rendered(
                "qualification",
                title="Qualification record",
                record=self,
                finished=wording.moment(self.finished),
                checks=self.table(),
                covered=self._coverage(),
            )
        with replacing(path) as stream:
            stream.write(text.encode())
        return Path(path)


def verify(
    progress: Callable[[Progress], None] | None = None,
    cancel: Cancel | None = None,
    *,
    only: Sequence[str] = (),
) -> Qualification:
    """With `only`, just the cases whose titles hold one of those words."""
    began, checks = time.monotonic(), list[dict[str, Any]]()
    # From the start of a word, so that "form" is not found in "uniforms".
    wanted = re.compile("|".join(rf"(?<!\w){re.escape(word)}" for word in only), re.IGNORECASE)
    cases = [case for case in CASES if wanted.search(case.title)]
    if not cases:
        raise InputError(
            f"No case has {quoted(only[0])} in its title. Leave it out to run them all."
        )
    complete = len(cases) == len(CASES)
    for done, case in enumerate(cases):
        if progress:
            progress(Progress(case.title, done / len(cases), None))
        result = _result(case, cancel)
        if result.status == "stopped":
            complete = False
            break
        checks += [_checked(case, check, result) for check in case.checks]
    finished = datetime.now(UTC).isoformat(timespec="seconds")
    record = Qualification(
        tuple(checks), complete, finished, round(time.monotonic() - began, 1), current_versions()
    )
    LOG.info("Verified: %s", record.summary)
    return record


def _result(case: Case, cancel: Cancel | None) -> Result:
    """Without an analysis of its own, a case runs its example's greedy search."""
    try:
        data = case.study()
        data |= {"analyses": [{"name": "case", **case.analysis}]} if case.analysis else {}
        name = "case" if case.analysis else "greedy"
        return counted_run(Study(data), name, cancel=cancel, trust=True, fresh=True)[0]
    except (TailvineError, ImportError, OSError) as error:
        LOG.exception("The case %r could not be run", case.title)
        return Result(status="failed", summary=str(error))


def _checked(case: Case, check: Check, result: Result) -> dict[str, Any]:
    obtained = check.read(result) if result.status == "ok" else None
    miss = None if obtained is None else obtained - check.expected
    return {
        "case": case.title,
        "quantity": check.quantity,
        "expected": check.expected,
        "tolerance": check.tolerance,
        "or_lower": check.or_lower,
        "source": check.source,
        "covers": case.covers,
        "obtained": obtained,
        "error": result.summary if obtained is None else "",
        "passed": miss is not None
        and bool((miss if check.or_lower else abs(miss)) <= check.tolerance),
    }
