"""How a search holds a coefficient that is zero, not finite or missing from the copy."""

import numpy as np

from mnk.types import Flags, Floats

# It has a logarithm, yet no sample that keeps it can come near a fingerprint.
ABSENT = 1e-30


def relative_powers(powers: Floats) -> Floats:
    """Each antenna's powers over their mean, or ABSENT. `powers` is (antennas, positions)."""
    known = np.nan_to_num(powers, nan=0, posinf=0)
    means = np.maximum(known.mean(axis=1, keepdims=True), np.finfo(float).tiny)
    return np.maximum(known / means, ABSENT)


def is_present(powers: Floats) -> Flags:
    """Of relative powers."""
    return powers > ABSENT
