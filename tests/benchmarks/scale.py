"""Memory of Monte Carlo up to 1e8 points, and the time of a five-pair search on 30 inputs."""

from measuring import peak_megabytes, seconds
from support.studies import normals, study_of

from tailvine import run


def thirty_inputs(heavy_tailed):
    losses = [
        {"name": f"x{i}", "distribution": "generalized_pareto", "scale": 10, "shape": 0.75}
        for i in range(1, 31)
    ]
    formula = " + ".join(f"-10^({i}/30)*x{i}" for i in range(1, 31))
    inputs, level = (losses, 0.5) if heavy_tailed else (normals(30), 0.01)
    return study_of(formula, inputs, method="worst_case", quantile=level, max_pairs=5)


def main():
    for samples in (10**6, 10**7, 10**8):
        study = study_of("x1 + x2 + x3", 3, (), (">=", 7), method="monte_carlo", samples=samples)
        time, _ = seconds(lambda study=study: run(study))
        print(
            f"Monte Carlo, {samples:>11,} points: {time:5.1f} s, {peak_megabytes():.0f} MB at the peak"
        )
    for heavy_tailed in (False, True):
        time, result = seconds(lambda heavy=heavy_tailed: run(thirty_inputs(heavy)))
        kind = "Pareto" if heavy_tailed else "normal"
        print(
            f"30 {kind} inputs: {time:.0f} s, {peak_megabytes():.0f} MB at the peak. {result.summary}"
        )


if __name__ == "__main__":
    main()
