"""Every warning, as one kind of record and one table of sentences.

A sentence says what was seen and what that does to the result. None guesses at a cause:
docs/warnings.md lists those, under the same codes.
"""

import warnings
from collections.abc import Iterable, Mapping
from string import Formatter
from typing import Any, Literal, NamedTuple

from mnk.errors import EstimateWarning, listing
from mnk.wording import PYTHON, Dialect, Options

CFE_POLE = (
    "the CFE has a pole where the mean log-powers are near 0, at a mean branch power between 1"
    " (mild fading) and 3.56 (m = 1/2), and at 1.78 for Rayleigh fading"
)
_FADES_ARE_MISSING = "so the deepest fades may be missing: m is too high and outages look too rare"


class Meaning(NamedTuple):
    seen: str
    figures: str  # in brackets after it, from a finding's `seen` and `branches`
    harm: str
    advice: str = ""  # with {mend} for all of a finding's options, or the name of one
    # What spoils an outage spoils a fit too, and what spoils a fit spoils its resamples.
    spoils: Literal["outage", "fit", "resamples"] = "outage"


MEANINGS = {
    "unread": Meaning(
        "a variable could not be read",
        "{chosen} was taken for the data, but the file also holds {others}",
        "so the wrong one may have been taken; if the data is there, save it as a plain"
        " numeric array",
    ),
    "parts": Meaning(
        "the columns are named like real and imaginary parts",
        "",
        "but those that belong together were not paired",
        "to pair them, use {mend}",
    ),
    "groups": Meaning(
        "a column splits the readings into groups that differ",
        "column {column}: {groups}",
        "so the result describes none of them",
        "fit each with {by} or one alone as in {where}",
    ),
    "spellings": Meaning(
        "labels that count as spellings of one have readings that differ",
        "column {column}: {groups}",
        "so the result describes none of them; rename one in the file",
    ),
    "decibels": Meaning(
        "a column is named like decibels",
        "{names}",
        "and fitted as linear values those hide the fading",
        "if it holds them, use {mend}",
    ),
    "sign": Meaning(
        "the decibels look as if they had lost their minus sign",
        "all are +{weakest:g} dB or more",
        "so fades may be taken for peaks",
        "if they have, change it ({mend})",
    ),
    "impossible": Meaning(
        "there are values that a receiver cannot have measured",
        "{values:g} in {branches}, in {rows:,} of the rows",
        "and they sway the result",
        "drop those rows ({mend})",
    ),
    "floor": Meaning(
        "the readings pile up on their lowest level",
        "{values:g} in {branches}",
        _FADES_ARE_MISSING,
    ),
    "ceiling": Meaning(
        "the readings pile up on their highest level",
        "{values:g} in {branches}",
        "so stronger ones may have been cut down: m is too high and the mean power too low",
    ),
    "zeros": Meaning("rows with a power of zero were dropped", "{rows:,}", _FADES_ARE_MISSING),
    "repeats": Meaning(
        "many values repeat",
        "{levels:,} different ones in {rows:,} rows of {branches}",
        "and that rounding is not allowed for, so it biases the result and fails the tests",
        "give its step ({mend})",
    ),
    "ties": Meaning(
        "some values repeat",
        "{levels:,} different ones in {rows:,} rows of {branches}",
        "and that rounding is not allowed for, so it fails the tests",
        "give its step ({mend})",
        spoils="fit",
    ),
    "coarse": Meaning(
        "the step is too coarse",
        "{step:g} dB, or {deviations:.1f} standard deviations",
        "so the result is only a guide",
    ),
    "stuck": Meaning(
        "some branches never change",
        "{branches}",
        "which is no fading and makes the sum look steady",
        "use the others alone ({mend})",
    ),
    "copied": Meaning(
        "some branches are the same in every row, up to a gain",
        "{branches}",
        "so one signal is counted twice and the sum is too strong",
        "use each once ({mend})",
    ),
    "drift": Meaning(
        "the mean power changes along the rows",
        "a drift of about {decibels:.2g} dB in {branches}",
        "so m is too low and an outage holds for no other stretch",
        "divide by a local mean that follows it ({mend})",
    ),
    "alternate": Meaning(
        "neighbouring rows alternate",
        "a correlation of {correlation:.2f}",
        "so the result describes no one signal",
    ),
    "window": Meaning(
        "the local mean follows the fading itself",
        "over {window:,} dependent rows",
        "so fades look too shallow; take a longer one",
    ),
    "threshold": Meaning(
        "a threshold is far from every row",
        "{threshold:g}",
        "and after a local mean, thresholds are relative to the strongest branch's local mean, as"
        " in -10 dB",
    ),
    "transposed": Meaning(
        "there are more branches than rows", "{k} and {n}", "so the data may be transposed"
    ),
    "level": Meaning(
        "the level is below one half",
        "{level:g}",
        "so the interval misses the truth more often than not; a level is the share that is"
        " covered, such as 0.95, and not the share that is missed",
    ),
    "few": Meaning(
        "the rows are so dependent that the log holds only a few fades",
        "",
        "so the interval of omega is too narrow, and tests cannot be trusted",
        spoils="fit",
    ),
    "dependent": Meaning(
        "neighbouring rows are dependent",
        "a correlation of {correlation:.2f}",
        "so whatever takes them for independent, such as a test or a bootstrap, cannot be trusted",
        "thin them ({mend})",
        spoils="resamples",
    ),
    "shape": Meaning(
        "the readings do not have the shape of Nakagami fading",
        "the fit misplaces {percent:.2g}% of the rows in {branches}",
        "so m describes them only roughly; {outage} does not rest on that shape",
        spoils="fit",
    ),
    "scales": Meaning(
        "the branches do not share a scale",
        "alone they have m = {shapes:.3g} and mean powers {powers:.3g}",
        "so the joint m describes none of them",
        "to even out their gains, use {mend}",
        spoils="fit",
    ),
    "correlated": Meaning(
        "the branches are correlated",
        "about {strongest:.2f} between {branches}",
        "and the model takes them for independent, so it misjudges their sum; {outage} allows for"
        " that",
        spoils="fit",
    ),
    "bound": Meaning(
        "m1 is on its bound of 1/2",
        "",
        "where standard errors and Wald intervals fail; the data may fade more deeply than the"
        " model allows",
        spoils="fit",
    ),
    "pole": Meaning(
        "the estimate is unreliable here",
        "method '{method}'",
        f"because {CFE_POLE}",
        "use {mend} or 'ufe', which do not depend on the unit",
    ),
    "overshoot": Meaning(
        "the correction of the bias overshoots",
        "method '{method}', with only {n} rows",
        "so the estimate had to be projected",
        "use {mend}",
    ),
    "degenerate": Meaning(
        "the estimate is degenerate: an increment m_j - m_(j-1) fell below 1e-6",
        "",
        "so its intervals and tests mean nothing",
        "use {mend}",
    ),
}


class _Figures(Formatter):
    """It formats a list item by item."""

    def format_field(self, value: Any, format_spec: str) -> str:
        items = value if isinstance(value, list) else [value]
        return listing([format(item, format_spec) for item in items])


class Finding(NamedTuple):
    code: str  # a key of MEANINGS
    seen: Mapping[str, object] = {}
    branches: tuple[int, ...] = ()  # counted from 0
    mend: Options | None = None  # what removes the warning

    @property
    def spoils(self) -> str:
        return MEANINGS[self.code].spoils

    def in_general(self, say: Dialect) -> str:
        """What is true of every finding with this code."""
        meaning = MEANINGS[self.code]
        return f"{meaning.seen}, {meaning.harm.format(outage=say.outage)}"

    def advice(self, say: Dialect) -> str:
        """Empty where the front end has no such option."""
        if not (self.mend and (typed := say.words(self.mend))):
            return ""
        each = {name: say.option(name, value) for name, value in self.mend.items()}
        return MEANINGS[self.code].advice.format(mend=typed, **each)

    def words(self, say: Dialect = PYTHON) -> str:
        meaning, sentence = MEANINGS[self.code], self.in_general(say)
        if meaning.figures:
            named = say.branches(*self.branches)
            figures = _Figures().format(meaning.figures, branches=named, **self.seen)
            sentence = sentence.replace(meaning.seen, f"{meaning.seen} ({figures})", 1)
        return "; ".join(filter(None, [sentence, self.advice(say)]))


def warn_of(findings: Iterable[Finding]) -> None:
    """From a public function, so that the warning points to its caller."""
    for finding in findings:
        warnings.warn(finding.words(), EstimateWarning, stacklevel=3)
