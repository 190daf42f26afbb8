"""What a reader of a fit must know before trusting it."""

import math
from collections.abc import Sequence

import numpy as np

from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.marginals.sample import varies
from tailvine.measurements.columns import REJECTED_BELOW, ColumnFit
from tailvine.measurements.groups import FEWEST_JOINT_ROWS, Group
from tailvine.measurements.measurements import Measurements
from tailvine.measurements.options import FitOptions
from tailvine.measurements.scarce_data import coarse_columns, trees_for
from tailvine.numerics.arrays import Floats
from tailvine.vines.fitting.sequential import FittedEdge
from tailvine.wording import counted, plain

_FEW_VALUES, _ROWS_FOR_A_COLUMN = 30, 5
_MOST_LISTED = 8
# Ties change nothing unless two values are equal with at least this chance.
_NOTABLE_TIES = 0.01
_SIGNIFICANT, _FEW_BY_CHANCE = 0.05, 2


def listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_LISTED
    return ", ".join(names[:_MOST_LISTED]) + (f" and {more} more" if more > 0 else "")


def column_remarks(name: str, values: Floats, fitted: ColumnFit) -> list[str]:
    if fitted.distribution == "constant":
        seen = "has one value only" if len(values) == 1 else "is constant"
        return [f"{name} {seen}, so it is fixed at {plain(values[0])} and left out of the vine."]
    if (law := fitted.law) is None:
        why = "No family fits {0}, so it is" if fitted.none_fits else "{0} is"
        return [
            f"{why.format(name)} kernel-smoothed. That says nothing of values below "
            f"{plain(values.min(), 4)} or above {plain(values.max(), 4)}."
        ]
    label, sentences = DISTRIBUTIONS[law.distribution].label, []
    if law.p_value < REJECTED_BELOW:
        sentences.append(
            f"The test rejects {label} for {name}. Look at its Q-Q plot, or choose another."
        )
    ends = [
        f"{side} {plain(end, 4)}"
        for side, end in zip(("below", "above"), fitted.marginal.support, strict=True)
        if end and math.isfinite(end)
    ]
    if ends:
        sentences.append(
            f"As {label}, {name} can never be {' or '.join(ends)}. Data cannot prove such a bound: "
            "keep it only if you know of one."
        )
    return sentences


def vine_remarks(
    table: Measurements,
    options: FitOptions,
    groups: Sequence[Group],
    edges: Sequence[FittedEdge],
    complete: bool,
) -> list[str]:
    names, columns = table.names, [table.present(i) for i in range(len(table.names))]
    varying = [i for i, values in enumerate(columns) if varies(values)]
    sentences = (
        [] if complete else ["The fit was stopped. The pairs that it did not reach are unstated."]
    )
    if few := [names[i] for i in varying if len(columns[i]) < _FEW_VALUES]:
        sentences.append(
            f"Fewer than {_FEW_VALUES} values cannot tell distributions apart, least of all in "
            f"their tails: {listed(few)}."
        )
    if tied := [i for i in varying if _chance_of_a_tie(columns[i]) > _NOTABLE_TIES]:
        sentences.append(
            f"There are many ties (equal values) in {listed([names[i] for i in tied])}. Tied values "
            "share their mean rank, which blurs the dependence and hides its tails."
        )
    grouped = {column for group in groups for column in group.columns}
    alone = [names[i] for i in varying if i not in grouped and names[i] not in options.apart]
    if len(varying) > 1 and (alone or len(groups) > 1):
        parts = [listed([names[c] for c in group.columns]) for group in groups] + alone
        sentences.append(
            f"These share fewer than {FEWEST_JOINT_ROWS} rows, so nothing is known of the dependence "
            f"between them, and a search treats it as free: {'; '.join(parts[:_MOST_LISTED])}."
        )
    for group in groups:
        sentences += _group_remarks(table, options, group)
    doubtful = sum(e.chosen.score("bic", e.rows) > 0 and e.p_value > _SIGNIFICANT for e in edges)
    if doubtful > _FEW_BY_CHANCE:
        sentences.append(
            f"{doubtful} of the dependent pairs are so weak that they may be chance. BIC, or the "
            "independence test, gives a plainer vine."
        )
    places = {(frozenset(e.position[:2]), frozenset(e.position.given)) for e in edges}
    for choice in options.chosen_pairs if complete else ():
        place = tuple(frozenset(map(names.index, own)) for own in (choice.between, choice.given))
        if place not in places:
            sentences.append(
                f"The vine has no edge ({', '.join(choice.between)}) given those inputs, so the "
                f"{choice.family} chosen for it is not used."
            )
    return sentences


def _chance_of_a_tie(values: Floats) -> float:
    counts = np.unique(values, return_counts=True)[1]
    return float(counts @ (counts - 1)) / (len(values) * (len(values) - 1))


def _group_remarks(table: Measurements, options: FitOptions, group: Group) -> list[str]:
    names, size = table.names, len(group.variables)
    sentences = [
        f"{names[follower]} {'rises' if sign > 0 else 'falls'} as {names[leader]} rises in every "
        f"row, so the two are tied (tau {sign:+d}) and count as one."
        for leader, follower, sign in group.ties
    ]
    if size > 1 and group.rows < max(_FEW_VALUES, _ROWS_FOR_A_COLUMN * size):
        cut = options.truncation is None and trees_for(options, group) < size - 1
        sentences.append(
            f"{counted(group.rows, 'row')} are too few for {size} columns: the data cannot carry a "
            f"vine, and much of what it shows is chance. {'Only the first tree was fitted. ' * cut}"
            "Search within bounds on tau instead."
        )
    elif coarse := coarse_columns(group.values(table)):
        sentences.append(
            f"With so few different values in {listed([names[c] for c in sorted(coarse)])}, their "
            "pairs take one-parameter families only, and must pass the independence test."
        )
    counts = {names[column]: len(table.present(column)) for column in group.columns}
    if group.rows < max(counts.values()):
        shortest = min(counts, key=lambda name: counts[name])
        sentences.append(
            f"The vine uses the {group.rows:,} rows that have all of {listed(list(counts))}, and takes "
            f"each row as measured together. If a column such as {shortest} was not, list it as apart."
        )
    return sentences
