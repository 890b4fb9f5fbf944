"""A user's program for release 1.2.0, which it ran under. Never edit it to make a test pass.

It uses what that release added, and prints its answers. Those that the release itself gave are in
the JSON file beside this one. Of an outage it prints only the shapes, because those were corrected.
"""

import json
import subprocess
import sys

import numpy as np

import mnk

COMMAND = [sys.executable, "-c", "from mnk.cli import main; main()"]
POWERS = np.random.default_rng(0).gamma(2, size=(400, 2))
OF_AN_OUTAGE = ["threshold", "probability", "joint", "observed", "band", "testable"]


def library():
    options = {"kind": "powers", "method": "mle", "resolution": None, "normalise": False}
    result = mnk.outage(y=POWERS, threshold=[1, 2], local_mean=None, check=True, **options)
    assert isinstance(result, mnk.OutageResult) and result.summary(level=0.9)
    levelled = mnk.fit(POWERS, kind="powers", local_mean=21)
    return {
        "shapes": [list(getattr(result, name).shape) for name in OF_AN_OUTAGE],
        "interval": list(result.conf_int(level=0.9).shape),
        "counted": [*result.observed, *result.joint, *result.band.ravel(), len(result.warnings)],
        "levelled": [*levelled.m, *levelled.se[:2], levelled.normalised],
    }


def command_line():
    rows = [f"{'ab'[i % 2]},{70 - 10 * np.log10(p):.6f}" for i, p in enumerate(POWERS[:, 0])]
    log = "\n".join(["node,rssi", "a,127", "a,timeout", *rows])
    flags = "--kind db --where node=a --missing 127 --negate --drop-bad-rows --threshold=-70"
    arguments = [*COMMAND, "outage", "-", *flags.split(), "--json"]
    printed = json.loads(subprocess.check_output(arguments, input=log.encode()))
    keys = "method kind normalised n k branch_m branch_power local_mean level observed n_dropped"
    assert {*OF_AN_OUTAGE, "conf_int", "warnings", "columns", "dropped_lines"} <= printed.keys()
    return {key: printed[key] for key in keys.split()}


print(json.dumps(library() | command_line()))
