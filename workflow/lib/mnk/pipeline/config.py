"""Check the merged config, before any job starts."""

import math
from collections.abc import Mapping
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from mnk.channels.cells import archive_of, check_cell
from mnk.channels.mamimo import SCENARIOS, SHAPE
from mnk.channels.positions import count_positions
from mnk.claims.paper import CASES
from mnk.errors import DataError
from mnk.inference.large_samples import check_work, resample_size
from mnk.pipeline.sizes import check_sizes

_TEXT_KEYS = {
    "case",
    "description",
    "mamimo",
    "output_root",
    "printed",
    "source",
    "unit_case",
    "variable",
}


def _tidy(value: Any, key: str = "") -> Any:
    """Drop entries set to null, and read numbers that `--config` or YAML (1e5) left as text."""
    if isinstance(value, Mapping):
        if any(isinstance(name, bool | None) for name in value):
            raise DataError(f"config, {key}: put a name such as No, On or Null in quotation marks")
        return {str(k): _tidy(v, k) for k, v in value.items() if v not in (None, "null")}
    if isinstance(value, list):
        return [_tidy(item) for item in value]
    if key in _TEXT_KEYS or not isinstance(value, str | float):
        return value
    try:
        number = float(value)
    except ValueError:
        return value
    if not math.isfinite(number):
        return str(value)
    if isinstance(value, str) and value.isdecimal():
        return int(value)  # a long seed would lose digits as a float
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def checked_config(merged: Mapping[str, Any], schema_path: Path) -> dict[str, Any]:
    config = {"cells": {}, **_tidy(merged)}
    if "://" in str(config.get("mamimo")):  # checked first, so that no message repeats the link
        raise DataError(
            "config: mamimo must be a local path; put a link in the variable MAMIMO_URL"
        )
    schema = yaml.safe_load(schema_path.read_text(encoding="utf-8"))
    if error := best_match(Draft202012Validator(schema).iter_errors(config)):
        place = ".".join(map(str, error.absolute_path)) or "top level"
        rule = error.schema.get("description")
        cause = f"{error.instance!r} is not {rule}" if rule else error.message
        raise DataError(f"config, {place}: {cause}; see config/README.md")
    # These are optional, so that an earlier release's config still works.
    for section in ("search", "survey"):
        defaults = {
            key: rule["default"]
            for key, rule in schema["properties"][section]["properties"].items()
        }
        config[section] = defaults | config.get(section, {})
    _check_cases(config)
    check_sizes(config)
    _check_cells(config)
    # Snakemake puts an override's entries first.
    config["cases"] = dict(sorted(config["cases"].items(), key=lambda c: (c[0] not in CASES, c[0])))
    return config


def _check_cases(config: Mapping[str, Any]) -> None:
    extra = config["extensions"]["cases"]
    for name, case in (config["cases"] | extra).items():
        if any(low >= high for low, high in pairwise(case["m"])):
            raise DataError(f"config, case {name}: m must increase strictly, not {case['m']}")
    names = [
        name.lower() for name in (*config["cases"], *extra, *config["extensions"]["alternatives"])
    ]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise DataError(f"config: two cases or alternatives are both called {repeated[0]}")
    for place, name, known in [
        ("timing.case", config["timing"]["case"], config["cases"]),
        ("extensions.unit_case", config["extensions"]["unit_case"], config["cases"] | extra),
    ]:
        if name not in known:
            raise DataError(
                f"config, {place}: there is no case {name}; choose one of {', '.join(known)}"
            )


def _check_cells(config: Mapping[str, Any]) -> None:
    for name, cell in config["cells"].items():
        for axis, key, only in [("antenna", "antennas", [0]), ("subcarrier", "subcarrier", 0)]:
            if key not in cell and axis in cell.get("axes", [axis]):
                raise DataError(f"config, cell {name}: {key} is required; see config/README.md")
            cell.setdefault(key, only)
        archive, scenario = archive_of(cell)
        if not archive:
            cell["source"] = str(Path(cell["source"]).expanduser())
        else:
            if scenario not in SCENARIOS and get_close_matches(scenario, SCENARIOS, cutoff=0.8):
                raise DataError(
                    f"config, cell {name}: the dataset has {', '.join(SCENARIOS)}, not {scenario}"
                )
            check_cell({"name": name, **cell}, SHAPE)
            if {"variable", "axes", "kind"} & cell.keys():
                raise DataError(
                    f"config, cell {name}: variable, axes and kind apply only to array files"
                )
        if "printed" in cell:
            cell["printed"] = str(Path(cell["printed"]).expanduser())
        if cell.get("sampling") == "random":
            if isinstance(cell["positions"], list):
                raise DataError(
                    f"config, cell {name}: sampling: random needs a number of positions, not a list"
                )
            cell["seed"] = config["seed"]
        if cell.get("normalise_over", math.inf) < count_positions(cell):
            raise DataError(f"config, cell {name}: normalise_over must not be below positions")
        try:
            n, k = count_positions(cell), len(cell["antennas"])
            check_work(config["bootstrap"], n, k, resample_size(n, k))
        except DataError as error:
            raise DataError(f"config, cell {name}: {error}") from None
