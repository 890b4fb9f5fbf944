"""Read the workflow's own CSV files."""

from pathlib import Path

import pandas as pd

from mnk.files.plain import write_csv


def read_tidy(*paths: Path, text: tuple[str, ...] = ()) -> pd.DataFrame:
    """The files, one below another. Only an empty field is missing: a case may be called NA."""
    names = dict.fromkeys(("case", "cell", "scenario", *text), str)
    frames = [
        pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""]) for path in paths
    ]
    return pd.concat(frames, ignore_index=True)


def read_claims(path: Path) -> pd.DataFrame:
    """claims.csv, with its numbers as they were printed and its empty texts as such."""
    text = ("published", "threshold", "note", "basis", "zero_in_theory", "found")
    return read_tidy(path, text=text).fillna(dict.fromkeys(text, ""))


def write_tidy(path: Path, frame: pd.DataFrame) -> None:
    write_csv(path, frame.to_dict("records"))
