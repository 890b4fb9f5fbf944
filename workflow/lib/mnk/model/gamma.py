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
_CHUNK = 2**17  # draws per pass, which bounds the temporaries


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
    _fill(shape, _hat(shape, _FINE if len(out) >= _MANY_DRAWS else _COARSE), rng, out)


def _fill(shape: float, hat: _Hat, rng: np.random.Generator, out: Floats) -> None:
    positions, pieces = [], []
    for start in range(0, len(out), _CHUNK):
        # One uniform picks the piece; its fraction is both the squeeze test and the position.
        draw = out[start : start + _CHUNK]
        rng.random(out=draw)
        draw *= len(hat.edge)
        whole = np.floor(draw)
        piece = whole.astype(np.int32).astype(np.intp)  # quicker than the direct cast
        draw -= whole
        doubtful = (draw >= hat.squeeze.take(piece, mode="wrap", out=whole)).nonzero()[0]
        draw *= hat.stretch.take(piece, mode="wrap", out=whole)
        draw += hat.edge.take(piece, mode="wrap", out=whole)
        positions.append(doubtful + start)
        pieces.append(piece[doubtful])
    if any(len(doubtful) for doubtful in positions):
        out[np.concatenate(positions)] = _settle(shape, hat, rng, np.concatenate(pieces))


def _settle(shape: float, hat: _Hat, rng: np.random.Generator, piece: np.ndarray) -> Floats:
    """Draw a point above the squeeze of each piece; start afresh where it lies above f."""
    edge, width, height, squeeze, _, is_tail = (column[piece] for column in hat)
    across, up = rng.random((2, len(piece)))
    with np.errstate(over="ignore", invalid="ignore"):
        draw = edge + width * np.where(is_tail, -np.log1p(-across), across)
        level = height * np.where(is_tail, (1 - across) * up, squeeze + (1 - squeeze) * up)
        rejected = ~(level < np.exp(shape * (draw - np.expm1(draw))))
    fresh = np.empty(np.count_nonzero(rejected))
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
