"""The multivariate Nakagami-m distribution (MNK) of Kim and Kim.

The names in ``__all__`` are the public interface. Every submodule is internal and may change.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "1.0.0"
__all__ = [
    "MNK",
    "DataError",
    "EstimateWarning",
    "FitResult",
    "GofResult",
    "fit",
    "gof",
    "squared_discrepancy",
]

if _TYPE_CHECKING:
    from mnk.model.discrepancy import squared_discrepancy
    from mnk.model.distribution import MNK
    from mnk.model.errors import DataError, EstimateWarning
    from mnk.model.fitting import FitResult, fit
    from mnk.model.goodness import GofResult, gof
else:
    # Loaded on first use, so that the many simulation jobs start without SciPy.
    _HOMES = {
        "MNK": "distribution",
        "DataError": "errors",
        "EstimateWarning": "errors",
        "FitResult": "fitting",
        "GofResult": "goodness",
        "fit": "fitting",
        "gof": "goodness",
        "squared_discrepancy": "discrepancy",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'mnk' has no attribute {name!r}")
        globals()[name] = getattr(_import_module(f"mnk.model.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
