"""Generated systems of failure modes in series, each on inputs of its own, so that the probability is known."""

from typing import NamedTuple

import numpy as np
from scipy import special

from support.studies import study_data
from tailvine import Study

KINDS = ("plane", "curved", "parallel", "band", "step")


class Mode(NamedTuple):
    """The `margin` is a formula in the standard scores {0}, {1}, ... of its inputs."""

    margin: str
    inputs: int
    probability: float


def mode_of(kind, probability, rng):
    beta, count = -special.ndtri(probability), int(rng.integers(1, 4))
    signs = rng.choice(["+", "-"], 4)
    plane = f"({' '.join(f'{signs[i]} {{{i}}}' for i in range(count))}) / {count**0.5}"
    if kind == "plane":
        return Mode(f"{beta} - {plane}", count, probability)
    if kind == "curved":
        return Mode(f"{np.exp(beta / 2)} - exp({plane} / 2)", count, probability)
    if kind == "step":
        return Mode(f"where({plane} > {beta}, -1, 1)", count, probability)
    if kind == "band":
        near = beta - rng.uniform(0.2, 0.4)
        far = -special.ndtri(special.ndtr(-near) - probability)
        margin = f"where(abs({plane} - {(near + far) / 2}) < {(far - near) / 2}, -1, 1)"
        return Mode(margin, count, probability)
    each = -special.ndtri(probability ** (1 / (count + 1)))
    parts = ", ".join(f"{each} {signs[i]} {{{i}}}" for i in range(count + 1))
    return Mode(f"max({parts})", count + 1, probability)


def generated(seed):
    """A smooth mode that the output leads to, and one or two likelier ones of any kind."""
    rng = np.random.default_rng(seed)
    kinds = [KINDS[-1 - seed % len(KINDS)], *rng.choice(KINDS, rng.integers(2))]
    others = [mode_of(kind, 10 ** rng.uniform(-4.7, -3.7), rng) for kind in kinds]
    return [mode_of("plane", 10 ** rng.uniform(-6, -5), rng), *others]


def probability_of(modes):
    return 1 - np.prod([1 - mode.probability for mode in modes])


def system(modes, scale=1.0, unit=1.0, reverse=False, black_box=False):
    """`scale` multiplies the first mode's margin, and `unit` the values of the last input."""
    total = sum(mode.inputs for mode in modes)
    units = [1.0] * (total - 1) + [unit]
    inputs = [
        {"name": f"x{i}", "distribution": "normal", "mean": 10 * own, "std": own}
        for i, own in enumerate(units)
    ]
    scores = iter(f"(x{i} / {own} - 10)" for i, own in enumerate(units))
    first, *rest = (m.margin.format(*[next(scores) for _ in range(m.inputs)]) for m in modes)
    formula = f"min({scale} * ({first}), {', '.join(rest)})"
    data = study_data(formula, inputs[::-1] if reverse else inputs, limit=("<=", 0))
    return as_black_box(Study(data)) if black_box else Study(data)


def as_black_box(study):
    """The same formula as a Python function, whose branches no method can read."""
    data = study.to_dict()
    source = (
        "from functools import reduce\n"
        "from numpy import abs, exp, maximum, minimum, where\n"
        "min = lambda *parts: reduce(minimum, parts)\n"
        "max = lambda *parts: reduce(maximum, parts)\n"
        f"def f({', '.join(own['name'] for own in data['inputs'])}):\n"
        f"    return {data['model']['formula']}\n"
    )
    model = {"python": "model.py:f", "vectorized": True}
    return Study(data | {"model": model, "files": {"model.py": source}})
