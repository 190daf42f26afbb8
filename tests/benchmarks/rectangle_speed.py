"""The time of a multinomial rectangle against d times the root of N, and against OpenTURNS."""

import math

import numpy as np
import openturns as ot
from measuring import seconds

from tailvine.joint.counts.rectangle import rectangle
from tailvine.study.counts import block_of


def compare(total, cells):
    # All cells differ, since equal ones are computed only once.
    chances = np.linspace(1, 2, cells) / (1.5 * cells)
    most = np.ceil(total * chances + 3.5 * np.sqrt(total * chances)).tolist()
    block = block_of({"name": "b", "total": total, "probabilities": chances.tolist()}, ())
    ours, found = seconds(lambda: rectangle(block, [0] * cells, most), 3)
    peer = ot.Multinomial(total, chances / max(math.fsum(chances), 1))
    theirs, value = seconds(lambda: peer.computeCDF(most), 3)
    each, gap = 1e6 * ours / cells / math.sqrt(total), math.exp(found.log_probability) / value - 1
    print(
        f"N {total}, d {cells}: {ours:.4f} s, {each:.2f} µs per d√N; peer {theirs:.4f} s; gap {gap:.0e}"
    )


for cells in (10, 100, 1000):
    for total in (1000, 10_000, 100_000):
        compare(total, cells)
