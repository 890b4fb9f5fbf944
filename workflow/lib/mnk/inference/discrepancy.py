"""The symmetric, centred and wrap-around discrepancies (the paper's Section 5)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mnk.errors import DataError
from mnk.limits import check_bootstrap, check_size
from mnk.model.validation import as_floats
from mnk.types import Floats, Look


class Pairs(NamedTuple):
    """One coordinate of many pairs of points, in the terms that the kernels are made of."""

    distance: Floats  # |w_i − w_l|
    off_centre: tuple[Floats, Floats]  # 1 + |w − ½| at each of the two points


class Statistic(NamedTuple):
    """D² = volume^k − (2/n) Σ_i Π_j point(w_ij) + (1/n²) Σ_i Σ_l Π_j scale × pair(w_ij, w_lj)."""

    title: str
    look: Look
    volume: float
    point: Callable[[Floats], Floats] | None  # None where it is `volume` at every point
    pair: Callable[[Pairs, Floats], object]  # writes into its second argument
    scale: float = 1.0


def _centred_pair(pairs: Pairs, out: Floats) -> None:
    np.add(*pairs.off_centre, out=out)
    out -= pairs.distance


def _wrapped_pair(pairs: Pairs, out: Floats) -> None:
    np.subtract(1, pairs.distance, out=out)
    out *= pairs.distance
    np.subtract(1.5, out, out=out)


STATISTICS = {
    "SD": Statistic(  # equation (16)
        "symmetric",
        Look("blue", "o"),
        volume=4 / 3,
        point=lambda w: 1 + 2 * w - 2 * w**2,
        pair=lambda pairs, out: np.subtract(1, pairs.distance, out=out),
        scale=2.0,
    ),
    "CD": Statistic(  # equation (17)
        "centred",
        Look("red", "s", hollow=True),
        volume=13 / 12,
        point=lambda w: 1 + np.abs(w - 0.5) / 2 - (w - 0.5) ** 2 / 2,
        pair=_centred_pair,
        scale=0.5,
    ),
    "WD": Statistic(  # equation (18)
        "wrap-around", Look("green", "^"), volume=4 / 3, point=None, pair=_wrapped_pair
    ),
}
PAPER_STATISTICS = ("SD", "CD", "WD")


def _pair_means(w: Floats) -> Floats:
    """Each statistic's double sum over n², before its scale, for `w` of shape (k, n, batch).

    Point i meets point i + shift (mod n), one shift at a time: each pair is visited once, every
    operand is contiguous, and memory is linear in n.
    """
    k, n, batch = w.shape
    twice = np.concatenate([w, w], axis=1)
    off_centre = 1 + np.abs(twice - 0.5)
    total, product, factor = np.zeros((3, len(STATISTICS), n, batch))
    distance = np.empty((n, batch))
    for shift in range(n // 2 + 1):
        other = slice(shift, shift + n)
        for j in range(k):
            np.subtract(twice[j, :n], twice[j, other], out=distance)
            pairs = Pairs(np.abs(distance, out=distance), (off_centre[j, :n], off_centre[j, other]))
            for statistic, out in zip(STATISTICS.values(), factor if j else product, strict=True):
                statistic.pair(pairs, out)
            if j:
                product *= factor
        if shift == 0 or 2 * shift == n:  # these shifts are their own mirror image
            product /= 2
        total += product
    return 2 * total.sum(axis=1) / n**2


def batch_squared_discrepancy(w: Floats) -> Floats:
    """The squares as (batch, statistics), for `w` of shape (k, batch, n)."""
    k, squares = len(w), []
    pair_means = _pair_means(np.ascontiguousarray(w.transpose(0, 2, 1)))
    for statistic, pair_mean in zip(STATISTICS.values(), pair_means, strict=True):
        whole = statistic.volume**k
        point_mean = statistic.point(w).prod(axis=0).mean(axis=-1) if statistic.point else whole
        squares.append(pair_mean * statistic.scale**k + (whole - 2 * point_mean))
    return np.stack(squares, axis=-1)


def squared_discrepancy(w: ArrayLike) -> dict[str, float]:
    """Measure how far points are from uniform on the unit cube.

    Parameters
    ----------
    w : array_like, shape (n, k)
        Points with every coordinate in [0, 1].

    Returns
    -------
    dict
        SD², CD² and WD² under the keys ``"SD"``, ``"CD"`` and ``"WD"``.

    Examples
    --------
    >>> round(squared_discrepancy([[0.5, 0.5]])["WD"] * 36, 9)
    17.0
    """
    points = as_floats(w, "w")
    if points.ndim != 2 or not points.size:
        raise DataError(f"w must have shape (n, k), not {points.shape}")
    check_size(*points.shape)
    check_bootstrap(1, *points.shape, pairwise=True)
    outside = ~((points >= 0) & (points <= 1)).all(axis=1)
    if outside.any():
        raise DataError(f"row {outside.argmax()} of w is not in the unit cube (rows count from 0)")
    squares = batch_squared_discrepancy(points.T[:, None, :])[0]
    return dict(zip(STATISTICS, squares.tolist(), strict=True))
