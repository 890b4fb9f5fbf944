# The checked config, the output folders and the wildcards.

import os
import re
import sys
from contextlib import contextmanager, suppress
from importlib.util import cache_from_source

# Relative, so that moving the folder reruns nothing.
PROJECT = Path(os.path.relpath(workflow.basedir))
LIBRARY = PROJECT / "workflow/lib"
sys.path.insert(0, str(LIBRARY.resolve()))

# Python trusts its bytecode while a source keeps its size and date, as a restored file may.
for source in LIBRARY.rglob("*.py"):
    with suppress(OSError):
        if (bytecode := Path(cache_from_source(source))).stat().st_mtime < source.stat().st_ctime:
            bytecode.unlink()

from mnk.errors import DataError, describe
from mnk.inference.methods import TRACKS
from mnk.pipeline.config import checked_config


@contextmanager
def refusing():
    """Stop with the one-line message, where Snakemake would wrap it in a traceback."""
    try:
        yield
    except (DataError, OSError) as error:
        sys.exit(f"error: {describe(error)}")


with refusing():
    SETTINGS = checked_config(config, PROJECT / "workflow/schemas/config.schema.yaml")

ROOT = Path(SETTINGS["output_root"])
DERIVED = ROOT / "data/derived"
EXTENSIONS = SETTINGS["extensions"]
CASES = SETTINGS["cases"]
ALL_CASES = CASES | EXTENSIONS["cases"]
LARGEST_N = max(SETTINGS["sample_sizes"])


def one_of(names):
    return "|".join(map(re.escape, names))


pathvars:
    figures=str(ROOT / "figures"),
    tables=str(ROOT / "tables"),
    report=str(ROOT / "report"),
    logs=str(ROOT / "logs"),
    derived=str(DERIVED),
    web=str(DERIVED / "web"),


wildcard_constraints:
    case=one_of(ALL_CASES),
    population=one_of([*ALL_CASES, *EXTENSIONS["alternatives"]]),
    track=one_of(TRACKS),
    family="paper|extended",
    n=r"\d+",
    j=r"[1-9]\d*",
    start=r"\d+",
    stop=r"\d+",
