"""Results as text, and as the rows of a CSV file."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING
from unicodedata import combining, east_asian_width

import numpy as np

from mnk.inference.discrepancy import STATISTICS
from mnk.radio.recording import Recording
from mnk.types import Floats, Row
from mnk.wording import PYTHON, Dialect

if TYPE_CHECKING:
    from mnk.radio.fitting import FitResult
    from mnk.radio.goodness import GofResult
    from mnk.radio.outages import OutageResult

Cells = dict[str, str]  # one row of a table, by the titles of its columns
_KEYS = {
    "own m": "the m of the branch with no bound, where the fit stops at 1/2",
    "own m1": "the m of the first branch alone and with no bound, where the fit stops at 1/2",
    "worth": "about how many independent rows would be as precise as these",
}


def _width(text: str) -> int:
    """On a terminal, where an accent takes no room and a Chinese character that of two letters."""
    return sum(1 + (east_asian_width(each) in "WF") for each in text if not combining(each))


def _padded(column: Sequence[str], is_left: bool) -> list[str]:
    widths = {text: _width(text) for text in set(column)}
    widest = max(widths.values())
    gaps = (" " * (widest - widths[text]) for text in column)
    return [text + gap if is_left else gap + text for text, gap in zip(column, gaps, strict=True)]


def table(heads: Sequence[str], rows: Sequence[tuple[Sequence[str], Cells]]) -> list[str]:
    """Each row has a label for each of `heads`, and its cells or an "error". No column is empty."""
    titles = list(dict.fromkeys(title for _, cells in rows for title in cells if title != "error"))
    titles = [title for title in titles if any(cells.get(title) for _, cells in rows)]
    grid = [[*heads, *titles]]
    grid += [[*labels, *(cells.get(title, "") for title in titles)] for labels, cells in rows]
    is_left = [True] * len(heads) + [title == "warnings" for title in titles]
    header, *body = zip(*map(_padded, zip(*grid, strict=True), is_left), strict=True)
    lines = ["  ".join(header).rstrip()]
    for fields, (_, cells) in zip(body, rows, strict=True):
        shown = (*fields[: len(heads)], cells["error"]) if "error" in cells else fields
        lines.append("  ".join(shown).rstrip())
    keys = [f"{title}: {_KEYS[title]}." for title in titles if title in _KEYS]
    if any("*" in cells.get("outage", "") for _, cells in rows):
        keys.append("* Beyond what the rows can test: too few lie on one side of the threshold.")
    return [*lines, *keys]


def _percent(share: float) -> str:
    if np.isnan(share):
        return ""
    return f"{100 * share:.3g}" if share > 1e-6 or not share else f"{100 * share:.0e}"


def about(worth: float, n: int) -> str:
    """To two digits, unless it is all n rows."""
    return f"{min(float(f'{worth:.2g}'), n) if worth < n else n:,.0f}"


def _warning_lines(messages: Sequence[str]) -> list[str]:
    lines = [f"Warning: {message}." for message in messages]
    return ["", *lines, "docs/warnings.md lists the possible causes."] if lines else []


def _treatment(recording: Recording) -> Iterator[str]:
    """What was done to the readings before they were fitted."""
    if recording.step:
        yield f"Allows for rounding to steps of {recording.decibels:g} dB."
    if recording.window:
        yield f"Each branch is divided by its local mean over {recording.window:,} rows."
    elif recording.normalised:
        yield "Each branch is divided by its mean power."


def fit_remarks(result: "FitResult") -> Iterator[str]:
    yield from _treatment(result._recording)
    if result.normalised and result.k > 1:
        yield "Dividing assumes that the branches have one shape. If their own m differ, use those."


def fit_text(
    result: "FitResult", intervals: Floats, level: float, interval: str, say: Dialect = PYTHON
) -> str:
    heading = f"{100 * level:g}% {'Wald' if interval == 'wald' else interval} interval"
    error = "std. error" if result.interval in (interval, "wald") else "jackknife error"
    parameters, branches = [], []
    figures = zip(result.names, result.params, result.se, intervals, result._worth, strict=True)
    for name, value, se, (lower, upper), worth in figures:
        cells = {"estimate": f"{value:.6g}", error: f"{se:.4g}"}
        cells[heading] = f"{lower:.5g} to {upper:.5g}"
        if result.interval == "jackknife" and not (result.normalised and name == "omega"):
            cells["worth"] = about(worth, result.n)
        parameters.append(([name], cells))
    for j, (m, power) in enumerate(zip(result.branch_m, result.branch_power, strict=True)):
        cells = {"m": f"{m:.6g}", "mean power": f"{power:.6g}"}
        cells["in dB"] = f"{10 * np.log10(power):.2f}" if result.kind == "db" else ""
        branches.append(([say.branches(j)], cells))
    return "\n".join(
        [
            f"MNK fit by {result.method}: n = {result.n:,}, k = {result.k}, kind = {result.kind}",
            *fit_remarks(result),
            "",
            *table([""], parameters),
            "",
            *table(["Each alone"], branches),
            "",
            f"log-likelihood {result.loglik:.4f}, AIC {result.aic:.4f}",
            *(["Projected into the parameter space."] if result.projected else []),
            *_warning_lines(result.warnings),
        ]
    )


def gof_text(test: "GofResult") -> str:
    failed = f" ({test.n_failed} failed refits count as exceedances)" if test.n_failed else ""
    lines = [f"Goodness of fit, {test.n_resamples:,} bootstrap resamples{failed}"]
    if (size := test.resample_size) < test.fit.n:
        lines.append(f"The resamples have {size:,} rows, and are rescaled to {test.fit.n:,}.")
    rows = []
    for name, entry in STATISTICS.items():
        found, p = f"{test.statistic[name]:.4f}", f"{test.pvalue[name]:.4g}"
        rows.append(([f"{name} {entry.title}"], {"discrepancy": found, "p-value": p}))
    return "\n".join([*lines, "", *table([""], rows)])


def outage_remarks(result: "OutageResult") -> Iterator[str]:
    yield from _treatment(recording := result._sample.recording)
    if recording.window:
        yield "Thresholds are relative to the strongest branch's local mean."
    elif recording.normalised:
        yield "That changes only the paper's model; thresholds keep the data's unit."
    if not result._fit:
        yield "Readings that never change have no fit, so the paper's model is left empty."


def outage_cells(result: "OutageResult", intervals: Floats, level: float) -> Iterator[Cells]:
    for j, worth in enumerate(result._worth):
        if result.threshold[j] in result.threshold[:j]:  # a steady link has one for every level
            continue
        yield {
            "threshold": f"{result.threshold[j]:.5g}",
            "outage": _percent(result.probability[j]) + (" " if result.testable[j] else "*"),
            f"{100 * level:g}% interval": " to ".join(map(_percent, intervals[j])),
            "worth": about(worth, result._curve.n),
            "observed": _percent(result.observed[j]),
            "95% band": " to ".join(map(_percent, result.band[j])),
            "paper's model": _percent(result.joint[j]),
        }


def outage_text(result: "OutageResult", intervals: Floats, level: float) -> str:
    (n, k), kind = result._sample.given.shape, result._sample.kind
    title = f"Outage of the summed power in percent: n = {n:,}, k = {k}, kind = {kind}"
    lines = table([], [((), cells) for cells in outage_cells(result, intervals, level)])
    return "\n".join([title, *outage_remarks(result), "", *lines, *_warning_lines(result.warnings)])


def outage_rows(result: "OutageResult", intervals: Floats) -> Iterator[Row]:
    for i, threshold in enumerate(result.threshold):
        yield {
            "threshold": threshold,
            "probability": result.probability[i],
            "lower": intervals[i, 0],
            "upper": intervals[i, 1],
            "observed": result.observed[i],
            "band_lower": result.band[i, 0],
            "band_upper": result.band[i, 1],
            "joint": result.joint[i],
            "testable": int(result.testable[i]),
            "warnings": ". ".join(result.warnings),
        }
