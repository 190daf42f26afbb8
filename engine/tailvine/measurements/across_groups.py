"""Holds a fit's pairs against the groups of the study that it is applied to."""

from collections.abc import Mapping, Sequence
from typing import Any

from tailvine.errors import InputError

Entry = dict[str, Any]


def within_groups(pairs: Sequence[Entry], groups: Sequence[Mapping[str, Any]]) -> list[Entry]:
    """Without what the groups say already. A pair that contradicts them raises an InputError."""
    homes = {name: index for index, own in enumerate(groups) for name in own.get("inputs", ())}
    kept = []
    for pair in pairs:
        first, second = pair["between"]
        home = homes.get(first)
        if home != homes.get(second):
            if not _allows_independence(pair):
                raise InputError(
                    f"The fit makes {first} and {second} dependent, but the study's groups say that "
                    "they are independent. If the data are right, put the two in one group. If the "
                    "groups are, fit the columns of one group at a time, or have the fit test each "
                    "pair for independence."
                )
            continue
        if (
            "tau_bounds" in pair
            and home is not None
            and groups[home].get("dependence") == "as_stated"
        ):
            raise InputError(
                f'{first} and {second} are in a group with dependence = "as_stated", which cannot '
                'have bounds on tau. Use the fitted vine, or set its dependence to "unknown".'
            )
        # No pair links the groups, so a condition on an input of another one changes nothing.
        given = [name for name in pair.get("given", ()) if homes.get(name) == home]
        kept.append(
            {k: given if k == "given" else v for k, v in pair.items() if k != "given" or given}
        )
    return kept


def _allows_independence(pair: Entry) -> bool:
    low, high = pair.get("tau_bounds", (1, 1))
    return pair.get("family") == "independent" or low <= 0 <= high
