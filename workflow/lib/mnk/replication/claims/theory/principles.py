"""What follows from the construction alone, by mpmath's differentiation and quadrature.

The construction is that the Δ_j = Y_j² − Y_{j−1}² are independent Gamma(α_j, β).
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from mpmath import (
    det,
    diff,
    exp,
    fprod,
    fsum,
    gammainc,
    inf,
    log,
    loggamma,
    matrix,
    mp,
    mpf,
    quad,
    sqrt,
    workdps,
)

from mnk.replication.claims.theory.point import Number, Theta, Vector

# A random variable is a sum of terms, each a coefficient times some factors Δ_j^p log^q Δ_j.
Factor = tuple[int, int, int]  # j, p and q
Variable = list[tuple[Number, tuple[Factor, ...]]]


def jacobian(function: Callable[[Vector], Vector], point: Vector) -> Number:
    """By central differences at twice the precision, for all outputs at once."""
    step, columns = mpf(10) ** -(mp.dps // 2 + 2), []
    with workdps(2 * mp.dps):
        for i in range(len(point)):
            up, down = (
                matrix(function([*point[:i], point[i] + h, *point[i + 1 :]])) for h in (step, -step)
            )
            columns.append(list((up - down) / (2 * step)))
    return matrix(columns).T


def gamma_cdf(shape: Number, scale: Number, x: Number) -> Number:
    return gammainc(shape, 0, x / scale, regularized=True)


def increments(z: Vector) -> list[Number]:
    return [high - low for low, high in pairwise([0, *z])]


def squared_increments(y: Vector) -> list[Number]:
    return increments([value**2 for value in y])


@cache
def density(t: Theta, to_increments: Callable[[Vector], Vector], point: tuple[Number]) -> Number:
    """The change of variables, with each gamma density as the slope of its distribution."""
    slopes = [
        diff(lambda x, a=shape: gamma_cdf(a, t.beta, x), delta)
        for shape, delta in zip(t.alpha[1:], to_increments(point), strict=True)
    ]
    return fprod(slopes) * abs(det(jacobian(to_increments, point)))


def _log_normaliser(t: Theta) -> Number:
    return fsum(loggamma(shape) + shape * log(t.beta) for shape in t.alpha[1:])


@cache
def loglik_derivative(t: Theta, y: tuple[Number], index: tuple[int, ...]) -> Number:
    """In the parameters that `index` lists. The Jacobian is free of them."""
    deltas = squared_increments(y)
    logs = [log(delta) for delta in deltas]

    def loglik(*parameters: Number) -> Number:
        at = Theta.of(*parameters)
        shapes = fsum((a - 1) * value for a, value in zip(at.alpha[1:], logs, strict=True))
        return shapes - fsum(deltas) / at.beta - _log_normaliser(at)

    return diff(loglik, t.parameters, [index.count(i) for i in range(1, t.k + 2)])


@cache
def gamma_moment(shape: Number, scale: Number, p: int, q: int) -> Number:
    """E[X^p log^q X], integrated over v = log(X/scale) to where the integrand is below 1e-24."""
    ends = [-70 / (shape + p), -8, 0, 2.5, 5]
    constant = p * log(scale) - loggamma(shape)
    shift, power = log(scale), shape + p
    return quad(
        lambda v: exp(power * v - exp(v) + constant) * (v + shift) ** q,
        [min(ends[0], -12), *ends[1:]],
        method="gauss-legendre",
    )


def term(j: int, p: int, q: int) -> Variable:
    return [(1, ((j, p, q),))]


def partial_sum(r: int) -> Variable:
    """Z_r."""
    return [part for j in range(1, r + 1) for part in term(j, 1, 0)]


def times(x: Variable, y: Variable) -> Variable:
    return [(a * b, f + g) for a, f in x for b, g in y]


def expectation(t: Theta, variable: Variable) -> Number:
    alpha, beta, total = t.alpha, t.beta, mpf(0)
    for coefficient, factors in variable:
        for branch in {j for j, _, _ in factors}:  # the branches are independent
            p = sum(p for j, p, _ in factors if j == branch)
            q = sum(q for j, _, q in factors if j == branch)
            coefficient *= gamma_moment(alpha[branch], beta, p, q)
        total += coefficient
    return total


def covariance(t: Theta, x: Variable, y: Variable) -> Number:
    return expectation(t, times(x, y)) - expectation(t, x) * expectation(t, y)


def covariance_matrix(t: Theta, variables: Sequence[Variable]) -> Number:
    return matrix([[covariance(t, x, y) for x in variables] for y in variables])


@cache
def sample_moments(t: Theta) -> tuple[list[Number], Number]:
    """The mean and covariance of Z_1…Z_k, log Δ_1…log Δ_k, Δ_1 log Δ_1…Δ_k log Δ_k and Z_k²."""
    variables = [
        *(partial_sum(j) for j in t.branches),
        *(term(j, 0, 1) for j in t.branches),
        *(term(j, 1, 1) for j in t.branches),
        times(partial_sum(t.k), partial_sum(t.k)),
    ]
    return [expectation(t, variable) for variable in variables], covariance_matrix(t, variables)


def delta_method(t: Theta, estimator: Callable[[Vector], Vector]) -> Number:
    """The limiting covariance of a function of the `sample_moments`."""
    means, spread = sample_moments(t)
    slope = jacobian(estimator, means)
    return slope * spread * slope.T


@cache
def information(t: Theta) -> Number:
    """The covariance of the score. The log-likelihood is linear in log Δ_1, …, log Δ_k and Z_k."""

    def coefficients(parameters: Vector) -> Vector:
        at = Theta.of(*parameters)
        return [*at.alpha[1:], -1 / at.beta]

    slope = jacobian(coefficients, t.parameters)
    variables = [*(term(j, 0, 1) for j in t.branches), partial_sum(t.k)]
    return slope.T * covariance_matrix(t, variables) * slope


@cache
def trigamma_margin(x: Number) -> Number:
    """ψ′(x) − 1/x as a Laplace transform, whose integrand is positive."""
    return quad(lambda s: (s / -mp.expm1(-s) - 1) * exp(-x * s), [0, 1 / x, inf])


# Hickernell's discrepancies compare the share of points in a random box with the box's volume, in
# every projection. Each kernel is therefore the chance that a random set holds both x and y.


def _integral(function: Callable[[Number], Number], *corners: Number) -> Number:
    """Over [0, 1], by Gauss's two-point rule, which is exact for cubics between the corners."""
    total = mpf(0)
    for low, high in pairwise(sorted({mpf(0), mpf(1), *map(mpf, corners)})):
        middle, offset = (low + high) / 2, (high - low) / sqrt(12)
        total += (high - low) * (function(middle - offset) + function(middle + offset)) / 2
    return total


@cache
def symmetric_kernel(x: Number, y: Number) -> Number:
    return 2 * _integral(lambda cut: (x < cut) == (y < cut), x, y)


@cache
def centred_kernel(x: Number, y: Number) -> Number:
    def holds_both(cut: Number) -> bool:
        """The set runs from the cut to the nearer end."""
        return max(x, y) < cut if cut < 0.5 else min(x, y) > cut

    return 1 + _integral(holds_both, x, y, 0.5)


@cache
def wrapped_kernel(x: Number, y: Number) -> Number:
    """The set is an arc of the circle, so it holds both if it is longer than the way to each."""
    return 1 + _integral(lambda start: 1 - max((x - start) % 1, (y - start) % 1), x, y)


def squared_discrepancy(kernel: Callable[[Number, Number], Number], w: list[Vector]) -> Number:
    def against_uniform(x: Number) -> Number:
        return _integral(lambda y: kernel(x, y), x, 0.5)

    n, k = len(w), len(w[0])
    single = fsum(fprod(map(against_uniform, point)) for point in w)
    double = fsum(fprod(map(kernel, point, other)) for point in w for other in w)
    return _integral(against_uniform, 0.5) ** k - 2 * single / n + double / n**2
