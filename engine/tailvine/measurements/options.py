"""The options of a fit. Its form in the window and its flags come from these."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from tailvine.analyses.fields import Choices, Count, InputNames, Probability, Table, some_of
from tailvine.copulas.families import FAMILIES, PARAMETRIC_FAMILIES
from tailvine.errors import InputError
from tailvine.marginals.families import DISTRIBUTIONS, PARAMETRIC_DISTRIBUTIONS
from tailvine.numerics.likelihood import Criterion
from tailvine.study.entries import positions
from tailvine.vines.building import Wish, conflicting
from tailvine.vines.edge import sorted_pair
from tailvine.vines.fitting.trees import Plan, Structure


class PairPlace(Table):
    """With a `family`, that is taken in place of the best."""

    between: tuple[str, str]
    given: tuple[str, ...] = ()
    family: str | None = None
    rotation: Count | None = None


class FitOptions(Table):
    distributions: Annotated[
        tuple[str, ...],
        Choices(PARAMETRIC_DISTRIBUTIONS, DISTRIBUTIONS),
        some_of(PARAMETRIC_DISTRIBUTIONS),
    ] = Field(
        PARAMETRIC_DISTRIBUTIONS,
        title="Distributions",
        description="Those to try for each column.",
        examples=["all"],
    )
    distribution_criterion: Criterion = Field(
        "bic",
        title="Rank them by",
        description="BIC asks more of a third parameter than AIC does.",
    )
    families: Annotated[
        tuple[str, ...], Choices(PARAMETRIC_FAMILIES, FAMILIES), some_of(PARAMETRIC_FAMILIES)
    ] = Field(
        PARAMETRIC_FAMILIES,
        title="Copula families",
        description="Those to try for each pair, with their rotations, beside independence.",
        examples=["all"],
    )
    criterion: Criterion = Field(
        "aic",
        title="Choose them by",
        description="BIC gives a plainer vine than AIC, and leaves more pairs independent.",
    )
    independence_level: Probability | None = Field(
        None,
        title="Independence test",
        description="A level such as 0.05: a pair is independent unless its tau is significant.",
        examples=["no test"],
    )
    structure: Structure = Field(
        "r_vine",
        title="Structure",
        description="Its trees are any strongest ones, stars, or paths.",
    )
    order: Annotated[tuple[str, ...], InputNames()] = Field(
        (),
        title="Order",
        description="The first roots of a C-vine, or the whole path of a D-vine.",
        examples=["from the data"],
    )
    truncation: Count | None = Field(
        None,
        ge=0,
        title="Trees",
        description="Fit only this many trees, and leave the later pairs unstated.",
        examples=["all"],
    )
    joint_refit: bool = Field(
        False,
        title="Joint refit",
        description="Afterwards tune all parameters together. It takes several times as long.",
    )
    apart: Annotated[tuple[str, ...], InputNames()] = Field(
        (),
        title="Measured apart",
        description="Columns that get a distribution but no place in the vine.",
        examples=["none"],
    )
    pairs: tuple[PairPlace, ...] = Field((), description="Pairs that an R-vine must have.")
    chosen_pairs: tuple[PairPlace, ...] = Field((), description="Families taken for some edges.")
    chosen_distributions: dict[str, str] = Field({}, description="Those taken for some columns.")

    def check(self, names: Sequence[str]) -> None:
        for key in ("order", "apart", "chosen_distributions"):
            positions(list(getattr(self, key)), names, key)
        for key in ("pairs", "chosen_pairs"):
            for place in getattr(self, key):
                positions((*place.between, *place.given), names, key)
        if self.order and self.structure == "r_vine":
            raise InputError("An order is for a C-vine or a D-vine. Choose one of those.", "order")
        if self.pairs and self.structure != "r_vine":
            raise InputError("Your own pairs need an R-vine. Choose that structure.", "structure")

    def plan(self, names: Sequence[str], variables: Sequence[int]) -> Plan:
        """What of the structure is fixed among `variables`."""
        inside = {names[variable]: variable for variable in variables}
        order = tuple(inside[name] for name in self.order if name in inside)
        if self.structure == "d_vine" and 0 < len(order) < len(inside):
            lacking = ", ".join(name for name in inside if name not in self.order)
            raise InputError(
                f"The path of a D-vine runs through every column. Add {lacking}.", "order"
            )
        places = [p for p in self.pairs if {*p.between, *p.given} <= inside.keys()]
        wishes = [
            Wish(
                *sorted_pair(*(inside[n] for n in p.between)),
                tuple(inside[n] for n in p.given) or None,
            )
            for p in places
        ]
        if culprits := conflicting(wishes):
            listed = "; ".join(", ".join(places[index].between) for index in culprits)
            raise InputError(
                f"No regular vine has the pairs {listed} as given. Change one.", "pairs"
            )
        return Plan(self.structure, order, tuple(wishes))

    def renamed(self, names: Mapping[str, str]) -> "FitOptions":
        def follow(value: Any, key: str) -> Any:
            if isinstance(value, dict):
                own = key == "chosen_distributions"
                return {
                    names.get(k, k) if own else k: follow(v, "" if own else k)
                    for k, v in value.items()
                }
            if isinstance(value, tuple):
                return [follow(item, key) for item in value]
            return (
                names.get(value, value) if key in ("order", "apart", "between", "given") else value
            )

        return FitOptions.model_validate(follow(self.model_dump(exclude_defaults=True), ""))
