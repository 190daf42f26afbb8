"""The worked example of docs/fitting.md, on 20 different tables of 300 rows."""

from seed_ranges import study_named

from tailvine import Measurements, fit, run

study, estimates = study_named("hanger.toml"), []
for seed in range(20):
    table = Measurements(dict(zip(study.marginals, study.sample(300, seed=seed).T, strict=True)))
    fitted = fit(table, criterion="bic")
    result = run(fitted.study(study), "auto", workers=1)
    estimates.append(result.estimate)
    print(f"seed {seed}: {result.summary}", *(own["distribution"] for own in fitted.inputs))
print(", ".join(f"{estimate:.1e}" for estimate in sorted(estimates)))
