"""The paper's formulas, transcribed as printed and with its symbols.

Indices count from 1, vectors are padded with y_0 = z_0 = 0, and index k + 1 stands for Ω_k.
`L[j]` is log(y_j² − y_{j−1}²). A dict holds the non-zero entries of a symmetric array.
"""

from mpmath import exp, fprod, fsum, gamma, log, loggamma, lu_solve, matrix, mpf

from mnk.replication.claims.theory.point import Number, Theta, Vector, psi

Entries = dict[tuple[int, ...], Number]


def equation_1(t: Theta, z: Vector) -> Number:
    a, b = t.alpha, t.beta
    return fprod(
        (z[i] - z[i - 1]) ** (a[i] - 1) * exp(-(z[i] - z[i - 1]) / b) / (gamma(a[i]) * b ** a[i])
        for i in t.branches
    )


def marginal(t: Theta, i: int, y: Number) -> Number:
    m, omega = t.m[i], t.m[i] / t.m[t.k] * t.omega
    return 2 * m**m / (gamma(m) * omega**m) * y ** (2 * m - 1) * exp(-m / omega * y**2)


def equation_2(t: Theta, y: Vector) -> Number:
    m, k = t.m, t.k
    gammas = fprod(gamma(m[i] - m[i - 1]) for i in t.branches)
    increments = fprod((y[i] ** 2 - y[i - 1] ** 2) ** (m[i] - m[i - 1] - 1) for i in t.branches)
    constant = 2**k * m[k] ** m[k] / (t.omega ** m[k] * gammas)
    return constant * fprod(y[1:]) * increments * exp(-m[k] / t.omega * y[k] ** 2)


def equation_3(t: Theta, y: Vector) -> Number:
    m, k = t.m, t.k
    return (
        k * log(2)
        + m[k] * log(m[k])
        - m[k] * log(t.omega)
        - fsum(loggamma(m[i] - m[i - 1]) for i in t.branches)
        + fsum(log(y[i]) for i in t.branches)
        + fsum((m[i] - m[i - 1] - 1) * log(y[i] ** 2 - y[i - 1] ** 2) for i in t.branches)
        - m[k] / t.omega * y[k] ** 2
    )


def equation_4(t: Theta, L: Vector, yk2: Number) -> Entries:
    m = t.m
    return {
        (j,): -psi(0, m[j] - m[j - 1]) + psi(0, m[j + 1] - m[j]) + (L[j] - L[j + 1])
        for j in range(1, t.k)
    }


def equation_5(t: Theta, L: Vector, yk2: Number) -> Entries:
    m, k = t.m, t.k
    return {(k,): log(m[k]) + 1 - log(t.omega) - psi(0, m[k] - m[k - 1]) + L[k] - yk2 / t.omega}


def equation_6(t: Theta, L: Vector, yk2: Number) -> Entries:
    m, k = t.m, t.k
    return {(k + 1,): -m[k] / t.omega + m[k] / t.omega**2 * yk2}


def equation_7(t: Theta, L: Vector, yk2: Number) -> Entries:
    m, k = t.m, t.k
    entries: Entries = {(k, k): 1 / m[k] - psi(1, m[k] - m[k - 1])}
    for j in range(1, k):
        entries[j, j] = -psi(1, m[j] - m[j - 1]) - psi(1, m[j + 1] - m[j])
        entries[j, j + 1] = psi(1, m[j + 1] - m[j])
    return entries


def equation_8(t: Theta, L: Vector, yk2: Number) -> Entries:
    m, k = t.m, t.k
    return {
        (k, k + 1): -1 / t.omega + yk2 / t.omega**2,
        (k + 1, k + 1): m[k] / t.omega**2 - 2 * m[k] * yk2 / t.omega**3,
    }


def equation_9(t: Theta, L: Vector, yk2: Number) -> Entries:
    m = t.m
    entries: Entries = {}
    for j in range(1, t.k):
        entries[j, j, j] = -psi(2, m[j] - m[j - 1]) + psi(2, m[j + 1] - m[j])
        entries[j, j, j + 1] = -psi(2, m[j + 1] - m[j])
        entries[j, j + 1, j + 1] = psi(2, m[j + 1] - m[j])
    return entries


def equation_10(t: Theta, L: Vector, yk2: Number) -> Entries:
    m, k = t.m, t.k
    return {
        (k, k, k): -1 / m[k] ** 2 - psi(2, m[k] - m[k - 1]),
        (k, k + 1, k + 1): 1 / t.omega**2 - 2 * yk2 / t.omega**3,
        (k + 1, k + 1, k + 1): -2 * m[k] / t.omega**3 + 6 * m[k] * yk2 / t.omega**4,
    }


def equation_11(Z: Vector, Z2: Number) -> list[Number]:
    """From the means of Z_j and of Z_k²."""
    k = len(Z) - 1
    return [*(Z[k] * Z[j] / (Z2 - Z[k] ** 2) for j in range(1, k + 1)), Z[k]]


def equation_12(P: Vector, Q: Vector, R: Number) -> list[Number]:
    branches = range(1, len(P))
    S = fsum(1 / P[a] for a in branches)
    D = fsum(Q[a] / P[a] for a in branches) - R
    T = {r: fsum(Q[a] / P[a] for a in range(1, r + 1)) for r in branches}
    return [*(S * T[r] / D - fsum(1 / P[a] for a in range(1, r + 1)) for r in branches), R]


def equation_13(t: Theta) -> tuple[dict[int, Number], dict[int, Number], Entries]:
    """The definitions of A, G and u."""
    A = {j: psi(0, t.alpha[j]) + log(t.beta) for j in t.branches}
    S = fsum(1 / A[j] for j in t.branches)
    G = {r: (t.m[r] + fsum(1 / A[a] for a in range(1, r + 1))) / S for r in t.branches}
    return A, G, {(r, i): ((i <= r) - G[r]) / A[i] for r in t.branches for i in t.branches}


def equation_14(t: Theta, L: Vector, yk2: Number) -> tuple[dict[int, Number], Number]:
    """A* and C."""
    return {i: L[i] - (psi(0, t.alpha[i]) + log(t.beta)) for i in t.branches}, yk2 / t.omega - 1


def equation_15(t: Theta) -> Entries:
    a, k = t.alpha, t.k
    entries: Entries = {(k, k): psi(1, a[k]) - 1 / t.m[k], (k + 1, k + 1): t.m[k] / t.omega**2}
    for j in range(1, k):
        entries[j, j] = psi(1, a[j]) + psi(1, a[j + 1])
        entries[j, j + 1] = -psi(1, a[j + 1])
    return entries


def equation_16(w: list[Vector]) -> Number:
    n, k = len(w), len(w[0])
    single = fsum(fprod(1 + 2 * x - 2 * x**2 for x in wi) for wi in w)
    double = fsum(fprod(1 - abs(wi[j] - wl[j]) for j in range(k)) for wi in w for wl in w)
    return (mpf(4) / 3) ** k - 2 * single / n + 2**k * double / n**2


def equation_17(w: list[Vector]) -> Number:
    n, k = len(w), len(w[0])
    single = fsum(fprod(1 + abs(x - 0.5) / 2 - abs(x - 0.5) ** 2 / 2 for x in wi) for wi in w)
    double = fsum(
        fprod(
            1 + abs(wi[j] - 0.5) / 2 + abs(wl[j] - 0.5) / 2 - abs(wi[j] - wl[j]) / 2
            for j in range(k)
        )
        for wi in w
        for wl in w
    )
    return (mpf(13) / 12) ** k - 2 * single / n + double / n**2


def equation_18(w: list[Vector]) -> Number:
    n, k = len(w), len(w[0])
    double = fsum(
        fprod(1.5 - abs(wi[j] - wl[j]) * (1 - abs(wi[j] - wl[j])) for j in range(k))
        for wi in w
        for wl in w
    )
    return -((mpf(4) / 3) ** k) + double / n**2


def equation_20(t: Theta, r: int) -> Number:
    return 2 * t.beta**3 * t.m[r] * (t.m[t.k] + 1)


def equation_21(t: Theta, x: Vector) -> Number:
    steps = fsum(psi(1, t.alpha[j]) * (x[j] - x[j - 1]) ** 2 for j in range(2, t.k + 1))
    return psi(1, t.alpha[1]) * x[1] ** 2 + steps - x[t.k] ** 2 / t.m[t.k]


def theorem_2_1(t: Theta) -> Entries:
    m, k = t.m, t.k
    entries: Entries = {(k + 1, k + 1): t.omega**2 / m[k]}
    for r in t.branches:
        for s in t.branches:
            entries[r, s] = m[min(r, s)] + (2 + 1 / m[k]) * m[r] * m[s]
    return entries


def theorem_2_2(t: Theta) -> Entries:
    (A, G, _), a, k = equation_13(t), t.alpha, t.k
    c = {i: a[i] * A[i] ** 2 + 2 * A[i] + a[i] * psi(1, a[i]) + 1 for i in t.branches}
    entries: Entries = {(k + 1, k + 1): t.omega**2 / t.m[k]}
    for r in t.branches:
        for s in t.branches:
            terms = (c[i] * ((i <= r) - G[r]) * ((i <= s) - G[s]) / A[i] ** 2 for i in t.branches)
            entries[r, s] = fsum(terms) - t.m[k] * G[r] * G[s]
    return entries


def theorem_3_1(start: Theta, information: Number, mean_score: Vector) -> Number:
    """The one step, from I_1 and ∇ℓ_n / n at the start."""
    return matrix(start.parameters) + lu_solve(information, mean_score)


def condition_5(t: Theta) -> Entries:
    """Minus the expected Hessian. Only Y_k² in it is random, and its mean is Ω."""
    hessian = equation_7(t, [], t.omega) | equation_8(t, [], t.omega)
    return {index: -value for index, value in hessian.items()}


def condition_6(t: Theta) -> Number:
    """The factor that Section C.2 says is positive."""
    return 1 - fsum(1 / psi(1, t.alpha[j]) for j in t.branches) / t.m[t.k]


def lemma_a1_i(a: Number, b: Number) -> Number:
    return psi(0, a) + log(b)


def lemma_a1_ii(a: Number, b: Number) -> Number:
    return psi(1, a)


def lemma_a1_iii(a: Number, b: Number) -> Number:
    return b


def lemma_a1_iv(a: Number, b: Number) -> Number:
    return b**2 * (a * lemma_a1_i(a, b) + a + 1)


def lemma_a1_v(a: Number, b: Number) -> Number:
    return b * (lemma_a1_i(a, b) + a * psi(1, a))


def lemma_a1_vi(a: Number, b: Number) -> Number:
    A = lemma_a1_i(a, b)
    return b**2 * (a * A**2 + 2 * (a + 1) * A + a * (a + 1) * psi(1, a) + 1)


def lemma_a2(x: Number) -> Number:
    """What the lemma says is positive."""
    return psi(1, x) - 1 / x


def lemma_a3(t: Theta, r: int) -> tuple[Number, Number]:
    """Both sides."""
    A, G, u = equation_13(t)
    return fsum(u[r, i] * (t.alpha[i] * A[i] + 1) for i in t.branches), -G[r] * t.m[t.k]


def lemma_a4(t: Theta, L: Vector, yk2: Number) -> Entries:
    (A, C), k = equation_14(t, L, yk2), t.k
    entries: Entries = {(j,): A[j] - A[j + 1] for j in range(1, k)}
    return entries | {(k,): A[k] - C, (k + 1,): t.m[k] / t.omega * C}


def lemma_a5(t: Theta) -> Entries:
    """The covariances of A*_1, …, A*_k and C."""
    k = t.k
    entries: Entries = {(k + 1, k + 1): 1 / t.m[k]}
    for i in t.branches:
        entries[i, i], entries[i, k + 1] = psi(1, t.alpha[i]), 1 / t.m[k]
    return entries
