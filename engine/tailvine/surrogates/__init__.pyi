from .chaos import PolynomialChaos as PolynomialChaos
from .first_runs import (
    MOST_RUNS as MOST_RUNS,
    check_budget as check_budget,
    true_outputs as true_outputs,
    usual_budget as usual_budget,
    wide_design as wide_design,
)
from .in_inputs import (
    POOR_FIT as POOR_FIT,
    PolynomialSurrogate as PolynomialSurrogate,
    fit_surrogate as fit_surrogate,
    polynomial_in_values as polynomial_in_values,
    poor_fit_sentence as poor_fit_sentence,
)
