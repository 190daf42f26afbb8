"""The registry of distributions, in the order that menus show them."""

from tailvine.marginals.distribution import Distribution
from tailvine.marginals.families.beta import Beta, Pert
from tailvine.marginals.families.constant import Constant
from tailvine.marginals.families.discrete import Bernoulli, Binomial, Discrete, Poisson, Tabulated
from tailvine.marginals.families.exponential import Exponential
from tailvine.marginals.families.frechet import Frechet
from tailvine.marginals.families.gamma import Gamma
from tailvine.marginals.families.generalized_pareto import GeneralizedPareto
from tailvine.marginals.families.gev import GeneralizedExtremeValue
from tailvine.marginals.families.gumbel import Gumbel, GumbelMinima
from tailvine.marginals.families.kernel import Kernel, LogKernel
from tailvine.marginals.families.laplace import Laplace
from tailvine.marginals.families.log_uniform import LogUniform
from tailvine.marginals.families.logistic import Logistic
from tailvine.marginals.families.lognormal import Lognormal
from tailvine.marginals.families.normal import Normal
from tailvine.marginals.families.rayleigh import Rayleigh
from tailvine.marginals.families.student import Student
from tailvine.marginals.families.triangular import Triangular
from tailvine.marginals.families.uniform import Uniform
from tailvine.marginals.families.weibull import Weibull

_ALL: tuple[type[Distribution], ...] = (
    Constant,
    Normal,
    Lognormal,
    Uniform,
    LogUniform,
    Triangular,
    Exponential,
    Gumbel,
    GumbelMinima,
    Weibull,
    Frechet,
    GeneralizedExtremeValue,
    GeneralizedPareto,
    Gamma,
    Beta,
    Pert,
    Student,
    Logistic,
    Laplace,
    Rayleigh,
    Kernel,
    LogKernel,
    Bernoulli,
    Binomial,
    Poisson,
    Tabulated,
)
DISTRIBUTIONS = {distribution.name: distribution for distribution in _ALL}
# Those that likelihood or quantiles can choose a member of.
PARAMETRIC_DISTRIBUTIONS = tuple(
    d.name for d in _ALL if d not in (Constant, Kernel, LogKernel) and not issubclass(d, Discrete)
)
