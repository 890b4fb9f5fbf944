"""The figures and tables that the documents take in, with their numbers and captions."""

import base64
import re
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from mnk.channels.cells import cell_title
from mnk.render.markup import Rich, prose
from mnk.simulation.labels import case_title

_BARS = "Bars are ±2 Monte Carlo standard errors."
_CAPTIONS = {  # by file name; a name in the pattern is users' text
    r"perf_(?P<case>.+)_(?P<rest>m\d+)": (
        "absolute bias, RMSE, and RMSE relative to the MLE from "
        "the same start, for {rest}. The MME track is above and the CFE track below."
    ),
    r"timing_(?P<rest>MME|CFE)": (
        "Mean CPU time of one estimate from the raw sample, {rest} track. "
        "The MLE is found in three ways: by the general optimiser L-BFGS-B, which reads the raw"
        " sample at every iteration; by the same optimiser on the sample’s summaries; and by damped"
        " Newton steps on those summaries. " + _BARS
    ),
    "cfe_pole": (
        "The CFE and AEE_CFE as the unit of simulated data changes. The grey band marks the mean"
        " branch power of 1 that equation (19) sets. (a) RMSE relative to the MLE at the paper’s"
        " line-of-sight fit, with n = 50; the CFE’s curve leaves the panel near its pole. (b) True"
        " models that the CFE’s and the MLE’s tests reject at the 5% level. (c) Samples with a"
        " power correlation of 0.6 that the tests of AEE_CFE and the MLE reject. " + _BARS
    ),
    "differences": (
        "Differences from the paper, in standard errors of the difference between two "
        "runs. The shading is the Monte Carlo part of the tolerance."
    ),
    r"ext_accuracy_(?P<case>.+)": f"bias and RMSE of all estimators in small samples. {_BARS}",
    "ext_unit": (
        "The same samples in other units. Only the CFE and the step from it depend on the unit,"
        " and they break down at a branch power of α·exp(−ψ(α)): 1.10 for the line-of-sight fit,"
        f" and 1.78 for Rayleigh fading. {_BARS}"
    ),
    "ext_coverage": (
        "Coverage of 95% Wald intervals, each from its estimator’s own covariance, and "
        f"of the MLE’s bootstrap interval. {_BARS}"
    ),
    "ext_tests": f"Size and power of the three bootstrap tests, with the MLE. {_BARS}",
    "ext_normalised": (
        "Size and power with each of the paper’s estimators, when samples of n = 46 are normalised"
        " by equation (19) and their resamples are not. Degenerate fits are not tested. " + _BARS
    ),
    r"survey_(?P<cell>.+)": (
        "the MLE and its tests for other antennas and subcarriers at the same positions, and the"
        " correlation of power over those positions. Stars mark a printed table’s values."
    ),
    r"sweep_(?P<cell>.+)": (
        "the MLE, its tests and the correlation between branch powers on every "
        "subcarrier. The model assumes no correlation."
    ),
    r"diagnostic_(?P<cell>.+)": (
        "the MLE’s fit. Under the model, the Q–Q points follow the line "
        "and the transformed points fill the square evenly."
    ),
}


def _caption(name: str) -> Rich:
    for pattern, text in _CAPTIONS.items():
        if match := re.fullmatch(pattern, name):
            parts, subject = match.groupdict(), ""
            if "case" in parts:
                subject = f"{case_title(parts['case'])}: "
            elif "cell" in parts:
                subject = f"{cell_title(parts['cell'])}: "
            return subject + prose(text.format(**parts))
    raise KeyError(f"no caption for the figure {name}")


class Figure(NamedTuple):
    """An SVG file, named as its PDF is."""

    path: Path
    number: str

    @property
    def name(self) -> Rich:
        return Rich(self.path.stem, self.path.stem)  # the schema keeps names harmless

    @property
    def is_narrow(self) -> bool:
        return self.path.stem.startswith("timing_")

    @property
    def caption(self) -> Rich:
        return _caption(self.path.stem)

    @property
    def data_uri(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.path.read_bytes()).decode()}"


def numbers(
    names: Iterable[str], in_the_paper: Mapping[str, str], first: int = 1
) -> dict[str, str]:
    """The paper's number where it has the exhibit, and R1, R2, … for the replication's own."""
    own = count(first)
    return {name: in_the_paper.get(name) or f"R{next(own)}" for name in names}


def stored_table(html: Path) -> Rich:
    """A table that another rule typeset, from the path of its HTML form."""
    return Rich(rf"\input{{../tables/{html.stem}.tex}}", html.read_text(encoding="utf-8"))


def numbered(table: Rich, number: str) -> Rich:
    return Rich(
        rf"\renewcommand{{\thetable}}{{{number}}}" + f"\n{table.tex}",
        table.html.replace("<figcaption>", f"<figcaption><b>Table {number}.</b> ", 1),
    )
