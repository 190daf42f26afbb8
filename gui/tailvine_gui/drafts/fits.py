"""A fit's place in the draft."""

from typing import Literal

from tailvine import Fit, InputError
from tailvine_gui.drafts.draft import Draft


def use_fit(draft: Draft, fit: Fit, bounds: bool) -> None:
    applied = fit.applied(draft, bounds)
    draft.clear()
    draft.update(applied)


def use_of(draft: Draft, fit: Fit | None) -> Literal["vine", "bounds", "inputs", ""]:
    """How much of the fit the draft has; "inputs" if it has the distributions but other pairs."""
    try:
        if fit is None or (applied := fit.applied(draft))["inputs"] != draft.get("inputs"):
            return ""
    except InputError:
        return ""
    if applied == draft:
        return "vine"
    return "bounds" if fit.has_associations and fit.applied(draft, True) == draft else "inputs"
