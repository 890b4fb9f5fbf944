"""The symmetric, centred and wrap-around discrepancies (the paper's Section 5)."""

import numpy as np
from numpy.typing import ArrayLike

from mnk.model.errors import DataError
from mnk.model.limits import check_bootstrap, check_size
from mnk.model.types import Floats
from mnk.model.validation import as_floats

STATISTICS = ("SD", "CD", "WD")


def _pair_means(w: Floats) -> Floats:
    """The three double sums over n², for `w` of shape (k, n, batch).

    Point i meets point i + shift (mod n), one shift at a time: each pair is visited once, every
    operand is contiguous, and memory is linear in n.
    """
    k, n, batch = w.shape
    twice = np.concatenate([w, w], axis=1)
    off_centre = 1 + np.abs(twice - 0.5)
    total, product, factor = np.zeros((3, 3, n, batch))
    distance = np.empty((n, batch))
    for shift in range(n // 2 + 1):
        for j in range(k):
            symmetric, centred, wrapped = factor if j else product
            np.subtract(twice[j, :n], twice[j, shift : shift + n], out=distance)
            np.abs(distance, out=distance)
            np.subtract(1, distance, out=symmetric)
            np.add(off_centre[j, :n], off_centre[j, shift : shift + n], out=centred)
            centred -= distance  # twice the paper's factor
            distance *= symmetric
            np.subtract(1.5, distance, out=wrapped)
            if j:
                product *= factor
        if shift == 0 or 2 * shift == n:  # these shifts are their own mirror image
            product /= 2
        total += product
    return 2 * total.sum(axis=1) / n**2 * np.array([[2.0**k], [0.5**k], [1.0]])


def batch_squared_discrepancy(w: Floats) -> Floats:
    """SD², CD² and WD² as (batch, 3), for `w` of shape (k, batch, n)."""
    k, off_centre = len(w), np.abs(w - 0.5)
    sd, cd, wd = _pair_means(np.ascontiguousarray(w.transpose(0, 2, 1)))
    sd += (4 / 3) ** k - 2 * (1 + 2 * w - 2 * w**2).prod(axis=0).mean(axis=-1)
    cd += (13 / 12) ** k - 2 * (1 + off_centre / 2 - off_centre**2 / 2).prod(axis=0).mean(axis=-1)
    wd -= (4 / 3) ** k
    return np.stack([sd, cd, wd], axis=-1)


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
