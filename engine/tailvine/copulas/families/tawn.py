"""Tawn's asymmetric extreme-value copulas. With x = -log u1 and y = -log u2,

-log C = (1 - psi1) x + (1 - psi2) y + ((psi1 x)^theta + (psi2 y)^theta)^(1/theta).
"""

import math
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from scipy import special

from tailvine.copulas.argument import Argument
from tailvine.copulas.families.gumbel import log_growth, log_norm
from tailvine.copulas.family import Family, Parameter, Values
from tailvine.copulas.kendall import parameter_for_tau
from tailvine.numerics.arrays import Floats
from tailvine.numerics.logarithms import (
    log_add,
    log_complement,
    log_expm1_exp,
    log_or_minus_infinity,
    log_softplus,
)
from tailvine.numerics.scores import from_loglog, to_loglog

_THETA = Parameter("theta", 1.0, 200.0)
_PSI1 = Parameter("psi1", 0.0, 1.0)
_PSI2 = Parameter("psi2", 0.0, 1.0)
# With a small psi and a large theta the density is a thin ridge, which can run through any few points.
_FIT_THETA, _FIT_PSI = (1 + 1e-6, 60.0), (0.05, 1.0)
_STEP = 0.25
_LOGITS = np.arange(-36, 36 + _STEP, _STEP)


def _rough_theta(tau: float, psi1: float, psi2: float) -> float:
    most = psi1 * psi2 / (psi1 + psi2 - psi1 * psi2)
    return 1 + tau / max(most - tau, 0.01) * math.sqrt(most)


class Tawn(Family):
    name = "tawn"
    label = "Tawn"
    parameters: ClassVar[tuple[Parameter, ...]] = (_THETA, _PSI1, _PSI2)
    tunable = False
    fit_box: ClassVar[tuple[tuple[float, float], ...]] = (_FIT_THETA, _FIT_PSI, _FIT_PSI)

    def __init__(self, *values: float) -> None:
        self.theta, self.psi1, self.psi2 = self._all_three(*values)

    @classmethod
    def _all_three(cls, *values: float) -> Values:
        return values

    @classmethod
    def values_for_tau(cls, tau: float) -> Values:
        psis = [round(0.7 + 0.3 * tau, 2)] * (len(cls.parameters) - 1)
        return parameter_for_tau(lambda theta: cls(theta, *psis).tau(), tau, 1.0, 200.0), *psis

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        wide, narrow = 0.8 + 0.2 * tau, 0.3 + 0.7 * tau
        shapes = [(wide, wide), (narrow, 1.0), (1.0, narrow)]
        return [(_rough_theta(tau, *psis), *psis) for psis in shapes]

    def transposed(self) -> Family:
        return Tawn(self.theta, self.psi2, self.psi1)

    def tau(self) -> float:
        """The integral over Pickands' function, in the logit of the second term's share of the norm."""
        theta, psi1, psi2 = self.theta, self.psi1, self.psi2
        if psi1 * psi2 == 0:
            return 0.0
        shares = special.expit(-_LOGITS), special.expit(_LOGITS)
        a, b = (share ** (1 / theta) for share in shares)
        pickands = 1 + a * (1 / psi1 - 1) + b * (1 / psi2 - 1)
        return (1 - 1 / theta) * _STEP * float(np.sum(shares[0] * shares[1] / pickands))

    def log_density(self, first: Argument, second: Argument) -> Floats:
        theta, psi1, psi2 = self.theta, self.psi1, self.psi2
        log_a, log_b = math.log(psi1) + first.loglog, math.log(psi2) + second.loglog
        log_s = log_norm(log_a, log_b, theta)
        one, other = (theta - 1) * (log_a - log_s), (theta - 1) * (log_b - log_s)
        slopes = sum(
            power if psi == 1 else np.log(1 - psi + psi * np.exp(power))
            for psi, power in ((psi1, one), (psi2, other))
        )
        bend = log_or_minus_infinity((theta - 1) * psi1 * psi2) + one + other - log_s
        return log_add(slopes, bend) - psi1 * first.log - psi2 * second.log - np.exp(log_s)

    def h1(self, z1: Floats, z2: Floats) -> Floats:
        """With r = log(norm / (psi1 x)), -log h1 is a sum of three positive terms."""
        theta, psi1, psi2 = self.theta, self.psi1, self.psi2
        log_a, log_y = math.log(psi1) + to_loglog(z1), to_loglog(z2)
        log_r = log_growth(log_a, math.log(psi2) + log_y, theta)
        # -log(1 - psi1 + psi1 exp(-(theta - 1) r))
        slope = math.log(theta - 1) + log_r
        if psi1 < 1:
            kept = np.log(1 - psi1 + psi1 * np.exp(-np.exp(slope)))
            slope = log_softplus(math.log(psi1) + log_complement(slope) - kept)
        loglog = log_add(log_a + log_expm1_exp(log_r), slope)
        return from_loglog(loglog if psi2 == 1 else log_add(loglog, math.log1p(-psi2) + log_y))

    def tail(self, first_high: bool, second_high: bool) -> float:
        psis = np.array([self.psi1, self.psi2])
        norm = psis.max() * np.linalg.norm(psis / psis.max(), self.theta)
        return float(psis.sum() - norm) if first_high and second_high else 0.0


class Tawn1(Tawn):
    name = "tawn1"
    label = "Tawn 1"
    parameters: ClassVar[tuple[Parameter, ...]] = (_THETA, _PSI2)
    fit_box: ClassVar[tuple[tuple[float, float], ...]] = (_FIT_THETA, _FIT_PSI)

    @classmethod
    def _all_three(cls, *values: float) -> Values:
        return values[0], 1.0, values[1]

    @classmethod
    def fit_starts(cls, tau: float) -> Sequence[Values]:
        return [(_rough_theta(tau, 1.0, psi := 0.5 + 0.5 * tau), psi)]


class Tawn2(Tawn1):
    name = "tawn2"
    label = "Tawn 2"
    parameters = (_THETA, _PSI1)

    @classmethod
    def _all_three(cls, *values: float) -> Values:
        return values[0], values[1], 1.0
