"""What the presentations of all searches share: the measure, the limit, and the checks."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from tailvine import wording
from tailvine.joint.entries import Entry, entry_family, entry_label
from tailvine.problem.problem import Problem
from tailvine.report.parts.standing import allowed_name
from tailvine.report.presentation import Presentation
from tailvine.report.table import Row, TextTable, in_unit, with_interval
from tailvine.results.searches import Explored, FoundVine, Pushed
from tailvine.wording import Interval

Found = TypeVar("Found", bound=Explored)

_ROLES = {"stated": "stated", "found": "found", "holding": "keeps a statement true"}


class ExploredPresentation(Presentation[Found]):
    """A subclass writes `finding`, and this says what it rests on."""

    def sentence(self, problem: Problem) -> str:
        finding = self.finding(problem)
        return (
            f"On a surrogate: {finding[0].lower()}{finding[1:]}"
            if self.result.surrogate
            else finding
        )

    def finding(self, problem: Problem) -> str:
        raise NotImplementedError

    @property
    def measure(self) -> str:
        return self.result.measure

    @property
    def of_probability(self) -> bool:
        return self.measure == "failure_probability"

    @property
    def figure_name(self) -> str:
        if not isinstance(result := self.result, Pushed):
            return "failure probability"
        return wording.measure_name(self.measure, result.quantile, result.beyond == "above")

    @property
    def figure_unit(self) -> str:
        return "" if self.of_probability else self.unit

    @property
    def figure_header(self) -> Row:
        return in_unit(self.figure_name.capitalize(), self.figure_unit), "95 % interval"

    @property
    def figure_limit(self) -> float | None:
        """The most that a probability may be, or else the output's threshold."""
        if self.of_probability:
            return self.result.allowed_probability if isinstance(self.result, Pushed) else None
        return self.limit.threshold if self.limit else None

    @property
    def limit_name(self) -> str:
        limit = self.figure_limit or 0
        if self.of_probability:
            return allowed_name(limit)
        return f"the limit of {wording.with_unit(wording.plain(limit), self.unit)}"

    def digits(
        self, estimate: float | None, interval: Interval | None, *others: Interval | None
    ) -> str:
        """Figures of the output that are read together share their digits; probabilities have their own."""
        if not self.of_probability:
            interval = max(
                filter(None, (interval, *others)), key=lambda own: own[1] - own[0], default=None
            )
        elif not estimate and interval and interval[1]:
            return f"below {wording.upper_end(interval)}"
        return wording.number(estimate, interval)

    def amount(
        self, estimate: float | None, interval: Interval | None, *others: Interval | None
    ) -> str:
        """The `digits` with their unit."""
        return wording.with_unit(self.digits(estimate, interval, *others), self.figure_unit)

    def check_tables(self) -> Iterator[TextTable]:
        if check := self.result.confirmation:
            agree = "yes" if check.agrees else "no"
            row = (
                wording.number(check.expected),
                *with_interval(check.estimate, check.interval),
                agree,
            )
            header = ("By the search", "By auto", "95 % interval", "They agree")
            yield TextTable("The probability of this tail, checked", header, [row])
        if fit := self.result.surrogate:
            error = "not measured" if fit.error is None else wording.plain(fit.error, 2)
            kind = in_unit(
                "Error at the worst case" if fit.errors else "Leave-one-out error", self.unit
            )
            row = (str(fit.runs_fitted), str(fit.degree), str(fit.terms), error)
            yield TextTable("The surrogate", ("Runs fitted", "Degree", "Terms", kind), [row])


def tau_text(entry: Entry) -> str:
    is_cut = entry.get("ordered") and abs(entry["tau"]) < 1
    return f"{round(entry['tau'], 3):+g}" + " before the cut" * bool(is_cut)


def conditional_note(pairs: Iterable[Entry]) -> str:
    conditional = any("given" in pair for pair in pairs)
    return " (the tau of a, b | c is given c; the tau matrix has the overall one)" * conditional


def pairs_table(vine: FoundVine, title: str, listed_above: bool = False) -> TextTable:
    """Without the found pairs, if those are `listed_above`."""
    rows: list[Row] = [
        (entry_label(pair), entry_family(pair), tau_text(pair), _ROLES[role])
        for pair, role in zip(vine.pairs, vine.pair_roles, strict=True)
        if not (listed_above and role == "found")
    ]
    title = "Other dependent pairs" if listed_above else title + conditional_note(vine.pairs)
    return TextTable(title, ("Pair", "Family", "Tau", "Role"), rows)
