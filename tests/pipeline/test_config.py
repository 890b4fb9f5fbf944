import pytest

from mnk import DataError
from running import checked

CASE = {"m": [1, 2], "omega": 1}
CELL = {"source": "mamimo:ULA_lab_LoS", "subcarrier": 0, "antennas": [0, 1], "positions": 9}


def test_null_removes_an_entry_and_numbers_may_be_text():
    config = checked(replications="1e5", cases={"C2": None, "a_b": {"m": ["1.5"], "omega": "2"}})
    assert (config["replications"], type(config["replications"])) == (100_000, int)
    assert list(config["cases"]) == ["C1", "C3", "a_b"]
    assert config["cases"]["a_b"] == {"m": [1.5], "omega": 2}


def test_a_million_replications_and_optional_sections_pass():
    config = checked(
        replications=10**6, search={"excess": 2}, cells={"x": CELL | {"sampling": "random"}}
    )
    assert config["search"] == {"excess": 2, "starts": [50, 60, 100], "subcarriers": []}
    assert config["cells"]["x"]["seed"] == config["seed"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"replicates": 5}, "'replicates' was unexpected"),
        ({"bootstrap": 0}, "bootstrap: 0 is less"),
        ({"cases": {"C1": {"m": [2, 1]}}}, "C1: m must increase"),
        ({"cases": {"C1": {"m": [0.4, 1]}}}, r"cases.C1.m.0"),
        ({"cases": {"C1": {"omega": float("nan")}}}, r"cases.C1.omega"),
        ({"cases": {"c1": CASE}}, "both called c1"),
        ({"cases": {"C1": None}}, "timing.case"),
        *(({"cases": {name: CASE}}, "usable name") for name in ("a&b", "5%", "a<b", "../a", "a\n")),
        ({"cases": {False: CASE}}, "quotation marks"),
        ({"cells": {"x": CELL | {"source": "mamimo:ULA_lab_LOS"}}}, "not ULA_lab_LOS"),
        ({"cells": {"a&b": CELL}}, "usable name"),
        ({"cells": {"standin_x": CELL}}, "synthetic"),
        ({"cells": {"x": CELL | {"source": "standin:synthetic_LoS"}}}, "cells.x.source"),
        ({"cells": {"x": CELL | {"antennas": [1, 1]}}}, "none repeated"),
        ({"cells": {"x": CELL | {"antennas": [0, 64]}}}, "no antenna 64"),
        ({"cells": {"x": CELL | {"antennas": [-1]}}}, "cells.x.antennas"),
        ({"cells": {"x": CELL | {"subcarrier": 100}}}, "no subcarrier 100"),
        ({"cells": {"x": CELL | {"positions": 300_000}}}, "252,004 positions"),
        ({"cells": {"x": CELL | {"positions": 20_000, "antennas": [*range(9)]}}}, "too large"),
        (
            {"cells": {"x": {"source": "h.npy", "positions": 9, "antennas": [0]}}},
            "subcarrier is required",
        ),
        ({"cells": {"x": CELL | {"kind": "db"}}}, "only to array files"),
        ({"replications": 10**8}, "would not fit in memory; the limit is 30,000,000"),
        ({"replications": 10**6, "shard_size": 10**6}, "jobs, and no more than 10,000"),
        (
            {
                "cases": {"X": {"m": [*range(1, 65)], "omega": 1}},
                "sample_sizes": [10**7],
                "replications": 100,
            },
            "10,000,000 rows × 64 branches",
        ),
        (
            {"cases": {"C1": {"m": [*range(1, 12)]}}, "timing": {"sample_sizes": [10**7]}},
            "× 11 branches",
        ),
        ({"cells": {"x": CELL | {"positions": [1, 1]}}}, "different positions"),
        ({"cells": {"x": CELL | {"positions": [1, 252_004]}}}, "252,004 positions"),
        ({"cells": {"x": CELL | {"positions": [1, 2], "sampling": "random"}}}, "not a list"),
        (
            {"cells": {"x": CELL | {"positions": 10_000, "antennas": [*range(64)]}}},
            "limit is 60,000,000",
        ),
        ({"cells": {"x": CELL | {"normalise_over": 8}}}, "not be below"),
        ({"mamimo": "https://example.org/?secret"}, "^(?!.*secret).*MAMIMO_URL"),
    ],
)
def test_bad_configs(changes, cause):
    with pytest.raises(DataError, match=cause):
        checked(**changes)
