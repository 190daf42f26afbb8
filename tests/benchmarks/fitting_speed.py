"""The vine fit and the inverse h-functions against pyvinecopulib, and the cost of more rows."""

import numpy as np
from measuring import seconds
from scipy import special
from support.fits import PARAMETRIC, mixed_vine, our_aic, peer_fit, ranks_of
from support.peer import ONE_PARAMETER, PEER_FAMILIES, peer_copula

from tailvine import PairCopula
from tailvine.copulas.families import FAMILIES, PARAMETRIC_FAMILIES


def fits():
    ranks, many = (ranks_of(mixed_vine(10, 1).sample(rows)) for rows in (1000, 10_000))
    for label, families, repeats in (
        ("one-parameter", ONE_PARAMETER, 7),
        ("parametric", PARAMETRIC, 1),
    ):
        ours, aic = seconds(lambda f=families: our_aic(ranks, f), repeats)
        print(f"{label}: ours {ours:.2f} s, AIC {aic:.1f}")
        for threads in (1, 2):
            peer, vine = seconds(lambda f=families, t=threads: peer_fit(ranks, f, t), repeats)
            print(
                f"  peer on {threads} threads {peer:.2f} s, AIC {vine.aic():.1f}: {peer / ours:.1f} times"
            )
        print(
            f"  ten times the rows cost {seconds(lambda f=families: our_aic(many, f))[0] / ours:.1f} times"
        )
    print(
        "all 19 families: {:.1f} s, AIC {:.1f}".format(
            *seconds(lambda: our_aic(ranks, PARAMETRIC_FAMILIES))
        )
    )


def inverses():
    u = np.asfortranarray(np.random.default_rng(0).uniform(size=(100_000, 2)))
    z = np.array(special.ndtri(u).T, order="C")
    for name in PEER_FAMILIES:
        ratios = []
        for tau in (0.1, 0.4, 0.65):
            copula = PairCopula(name, parameters=FAMILIES[name].values_for_tau(tau))
            peer = peer_copula(copula)
            # In turn, so that a slow spell of the machine meets both.
            repeats = 1 if name.startswith(("bb", "tawn", "frank")) else 7
            times = [
                (seconds(lambda p=peer: p.hinv1(u))[0], seconds(lambda c=copula: c.hinv1(*z))[0])
                for _ in range(repeats)
            ]
            ratios.append(np.median([theirs / ours for theirs, ours in times]))
        print(f"inverse h of {name}: {min(ratios):.2f} to {max(ratios):.2f} times as fast")


if __name__ == "__main__":
    inverses()
    fits()
