"""A user's program for release 1.1.0, which it ran under. Never edit it to make a test pass.

In a folder that holds the workflow, it uses what that release added to the first, and prints its
answers. Those that the release itself gave are in the JSON file beside this one.
"""

import csv
import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from scipy.io import savemat

import mnk

COMMAND = [sys.executable, "-c", "from mnk.cli import main; main()"]
RNG = np.random.default_rng(0)
POWERS = RNG.gamma([2, 3], [1, 5], (1200, 2))
DECIBELS = 10 * np.log10(POWERS[:200] / [1, 5]) - 70
CSI = RNG.normal(size=(3, 40, 2, 2)) + 1j * RNG.normal(size=(3, 40, 2, 2))


def numbers(result):
    return [*result.params, *result.se, result.resolution, result.normalised]


def library():
    d = mnk.MNK(m=[1.5, 3.0], omega=20.0)
    y = d.rvs(size=40, rng=0, kind="db")
    whole = DECIBELS.round()
    exact = mnk.fit(y=DECIBELS, method="mle", kind="db", resolution=0, normalise=False, check=True)
    with warnings.catch_warnings(record=True, action="always") as caught:
        unequal = mnk.fit(POWERS, kind="powers")
        mnk.fit(POWERS, kind="powers", check=False)
    assert {warning.category for warning in caught} == {mnk.EstimateWarning}
    assert len(caught) == len(unequal.warnings)
    options = {"kind": "powers", "normalise": True, "n_resamples": 19, "rng": 0}
    tests = [mnk.gof(POWERS, full_size=full, check=False, **options) for full in (False, True)]
    rounded = mnk.gof(whole, kind="db", resolution=1, n_resamples=19, rng=0)
    return {
        "density": [d.loglik(y, kind="db"), d.logpdf(y, kind="db")[0], *d.score(y, kind="db")],
        "exact": [*numbers(exact), exact.loglik],
        "step_found": numbers(mnk.fit(whole, kind="db")),
        "step_given": numbers(rounded.fit),
        "normalised": [*numbers(tests[0].fit), tests[0].fit.loglik],
        "statistics": [test.statistic[name] for test in tests for name in ("SD", "CD", "WD")],
        "resample_sizes": [test.resample_size for test in tests],
    }


def command_line():
    np.savetxt("dbm.csv", DECIBELS.round(), fmt="%d", delimiter=",", header="a,b", comments="")
    np.savez("p.npz", p=POWERS, other=[0])
    savemat("h.mat", {"run": {"csi": CSI, "gain": [1, 2]}})
    channel = "--variable run.csi --axes antenna,position,subcarrier,1 --subcarrier 1"
    answers = {}
    for command in [
        "fit dbm.csv --kind db --resolution 1 --every 2 --plot dbm.png",
        "gof p.npz --variable p --kind powers --normalise --full-size --resamples 19",
        f"fit h.mat {channel} --antennas 2,0",
    ]:
        printed = json.loads(subprocess.check_output([*COMMAND, *command.split(), "--json"]))
        keys = "kind resolution normalised n k columns m omega se resample_size"
        answers[command] = {key: printed[key] for key in keys.split() if key in printed}
    return answers


def replicate(cell, *targets):
    config = {
        "output_root": "out",
        "bootstrap": 39,
        "cells": {"mine": cell, "URAlabnLoS_sc24": None, "ULAlabLoS_sc59": None},
        "search": {"excess": 1, "starts": [30], "subcarriers": [0]},
        "survey": {"draws": 4, "resamples": 19},
    }
    Path("mine.yaml").write_text(json.dumps(config))
    paths = [f"out/{target}" for target in targets]
    arguments = ["replicate", ".", *paths, "--configfile", "mine.yaml"]
    subprocess.check_call([*COMMAND, *arguments], stdout=sys.stderr)


def table(name):
    with Path(f"out/tables/{name}.csv").open() as stream:
        return list(csv.DictReader(stream))


def workflow():
    np.save("db.npy", 20 * np.log10(abs(CSI)))
    cell = {"source": "db.npy", "kind": "db", "axes": ["antenna", "position", "subcarrier", 0]}
    cell |= {"subcarrier": 1, "antennas": [2, 0], "positions": 40}
    replicate(cell, "tables/detail_mine.csv")
    detail = [row for row in table("detail_mine") if row["quantity"] in ("m1", "m2", "loglik")]
    with Path("printed.csv").open("w") as stream:
        print("estimator,quantity,value", file=stream)
        for row in table("detail_mine"):
            print(f"{row['estimator']},{row['quantity']},{float(row['value']):.4f}", file=stream)
    names = [
        f"{name}_mine" for name in ("search", "recovered", "complete", "survey", "correlation")
    ]
    replicate(
        cell | {"antennas": [0, 1], "printed": "printed.csv"},
        *(f"tables/{name}.csv" for name in names),
        *(f"tables/{name}_mine.tex" for name in ("recovered", "complete")),
        "figures/survey_mine.pdf",
    )
    (match,) = [row for row in table("search_mine") if row["match"] == "confirmed"]
    return {
        "detail": [float(row["value"]) for row in detail],
        "match": {key: match[key] for key in ("subcarrier", "antennas", "positions", "left_out")},
        "survey": [float(row["m1"]) for row in table("survey_mine")],
        "correlation": [float(row["median"]) for row in table("correlation_mine")],
        "columns": {name: list(table(name)[0]) for name in names},
    }


with warnings.catch_warnings(action="error", category=DeprecationWarning):
    ANSWERS = library()
print(json.dumps(ANSWERS | command_line() | workflow()))
