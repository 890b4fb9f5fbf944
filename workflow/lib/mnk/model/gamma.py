"""Exact samplers of V = log(G/α), where G ~ Gamma(α, 1).

V has the log-concave density f(v) ∝ exp(α(v − eᵛ + 1)), with its mode at 0. Drawing the logarithm
avoids underflow at tiny shapes. docs/methods.md explains why the strip method is exact.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mnk.types import Floats

Sampler = Callable[[float, np.random.Generator, Floats], None]

# About this many strips, by the number of draws: a fine hat takes milliseconds to build, and then
# fewer than 0.5% of draws need the density.
_COARSE, _FINE, _MANY_DRAWS = 256, 4096, 30_000


class _Hat(NamedTuple):
    """Pieces of equal area that cover f: flat strips, and an exponential in each tail."""

    edge: Floats  # the end nearer the mode
    width: Floats  # signed; for a tail, the scale of the exponential
    height: Floats  # f at the edge
    squeeze: Floats  # share of the piece that lies wholly under f; 0 for a tail
    stretch: Floats  # width / squeeze
    is_tail: Floats


def _pieces(shape: float, area: float, side: int) -> Iterator[tuple[float, ...]]:
    edge, height, slope = 0.0, 1.0, 0.0
    # f lies under its logarithmic tangent, so the area beyond is at most height/slope.
    while height > area * slope:
        width = side * area / height
        rise = math.expm1(min(edge + width, 700.0))
        outer = math.exp(shape * (edge + width - rise))
        squeeze = outer / height if outer > 1e-9 * height else 0.0
        yield edge, width, height, squeeze, width / squeeze if squeeze else 0.0, 0.0
        edge, height, slope = edge + width, outer, shape * abs(rise)
    if height > 0:
        yield edge, side * area / height, height, 0.0, 0.0, 1.0


@lru_cache(maxsize=256)
def _hat(shape: float, strips: int) -> _Hat:
    area = max(math.sqrt(2 * math.pi / shape), 1 / shape) / strips
    pieces = [*_pieces(shape, area, -1), *_pieces(shape, area, +1)]
    return _Hat(*np.array(pieces).T.copy())


def fill_strips(shape: float, rng: np.random.Generator, out: Floats) -> None:
    """Fill the 1-D array `out` by rejection from equal-area strips."""
    hat = _hat(shape, _FINE if len(out) >= _MANY_DRAWS else _COARSE)
    with np.errstate(over="ignore", invalid="ignore"):  # far out in a tail, where f is 0
        _fill(shape, hat, rng, out)


def _fill(shape: float, hat: _Hat, rng: np.random.Generator, out: Floats) -> None:
    # One uniform picks the piece; its fraction is both the squeeze test and the position.
    rng.random(out=out)
    out *= len(hat.edge)
    whole = np.floor(out)
    piece = whole.astype(np.int32).astype(np.intp)  # quicker than the direct cast
    out -= whole
    doubtful = (out >= hat.squeeze.take(piece, mode="wrap", out=whole)).nonzero()[0]
    out *= hat.stretch.take(piece, mode="wrap", out=whole)
    out += hat.edge.take(piece, mode="wrap", out=whole)
    if len(doubtful):
        out[doubtful] = _settle(shape, hat, rng, piece[doubtful])


def _settle(shape: float, hat: _Hat, rng: np.random.Generator, piece: np.ndarray) -> Floats:
    """Draw a point above the squeeze of each piece; start afresh where it lies above f."""
    uniforms = rng.random((2, len(piece)))
    across, up, squeeze = uniforms[0], uniforms[1], hat.squeeze[piece]
    level = squeeze + (1.0 - squeeze) * up
    tails = hat.is_tail[piece].nonzero()[0]
    if len(tails):
        level[tails] *= 1.0 - across[tails]
        across[tails] = -np.log1p(-across[tails])
    draw = hat.edge[piece] + hat.width[piece] * across
    is_under = hat.height[piece] * level < np.exp(shape * (draw - np.expm1(draw)))
    rejected = (~is_under).nonzero()[0]
    if len(rejected):
        fresh = np.empty(len(rejected))
        _fill(shape, hat, rng, fresh)
        draw[rejected] = fresh
    return draw


def fill_numpy(shape: float, rng: np.random.Generator, out: Floats) -> None:
    """Fill `out` from NumPy's own sampler, as a cross-check."""
    # Gamma(α) = Gamma(α + 1) U^(1/α), taken in logarithms where a direct draw could underflow.
    boosted = shape < 0.1
    rng.standard_gamma(shape + boosted, out=out)
    out /= shape
    np.log(out, out=out)
    if boosted:
        out -= rng.standard_exponential(len(out)) / shape


SAMPLERS: dict[str, Sampler] = {"strips": fill_strips, "numpy": fill_numpy}
