"""The steps of a project, and where the manual covers each."""

STEPS = ("Model", "Data", "Inputs", "Dependence", "Analyses", "Results")
MODEL, DATA, INPUTS, DEPENDENCE, ANALYSES, RESULTS = range(len(STEPS))
STEP_OF_SECTION = {
    **dict.fromkeys(("study", "model", "limit"), MODEL),
    **dict.fromkeys(("inputs", "counts"), INPUTS),
    **dict.fromkeys(("groups", "pairs", "correlations"), DEPENDENCE),
    "analyses": ANALYSES,
}


def manual_place(step: int) -> str:
    return f"window.md#{STEPS[step].lower()}"
