"""How close the proven figure comes to the attained one, and what a whole ladder costs."""

from measuring import peak_megabytes, seconds
from support.proofs import grouped
from support.studies import reference_study, study_data, with_analysis

from tailvine import Study, load_example, run

SEEDS = range(3)


def fifty_inputs(formula):
    data = study_data(formula, 50, method="ladder")
    data["limit"] = {"failure": "<=", "threshold": 0, "target_beta": 3.1}
    return Study(grouped(data, *(range(first, first + 5) for first in range(1, 51, 5))))


def main():
    firsts = range(1, 51, 5)
    studies = {
        "beam": load_example("beam"),
        "truss": with_analysis("truss-unknown", method="ladder", measure="failure_probability"),
        "column": reference_study("column-groups"),
        "a sum of 50": fifty_inputs("60 - " + " - ".join(f"x{i}" for i in range(1, 51))),
        "ten sums in series": fifty_inputs(
            f"min({', '.join('21 - ' + ' - '.join(f'x{i + k}' for k in range(5)) for i in firsts)})"
        ),
    }
    for name, study in studies.items():
        for seed in SEEDS:
            time, result = seconds(lambda own=study, seed=seed: run(own, seed=seed))
            attained, proven = result.details["attained"], result.details["proven"]
            print(
                f"{name}, seed {seed}: {result.details['conclusion']}, attained {attained:.4g}, proven "
                f"{proven:.4g}, ratio {proven / attained:.3f}; {time:.1f} s, {peak_megabytes():.0f} MB",
                flush=True,
            )


if __name__ == "__main__":
    main()
