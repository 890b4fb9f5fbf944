"""Each method's estimator and limiting covariance, by name."""

from collections.abc import Callable
from typing import NamedTuple

from mnk.model.asymptotics import cfe_covariance, cramer_rao_bound, mme_covariance, ufe_covariance
from mnk.model.errors import DataError
from mnk.model.estimators import Estimate, aee, cfe, mle, mme
from mnk.model.improved import correct_bias, ufe
from mnk.model.summaries import Summary
from mnk.model.types import Floats


class Method(NamedTuple):
    estimate: Callable[[Summary, int], Estimate]  # from a summary and n
    covariance: Callable[[Floats, Floats], Floats] = cramer_rao_bound


METHODS = {
    "mme": Method(lambda s, n: mme(s), mme_covariance),
    "aee_mme": Method(lambda s, n: aee(mme(s), s)),
    "mle_mme": Method(lambda s, n: mle(mme(s), s)),
    "cfe": Method(lambda s, n: cfe(s), cfe_covariance),
    "aee_cfe": Method(lambda s, n: aee(cfe(s), s)),
    "mle_cfe": Method(lambda s, n: mle(cfe(s), s)),
    "ufe": Method(lambda s, n: ufe(s), ufe_covariance),
    "aee_ufe": Method(lambda s, n: aee(ufe(s), s)),
    "mle": Method(lambda s, n: mle(ufe(s), s)),
    "mle_bc": Method(lambda s, n: correct_bias(mle(ufe(s), s), n)),
}


def find_method(name: str) -> Method:
    """The method called `name`. The paper's labels, such as AEE_MME, are the same names."""
    if not isinstance(name, str) or name.lower() not in METHODS:
        raise DataError(f"method must be one of {', '.join(METHODS)}, not {name!r}")
    return METHODS[name.lower()]
