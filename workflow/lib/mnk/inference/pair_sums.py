"""The double sums of the discrepancies: pair by pair, or in O(n log² n) for one or two branches."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mnk.inference.workload import sorts_pairs
from mnk.types import Floats

_BLOCK = 8  # rows whose pairs the sorting method visits one by one


class Kernel(NamedTuple):
    """base − d (1 − bend × d), for d = |x − y|. A function f as the base stands for f(x) + f(y)."""

    base: float | Callable[[Floats], Floats]
    bend: float = 0.0


def pair_means(w: Floats, kernels: Sequence[Kernel]) -> Floats:
    """The mean of Π_j kernel(w_ij, w_lj) over pairs, as (kernels, batch). `w` is (k, batch, n)."""
    k, _, n = w.shape
    return _by_sorting(w, kernels) if sorts_pairs(n, k) else _pair_by_pair(w, kernels)


def _pair_by_pair(w: Floats, kernels: Sequence[Kernel]) -> Floats:
    """Point i meets point i + shift (mod n), one shift at a time.

    Each pair is visited once, every operand is contiguous, and memory is linear in n.
    """
    k, batch, n = w.shape
    twice = np.ascontiguousarray(np.concatenate([w, w], axis=2).transpose(0, 2, 1))
    bases = [kernel.base(twice) if callable(kernel.base) else kernel.base for kernel in kernels]
    total, product, factor = np.zeros((3, len(kernels), n, batch))
    distance, bent = np.empty((2, n, batch))
    for shift in range(n // 2 + 1):
        other = slice(shift, shift + n)
        for j in range(k):
            np.subtract(twice[j, :n], twice[j, other], out=distance)
            np.abs(distance, out=distance)
            for (_, bend), base, out in zip(kernels, bases, factor if j else product, strict=True):
                if bend:
                    np.subtract(1, distance if bend == 1 else bend * distance, out=bent)
                    bent *= distance
                if isinstance(base, np.ndarray):
                    base = np.add(base[j, :n], base[j, other], out=out)
                np.subtract(base, bent if bend else distance, out=out)
            if j:
                product *= factor
        if shift == 0 or 2 * shift == n:  # these shifts are their own mirror image
            product /= 2
        total += product
    return 2 * total.sum(axis=1) / n**2


def _distance_sums(x: Floats, *weights: Floats) -> list[Floats]:
    """Σ_l weight_l |x_i − x_l| for every i along the last axis, from sorted cumulative sums."""
    # Flat indices, because take_along_axis is several times slower.
    order = np.argsort(x, axis=-1)
    order += np.arange(0, x.size, x.shape[-1]).reshape(*x.shape[:-1], 1)
    ordered, found = x.take(order), []
    for weight in weights:
        mass = weight.take(order)
        moment = np.cumsum(mass * ordered, axis=-1)
        np.cumsum(mass, axis=-1, out=mass)
        sums = np.empty(x.size)
        sums[order] = ordered * (2 * mass - mass[..., -1:]) + (moment[..., -1:] - 2 * moment)
        found.append(sums.reshape(x.shape))
    return found


def _distance_products(x: Floats, y: Floats) -> Floats:
    """Σ_i Σ_l |x_i − x_l| |y_i − y_l|, for (batch, n) arrays, by merging blocks in the order of x.

    Between the halves of a block |x_i − x_l| is ±x_i ± x_l. So each point needs only the sum of its
    distances in y to the other half: that in the block, less that in its own half.
    """
    batch, n = x.shape
    levels = max(0, int(np.ceil(np.log2(n / _BLOCK))))
    length = -(-n // 2**levels)  # at most _BLOCK, and such that little padding is needed
    order, padding = np.argsort(x, axis=-1), [(0, 0), (0, (length << levels) - n)]
    x, y, present = (
        np.pad(np.take_along_axis(a, order, -1), padding) for a in (x, y, np.ones_like(x))
    )
    x_of, y_of, in_block = (a.reshape(batch, -1, length) for a in (x, y, present))
    total, within = np.zeros(batch), np.zeros_like(x_of)
    for place in range(length):
        distance = np.abs(y_of - y_of[..., place, None]) * in_block[..., place, None] * in_block
        total += (np.abs(x_of - x_of[..., place, None]) * distance).sum(axis=(1, 2))
        within += distance
    for _ in range(levels):
        length *= 2
        (merged,) = _distance_sums(y.reshape(batch, -1, length), present.reshape(batch, -1, length))
        across = (x * (merged.reshape(batch, -1) - within.reshape(batch, -1))).reshape(
            batch, -1, 2, length // 2
        )
        total += 2 * (across[:, :, 1] - across[:, :, 0]).sum(axis=(1, 2))
        within = merged
    return total


def _by_sorting(w: Floats, kernels: Sequence[Kernel]) -> Floats:
    """With u = w − ½, a kernel is a(x) + a(y) − 2 bend u_x u_y − d, and only d needs sorting."""
    (k, _, n), u = w.shape, w - 0.5
    one = np.ones_like(u[0])
    if k == 1:
        distances = _distance_sums(u[0], one)[0].mean(axis=-1) / n
    else:
        # For each branch, its distances summed plainly, and weighted by the other branch's u.
        sums = [_distance_sums(u[0], one, u[1]), _distance_sums(u[1], one, u[0])]
        distances = _distance_products(u[0], u[1]) / n**2

    def mean(values: Floats) -> Floats:
        return values.mean(axis=-1)

    means = []
    for base, bend in kernels:
        a = (base(w) if callable(base) else base / 2) + bend * u**2
        if k == 1:
            means.append(2 * mean(a[0]) - 2 * bend * mean(u[0]) ** 2 - distances)
            continue
        smooth = (
            2 * (mean(a[0] * a[1]) + mean(a[0]) * mean(a[1]))
            - 4 * bend * (mean(a[0] * u[1]) * mean(u[1]) + mean(a[1] * u[0]) * mean(u[0]))
            + 4 * bend**2 * mean(u[0] * u[1]) ** 2
        )
        mixed = sum(
            2 * mean(a[j] * plain - bend * u[j] * weighted) / n
            for j, (plain, weighted) in zip((1, 0), sums, strict=True)
        )
        means.append(smooth - mixed + distances)
    return np.array(means)
