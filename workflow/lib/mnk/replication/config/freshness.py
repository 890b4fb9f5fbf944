"""Whether a job's results are those that it would make now, by their origin and not by dates."""

import re
import shlex
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from mnk.errors import DataError
from mnk.replication.config.origins import WORKFLOW, Job, Origin, Origins, code_name, digest
from mnk.replication.simulation.shards import continues_its_stream

_RUNNER = Path(__file__).with_name("step.py")
_NAMED_BY_THE_CONFIG = re.compile(
    r"(perf|cov|detail|search|recovered|complete|survey|correlation|sweep|rejected|diagnostic"
    r"|ext_accuracy)_.+\.(pdf|tex|csv)"
)


class Freshness:
    """Reads each file once, so it serves for one round of planning.

    `versions` are those of Python and the packages that a job would load now.
    """

    def __init__(self, versions: Mapping[str, str]) -> None:
        self._versions = versions
        self._digest = cache(digest)

    def why_stale(self, job: Job) -> str | None:
        """The first reason to run the job again, or None if its results are current."""
        origin = _shared_origin(job)
        if origin is None:
            return None if _is_a_sound_old_shard(job) else "its origin is unknown"
        changed = (
            _changed_setting(job, origin)
            or self._changed_version(origin)
            or self._changed_code(job, origin)
            or self._changed_input(job, origin)
        )
        return f"{changed} has changed" if changed else None

    def _changed_version(self, origin: Origin) -> str | None:
        for name, used in origin.versions.items():
            now = self._versions.get(name)
            # A conda environment names its Python as 3.11, without the last part.
            is_that_python = name == "python" and used.startswith(f"{now}.")
            if used != now and not is_that_python:
                return f"the version of {name}"
        return None

    def _changed_code(self, job: Job, origin: Origin) -> str | None:
        if code_name(Path(job.script)) not in origin.code:
            return "the script"
        if code_name(_RUNNER) not in origin.code:  # then the record missed the whole library
            return "the library"
        for name, used in origin.code.items():
            if used is None or self._digest(WORKFLOW / name) != used:
                return name
        return None

    def _changed_input(self, job: Job, origin: Origin) -> str | None:
        origins = Origins(Path(job.root))
        files = {origins.name(file): file for file in job.inputs}
        if list(files) != list(origin.inputs):
            return "the list of inputs"
        for name, file in files.items():
            # The content of a deleted intermediate result is remembered by its own record.
            content = self._digest(Path(file)) or origins.digest_when_made(file)
            if content != origin.inputs[name]:
                return name
        return None

    def refuse_if_altered(self, job: Job) -> None:
        """A result that somebody changed is neither trusted nor overwritten."""
        origins = Origins(Path(job.root))
        for output in job.outputs:
            made, now = origins.digest_when_made(output), self._digest(Path(output))
            if made and now and now != made:
                raise DataError(
                    f"{output} is damaged, or was edited or replaced after it was made; keep a copy"
                    f" if you need it, and to remake it run: rm {shlex.quote(output)}"
                )


def _shared_origin(job: Job) -> Origin | None:
    """None unless one finished job made all of the outputs."""
    origins = Origins(Path(job.root))
    first, *others = [origins.read(origins.name(output)) for output in job.outputs]
    return first if all(other == first for other in others) else None


def _changed_setting(job: Job, origin: Origin) -> str | None:
    now, then = job.settings, origin.settings
    for key in (*now, *then):
        if key not in now or key not in then or now[key] != then[key]:
            return f"the setting {key}"
    return None


def _is_a_sound_old_shard(job: Job) -> bool:
    """Release 1.0 kept no records. Its shards are costly, so they stay if they pass a test."""
    origins, shard = Origins(Path(job.root)), job.outputs[0]
    if Path(job.script).name != "simulate.py" or origins.has(origins.name(shard)):
        return False
    return continues_its_stream(Path(shard), job.settings["design"])


def leftovers(root: Path, *, targets: Iterable[str], inputs: Iterable[str]) -> list[Path]:
    """Tables and figures that the workflow made for an earlier config, and that nobody edited.

    `targets` are what this config makes, and `inputs` are the files that it reads.
    """
    origins = Origins(root)
    target_names = {Path(target).name for target in targets}
    in_use = {Path(file).resolve() for file in inputs}
    found = []
    for file in sorted([*root.glob("figures/*"), *root.glob("tables/*")]):
        if not _NAMED_BY_THE_CONFIG.fullmatch(file.name):
            continue
        if file.name in target_names or file.resolve() in in_use:
            continue
        made = origins.digest_when_made(str(file))
        if made and made == digest(file):
            found.append(file)
    return found
