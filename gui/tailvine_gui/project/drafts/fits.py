"""A fit's place in the draft."""

from typing import Literal

from tailvine import Fit
from tailvine.measurements import following
from tailvine_gui.project.drafts.draft import Draft


def use_fit(draft: Draft, fit: Fit, bounds: bool) -> None:
    applied = fit.applied(draft, bounds)
    draft.clear()
    draft.update(applied)


def use_of(draft: Draft, fit: Fit | None) -> Literal["vine", "bounds", "inputs", ""]:
    """How much of the fit the draft has; "inputs" if it has the distributions but other pairs."""
    inputs, dependence = following(draft, fit)
    return (dependence or "inputs") if fit and len(inputs) == len(fit.columns) else ""
