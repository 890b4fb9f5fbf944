# The designs and files of the simulation.

from mnk.replication.config.sharding import existing_shards, plan_shards
from mnk.replication.paper import COVARIANCE_N, is_its_case
from mnk.inference.methods import PAPER
from mnk.replication.simulation.causes import EXPERIMENTS
from mnk.replication.paper import case_title
from mnk.replication.simulation.normalised import TRUE_MODELS, count_trials

STUDIES = ["unit", "coverage", "tests", "normalised", "outage"]  # each has one figure
TIMED_SAMPLES = f"{SETTINGS['timing']['repetitions']} samples of {case_title(SETTINGS['timing']['case'])} at each size"


def model(case):
    return {key: ALL_CASES[case][key] for key in ("m", "omega")}


def design(case, n):
    """Everything that determines the replicates of one case at one sample size."""
    streams = {key: SETTINGS[key] for key in ("seed", "sampler")}
    return {"case": case, **model(case), "n": int(n), **streams}


def shards(case, n):
    folder = DERIVED / "shards" / case / f"n{n}"
    draws = int(n) * len(ALL_CASES[case]["m"])
    plan = plan_shards(
        SETTINGS["replications"], draws, SETTINGS["shard_size"], existing_shards(folder)
    )
    return [str(folder / f"{start}-{stop}.npz") for start, stop in plan]


def metrics(cases, family="paper", sizes=SETTINGS["sample_sizes"]):
    return [f"<derived>/metrics/{case}/n{n}/{family}.csv" for case in cases for n in sorted(sizes)]


def figure_metrics(wildcards):
    k = len(ALL_CASES[wildcards.case]["m"])
    with refusing():
        if int(wildcards.j) > k:
            raise DataError(f"case {wildcards.case} has shapes m1 to m{k}, and no m{wildcards.j}")
    return metrics([wildcards.case])


def experiments():
    names = list(EXPERIMENTS)
    if is_its_case("C3", CASES) and COVARIANCE_N in SETTINGS["sample_sizes"]:
        names.append("unbounded_C3")
    return [f"<derived>/causes/{name}.csv" for name in names]


def normalised_tests(measure, names):
    return [
        f"<derived>/normalised/{measure}/{name}/{label}.csv" for name in names for label in PAPER
    ]


def normalised_law(wildcards):
    laws = TRUE_MODELS if wildcards.measure == "size" else EXTENSIONS["alternatives"]
    return laws[wildcards.name]


def normalised_trials(wildcards):
    if wildcards.measure == "size":
        return count_trials(SETTINGS["replications"])
    return EXTENSIONS["power_trials"]


def population(name):
    return model(name) if name in ALL_CASES else EXTENSIONS["alternatives"][name]
