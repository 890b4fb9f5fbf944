"""Each result of the paper's theory, as pairs of a printed value and an independent one."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

from mpmath import det, diff, eigsy, fprod, log, matrix, mpf, sign, workdps

from mnk.replication.claims.theory import formulas, principles
from mnk.replication.claims.theory.formulas import Entries
from mnk.replication.claims.theory.point import Number, Theta, Vector
from mnk.replication.claims.theory.principles import (
    covariance,
    expectation,
    partial_sum,
    term,
    times,
)
from mnk.types import Row

DIGITS = 20
# Unequal shapes and scales other than 1, so that no slip cancels. The first four share their
# branches, whose integrals are then done once; all are exact in binary.
POINTS = [
    (0.75, 0.46875),
    (0.75, 2.125, 1.328125),
    (0.75, 2.125, 4.625, 2.890625),
    (0.75, 2.125, 4.625, 8.0, 5.0),
    (3.5, 3.875, 11.625),
]
Pairs = Iterable[tuple[Number, Number]]


class Result(NamedTuple):
    name: str  # that of its transcription
    says: str
    route: str
    pairs: Callable[[Theta], Pairs]


def _y(t: Theta) -> tuple[Number, ...]:
    """An observation, without the padding."""
    return tuple(mpf(j) ** 0.8 * 0.7 for j in t.branches)


def _logs_and_total(t: Theta) -> tuple[Vector, Number]:
    return [None, *map(log, principles.squared_increments(_y(t)))], _y(t)[-1] ** 2


def _full(t: Theta, entries: Entries) -> Number:
    result = matrix(t.k + 1)
    for (r, s), value in entries.items():
        result[r - 1, s - 1] = value
        result[s - 1, r - 1] = entries.get((s, r), value)
    return result


def _entrywise(first: Number, second: Number) -> Pairs:
    return zip(first, second, strict=True)


def _density(t: Theta) -> Number:
    return principles.density(t, principles.squared_increments, _y(t))


def _partial_sums(t: Theta) -> Pairs:
    z = _y(t)
    yield formulas.equation_1(t, [0, *z]), principles.density(t, principles.increments, z)


def _marginals(t: Theta) -> Pairs:
    for i, y in enumerate(_y(t), start=1):
        yield (
            formulas.marginal(t, i, y),
            diff(lambda x, i=i: principles.gamma_cdf(t.m[i], t.beta, x**2), y),
        )


def _derivatives(
    name: str, says: str, order: int, covers: Callable[[tuple[int, ...], int], bool]
) -> Result:
    """`covers` picks the entries that the formula speaks for; those that it omits must be zero."""

    def pairs(t: Theta) -> Pairs:
        entries = getattr(formulas, name)(t, *_logs_and_total(t))
        for index in combinations_with_replacement(range(1, t.k + 2), order):
            if covers(index, t.k):
                yield entries.pop(index, 0), principles.loglik_derivative(t, _y(t), index)
        yield len(entries), 0

    return Result(name, says, "differentiating the gamma densities", pairs)


class Means(NamedTuple):
    """The `sample_moments` by the paper's names, padded."""

    Z: Vector
    P: Vector
    Q: Vector
    Z2: Number

    @classmethod
    def of(cls, values: Vector) -> "Means":
        k = len(values) // 3
        return cls([0, *values[:k]], [0, *values[k : 2 * k]], [0, *values[2 * k : -1]], values[-1])


def _mme(values: Vector) -> Vector:
    means = Means.of(values)
    return formulas.equation_11(means.Z, means.Z2)


def _cfe(values: Vector) -> Vector:
    means = Means.of(values)
    return formulas.equation_12(means.P, means.Q, means.Z[-1])


def _aee(start: Callable[[Vector], Vector], values: Vector) -> Vector:
    at, means = Theta.of(*start(values)), Means.of(values)
    equations = (formulas.equation_4, formulas.equation_5, formulas.equation_6)
    score = [v for equation in equations for v in equation(at, means.P, means.Z[-1]).values()]
    return formulas.theorem_3_1(at, _full(at, formulas.equation_15(at)), score)


def _consistent(estimator: Callable[[Vector], Vector], t: Theta) -> Pairs:
    return _entrywise(estimator(principles.sample_moments(t)[0]), t.parameters)


def _efficient(t: Theta) -> Pairs:
    for start in (_mme, _cfe):
        yield from _consistent(partial(_aee, start), t)
        yield from _entrywise(
            principles.delta_method(t, partial(_aee, start)), principles.information(t) ** -1
        )


def _centred(t: Theta) -> Pairs:
    means = Means.of(principles.sample_moments(t)[0])
    A, C = formulas.equation_14(t, means.P, means.Z[-1])  # both are linear
    return [(value, 0) for value in (*A.values(), C)]


def _discrepancy(name: str, says: str, kernel: Callable[[Number, Number], Number]) -> Result:
    def pairs(t: Theta) -> Pairs:
        w: list[Vector] = [[mpf(i * (j + 2) % 11 + 0.3) / 11 for j in t.branches] for i in range(5)]
        yield getattr(formulas, name)(w), principles.squared_discrepancy(kernel, w)

    return Result(name, says, "integrating over the boxes that define it", pairs)


def _third_moments(t: Theta) -> Pairs:
    square = times(partial_sum(t.k), partial_sum(t.k))
    return [(formulas.equation_20(t, r), covariance(t, partial_sum(r), square)) for r in t.branches]


def _quadratic_form(t: Theta) -> Pairs:
    x = matrix([*((-1.3) ** j for j in t.branches), 0])
    yield formulas.equation_21(t, [0, *x]), (x.T * principles.information(t) * x)[0]


def _log_moment(item: str, says: str, *factors: tuple[int, int]) -> Result:
    """The mean of one X^p log^q X, or the covariance of two."""

    def pairs(t: Theta) -> Pairs:
        for j in t.branches:
            first, *second = (term(j, p, q) for p, q in factors)
            value = covariance(t, first, *second) if second else expectation(t, first)
            yield getattr(formulas, f"lemma_a1_{item}")(t.alpha[j], t.beta), value

    return Result(f"lemma_a1_{item}", f"Lemma A.1 ({item}), {says}", "quadrature", pairs)


def _trigamma(t: Theta) -> Pairs:
    for x in t.alpha[1:]:
        yield formulas.lemma_a2(x), principles.trigamma_margin(x)
        for factor in (1e-6, 1, 1e6):
            yield sign(formulas.lemma_a2(factor * x)), 1


def _positive_definite(t: Theta) -> Pairs:
    """The printed factor is the shapes' determinant over the variances of the logarithms."""
    information = principles.information(t)
    variances = fprod(covariance(t, term(j, 0, 1), term(j, 0, 1)) for j in t.branches)
    yield formulas.condition_6(t), det(information[: t.k, : t.k]) / variances
    yield sign(formulas.condition_6(t)), 1
    yield sign(min(eigsy(information, eigvals_only=True))), 1


def _centred_covariances(t: Theta) -> Pairs:
    variables = [*(term(j, 0, 1) for j in t.branches), times([(1 / t.omega, ())], partial_sum(t.k))]
    return _entrywise(_full(t, formulas.lemma_a5(t)), principles.covariance_matrix(t, variables))


_CHANGE, _DELTA = "a numerical change of variables", "the delta method, with moments by quadrature"
_PLUG_IN = "putting in the true moments, found by quadrature"
RESULTS = [
    Result("equation_1", "Equation (1), the density of the partial sums", _CHANGE, _partial_sums),
    Result(
        "marginal",
        "Section 2.1, the Nakagami marginals",
        "differentiating the gamma law",
        _marginals,
    ),
    Result(
        "equation_2",
        "Equation (2), the density",
        _CHANGE,
        lambda t: [(formulas.equation_2(t, [0, *_y(t)]), _density(t))],
    ),
    Result(
        "equation_3",
        "Equation (3), the log-likelihood",
        _CHANGE,
        lambda t: [(formulas.equation_3(t, [0, *_y(t)]), log(_density(t)))],
    ),
    _derivatives(
        "equation_4", "Equation (4), the score in the earlier shapes", 1, lambda i, k: i[0] < k
    ),
    _derivatives("equation_5", "Equation (5), the score in m_k", 1, lambda i, k: i[0] == k),
    _derivatives("equation_6", "Equation (6), the score in Ω", 1, lambda i, k: i[0] > k),
    _derivatives(
        "equation_7", "Equation (7), the Hessian in the shapes", 2, lambda i, k: i[-1] <= k
    ),
    _derivatives("equation_8", "Equation (8), the rest of the Hessian", 2, lambda i, k: i[-1] > k),
    _derivatives(
        "equation_9",
        "Equation (9), third derivatives in the earlier shapes",
        3,
        lambda i, k: i[0] < k,
    ),
    _derivatives(
        "equation_10", "Equation (10), the other third derivatives", 3, lambda i, k: i[0] >= k
    ),
    Result(
        "equation_11",
        "Equation (11), that the MME is consistent",
        _PLUG_IN,
        partial(_consistent, _mme),
    ),
    Result(
        "equation_12",
        "Equation (12), that the CFE is consistent",
        _PLUG_IN,
        partial(_consistent, _cfe),
    ),
    Result("equation_14", "Equation (14), that its variables are centred", _PLUG_IN, _centred),
    Result(
        "equation_15",
        "Equation (15), the Fisher information",
        "the score's covariance, by quadrature",
        lambda t: _entrywise(_full(t, formulas.equation_15(t)), principles.information(t)),
    ),
    _discrepancy(
        "equation_16", "Equation (16), the symmetric discrepancy", principles.symmetric_kernel
    ),
    _discrepancy(
        "equation_17", "Equation (17), the centred discrepancy", principles.centred_kernel
    ),
    _discrepancy(
        "equation_18", "Equation (18), the wrap-around discrepancy", principles.wrapped_kernel
    ),
    Result(
        "equation_20",
        "Equation (20), a covariance of the partial sums",
        "quadrature",
        _third_moments,
    ),
    Result(
        "equation_21",
        "Equation (21), the information's quadratic form",
        "the score's covariance, by quadrature",
        _quadratic_form,
    ),
    Result(
        "theorem_2_1",
        "Theorem 2.1, the MME's limiting covariance",
        _DELTA,
        lambda t: _entrywise(_full(t, formulas.theorem_2_1(t)), principles.delta_method(t, _mme)),
    ),
    Result(
        "theorem_2_2",
        "Theorem 2.2 with equation (13), the CFE's limiting covariance",
        _DELTA,
        lambda t: _entrywise(_full(t, formulas.theorem_2_2(t)), principles.delta_method(t, _cfe)),
    ),
    Result(
        "theorem_3_1",
        "Theorem 3.1, that one step from either start attains the bound",
        _DELTA,
        _efficient,
    ),
    Result(
        "condition_5",
        "Condition 5, that the information is minus the expected Hessian",
        "the score's covariance, by quadrature",
        lambda t: _entrywise(_full(t, formulas.condition_5(t)), principles.information(t)),
    ),
    Result(
        "condition_6",
        "Condition 6, that the information is positive definite",
        "its determinant and its smallest eigenvalue",
        _positive_definite,
    ),
    _log_moment("i", "E log X", (0, 1)),
    _log_moment("ii", "Var(log X)", (0, 1), (0, 1)),
    _log_moment("iii", "Cov(log X, X)", (0, 1), (1, 0)),
    _log_moment("iv", "Cov(X, X log X)", (1, 0), (1, 1)),
    _log_moment("v", "Cov(log X, X log X)", (0, 1), (1, 1)),
    _log_moment("vi", "Var(X log X)", (1, 1), (1, 1)),
    Result(
        "lemma_a2",
        "Lemma A.2, the trigamma inequality",
        "the sign of its margin, and the margin's value as an integral",
        _trigamma,
    ),
    Result(
        "lemma_a3",
        "Lemma A.3, the weighted sum",
        "evaluating both sides",
        lambda t: [formulas.lemma_a3(t, r) for r in t.branches],
    ),
    _derivatives("lemma_a4", "Lemma A.4, the centred score", 1, lambda i, k: True),
    Result(
        "lemma_a5",
        "Lemma A.5, the covariances of the centred variables",
        "quadrature",
        _centred_covariances,
    ),
]


def errors(result: Result) -> Iterator[float]:
    """Relative, or absolute for a value that should be zero or nearly so."""
    for point in POINTS:
        with workdps(DIGITS):
            pairs = list(result.pairs(Theta.of(*point)))
            found = [float(abs(a - b) / max(abs(b), 1e-3)) for a, b in pairs]
        yield from found


def check_theory() -> Iterator[Row]:
    for result in RESULTS:
        found = list(errors(result))
        names = {"result": result.name, "says": result.says, "route": result.route}
        sizes = {"comparisons": len(found), "largest_k": max(map(len, POINTS)) - 1}
        yield {**names, **sizes, "error": float(f"{max(found):.1e}")}
