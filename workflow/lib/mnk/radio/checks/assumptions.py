"""Run every check on the whole sample, in an order in which one fault does not hide another."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from mnk.model.increments import Increments, from_values
from mnk.model.special import gamma_shape
from mnk.model.summaries import row_blocks
from mnk.radio.checks import notices
from mnk.radio.checks.branches import correlated, scales_differ
from mnk.radio.checks.readings import far_out, log_gaps, look_like_decibels, repeats
from mnk.radio.checks.series import (
    Series,
    examine_series,
    neighbour_correlations,
    scores_of,
    variance_inflation,
)
from mnk.radio.checks.shape import Cause, likeliest_cause, lone_pile, misshapen, scattered
from mnk.radio.checks.significance import FEWEST_ROWS, LEVEL
from mnk.radio.recording import SHORTEST_WINDOW, Prepared, Recording
from mnk.types import Flags, Floats
from mnk.wording import Notice

_FEWEST_THINNED = 20
_USUAL_WINDOW = 21
_MOST_DIAGNOSED = 4  # branches; the others are listed
_LEAST_SPREAD = 1e-5  # of the log-powers; below it, the checks would see their own rounding errors
_NOTABLE_ZEROS = 0.001  # of the rows


def _log_ratios(sample: Prepared) -> tuple[Floats, Floats]:
    """A unit for each branch, and the (k, n) logarithms of the powers in those units."""
    blocks, logs = row_blocks(sample.given), np.empty(sample.given.shape[::-1])
    unit = from_values(blocks[0], sample.kind).unit
    for block, part in zip(blocks, row_blocks(logs.T), strict=True):
        part.T[:] = from_values(block, sample.kind, unit).log_ratio
    return unit, logs


def _without_local_mean(logs: Floats, recording: Recording) -> Floats:
    return recording.levelled(Increments(np.ones(len(logs)), np.exp(logs), logs)).log_ratio


class _Examination:
    """Holds the branches that vary, with any markers replaced by other readings."""

    def __init__(self, sample: Prepared) -> None:
        self._sample, self._recording, self._n = sample, sample.recording, len(sample.given)
        unit, logs = _log_ratios(sample)
        spread = np.ptp(logs, axis=1)
        self._stuck, varies = np.flatnonzero(spread < 1e-12).tolist(), spread > _LEAST_SPREAD
        self._names = np.flatnonzero(varies).tolist()
        kept = slice(None) if varies.all() else varies  # a slice makes no copy
        self._unit, self._logs = unit[kept], logs[kept]
        self._columns = np.ascontiguousarray(sample.given.T[kept])

    def findings(self) -> Iterator[Notice]:
        if self._stuck and not self._could_be_constant_by_chance():
            yield notices.Stuck(tuple(self._stuck))
        if not self._names:
            return
        markers = list(self._replace_far_out())
        scores, inflation, suspects = self._survey_the_readings()
        if piles := list(self._replace_piles(suspects)):
            scores, inflation, suspects = self._survey_the_readings()
        exponent = 1 if self._sample.kind == "powers" else 2
        is_misread = self._sample.could_be_decibels and look_like_decibels(self._columns, exponent)
        if is_misread:
            yield notices.LikeDecibels()
        yield from markers + piles
        if rounding := next(repeats(self._columns, self._sample.resolution), None):
            yield replace(rounding, branch=self._names[rounding.branch])
        # A floor shows in the readings themselves, and any other misfit in the fading.
        causes = {
            j: self._causes(j, inflation[j]) for j in np.flatnonzero(suspects)[:_MOST_DIAGNOSED]
        }
        yield from chain.from_iterable(causes.values())
        fading, window = self._logs, self._recording.window
        if window:
            fading = _without_local_mean(self._logs, self._recording)
            scores = scores_of(fading)
            inflation = variance_inflation(neighbour_correlations(scores, window))
            suspects = misshapen(fading, self._recording, inflation)
        series = examine_series(fading, scores, window)
        unexplained = tuple(self._names[j] for j in np.flatnonzero(suspects) if not causes.get(j))
        if unexplained and not (is_misread or rounding or series.drifting.any()):
            yield notices.AnotherLaw(unexplained, self._sample.could_be_decibels)
        yield from self._in_time(series)
        if len(self._names) > 1:
            yield from self._together(fading, scores, series)

    def _could_be_constant_by_chance(self) -> bool:
        """In a short log of rounded readings, judged by how often the other branches repeat."""
        if not (self._recording.step and self._names):
            return False
        repeating = 1.5 * np.mean(self._columns[:, 1:] == self._columns[:, :-1])
        return bool(self._sample.given.shape[1] * min(repeating, 0.9) ** (self._n - 1) > LEVEL)

    def _survey_the_readings(self) -> tuple[Floats, Floats, Flags]:
        """Their scores, how far dependence inflates a variance, and which are misshapen."""
        scores = scores_of(self._logs)
        inflation = variance_inflation(neighbour_correlations(scores))
        return scores, inflation, misshapen(self._logs, Recording(self._recording.step), inflation)

    def _replace_far_out(self) -> Iterator[Notice]:
        """Markers would swamp every other check. Two rounds find those that hide each other."""
        for _ in range(0 if self._sample.is_cumulated else 2):
            found = np.argwhere(far_out(self._logs, self._recording.step))
            for side, j in found:
                logs = self._logs[j]
                yield self._replace(j, logs == (logs.max() if side else logs.min()))
            if not len(found):
                return

    def _replace_piles(self, suspects: Flags) -> Iterator[Notice]:
        for j in [] if self._sample.is_cumulated else np.flatnonzero(suspects).tolist():
            if (pile := lone_pile(self._logs[j], self._recording.step)).any():
                yield self._replace(j, pile)

    def _replace(self, j: int, is_marker: Flags) -> Notice:
        """By other readings of the branch, in a scattered order that adds no pattern."""
        if np.may_share_memory(self._columns, self._sample.given):
            self._columns = self._columns.copy()
        logs, column, count = self._logs[j], self._columns[j], int(is_marker.sum())
        notice = notices.Marker(self._names[j], float(column[is_marker.argmax()]), count)
        others = np.flatnonzero(~is_marker)
        stand_ins = others[(scattered(count) * len(others)).astype(int)]
        logs[is_marker], column[is_marker] = logs[stand_ins], column[stand_ins]
        return notice

    def _causes(self, j: int, inflation: float) -> list[Notice]:
        """Those of a branch's misfit that can be named."""
        if self._sample.is_cumulated:  # its columns are no readings of one branch
            return []
        name, low, high = (
            self._names[j],
            float(self._columns[j].min()),
            float(self._columns[j].max()),
        )
        is_positive = self._sample.kind == "db" and low > 0
        floor, ceiling = notices.Floor(name, low), notices.Ceiling(name, high)
        named: dict[Cause, list[Notice]] = {
            "floor": [floor],
            "ceiling": [ceiling],
            "floor and ceiling": [floor, ceiling],
            "lost sign": [notices.LostSign(name)],
            "another law": [],
        }
        step = self._recording.step
        return named[likeliest_cause(self._logs[j], step, inflation, is_positive=is_positive)]

    def _in_time(self, series: Series) -> Iterator[Notice]:
        if series.every > 1:
            leaves_enough = self._n >= _FEWEST_THINNED * series.every
            yield notices.Dependent(series.correlation, series.every, leaves_enough)
        if series.drifting.any():
            window = self._recording.window
            shorter = min(window // 4 * 2 + 1 if window else _USUAL_WINDOW, self._n // 6 * 2 + 1)
            yield notices.SlowChange(
                tuple(self._names[j] for j in np.flatnonzero(series.drifting)),
                window=shorter if shorter >= SHORTEST_WINDOW else None,
                despite_a_local_mean=bool(window),
            )

    def _together(self, fading: Floats, scores: Floats, series: Series) -> Iterator[Notice]:
        """Dependent rows tell less, and a slow change must not pass for a fault of the branches."""
        recording, n = self._recording, self._n
        means, seen_gaps = np.ones(len(fading)), log_gaps(fading)
        if not recording.normalised:
            means = self._unit * np.exp(seen_gaps + fading.mean(axis=1)) / recording.inflation
        if series.drifting.any() and not recording.window and n >= 2 * _USUAL_WINDOW:
            recording = replace(recording, window=min(_USUAL_WINDOW * series.every, n // 2))
            fading = _without_local_mean(fading, recording)
            scores, seen_gaps = scores_of(fading), log_gaps(fading)
        gaps, rows = recording.own_gaps(seen_gaps, n), max(n / series.every, 2)
        if recording.window:
            rows = max(rows / (1 + 2 / recording.window), 2)
        if scales_differ(means, gaps, rows, recording):
            yield notices.UnequalScales(
                tuple(gamma_shape(gaps)), tuple(means), self._recording.normalised
            )
        yield from correlated(scores, rows, self._names)


def check_assumptions(sample: Prepared) -> tuple[Notice, ...]:
    """A notice for each assumption that the sample breaks."""
    n, found = len(sample.given), list[Notice]()
    if sample.zeros_dropped > _NOTABLE_ZEROS * n:
        found.append(notices.FadesDropped(sample.zeros_dropped))
    if n >= FEWEST_ROWS:
        with np.errstate(all="ignore"):  # a statistic that is undefined finds nothing
            found += _Examination(sample).findings()
    return tuple(found)
