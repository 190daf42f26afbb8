"""The AIC against pyvinecopulib's, and the failure probability of the truss from 300 fitted rows."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import measuring  # noqa: F401
import numpy as np
from scipy import special
from support.fits import PARAMETRIC, mixed_vine, our_aic, peer_fit, ranks_of
from support.peer import ONE_PARAMETER
from support.studies import by, reference_study

from tailvine import Measurements, Study, fit
from tailvine.measurements.fitting import Fitting
from tailvine.measurements.options import FitOptions

TRUTH, SEEDS = 5.1e-4, 60
FITS = {
    "vine, AIC": {},
    "vine, AIC and the independence test": {"independence_level": 0.05},
    "vine, BIC": {"criterion": "bic"},
}


def aic_gaps(case):
    """To the peer as it comes, and to the peer when it tries every family on every edge."""
    size, seed, families = case
    ranks = ranks_of(mixed_vine(size, seed).sample(300, seed=seed))
    peers = [peer_fit(ranks, families, preselect=own).aic() for own in (True, False)]
    return our_aic(ranks, families) - np.array(peers)


def truss(seed):
    """The marginals are the true ones, as in the paper."""
    study = reference_study("truss-gumbel")
    points = study.sample(300, seed=seed)
    table, data, found = (
        Measurements(dict(zip(study.marginals, points.T, strict=True))),
        study.to_dict(),
        None,
    )
    studies = []
    for options in FITS.values():
        found = Fitting(table, FitOptions(distributions=["gumbel"], **options), found).run()
        studies.append(Study(data | {"pairs": found.pairs}))
    matrix = np.corrcoef(special.ndtri(ranks_of(points)).T).round(12)
    gaussian = {"inputs": list(table.names), "kind": "copula", "matrix": matrix.tolist()}
    studies.append(Study(data | {"pairs": [], "correlations": [gaussian]}))
    return [by(own, "auto", target_cov=0.1).estimate for own in studies]


def d_vine(seed):
    study = reference_study("d-vine")
    table = Measurements(dict(zip(study.marginals, study.sample(5000, seed=seed).T, strict=True)))
    found = fit(table)
    families = tuple(pair["family"] for pair in found.pairs[:2])
    return families, by(found.study(study), "monte_carlo", samples=200_000).estimate


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for families, seeds in ((ONE_PARAMETER, 10), (PARAMETRIC, 3)):
            cases = [(size, seed, families) for size in range(2, 11) for seed in range(seeds)]
            for label, gaps in zip(
                ("peer", "no preselection"),
                np.transpose(list(pool.map(aic_gaps, cases))),
                strict=True,
            ):
                print(
                    f"{len(families)} families, {label}: {np.sum(gaps <= 2)} of {len(gaps)} within 2 or better;",
                    np.quantile(gaps, [0, 0.5, 1]).round(1),
                )
        families, estimates = zip(*pool.map(d_vine, range(12)), strict=True)
        print("d-vine:", Counter(families), f"{min(estimates):.4f} to {max(estimates):.4f}")
        for label, found in zip(
            [*FITS, "Gaussian copula"],
            np.transpose(list(pool.map(truss, range(SEEDS)))),
            strict=True,
        ):
            spread = ", ".join(
                f"{value:.1e}" for value in np.quantile(found, [0, 0.1, 0.5, 0.9, 1])
            )
            print(
                f"{label}: {spread}; {np.sum(np.abs(np.log(found / TRUTH)) < np.log(3))} within a factor of 3"
            )
