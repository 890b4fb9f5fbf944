"""Measure the project against its baselines, and print the table of docs/performance.md."""

import argparse
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

# The in-process baselines get the settings that the workflow gives its own jobs.
_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_TRIM_THRESHOLD_": "268435456",
    "MALLOC_MMAP_THRESHOLD_": "33554432",
    "PYTHONPATH": str(Path(__file__).resolve().parents[1] / "tests"),
}


def main() -> None:
    import calibration
    import large_archive
    import outages
    import single_samples
    import whole_runs
    from mnk.replication.config.checksums import versions
    from mnk.replication.simulation.timing import machine

    parts = {
        "default": whole_runs.default_run,
        "speed": single_samples.speed,
        "ten-times": whole_runs.ten_times,
        "avx": whole_runs.without_avx512,
        "cross-checks": whole_runs.cross_checks,
        "large": single_samples.large_inputs,
        "check-cost": single_samples.cost_of_checks,
        "long-files": single_samples.long_files,
        "outage-cost": single_samples.whole_decibels,
        "checks": calibration.checks,
        "rounded": calibration.rounded_and_normalised,
        "local-mean": calibration.with_a_local_mean,
        "outage": outages.coverage,
        "jackknife": outages.jackknife,
        "outage-warnings": outages.false_alarms,
        "captures": outages.captures,
        "resamples": calibration.smaller_resamples,
        "archive": large_archive.archive,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    chosen, missed = parser.parse_args().only, 0
    print(
        f"{machine()}\n{versions()}\n\n| Work | Target | Measured |\n|---|---|---|",
        flush=True,
    )
    with TemporaryDirectory() as scratch:
        for name in chosen:
            for what, target, result, met in parts[name](Path(scratch)):
                missed += met is not None and not met
                mark = "" if met or met is None else " **missed**"
                print(f"| {what} | {target} | {result}{mark} |", flush=True)
    sys.exit(bool(missed))


if __name__ == "__main__":
    if any(os.environ.get(name) != value for name, value in _SETTINGS.items()):
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | _SETTINGS)
    main()
