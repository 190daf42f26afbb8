"""Where each expected figure of the reference cases comes from. The tests work each one out again."""

_SCIPY, _NUMPY, _PEER = "SciPy 1.17.1", "NumPy 2.4.6", "pyvinecopulib 1.0.1"
_OR_WORSE = "a worse case also passes"


def design_point(copula: str) -> str:
    return (
        "scipy.optimize.minimize(x0=ones, jac='3-point', tol=1e-4), over directions in standard space, of the "
        f"distance to the limit by brentq(-6, 6); later inputs follow the first by Bicop({copula}).hinv1 "
        f"({_SCIPY}, {_PEER})"
    )


def _sampled(level: float, inputs: int) -> str:
    return f"numpy.quantile(output, {level}) on scipy.stats.qmc.Sobol({inputs}, rng=0).random_base2(20)"


def quantile(level: float, inputs: int) -> str:
    return f"{_sampled(level, inputs)} ({_NUMPY}, {_SCIPY})"


def lowest(level: float) -> str:
    return (
        "scipy.optimize.minimize_scalar(bounds=(-π/2, π/2), xatol=1e-3), over the arcsine of a Gaussian "
        f"copula's correlation, of {quantile(level, 2)}"
    )


DENSE = (
    "scipy.optimize.minimize(method='Nelder-Mead', xatol=0.02, fatol=0.05) from -0.3, over the arcsines of a "
    f"Gaussian copula's partial correlations, of {quantile(0.5, 3)}; {_OR_WORSE}"
)
REARRANGED = (
    "the rearrangement algorithm on each loss's quantiles at 0.5 + i/32768, i = 0 to 16383, shuffled by "
    f"numpy.random.default_rng(0).permuted: minus the least row sum, once it stops rising ({_NUMPY})"
)
TRUSS_LAW = (
    "given P1, the other five loads convolved by numpy.fft.rfft in 16,384 cells of 2e-5 m with masses from "
    "Bicop(gumbel, 1.1).hfunc1; then scipy.integrate.trapezoid on 241 normal scores of P1 from -6 to 6 "
    f"({_NUMPY}, {_SCIPY}, {_PEER})"
)
FRANK = (
    "scipy.integrate.quad of exp(-x) Bicop(frank, 10).hfunc1(F1(x), F2((1 - 8x)/2)) from 0 to 1/8 "
    f"({_SCIPY}, {_PEER})"
)
D_VINE = (
    "1 - Bicop(clayton, 2).hfunc1(F2(x2), F3(20 - x1 - x2²)), summed with normal weights on 601 by 601 scores, "
    f"from -6 to 6, of x2 and of x1 given x2 ({_PEER})"
)
CLAYTON = (
    "scipy.integrate.quad of φ(x) (1 - Bicop(clayton, 1.0761, rotation=180).hfunc1(Φ(x), Φ(3.41√2 - x))) "
    f"from -6 to 6; that parameter has Spearman's rho 0.5 ({_SCIPY}, {_PEER})"
)
CLAYTON_RATIO = f"{CLAYTON}, divided by the same with rotation=0"

TRUSS_MEAN = "closed form: 2 × 50000 × (9.91829863e-8 + 2.78501340e-7 + 4.00676836e-7)"
FAR_TAIL = "closed form: Φ(-8)"
ADDITIVE = (
    "closed form: the q at which Σ (-1)^(a+b+c) max(q + 70 - 30a - 10b - 100c, 0)³ / 180000, "
    "over a, b and c in {0, 1}, is 0.1"
)
ADDITIVE_TIED = "closed form, with all inputs tied: (30 + 10 + 100)(0.1 - 0.5)"
KNOWN_PAIRS = "closed form: √3 Φ⁻¹(0.01)"
KNOWN_PAIRS_WORST = "closed form, with x2 = (x1 + x3)/√2: (1 + √2) Φ⁻¹(0.01)"
FLOOD_TIED = (
    "closed form, with all inputs tied: the formula at the 0.95-quantiles of Q, Zv and L and the "
    f"0.05-quantiles of the others; {_OR_WORSE}"
)
MIXED = "closed form: d (1 + p)/2, for d = 4 uniform inputs and p = 0.9"
MAKAROV = "closed form (Makarov 1981): 2 Φ(-7/2), the most that P(x1 + x2 ≥ 7) can be"
SHORTFALL = "closed form: √(2 + 2 sin(0.3 π/2)) φ(Φ⁻¹(0.95))/0.05"
IN_ORDER = "by definition: ordered inputs have x1 ≤ x2"
ORDERED_MEAN = "closed form: (1/32 + 1/2) - 1/2, the difference of the means"
BAR = "closed form for force/area ≥ 200, both lognormal: (ln 200 - 7 + 2)/√(0.08² + 0.06²)"
TANK_STEPPED = (
    "closed form for area × level ≥ 1, both lognormal, after 2,000 Euler steps of level' = -2 level: "
    "-(1 + 0.7 + 2000 ln(1 - 2 × 0.0005))/√(0.08² + 0.06²)"
)
TANK_INTEGRATED = (
    "closed form for area × level ≥ 1, both lognormal, at time 1 of level' = -2 level: "
    "-(1 + 0.7 - 2)/√(0.08² + 0.06²)"
)

RECTANGLE = (
    "Lebrun's thesis (2013), table 7.3, example 7.17-1, the exact value; it is 500!/50^500 times the "
    "coefficient of x^500 in (Σ x^k/k!, k = 0 to 19)^50"
)
DOME = (
    "Torre, Marelli, Embrechts and Sudret, on vine copulas in uncertainty quantification, table 10: "
    "FORM with the vine C(V)"
)
