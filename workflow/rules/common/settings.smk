# The checked config, the output folders and the wildcards.

import re

from snakemake.common.configfile import load_configfile
from snakemake.utils import update_config

from mnk.inference.methods import TRACKS
from mnk.replication.config.checking import checked_config

DEFAULTS = PROJECT / "config/config.yaml"
SCHEMA = PROJECT / "workflow/schemas/config.schema.yaml"


configfile: DEFAULTS.resolve()


def module_config():
    """The defaults with the host's changes. The host's own config is only read."""
    changes = config
    if not workflow.modifier.skip_configfile:
        # The module was given no `config:`, so it sees the command line, with the host's keys too.
        known = load_configfile(SCHEMA)["properties"]
        changes = {key: value for key, value in config.items() if key in known}
    merged = load_configfile(DEFAULTS)
    update_config(merged, changes)
    return merged


with refusing():
    SETTINGS = checked_config(module_config() if IS_MODULE else config, SCHEMA)

ROOT = Path(SETTINGS["output_root"])
DERIVED = ROOT / "data/derived"
FOLDERS = {
    "figures": str(ROOT / "figures"),
    "tables": str(ROOT / "tables"),
    "report": str(ROOT / "report"),
    "logs": str(ROOT / "logs"),
    "derived": str(DERIVED),
    "web": str(DERIVED / "web"),
}
EXTENSIONS = SETTINGS["extensions"]
CASES = SETTINGS["cases"]
ALL_CASES = CASES | EXTENSIONS["cases"]
LARGEST_N = max(SETTINGS["sample_sizes"])


def one_of(names):
    return "|".join(map(re.escape, names))


pathvars:
    **FOLDERS,


# A host's pathvars would move some results, and not the records of their origins.
for name in ("figures", "tables", "report", "derived", "web"):
    if workflow.pathvars.get(name) != FOLDERS[name]:
        sys.exit(f"error: the mnk workflow sets the pathvar {name} itself; use its output_root")


wildcard_constraints:
    case=one_of(ALL_CASES),
    population=one_of([*ALL_CASES, *EXTENSIONS["alternatives"]]),
    track=one_of(TRACKS),
    family="paper|extended",
    n=r"\d+",
    j=r"[1-9]\d*",
    start=r"\d+",
    stop=r"\d+",
