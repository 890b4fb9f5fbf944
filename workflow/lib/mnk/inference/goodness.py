"""Bootstrap goodness-of-fit tests for one sample."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mnk.inference.bootstrap import null_statistics, p_values, statistics
from mnk.inference.discrepancy import STATISTICS
from mnk.inference.fitting import FitResult, fit_values, issue_warnings, refuse_degenerate
from mnk.inference.methods import METHODS
from mnk.limits import check_bootstrap
from mnk.model.increments import from_values
from mnk.model.likelihood import shapes
from mnk.model.validation import checked_sample
from mnk.types import Floats, Kind, Progress, Seed


@dataclass(frozen=True, eq=False)
class GofResult:
    """What `gof` returns. Each dict has the keys ``"SD"``, ``"CD"`` and ``"WD"``.

    Attributes
    ----------
    statistic : dict of float
        The discrepancies: the square roots of the paper's formulas, as in its tables.
    pvalue : dict of float
        (1 + exceedances) / (n_resamples + 1).
    null_distribution : dict of ndarray
        The statistic of each resample.
    n_resamples, n_failed : int
        How many resamples were drawn, and how many had no refit. Those count as exceedances.
    fit : FitResult
        The fit that was tested.
    """

    statistic: dict[str, float]
    pvalue: dict[str, float]
    n_resamples: int
    n_failed: int = field(repr=False)
    null_distribution: dict[str, Floats] = field(repr=False)
    fit: FitResult = field(repr=False)

    def summary(self) -> str:
        """Return the tests as a text table."""
        failed = f" ({self.n_failed} failed refits count as exceedances)" if self.n_failed else ""
        return "\n".join(
            [
                f"Goodness of fit, {self.n_resamples:,} bootstrap resamples{failed}",
                "",
                f"{'':19}{'discrepancy':>13}{'p-value':>13}",
                *(
                    f"{name} {entry.title:16}{self.statistic[name]:13.4f}{self.pvalue[name]:13.4g}"
                    for name, entry in STATISTICS.items()
                ),
            ]
        )


def gof(
    y: ArrayLike,
    method: str = "mle",
    *,
    kind: Kind = "cumulative",
    n_resamples: int = 1999,
    rng: Seed = None,
    progress: Progress | None = None,
) -> GofResult:
    """Test whether independent observations follow an MNK distribution.

    Parameters
    ----------
    y, method, kind
        As for `fit`. Each resample is refitted by the same method.
    n_resamples : int
        The size of the parametric bootstrap.
    rng : int, Generator or None
        Anything that `numpy.random.default_rng` accepts.
    progress : callable, optional
        Called with the number of resamples just finished, like ``tqdm.update``.

    Returns
    -------
    GofResult

    Raises
    ------
    DataError
        As `fit` does, and if the fit is degenerate or the bootstrap is beyond the limits.

    Examples
    --------
    >>> two_levels = [1.0, 1.1, 1.2, 1.3, 1.4, 9.0, 9.1, 9.2, 9.3, 9.4]
    >>> gof(two_levels, kind="powers", rng=0).pvalue["CD"] < 0.01
    True
    """
    values = checked_sample(y, kind)
    check_bootstrap(n_resamples, *values.shape, pairwise=True)
    result = fit_values(values, method, kind)
    refuse_degenerate(result)
    issue_warnings(result)
    alpha, generator = shapes(result.m), np.random.default_rng(rng)
    observed = statistics(from_values(values, kind), alpha, result.omega)
    null = null_statistics(
        alpha, result.omega, result.n, METHODS[result.method], n_resamples, generator, progress
    )
    return GofResult(
        statistic=dict(zip(STATISTICS, observed.tolist(), strict=True)),
        pvalue=dict(zip(STATISTICS, p_values(observed, null).tolist(), strict=True)),
        n_resamples=int(n_resamples),
        n_failed=int(np.isnan(null).any(axis=1).sum()),
        null_distribution=dict(zip(STATISTICS, null.T, strict=True)),
        fit=result,
    )
