"""A user's program for release 1.0.0, which it ran under. Never edit it to make a test pass.

In a folder that holds the workflow, it uses every public name, flag, config key and target.
"""

import csv
import inspect
import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np

import mnk

METHODS = [
    "mme",
    "aee_mme",
    "mle_mme",
    "cfe",
    "aee_cfe",
    "mle_cfe",
    "ufe",
    "aee_ufe",
    "mle",
    "mle_bc",
]
COMMAND = [sys.executable, "-c", "from mnk.cli import main; main()"]


def library():
    d = mnk.MNK(m=[1.5, 3.0], omega=20.0)
    assert (d.k, d.alpha.tolist(), d.m.tolist(), d.omega) == (2, [1.5, 1.5], [1.5, 3], 20)
    for kind in ("cumulative", "amplitudes", "powers"):
        y = d.rvs(size=40, rng=0, kind=kind)
        for use in (d.logpdf, d.pdf, d.loglik, d.score, d.hessian):
            assert np.isfinite(use(y=y, kind=kind)).all()
        for method in METHODS:
            r = mnk.fit(y=y, method=method, kind=kind)
            assert (r.method, r.kind, r.n, r.k) == (method, kind, 40, 2)
    assert np.allclose(mnk.fit(y, kind="powers").params, PINNED["params"])
    for use in (d.mean, d.var, d.std, d.cov, d.entropy, d.fisher_information):
        assert np.isfinite(use()).all()
    assert np.isclose(d.moment(order=2)[1], 20)
    assert d.marginal(index=0).cdf(1) == d.outage_probability(threshold=1, branches=1)
    assert isinstance(r, mnk.FitResult) and isinstance(r.distribution, mnk.MNK)
    assert (r.names, r.warnings) == (["m1", "m2", "omega"], ())
    assert np.isfinite([*r.m, r.omega, *r.params, *r.se, *r.cov.flat, r.loglik, r.aic]).all()
    assert not (r.projected or r.on_bound or r.degenerate) and r.summary(level=0.9)
    assert r.conf_int(level=0.9, method="bootstrap", n_resamples=39, rng=0, progress=int).shape == (
        3,
        2,
    )
    t = mnk.gof(y=y, method="mme", kind="powers", n_resamples=99, rng=0, progress=int)
    assert isinstance(t, mnk.GofResult) and t.summary() and t.fit.method == "mme"
    assert (t.n_resamples, t.n_failed, len(t.null_distribution["WD"])) == (99, 0, 99)
    assert [t.pvalue[name] for name in ("SD", "CD", "WD")] == PINNED["p"] and t.statistic["CD"] > 0
    assert np.isclose(mnk.squared_discrepancy(w=[[0.5, 0.5]])["SD"], 23 / 18)
    assert issubclass(mnk.DataError, ValueError) and issubclass(mnk.EstimateWarning, UserWarning)
    assert list(inspect.signature(mnk.fit).parameters)[:2] == ["y", "method"] and mnk.__version__


def command_line():
    Path("p.csv").write_bytes("title\né;b\n1,5;2\n2;3,5\n0;1\n1;3\n3;4\n".encode("cp1252"))
    reading = (
        "--columns é,2 --drop-bad-rows --header --skip 1 --delimiter ; --decimal , --encoding"
        " cp1252 --sheet x"
    )
    common = f"p.csv {reading} --kind powers --method ufe --resamples 39 --seed 1 --json"
    keys = (
        "method kind n k columns m omega loglik aic names se conf_int interval level projected"
        " on_bound degenerate warnings n_dropped dropped_lines"
    )
    for command, more in [
        ("fit --interval bootstrap --level 0.9 --plot p.svg", ""),
        ("gof", "statistic pvalue n_resamples n_failed"),
    ]:
        printed = json.loads(subprocess.check_output([*COMMAND, *f"{command} {common}".split()]))
        assert {*keys.split(), *more.split()} <= printed.keys() and printed["dropped_lines"] == [5]
    assert subprocess.check_output([*COMMAND, "--version"]).startswith(b"mnk ")


def workflow():
    np.savez("h.npz", H=np.random.default_rng(0).rayleigh(size=(2, 2, 30)), other=[0])
    cell = {"source": "h.npz", "variable": "H", "axes": ["antenna", "subcarrier", "position"]}
    cell |= {
        "subcarrier": 1,
        "antennas": [1, 0],
        "positions": 20,
        "normalise_over": 30,
        "outlier_fence": 3,
    }
    extensions = {
        "sample_sizes": [20],
        "cases": {"LoS": None},
        "unit_case": "C1",
        "unit_sample_size": 20,
    }
    extensions |= {"branch_powers": [1, 2], "trials": 5, "power_trials": 5, "resamples": 39}
    extensions |= {f"{study}_sample_sizes": [20] for study in ("coverage", "size", "power")}
    removed = ["Rician-K3", "Rician-K10", "Lognormal-3dB", "Lognormal-6dB", "Correlated-30"]
    extensions["alternatives"] = dict.fromkeys(removed)
    config = {
        **{
            "seed": 1,
            "replications": 100,
            "bootstrap": 39,
            "sample_sizes": [20],
            "sampler": "numpy",
        },
        **{
            "shard_size": 10**6,
            "output_root": "out",
            "mamimo": "none.zip",
            "extensions": extensions,
        },
        "cases": {"C1": {"m": [1, 2], "omega": 3, "description": "x"}, "C2": None, "C3": None},
        "timing": {"case": "C1", "sample_sizes": [20, 40], "repetitions": 2},
        "download": {"timeout": 1, "attempts": 1},
        "cells": {"mine": cell, "URAlabnLoS_sc24": None, "ULAlabLoS_sc59": None},
    }
    Path("mine.yaml").write_text(json.dumps(config))
    figures = (
        "perf_C1_m2 timing_MME timing_CFE differences sweep_mine diagnostic_mine ext_accuracy_C1"
        " ext_unit ext_coverage ext_tests"
    )
    targets = [
        *(f"out/figures/{name}.pdf" for name in figures.split()),
        *(f"out/tables/{name}.tex" for name in ("sim_cases", "cov_C1_CFE", "detail_mine")),
        *(f"out/report/{name}" for name in ("index.html", "extensions.html", "replication.tex")),
        *(f"out/tables/{name}.csv" for name in PINNED["columns"]),
    ]
    subprocess.check_call(
        [*COMMAND, "replicate", ".", "all", "extensions", *targets, "--configfile", "mine.yaml"]
    )
    for name, columns in PINNED["columns"].items():
        with Path(f"out/tables/{name}.csv").open() as stream:
            assert next(csv.reader(stream))[: len(columns)] == columns, name


PINNED = json.loads(Path(__file__).with_suffix(".json").read_text())  # what that release gave
with warnings.catch_warnings(action="error", category=DeprecationWarning):
    library()
command_line()
workflow()
