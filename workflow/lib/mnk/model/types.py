"""Type aliases."""

from collections.abc import Callable
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Kind: TypeAlias = Literal["cumulative", "amplitudes", "powers"]
Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"
Progress: TypeAlias = Callable[[int], object]
