"""The generalised Nataf transform: an elliptical copula from its spherical standard space."""

from collections.abc import Sequence

from tailvine.errors import InputError
from tailvine.joint.law import JointLaw
from tailvine.numerics.arrays import Floats, floats
from tailvine.numerics.student import student_from_score, student_to_score
from tailvine.vines.implied import as_gaussian, is_gaussian


class StudentNataf(JointLaw):
    """Its standard variables are uncorrelated Student ones, which are not independent."""

    def __init__(self, law: JointLaw, nu: float) -> None:
        # The linear part is that of the Gaussian copula with the same correlations.
        super().__init__(law.marginals, as_gaussian(law.edges), law.order)
        self._nu = nu

    def scores(self, standard: Floats) -> list[Floats]:
        return [student_to_score(t, self._nu) for t in super().scores(standard)]

    def score_of_distance(self, distance: float) -> float:
        return float(student_to_score(floats(distance), self._nu))

    def distance_of_score(self, score: float) -> float:
        return float(student_from_score(floats(score), self._nu))


def nataf_law(law: JointLaw, active: Sequence[int]) -> JointLaw:
    """For a Gaussian copula, Nataf's transform is Rosenblatt's."""
    if is_gaussian(law.edges):
        return law
    inside = {variable for edge in law.edges for variable in edge.pair}
    freedoms = {
        round(edge.copula.parameters[1] - len(edge.given), 9)
        if edge.copula.family == "student"
        else None
        for edge in law.edges
    }
    nu = freedoms.pop()
    complete = len(law.edges) == len(inside) * (len(inside) - 1) // 2
    if nu is None or freedoms or not complete or not inside.issuperset(active):
        raise InputError(
            "The Nataf transform needs a Gaussian copula, or one Student copula over all inputs "
            'that vary. Use transform = "rosenblatt".',
            "transform",
        )
    return StudentNataf(law, nu)
