"""Checks what a user wrote about a pair copula and completes it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from tailvine.copulas.families import FAMILIES
from tailvine.copulas.family import Family
from tailvine.errors import InputError, quoted, suggest

ROTATIONS = (0, 90, 180, 270)
MIRRORING_ROTATIONS = (90, 270)
# Closer than this to a bound, tau is that limit: the formulas divide by the distance.
_NEAR_BOUND = 1e-7


class Specification(NamedTuple):
    family: str
    parameters: tuple[float, ...]
    rotation: int
    tau: float


def mirrors(rotation: int, position: int) -> bool:
    """Whether the rotation mirrors the first variable (0) or the second (1)."""
    return rotation in (180, MIRRORING_ROTATIONS[position])


def find_family(name: str, key: str = "family") -> type[Family]:
    if name not in FAMILIES:
        raise InputError(f"There is no family {quoted(name)}. {suggest(name, FAMILIES)}", key)
    return FAMILIES[name]


def specify(
    name: str, tau: float | None, parameters: Sequence[float] | None, rotation: int | None
) -> Specification:
    family = find_family(name)
    if rotation is not None and rotation not in ROTATIONS:
        raise InputError(f"rotation must be 0, 90, 180 or 270, not {rotation}.", "rotation")
    if tau is not None and not -1 <= tau <= 1:
        raise InputError(f"tau must lie between -1 and 1, not {tau:g}.", "tau")
    if parameters is None and family.parameters:
        if not family.tunable:
            raise InputError(
                f"Tau alone does not fix a {name} pair. Give parameters = {_listed(family)}.",
                "parameters",
            )
        if tau is None:
            raise InputError(f"A {name} pair needs tau or parameters.", "tau")
        return _from_tau(family, float(tau), rotation)
    found = _from_parameters(family, tuple(map(float, parameters or ())), rotation or 0)
    if tau is not None and abs(tau - found.tau) > 1e-6:
        source = "Its parameters give" if family.parameters else "It has"
        raise InputError(
            f"tau = {tau:g} conflicts with this {name} pair. {source} tau = {found.tau:.7g}: "
            "leave one of the two out.",
            "tau",
        )
    return found


def _listed(family: type[Family]) -> str:
    return f"[{', '.join(parameter.name for parameter in family.parameters)}]"


def _from_tau(family: type[Family], tau: float, rotation: int | None) -> Specification:
    if abs(tau) > family.reach:
        raise InputError(
            f"{family.name} reaches no tau beyond ±{math.floor(1e4 * family.reach) / 1e4:g}, and "
            f"not {tau:g}. Weaken the pair, or choose another family.",
            "tau",
        )
    if rotation is None:
        rotation = 90 if tau < 0 and not family.radially_symmetric else 0
    mirrored = rotation in MIRRORING_ROTATIONS
    if (tau > 0 and mirrored) or (tau < 0 and not mirrored and not family.radially_symmetric):
        fitting = "0 or 180" if tau > 0 else "90 or 270"
        raise InputError(
            f"tau = {tau:g} conflicts with rotation {rotation}, which makes the dependence "
            f"{'negative' if mirrored else 'positive'}. Use rotation {fitting}, or leave it out.",
            "rotation",
        )
    if 1 - abs(tau) < _NEAR_BOUND:
        return _bound(tau)
    if family.radially_symmetric:
        rotation = 0
    values = family.values_for_tau(tau if family.radially_symmetric else abs(tau))
    return _unless_independent(Specification(family.name, values, rotation, tau))


def _from_parameters(
    family: type[Family], values: tuple[float, ...], rotation: int
) -> Specification:
    if len(values) != len(family.parameters):
        raise InputError(
            f"{family.name} takes parameters = {_listed(family)}, but {len(values)} were given.",
            "parameters",
        )
    for parameter, value in zip(family.parameters, values, strict=True):
        if not parameter.low <= value <= parameter.high:
            mend = (
                ""
                if family.radially_symmetric
                else " For negative dependence use rotation 90 or 270."
            )
            raise InputError(
                f"{parameter.name} of {family.name} must lie between {parameter.low:g} and "
                f"{parameter.high:g}, not {value:g}.{mend if value < 0 else ''}",
                "parameters",
            )
    family.check(*values)
    tau = family(*values).tau() * (-1 if rotation in MIRRORING_ROTATIONS else 1)
    if 1 - abs(tau) < _NEAR_BOUND:
        return _bound(tau)
    return _unless_independent(Specification(family.name, values, rotation, tau))


def _bound(tau: float) -> Specification:
    return Specification(
        "comonotone" if tau > 0 else "countermonotone", (), 0, math.copysign(1, tau)
    )


def _unless_independent(found: Specification) -> Specification:
    if FAMILIES[found.family].is_independent(found.tau):
        return Specification("independent", (), 0, 0.0)
    return found
